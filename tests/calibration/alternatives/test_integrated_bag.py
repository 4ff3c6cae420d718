import pytest

from calibration import events
from tests.calibration.alternatives.days import INTEGRATED, AlternativeDay

FIRST = events.AnalyzeBag(analyte="CO", run=1)


def filled(**changes):
    return AlternativeDay(**INTEGRATED | changes).ready().run(CO=0)


def test_the_bag_is_the_run_and_the_checks_around_its_analysis_correct_it():
    day = filled().check(CO=90 + 2).ready()
    assert day.verdict(1, "CO")["awaiting"] == ["bag", "post-run-bias"]
    assert day.refused(events.CloseTest()) == "bag"
    verdict = day.analyze(ppm=70).check(CO=96).verdict(1, "CO")
    assert (verdict["valid"], verdict["corrected"]) == (True, pytest.approx(70 * 100 / 98))


def test_a_bag_may_be_filled_before_the_analyzer_is_ready_but_not_analyzed():
    day = AlternativeDay(**INTEGRATED)
    assert day.refused(events.StartRun(analytes=["CO"])) is None
    assert day.refused(FIRST) == "no-run"
    assert day.run().refused(FIRST) == "calibration-error"
    assert "calibration-error" in day.analyze().check().broken(1, "CO")


@pytest.mark.parametrize(
    ("ppm", "upscale", "broken"), [(200, 90, []), (200.1, 100, ["over-span"]), (60, 89.9, ["post-run-bias"])]
)
def test_limits(ppm, upscale, broken):
    assert filled().analyze(ppm=ppm).check(CO=upscale).broken(1, "CO") == broken


def test_the_first_analysis_stands_and_each_bag_has_its_own_checks():
    day = filled().analyze(ppm=70).sample()
    assert day.refused(FIRST) == "no-run"
    assert day.analyze(ppm=10).check().verdict(1, "CO")["average"] == 70
    assert filled().run().analyze(1).refused(events.AnalyzeBag(analyte="CO", run=2)) == "pre-run-bias"


def test_a_bag_that_leaked_or_was_never_analyzed_is_no_run():
    leaked = events.BagRecord(analyte="CO", leak_tested=False)
    assert filled().analyze().check().do(leaked).broken(1, "CO") == ["bag-leak"]
    assert filled().do(events.CloseTest()).broken(1, "CO") == ["bag"]


def test_eq_10_1_takes_the_co2_of_the_bag():
    day = filled(analyte__CO__co2_removed=True).analyze().check()
    assert day.verdict(1, "CO")["figures"]["ppm"]["lacks"] == "the bag's CO2"
    day.do(events.BagRecord(analyte="CO", co2_pct=10))
    assert day.verdict(1, "CO")["figures"]["ppm"]["value"] == pytest.approx(60 * 0.9)


@pytest.mark.parametrize(("rate", "warned"), [(1.1, False), (1.11, True)])
def test_the_rate_follows_the_square_root_of_the_velocity_head(rate, warned):
    day = AlternativeDay(**INTEGRATED).ready().do(events.StartRun())
    for rate_lpm, dp in ((0.45, 0.25), (rate, 1.0)):
        day.do(events.BagFlow(analyte="CO", rate_lpm=rate_lpm, dp_inh2o=dp)).wait(150)
    day.do(events.EndRun()).analyze().check()
    assert any("proportion" in each for each in day.results["warnings"]) is warned
