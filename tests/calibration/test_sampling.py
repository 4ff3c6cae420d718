"""Purge, run time, gaps, flow, points and pauses."""

from math import nan

import pytest

from calibration import events
from tests.calibration.day import DILUENT, PURGE_S, RUN_S, Day

START, END = events.StartRun(), events.EndRun()
MEASURED = {"stratification": {"analyte": "NOx"}}


@pytest.mark.parametrize(("seconds", "broken"), [(PURGE_S, []), (PURGE_S - 1, ["purge"])])
def test_purge(seconds, broken):
    day = Day().ready().sample(seconds)
    assert day.refused(START) == next(iter(broken), None)
    assert day.run().check().broken() == broken


def test_a_run_that_starts_in_the_purge_averages_no_calibration_gas():
    day = Day().ready().gas("HIGH", "system").sample(0).run()
    assert (day.broken(), day.verdict()["average"]) == (["purge"], 30)


def test_gas_in_the_middle_of_a_run_is_refused_live_and_left_out_of_a_log():
    day = Day().ready().do(START).wait(60)
    assert day.refused(events.Gas(cylinder="HIGH", path="system")) == "run-in-progress"
    day.gas("HIGH", "system").sample(200).do(END).check()
    assert (day.broken(), day.verdict()["average"]) == (["data-gap"], 30)


@pytest.mark.parametrize(("seconds", "broken"), [(RUN_S, []), (RUN_S - 1, ["run-too-short"])])
def test_run_time(seconds, broken):
    day = Day().ready().do(START).wait(seconds)
    assert day.refused(END) == next(iter(broken), None)
    assert day.do(END).check().broken() == broken


@pytest.mark.parametrize(("reading", "broken"), [(100, []), (100.01, ["over-span"])])
def test_over_span(reading, broken):
    assert Day().ready().run(NOx=reading).check().broken() == broken


def test_a_minute_over_span_is_only_a_warning():
    day = Day().ready().do(START).wait(60, NOx=120).wait(240).do(END).check()
    assert day.verdict()["valid"]
    assert any("above the span" in warning for warning in day.results["warnings"])


@pytest.mark.parametrize(("before", "missing", "broken"), [(60, 60, ["data-gap"]), (61, 118, [])])
def test_a_gap_is_a_whole_minute_of_the_run(before, missing, broken):
    day = Day().ready().do(START).wait(before).wait(missing, NOx=nan).wait(RUN_S - before - missing).do(END).check()
    assert day.broken() == broken
    assert (day.verdict()["average"], day.verdict()["count"]) == (30, RUN_S - missing)


@pytest.mark.parametrize(("flow", "broken"), [(2.2, []), (1.8, []), (2.21, ["sample-flow"]), (1.79, ["sample-flow"])])
def test_sample_flow(flow, broken):
    day = Day(sample_flow_channel="flow").ready().do(START).wait(120).wait(60, flow=flow).wait(120).do(END)
    assert day.check().broken() == broken


@pytest.mark.parametrize("after_s", [0, 90, 120, 240])
def test_a_minute_of_low_flow_voids_the_run_wherever_it_falls(after_s):
    day = Day(sample_flow_channel="flow").ready().do(START).wait(after_s).wait(60, flow=1.7)
    assert day.wait(RUN_S - 60 - after_s).do(END).check().broken() == ["sample-flow"]


def test_one_stray_flow_reading_voids_nothing():
    day = Day(sample_flow_channel="flow").ready().do(START).wait(1, flow=1)
    assert day.broken() == []
    assert day.wait(RUN_S - 2).wait(1, flow=1).do(END).check().broken() == []


def test_a_port_change_is_left_out_and_needs_its_purge():
    day = Day().ready().do(START).wait(150).do(events.PauseRun()).wait(400, NOx=0)
    assert day.refused(events.ResumeRun()) == "purge"
    assert day.sample(PURGE_S - 1).refused(events.ResumeRun()) == "purge"
    day.wait(1).do(events.ResumeRun()).wait(149)
    assert day.refused(END) == "run-too-short"
    day.wait(1).do(END).check()
    assert (day.broken(), day.verdict()["average"], day.verdict()["count"]) == ([], 30, RUN_S)


def test_a_pause_with_the_probe_in_the_stack_needs_no_purge():
    day = Day().ready().do(START).wait(150).do(events.PauseRun(port_change=False)).wait(5)
    assert day.refused(events.ResumeRun()) is None


@pytest.mark.parametrize(
    ("values", "points"),
    [
        ((38, 40, 42), 1),
        ((37.9, 40, 42.1), 3),
        ((36, 40, 44), 3),
        ((35.9, 40, 44.1), 12),
        ((1.5, 2, 2.5), 1),
        ((1, 2, 3), 3),
        ((0.9, 2, 3.1), 12),
    ],
)
def test_stratification_classes(values, points):
    assert Day(**MEASURED).ready().traverse(values).results["stratification"]["points_required"] == points


@pytest.mark.parametrize(("spread", "points"), [(0.3, 1), (0.31, 3), (0.5, 3), (0.51, 12)])
def test_a_diluent_has_its_own_alternatives(spread, points):
    day = Day(analyte={"O2": DILUENT}, stratification={"analyte": "O2"}).ready()
    assert day.traverse((3 - spread, 3, 3 + spread), "O2").results["stratification"]["points_required"] == points


def test_a_missing_or_hurried_traverse_requires_twelve_points():
    day = Day(**MEASURED).ready().do(events.Point(name="1")).wait(PURGE_S - 1)
    assert day.refused(events.Point(name="2")) == "point-time"
    assert day.traverse((30, 30, 30), seconds=PURGE_S - 1).run().check().broken() == ["stratification"]


@pytest.mark.parametrize(
    ("stays", "broken"),
    [
        ((100, 100, 100), []),
        ((150, 150), ["stratification"]),
        ((300, 50, 50), ["point-time"]),
        ((135, 135, 39), ["stratification", "point-time"]),
    ],
)
def test_the_required_points_get_equal_time(stays, broken):
    assert Day(**MEASURED).ready().traverse((37, 40, 43)).run_points(*stays).check().broken() == broken


def test_parking_the_probe_after_a_traverse_does_not_change_it():
    day = Day(**MEASURED).ready().traverse((30, 30, 30)).do(events.Point(name="2")).wait(100, NOx=60)
    assert day.run().check().broken() == []


def test_a_traverse_that_does_not_count_says_why():
    day = Day(stratification={"analyte": "NOx"}).ready().traverse([30, 30, 30], seconds=39)
    assert day.results["stratification"]["points_required"] == 12
    assert any("too short a stay, or no reading, at point 1, 2, 3" in each for each in day.results["warnings"])


def test_a_traverse_that_replaces_a_worse_one_is_warned_of():
    day = Day(stratification={"analyte": "NOx"}).ready().traverse([20, 30, 40]).traverse([30, 30, 30])
    assert day.results["stratification"]["points_required"] == 1
    assert any("earlier traverse called for 12 points" in each for each in day.results["warnings"])
