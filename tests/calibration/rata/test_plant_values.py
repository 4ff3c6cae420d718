import numpy as np
import pytest

from calibration import events
from calibration.rata.events import CemsValues, PlantClock
from methods.schema import InputError
from tests.calibration.rata.days import NOX, Rata

# From five minutes before a 5-minute run. Each minute reads its own number.
RAMP = list(range(-5, 10))


def one_run(cems=NOX, seconds=300, **changes):
    day = Rata(cems, **changes).on_the_minute()
    return day.now, day.run(seconds).check()


def test_a_changed_offset_moves_an_imported_average_and_questions_a_typed_one():
    start, day = one_run()
    assert day.minutes(start - 300, RAMP).row()["cems"] == 2
    day.checked_run(29).do(PlantClock(clock_offset_s=90, reason="compared in the control room"))
    assert day.row()["cems"] == pytest.approx(3.5)
    assert (
        "The plant's clock was corrected after the value was typed for run 2. Check its times." in day.rata["warnings"]
    )
    assert [day.rata["changes"][-1][key] for key in ("old", "new")] == [0, 90]


def test_the_plants_times_are_by_its_own_clock_and_standard_time():
    _, day = one_run(NOX | {"clock_offset_s": 60}, plant_standard_time=True)
    ours = day.results["runs"][0]["start"]
    assert (ours[11:], day.row()["plant_start"][11:]) == ("03:09:00-05:00", "02:10:00-06:00")


def test_an_export_read_in_the_wrong_season_is_not_used():
    start, day = one_run()
    day.minutes(start - 300, RAMP).do(PlantClock(standard_time=True, reason="asked the operator"))
    assert day.row()["status"] == "waiting"
    assert any("Import it again" in warning for warning in day.rata["warnings"])


@pytest.mark.parametrize(
    ("values", "status", "words"),
    [
        ([10] * 15, "waiting", "cover 75.0 % of it"),
        ([10] * 8 + [None] * 3 + [10] * 9, "waiting", "cover 85.0 % of it"),
        ([10] * 8 + [None] * 2 + [10] * 10, "used", "cover 90.0 % of run 1"),
    ],
)
def test_an_export_that_lacks_part_of_a_run(values, status, words):
    start, day = one_run(seconds=1200)
    row = day.minutes(start, values).row()
    assert (row["status"], row["cems"]) == (status, 10 if status == "used" else None)
    assert words in " ".join([row["why"] or "", *day.rata["warnings"]])


def test_a_later_export_stands_only_for_the_runs_that_it_spans():
    start, day = one_run()
    assert day.minutes(start, [1] * 5, "a").minutes(start + 120, [2] * 9, "b").row()["cems"] == 1
    assert day.minutes(start, [3] * 5, "c").row()["cems"] == 3


def test_nothing_of_a_first_reading_of_a_file_shows_through_the_second():
    start, day = one_run()
    assert day.minutes(start, [1] * 5, "a").minutes(start + 3600, [1] * 5, "a").row()["cems"] is None


def test_an_export_cannot_hold_a_run_that_came_after_it():
    _, day = one_run()
    assert day.minutes(day.now, [1] * 60).checked_run().row(2)["cems"] is None


def test_a_pause_is_left_out_of_the_plants_average():
    day = Rata().on_the_minute()
    start = day.now
    day.do(events.StartRun()).wait(120).do(events.PauseRun(port_change=False)).wait(60)
    day.do(events.ResumeRun()).wait(180).do(events.EndRun()).check()
    assert day.minutes(start, [10, 10, 999, 20, 20, 20]).row()["cems"] == pytest.approx(16)


def test_a_polled_channel_is_by_our_clock_and_needs_its_readings():
    day = Rata(NOX | {"channel": "NO", "clock_offset_s": 200}).checked_run(NO=27)
    assert [day.row()[key] for key in ("cems", "source", "covered_pct")] == [27, "polled", 100]
    day.do(events.StartRun()).wait(200).wait(100, NO=np.nan).do(events.EndRun()).check()
    assert (day.row(2)["status"], day.row(2)["set_aside"]) == ("waiting", [{"source": "polled", "value": 20}])


def test_a_typed_value_comes_first_and_what_it_replaces_stays_in_sight():
    start, day = one_run()
    day.minutes(start - 300, RAMP).typed(1, 92)
    with pytest.raises(InputError, match="reason: plant has 92 for run 1 already"):
        day.refused(CemsValues(run=1, values={"plant": 29}))
    row = day.typed(1, 29, "swapped digits").row()
    assert (row["cems"], row["set_aside"]) == (
        29,
        [{"source": "typed", "value": 92}, {"source": "imported", "value": 2}],
    )
    assert day.typed(1, None, "the export is finer").row()["cems"] == 2


def test_a_value_needs_a_cems_and_a_run_that_has_ended():
    day = Rata().checked_run().do(events.StartRun())
    refusals = [
        day.refused(CemsValues(run=run, values={name: 1})) for run, name in [(1, "x"), (2, "plant"), (3, "plant")]
    ]
    assert refusals == ["unknown-name", "run-in-progress", "no-run"]
