from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from calibration.rata.events import CemsMinutes
from calibration.rata.plant import plant_zone
from methods.schema import InputError, parse
from reports.reading.cems_import import CemsImport
from reports.reading.log_events import parse_events, write_event
from reports.reading.plant_export import read_plant_export
from reports.tables.hints import Hints
from tests.calibration.rata.days import NOX, WITH_O2, Rata

CHICAGO = ZoneInfo("America/Chicago")


def day_of(cems=NOX, **changes):
    return Rata(cems, **changes).on_the_minute().run().check()


def offered(day, headings, *, step_s=60, zone=CHICAGO, hours=(-4, 0.1)):
    """Each row reads the minutes since the run began, plus 300."""
    run, plan = day.judge.logbook.runs[0], day.judge.plan
    start, seconds = datetime.fromtimestamp(run.start, UTC), range(*(int(each * 3600) for each in hours), step_s)
    rows = [
        f"{(start + timedelta(seconds=s)).astimezone(zone):%Y-%m-%d %H:%M:%S}" + f",{300 + s // 60}" * len(headings)
        for s in seconds
    ]
    kept = plant_zone(CHICAGO, run.start, plan.plant_standard_time)
    data = "\n".join([",".join(["Time", *headings]), *rows, ""]).encode()
    export = read_plant_export(data, zone=kept, hints=Hints(stamps="start"))
    return CemsImport(export, plan, plan.cems, (run.start, run.end), kept, day.now)


def imported(day, found, label="NOx (ppm)"):
    return day.do(found.event({"plant": label}, "unit1.csv", b""))


@pytest.mark.parametrize("step_s", [60, 10])
def test_only_the_minutes_near_the_runs_are_kept_and_a_log_carries_them(step_s):
    day = day_of()
    event = offered(day, ["NOx (ppm)"], step_s=step_s).event({"plant": "NOx (ppm)"}, "unit1.csv", b"")
    assert event.columns["plant"].values == list(range(269, 306))
    assert day.do(event).row()["cems"] == 302
    assert parse_events(write_event(event)) == [event]


@pytest.mark.parametrize("zone", ["Etc/GMT+6", "America/Chicago"])
def test_standard_time_in_summer(zone):
    day = day_of(plant_standard_time=True)
    imported(day, offered(day, ["NOx (ppm)"], zone=ZoneInfo(zone)))
    told_wrong = zone == "America/Chicago"
    assert day.row()["cems"] == (242 if told_wrong else 302)
    assert any("minutes in the future" in each for each in day.rata["warnings"]) == told_wrong


def test_a_plant_on_standard_time_that_was_taken_for_local_is_warned_of():
    day = day_of()
    imported(day, offered(day, ["NOx (ppm)"], hours=(-1, 2), zone=ZoneInfo("Etc/GMT+6")))
    assert any("Many CEMS stay on standard time" in each for each in day.rata["warnings"])


def test_the_likely_column_has_the_gas_the_unit_the_basis_and_the_correction():
    headings = ["NOx (lb/MMBtu)", "NOx ppmvw", "NOx ppmvd", "NOx @15% O2 (ppm)", "NOx adj (ppm)", "CO (ppm)"]
    assert offered(day_of(), headings).likely_columns() == {"plant": "NOx ppmvd"}
    corrected = day_of(NOX | {"corrected_to": "O2"}, reference_o2_pct=15, **WITH_O2)
    assert offered(corrected, headings[:4]).likely_columns() == {"plant": "NOx @15% O2 (ppm)"}
    assert offered(day_of(), ["NOx A (ppm)", "NOx B (ppm)"]).likely_columns() == {}


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("NOx (lb/MMBtu)", "is in lb/MMBtu"),
        ("O2 (%)", "is in %"),
        ("NOx ppmvw", "is wet, and the plan says"),
        ("NOx @3% O2 (ppm)", "is corrected to 3 %, and this CEMS is uncorrected"),
    ],
)
def test_a_column_in_other_terms_is_refused(label, words):
    with pytest.raises(InputError, match=words):
        imported(day := day_of(), offered(day, [label]), label)


def test_thousands_of_scfh_are_converted():
    day = day_of({"rule": "part-75", "system": "flow", "basis": "wet"})
    assert imported(day, offered(day, ["Flow (kscfh)"]), "Flow (kscfh)").row()["cems"] == 302_000


def test_minutes_that_a_log_could_not_carry_are_refused():
    columns = {name: {"values": [1234.56789012] * 4000} for name in ("NOx", "CO")}
    with pytest.raises(InputError, match="Import fewer columns"):
        parse(CemsMinutes, {"start": 0, "columns": columns})


def test_an_export_of_other_hours_says_which():
    with pytest.raises(InputError, match="has rows from 2026-06-08 23:09 to 2026-06-09 01:08, and the runs are from"):
        imported(day := day_of(), offered(day, ["NOx (ppm)"], hours=(-4, -2)))
