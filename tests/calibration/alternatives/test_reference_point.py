import pytest

from calibration import events
from calibration.alternatives.reference_point import least_points
from calibration.guidance.next_step import next_step
from tests.calibration.alternatives.days import SOUTH_COAST, AlternativeDay

EVEN = [30] * 8


def ready(**changes):
    return AlternativeDay(**SOUTH_COAST, **changes).ready()


def found(day):
    test = day.results["stratification"]
    return test["south_coast"]["stratification_pct"], test["points_required"]


@pytest.mark.parametrize(
    ("area_ft2", "round_", "rectangular"), [(5, 8, 9), (18.2, 8, 9), (18.3, 12, 9), (20.5, 12, 12), (200, 48, 49)]
)
def test_points_by_area(area_ft2, round_, rectangular):
    assert (least_points(area_ft2, "round"), least_points(area_ft2, "rectangular")) == (round_, rectangular)


def test_the_reference_point_takes_out_a_change_of_the_process():
    rising = ready().survey([31 + 2 * step for step in range(8)], [30 + 2 * step for step in range(9)]).check()
    assert found(rising) == (pytest.approx(0), 1)


@pytest.mark.parametrize(("half", "refused"), [(1.5, None), (1.51, "sampling-location")])
def test_highest_less_lowest_may_be_10_percent_of_the_mean(half, refused):
    day = ready().survey([30 - half, 30 + half, *EVEN[2:]]).check()
    assert (found(day)[0], day.refused(events.StartRun())) == (pytest.approx(2 * half / 30 * 100), refused)
    assert (refused in day.run().check().broken()) is bool(refused)


def test_a_stratified_location_is_left_for_another_or_sampled_at_every_point():
    day = ready().survey([20, *EVEN[1:]]).check()
    assert "another sampling location" in next_step(day.judge, day.now).text
    day.follow()
    assert day.results["mean"]["NOx"]["runs"] == [1, 2, 3]
    day = ready(stratification__multipoint=True).survey([20, *EVEN[1:]]).check()
    assert day.run().check().broken(1) == ["stratification"]
    assert day.run_points(*[40] * 8).check().verdict(2)["valid"]


@pytest.mark.parametrize(
    "spoiled",
    [
        lambda day: day.survey(EVEN, seconds=179).check(),
        lambda day: day.survey(EVEN[1:]).check(),
        lambda day: day.survey(EVEN).sample(),
        lambda day: day.survey(EVEN).check(NOx=40).ready(),
        lambda day: day.survey(EVEN).do(events.Adjust(analyte="NOx")).ready(),
        lambda day: day.traverse(EVEN, seconds=180).check(),
    ],
)
def test_a_test_that_falls_short_leaves_every_point_required(spoiled):
    assert found(spoiled(ready())) == (None, 8)


def test_the_probe_stays_three_minutes():
    day = ready().do(events.Point(name="ref")).wait(179)
    assert day.refused(events.Point(name="1")) == "point-time"
    assert day.wait(1).refused(events.Point(name="1")) is None
