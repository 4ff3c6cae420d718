import pytest

from calibration import events
from tests.calibration.alternatives.days import DILUTION, AlternativeDay


def test_eq_7e_3_multiplies_what_the_analyzer_shows_and_holds_it_against_the_certificate():
    day = AlternativeDay(**DILUTION).gas("N2", "system").gas("MID", "system", NOx=51.5).gas("HIGH", "system")
    day.check(NOx=48).run().check(NOx=47)
    assert day.results["analytes"]["NOx"]["calibration_error_pct"]["mid"] == pytest.approx(
        (0.515 * 100 - 50) / 100 * 100
    )
    verdict = day.verdict()
    # Against the 3-point response, as a bias would be, these would be -3.5 and -4.5.
    assert (verdict["bias_pre_pct"]["upscale"], verdict["bias_post_pct"]["upscale"]) == pytest.approx((-2, -3))
    assert (verdict["valid"], verdict["corrected"]) == (True, pytest.approx(30 * 50 / 47.5))


@pytest.mark.parametrize("factor", [1, 100])
@pytest.mark.parametrize(("high", "refused"), [(102, None), (102.01, "calibration-error")])
def test_the_3_point_limit_is_2_percent(factor, high, refused):
    day = AlternativeDay(analyte__NOx__dilution_factor=factor).gases("system", "N2", "MID")
    assert day.gas("HIGH", "system", NOx=high).check().refused(events.StartRun()) == refused


@pytest.mark.parametrize(("upscale", "broken"), [(45, []), (44.99, ["post-run-bias"])])
def test_the_2_point_limit_is_5_percent(upscale, broken):
    assert AlternativeDay(**DILUTION).ready().run().check(NOx=upscale).broken() == broken


def test_gas_that_bypasses_the_dilution_counts_for_nothing():
    day = AlternativeDay(**DILUTION, analyte__NOx__converter="NO2").gases("direct", "N2", "MID", "HIGH", "NO2")
    found = day.results["analytes"]["NOx"]
    assert (found["calibration_tests"], found["converter_tests"]) == ([], [])


@pytest.mark.parametrize(("order", "refused"), [("HIGH MID N2", None), ("N2 MID HIGH", "pre-run-bias")])
def test_a_3_point_test_is_the_first_check_too_if_low_follows_upscale(order, refused):
    assert AlternativeDay(**DILUTION).gases("system", *order.split()).sample().refused(events.StartRun()) == refused


def test_the_third_gas_has_no_say_between_calibrations():
    day = AlternativeDay(**DILUTION).ready().gas("HIGH", "system", NOx=97).sample()
    assert (day.refused(events.StartRun()), len(day.results["analytes"]["NOx"]["calibration_tests"])) == (None, 1)


def test_failed_drift_calls_for_a_new_3_point_test():
    day = AlternativeDay(**DILUTION).ready().run().check(NOx=46.9)
    assert (day.verdict()["valid"], day.check().refused(events.StartRun())) == (True, "calibration-error")
    assert day.ready().refused(events.StartRun()) is None
