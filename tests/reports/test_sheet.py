"""A worksheet whose rows are in a file beside it."""

import pytest
from pytest import approx

from methods.schema import InputError
from reports.reading.sheet import read_sheet
from tests.reports.saved import as_xlsx

POINTS = 'kind = "isokinetic-run"\npoints = "table.csv"\n'
RUNS = 'kind = "rata"\nsystem = "nox-ppm"\nruns = "table.csv"\n'


def sheet(folder, table, toml=POINTS, name="table.csv", **options):
    (folder / name).write_bytes(table.encode() if isinstance(table, str) else table)
    (folder / "sheet.toml").write_text(toml)
    return read_sheet(folder / "sheet.toml", **options)


@pytest.mark.parametrize(
    "table",
    [
        "point,dp_inh2o,stack_f\n1,0.5,212\n",
        "Traverse Point,ΔP (in. H2O),Stack Temp °F\n1,0.5,212\n",
        'Run 1\n\nPt. No.;"Velocity Head, ""H2O";Ts\n1;0,5;212\nAverage;0,5;212\n',
        "Point\tDelta P\tStack Temperature\n\tmm H2O\t°C\n1\t12.7\t100\n".encode("cp1252"),
        "POINT,∆p [Pa],√ΔP,Stack (K),Clock\n1,124.544455,0.707,373.15,08:05\n",
        "Point,ΔP,√ΔP,Stack °F\n1,0.5,0.707,212\n".encode("cp1252", "replace"),
        "Point,ΔP,Stack °F\n1,0.5,212\n".encode("cp1253"),
        as_xlsx([["Point", "ΔP", "Stack ºF"], [1, 0.5, 212]]),
    ],
    ids=range(8),
)
def test_headings_are_matched_and_units_converted(tmp_path, table):
    assert sheet(tmp_path, table)["points"] == [{"point": "1", "dp_inh2o": approx(0.5), "stack_f": approx(212)}]


def test_the_meters_columns_are_told_apart(tmp_path):
    header = "Point,Time (min),DGM Volume,ΔH,Meter In,Meter Outlet Temp (°F),Pump Vac. (in. Hg)"
    assert sheet(tmp_path, f"{header}\nA1,4,131.4,0.493,63,59,\n")["points"] == [
        {"point": "A1", "minutes": 4, "meter_ft3": 131.4, "dh_inh2o": 0.493, "meter_in_f": 63, "meter_out_f": 59}
    ]


def test_a_unit_tells_an_amount_from_a_name(tmp_path):
    table, toml = "Name,Solvent,Solvent (mL),Net (g)\nrinse,acetone,100,0.5\n", POINTS.replace("points", "catch")
    assert sheet(tmp_path, table, toml)["catch"] == [
        {"name": "rinse", "solvent": "acetone", "solvent_ml": 100, "net_mg": 500}
    ]


def test_a_ratas_runs_take_the_unit_of_its_system(tmp_path):
    told = []
    table = "Run,RM NOx (ppm),CEMS (ppb),Used?\n1,21.5,20500,Yes\n2,22.5,19000,no\n"
    assert sheet(tmp_path, table, RUNS, warn=told.append)["runs"] == [
        {"reference": 21.5, "cems": 20.5, "used": True},
        {"reference": 22.5, "cems": 19, "used": False},
    ]
    assert "table.csv: line 1: left out, as no field has such a name: 'Run' (column 1)" in told[0]


def test_a_tab_may_be_named(tmp_path):
    book = as_xlsx(NOx=[["RM", "CEMS"], [1, 2]], CO=[["RM", "CEMS"], [3, 4]])
    toml = RUNS.replace("table.csv", "day.xlsx#CO")
    assert sheet(tmp_path, book, toml, "day.xlsx")["runs"] == [{"reference": 3, "cems": 4}]
    with pytest.raises(InputError, match=r"tabs 'NOx' and 'CO'.*xlsx#"):
        sheet(tmp_path, book, RUNS.replace("table.csv", "day.xlsx"), "day.xlsx")


def test_typed_rows_and_unknown_kinds_are_left_as_they_are(tmp_path):
    assert sheet(tmp_path, "", 'kind = "rata"\nruns = [{ cems = 1 }]')["runs"] == [{"cems": 1}]
    assert sheet(tmp_path, "", 'kind = [1]\nruns = "table.csv"')["runs"] == "table.csv"


@pytest.mark.parametrize(
    ("toml", "table", "message"),
    [
        (POINTS, "Point,ΔP,Stack (ppm)\n1,1,1\n", r"line 1: 'Stack \(ppm\)' \(column 3\) is in 'ppm'"),
        (POINTS, "Point,ΔP,Velocity head\n1,1,1\n", "could each be dp_inh2o"),
        (POINTS, "Point,Meter\n1,70\n", "could be meter_f.* or meter_f.*Give its unit"),
        (POINTS, "Point,ΔP,Vacum\n1,1,1\n", "may be meant for vacuum_inhg"),
        (POINTS, "Point,ΔP\n1,0.5\n2,-0.5\n", "line 3: dp_inh2o"),
        (POINTS, "Point,ΔP\n1,0.5\n2,O.5\n", "line 3: ΔP is 'O.5', which is not a number. [^-]*$"),
        (POINTS, "Point,ΔP\n1,0.5\n2,0.7\n,0.6\n", "line 4: has no point"),
        (POINTS, "Point,Minutes\n1,4\n2,8\n3,12\n4,16\n", "running total"),
        (POINTS, "Point,ΔP\n", "has 0 rows"),
        (RUNS, "Run,RM,CEMS\n1,20,21\n2,22,23\n,21,22\n", "line 4: has no run"),
        (RUNS, "RM,Plant\n1,2\n", "no column for cems.*'Plant'"),
        (RUNS, "RM,CEMS\n1,\n", "line 2: cems"),
        (RUNS, "RM (ppm),CEMS (lb/MMBtu)\n1,2\n", "Give it in ppm"),
        (RUNS, "RM,CEMS,Used\n1,2,y\n1,2,\n", "line 3: Used is blank"),
        (RUNS, "RM,CEMS,Dropped\n1,2,y\n1,2,n\n", "may be meant for used"),
        (RUNS.replace("table", "other"), "", r"other\.csv: cannot be read"),
        (RUNS.replace("table", "../table"), "", r"sheet\.toml: runs: .*not in the sheet's folder"),
    ],
)
def test_a_table_that_could_mislead_is_refused(tmp_path, toml, table, message):
    with pytest.raises(InputError, match=message):
        sheet(tmp_path, table, toml)
