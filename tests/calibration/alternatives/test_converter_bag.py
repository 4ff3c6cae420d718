import numpy as np
import pytest

from calibration import events
from tests.calibration.alternatives.days import CONVERTER_BAG, AlternativeDay

BAG = events.ConverterBag(analyte="NOx")


def after_a_run():
    return AlternativeDay(**CONVERTER_BAG).ready().run().check()


@pytest.mark.parametrize(("final", "valid"), [(49, True), (48.99, False), (51, True)])
def test_nox_may_fall_2_percent_from_its_peak(final, valid):
    day = after_a_run().converter_bag(final).sample()
    (test,) = day.results["analytes"]["NOx"]["converter_bags"]
    assert test["decrease_pct"] == pytest.approx(max(50 - final, 0) / 50 * 100)
    assert (day.verdict()["valid"], day.refused(events.StartRun())) == (valid, None if valid else "converter")


@pytest.mark.parametrize(("seconds", "final", "valid"), [(1800, 50, True), (1799, 50, None), (900, 48, False)])
def test_it_takes_30_minutes_to_pass_but_not_to_fail(seconds, final, valid):
    assert after_a_run().converter_bag(final, seconds).sample().verdict()["valid"] is valid


def test_the_gas_before_the_bag_is_not_its_peak():
    day = after_a_run().gas("HIGH", "direct").converter_bag().sample()
    assert day.results["analytes"]["NOx"]["converter_bags"][0]["peak"] == 50


@pytest.mark.parametrize(
    ("attempt", "why"),
    [
        (lambda day: day.attach(BAG, 1800, NOx=0.1), "under 10 %"),
        (lambda day: day.attach(BAG, 1700, NOx=50).wait(100, NOx=np.nan), "no valid reading"),
        (lambda day: day.do(events.Adjust(analyte="NOx")).converter_bag(), "no calibration error test"),
    ],
)
def test_a_bag_that_shows_nothing_counts_for_nothing(attempt, why):
    day = attempt(after_a_run()).sample()
    assert day.verdict()["awaiting"] == ["converter"]
    assert why in day.results["analytes"]["NOx"]["uncounted"][0]["why"]


def test_gates():
    assert AlternativeDay(**CONVERTER_BAG).refused(BAG) == "calibration-error"
    assert AlternativeDay().ready().refused(BAG) == "not-in-plan"
    assert AlternativeDay(**CONVERTER_BAG).ready().do(events.StartRun()).refused(BAG) == "run-in-progress"


def test_a_logged_bag_that_the_plan_lacks_is_still_kept_out_of_the_run():
    day = AlternativeDay().ready().do(events.StartRun()).wait(150).attach(BAG, 10, NOx=90).sample(150)
    assert day.do(events.EndRun()).verdict()["average"] == 30
