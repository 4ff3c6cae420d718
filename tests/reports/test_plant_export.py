from datetime import date, datetime
from math import nan
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from methods.rata.cems_average import cems_average
from methods.schema import InputError
from reports.reading import plant_export
from reports.reading.plant_export import read_plant_export
from reports.tables.hints import Hints
from tests.reports.saved import as_xlsx

CHICAGO = ZoneInfo("America/Chicago")
EIGHT = datetime(2026, 6, 9, 8, tzinfo=CHICAGO).timestamp()
SITE = {"zone": CHICAGO, "near": date(2026, 6, 9)}
EXPORT = """\
Minute Data Report
Plant:,Riverside,Unit:,2
Date:,06/09/2026

,NOx,,NOx,,Stack Flow,Mode,Load
Date/Time,ppm,Status,lb/MMBtu,Status,kscfh,,MW
06/09/2026 08:00,20.0,OK,0.031,OK,"1,250.5",Gas,80
06/09/2026 08:01,88.1,CAL,0.140,CAL,"1,251.0",Gas,tripped
06/09/2026 08:02,22.0,OK,-9999,OK,"1,249.5",Gas,80
Average,43.4,,0.085,,"1,250.3",,80
Printed 06/10/2026
""".encode("cp1252")


def test_every_column_of_numbers_is_read_with_its_unit_and_status():
    export = read_plant_export(EXPORT, **SITE)
    assert export.times.tolist() == [EIGHT, EIGHT + 60, EIGHT + 120]
    assert {name: each.unit for name, each in export.columns.items()} == {
        "NOx (ppm)": "ppm",
        "NOx (lb/MMBtu)": "lb/MMBtu",
        "Stack Flow (kscfh)": "kscfh",
    }
    np.testing.assert_array_equal(export.columns["NOx (ppm)"].values, [20, nan, 22])
    np.testing.assert_array_equal(export.columns["NOx (lb/MMBtu)"].values, [0.031, nan, nan])
    told = " ".join(export.warnings)
    assert all(each in told for each in ("line 8: Load is 'tripped'", "standard time", "--stamps end", "-9999"))


def test_wanted_columns_are_found_by_their_unit_and_converted():
    hints = Hints(columns={"flow": "Stack Flow"}, stamps="end", timezone="CST")
    export = read_plant_export(EXPORT, **SITE, wanted={"NOx": "lb/MMBtu", "flow": "scfh"}, hints=hints)
    assert export.times[0] == EIGHT + 3600 - 60
    assert export.columns["NOx"].values[0] == 0.031
    assert export.columns["flow"].values.tolist() == [1_250_500, 1_251_000, 1_249_500]
    assert "standard time" not in " ".join(export.warnings)


def test_an_export_gives_a_runs_cems_value():
    export = read_plant_export(EXPORT, **SITE, wanted={"NOx": "ppm"})
    average = cems_average(export.times, export.columns["NOx"].values, [(EIGHT, EIGHT + 180)])
    assert (average.value, average.covered_s) == (21, 120)


def test_a_workbook_with_only_the_time_of_day():
    rows = [["Time", "O2 %"], *([datetime(2026, 6, 9, 8, minute, tzinfo=CHICAGO).time(), 6.5] for minute in range(3))]
    assert read_plant_export(as_xlsx(rows), **SITE).times[0] == EIGHT


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"time,NOx\n2026-06-09 08:00,1\n2026-06-09 09:00,2\n", "3600 s apart.*1-minute"),
        (b"time,Mode\n2026-06-09 08:00,Gas\n", "no column of numbers"),
        (b"NOx,O2\n1,2\n", "no column 'time'"),
        (b"time,NOx\n1/2/2026 08:00,1\n", "--date-order"),
    ],
)
def test_an_export_that_cannot_serve_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read_plant_export(data, **SITE)


def test_an_upload_past_the_limit_is_refused():
    with pytest.raises(InputError, match="32 MiB"):
        read_plant_export(bytes(plant_export.LARGEST_EXPORT_BYTES + 1))
