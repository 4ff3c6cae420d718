"""Calibration error, bias, drift and the converter. The span is 100 ppm, so a ppm is a percent."""

import pytest

from calibration import events
from tests.calibration.day import CO, DILUENT, RESPONSE_S, Day

START = events.StartRun()


def test_a_run_is_pending_until_its_post_run_check_and_valid_after():
    day = Day().ready().run()
    assert day.verdict()["valid"] is None
    assert day.check().verdict()["valid"] is True


@pytest.mark.parametrize(("reading", "passes"), [(52, True), (48, True), (52.01, False), (47.99, False)])
def test_calibration_error_limit(reading, passes):
    day = Day().gas("N2", "direct").gas("MID", "direct", NOx=reading).gas("HIGH", "direct").check()
    assert day.refused(START) == (None if passes else "calibration-error")


def test_a_value_on_the_limit_passes_though_floats_put_it_over():
    assert 21.228 - 20.22 > 0.02 * 50.4
    day = Day(cylinder__MID__certified={"NOx": 20.22}, cylinder__HIGH__certified={"NOx": 50.4})
    day.gas("N2", "direct").gas("MID", "direct", NOx=21.228).gas("HIGH", "direct").check()
    assert day.refused(START) is None


@pytest.mark.parametrize(("reading", "passes"), [(5.5, True), (5.51, False)])
def test_half_a_ppm_passes_on_a_low_span(reading, passes):
    day = Day(cylinder__MID__certified={"NOx": 5}, cylinder__HIGH__certified={"NOx": 10})
    day.gas("N2", "direct").gas("MID", "direct", NOx=reading).gas("HIGH", "direct").sample()
    assert day.results["analytes"]["NOx"]["calibration_tests"][0]["passed"] is passes


def test_half_a_percent_passes_for_oxygen():
    day = Day(analyte={"O2": DILUENT}).gas("N2", "direct").gas("O2MID", "direct", O2=10.5).gas("O2HIGH", "direct")
    assert day.check().refused(START) is None


def test_all_three_gases_come_after_the_last_failure():
    day = Day().gas("N2", "direct").gas("MID", "direct", NOx=55).gas("MID", "direct").gas("HIGH", "direct")
    assert day.check().refused(START) == "calibration-error"
    assert day.gas("N2", "direct").check().refused(START) is None
    assert [test["passed"] for test in day.results["analytes"]["NOx"]["calibration_tests"]] == [False, True]


def test_the_first_bias_check_needs_low_after_upscale():
    day = Day().calibrate().gas("N2", "system").gas("MID", "system").sample()
    assert day.refused(START) == "pre-run-bias"
    assert day.gas("N2", "system").sample().refused(START) is None
    assert day.results["analytes"]["NOx"]["response_time_s"] == RESPONSE_S


def test_a_post_run_check_takes_either_order():
    assert Day().ready().run().gas("N2", "system").gas("MID", "system").sample().verdict()["valid"]


def test_bias_is_held_against_the_direct_response_and_not_the_certificate():
    day = Day().gas("N2", "direct").gas("MID", "direct", NOx=52).gas("HIGH", "direct").check(NOx=47).run()
    assert day.verdict()["bias_pre_pct"]["upscale"] == pytest.approx(-5)
    assert day.broken() == []


def test_a_failed_post_run_check_voids_the_run_and_repeating_it_saves_nothing():
    day = Day().ready().run().check(NOx=44.99).check()
    assert day.broken() == ["post-run-bias"]
    assert day.refused(START) == "calibration-error"
    assert day.ready().run().check().verdict(2)["valid"]
    assert day.results["mean"]["NOx"]["runs"] == [2]


@pytest.mark.parametrize(("reading", "due"), [(47, None), (46.99, "calibration-error")])
def test_failed_drift_leaves_the_run_valid_and_calls_for_a_calibration(reading, due):
    day = Day().ready().run().check(NOx=reading)
    assert day.verdict()["valid"] is True
    assert day.refused(START) == due


def test_drift_cannot_be_repeated_away():
    day = Day().ready().run().gas("MID", "system", NOx=46).check()
    assert day.verdict()["drift_pct"]["upscale"] == pytest.approx(4)


def test_a_failed_pre_run_check_spares_the_run_before_it():
    day = Day().ready().run().check().check(NOx=40).run()
    assert day.verdict(1)["valid"]
    assert day.broken(2) == ["calibration-error", "pre-run-bias"]


def test_half_a_check_on_each_side_of_a_run_is_no_check():
    day = Day(purpose="rata").ready().run().gas("MID", "system").sample().run().gas("N2", "system").sample()
    assert [day.verdict(run)["valid"] for run in (1, 2)] == [None, None]


def test_each_analyte_is_judged_by_itself():
    day = Day(analyte__CO=CO).ready().run().check(CO=80)
    assert (day.verdict(1, "NOx")["valid"], day.verdict(1, "CO")["valid"]) == (True, False)
    assert day.refused(START) == "calibration-error"
    assert day.refused(events.StartRun(analytes=["NOx"])) is None
    day.do(events.StartRun(analytes=["NOx"])).wait(300).do(events.EndRun()).check()
    assert list(day.results["runs"][1]["analytes"]) == ["NOx"]


@pytest.mark.parametrize("purpose", ["compliance", "part-75-rata"])
def test_runs_may_not_share_a_check(purpose):
    day = Day(purpose=purpose).ready().run()
    assert day.refused(START) == "pre-run-bias"
    day.run().check()
    assert (day.broken(1), day.broken(2)) == (["post-run-bias"], ["pre-run-bias"])


def test_three_rata_runs_share_a_check():
    day = Day(purpose="rata").ready().run().run().run()
    assert day.refused(START) == "pre-run-bias"
    day.check()
    assert day.results["mean"]["NOx"]["runs"] == [1, 2, 3]
    assert any("9 runs" in warning for warning in day.results["warnings"])


def test_a_fourth_rata_run_voids_all_four():
    day = Day(purpose="rata").ready().run().run().run().run().check()
    assert [day.broken(run) for run in (1, 2, 3, 4)] == [["post-run-bias"]] * 3 + [["pre-run-bias"]]


def test_a_failed_shared_check_voids_every_run_since_the_last():
    day = Day(purpose="rata").ready().run().check().run().run().check(NOx=40)
    assert [day.verdict(run)["valid"] for run in (1, 2, 3)] == [True, False, False]


def test_an_adjustment_before_the_post_run_check_voids_the_run():
    day = Day(analyte__CO=CO).ready().run().do(events.Adjust(analyte="NOx")).check()
    assert (day.broken(1, "NOx"), day.broken(1, "CO")) == (["adjustment"], [])


def test_an_adjustment_after_it_only_calls_for_a_calibration():
    day = Day().ready().run().check().do(events.Adjust(analyte="NOx"))
    assert day.verdict()["valid"]
    assert day.refused(START) == "calibration-error"


def test_a_reading_from_before_an_adjustment_is_no_response():
    day = Day().gas("N2", "direct").do(events.Adjust(analyte="NOx")).wait(5).gas("MID", "direct").gas("HIGH", "direct")
    assert day.check().refused(START) == "calibration-error"


def test_an_injection_that_is_cut_short_is_recorded_and_counts_for_nothing():
    day = Day().ready().run().gas("MID", "system", seconds=18).check()
    assert day.verdict()["valid"]
    assert len(day.results["analytes"]["NOx"]["unsettled"]) == 1


@pytest.mark.parametrize(("reading", "valid"), [(45, True), (44.99, False)])
def test_the_converter_may_be_tested_after_the_runs(reading, valid):
    day = Day(analyte__NOx__converter="NO2").ready().run().check()
    assert day.verdict()["awaiting"] == ["converter"]
    assert day.gas("NO2", "direct", NOx=reading).sample().verdict()["valid"] is valid


def test_a_failed_converter_voids_only_the_runs_since_the_last_pass():
    day = Day(analyte__NOx__converter="NO2").ready().run().check().gas("NO2", "direct").sample()
    day.run().check().gas("NO2", "direct", NOx=40).sample()
    assert day.refused(START) == "converter"
    day.gas("NO2", "direct").sample().run().check()
    assert [day.broken(run) for run in (1, 2, 3)] == [[], ["converter"], []]


@pytest.mark.parametrize(("expires", "broken"), [("2026-06-09", []), ("2026-06-08", ["cylinder-expired"])])
def test_a_cylinder_is_good_through_its_date(expires, broken):
    day = Day(cylinder__HIGH__expires=expires)
    assert day.refused(events.Gas(cylinder="HIGH", path="direct")) == next(iter(broken), None)
    assert day.ready().run().check().broken() == broken


def test_a_corrected_cylinder_rejudges_the_day_and_keeps_the_old_value():
    day = Day().ready().run().check()
    day.do(events.CorrectCylinder(cylinder="MID", certified={"NOx": 51}, reason="typo"))
    assert day.verdict()["corrected"] == pytest.approx(30 * 51 / 50)
    assert [(each["old"], each["new"]) for each in day.results["corrections"]] == [(50, 51)]
    day.do(events.CorrectCylinder(cylinder="MID", certified={"NOx": 65}, reason="wrong certificate"))
    assert {"calibration-error", "gas-range"} <= set(day.broken())


def test_a_voided_run_stays_in_the_record():
    day = Day().ready().do(START).wait(60).do(events.VoidRun(reason="unit tripped"))
    assert "voided" in day.broken()
    assert day.results["runs"][0]["void_reason"] == "unit tripped"


def test_a_test_cannot_be_closed_ahead_of_a_post_run_check():
    day = Day().ready().run()
    assert day.refused(events.CloseTest()) == "check-due"
    day.check().do(events.CloseTest())
    assert (day.refused(START), day.refused(events.Note(text="later"))) == ("test-closed", None)


def test_the_fall_is_timed_wherever_it_comes_among_other_analytes_gases():
    day = Day(analyte__NOx__upscale="high").calibrate()
    day.gas("HIGH", "system").gas("MID", "system").gas("O2MID", "system").gas("N2", "system").sample()
    assert day.results["analytes"]["NOx"]["response_time_s"] == RESPONSE_S
