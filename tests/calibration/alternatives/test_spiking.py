import pytest

from calibration import events
from tests.calibration.alternatives.days import SPIKE_S, SPIKING, AlternativeDay
from tests.calibration.day import PURGE_S

LOW = events.Spike(analyte="NOx", level="low")


def ready(**changes):
    return AlternativeDay(**SPIKING | changes).calibrate().spikes()


def test_eq_7e_11_and_12():
    day = AlternativeDay(**SPIKING).calibrate().sample(200).attach(LOW, SPIKE_S, NOx=44).sample()
    spike = day.results["analytes"]["NOx"]["spike_checks"][0]["spikes"]["low"]
    assert (spike["calculated"], spike["native"]) == pytest.approx((1000 * 0.15 / 10, 30))
    assert spike["recovery_pct"] == pytest.approx((10 / 0.15 * (44 - 30) + 30) / 1000 * 100)


def test_spikes_before_and_after_stand_for_every_run_between_and_correct_nothing():
    day = ready().run().run().run()
    assert (day.verdict(3)["awaiting"], day.refused(events.CloseTest())) == (["spike"], "spike")
    assert day.spikes(95, 95).results["mean"]["NOx"]["runs"] == [1, 2, 3]
    assert (day.verdict()["corrected"], day.verdict()["recovery_post_pct"]["high"]) == pytest.approx((30, 95))


@pytest.mark.parametrize(("pct", "passes"), [(90, True), (89.9, False), (110, True), (110.1, False)])
def test_recovery_is_within_10_percent(pct, passes):
    before = AlternativeDay(**SPIKING).calibrate().spikes(high=pct)
    assert before.refused(events.StartRun()) == (None if passes else "calibration-error")
    after = ready().run().run().spikes(low=pct).spikes()
    assert [after.broken(1), after.broken(2)] == [[] if passes else ["spike"]] * 2


@pytest.mark.parametrize(("pct", "valid"), [(80, True), (79.9, False)])
def test_or_within_two_tenths_of_a_ppm(pct, valid):
    """The low target is 1 ppm."""
    assert ready(analyte__NOx__spike__low_lpm=0.01).run().spikes(low=pct).verdict()["valid"] is valid


@pytest.mark.parametrize(("seconds", "refused"), [(SPIKE_S, None), (SPIKE_S - 1, "spike")])
def test_five_minutes_after_twice_the_response_time(seconds, refused):
    day = AlternativeDay(**SPIKING).calibrate().sample(200).spike("low").spike("high", seconds=seconds).sample()
    assert day.refused(events.StartRun()) == refused


def test_bias_checks_do_not_stand_in_and_an_adjustment_voids_all_runs():
    assert AlternativeDay(**SPIKING).ready().run().check().broken() == ["spike"]
    day = ready().run().run().do(events.Adjust(analyte="NOx")).calibrate().spikes()
    assert day.broken(1) == day.broken(2) == ["adjustment"]
    assert ready().run().do(events.CloseTest()).broken() == ["spike"]


def test_gates():
    day = AlternativeDay(**SPIKING)
    assert day.refused(LOW) == "calibration-error"
    assert day.calibrate().sample(PURGE_S + 59).refused(LOW) == "spike-native"
    assert day.wait(1).refused(LOW) is None
    assert day.refused(events.Spike(analyte="NOx", level="high", spike_lpm=0.99)) is None
    assert day.refused(events.Spike(analyte="NOx", level="high", spike_lpm=1.0)) == "spike-target"
    assert day.refused(events.Spike(analyte="NOx", level="high", spike_lpm=0.15)) == "spike-target"


def test_targets_that_do_not_bracket_the_stack_are_warned_of():
    assert any("bracket" in each for each in ready().run(NOx=46).results["warnings"])
    assert not any("bracket" in each for each in ready().run(NOx=45).results["warnings"])


def test_an_expired_or_emptied_spike_gas_voids_the_runs():
    for change, code in (({"expires": "2020-01-01"}, "cylinder-expired"), ({"certified": {"NOx": 0}}, "spike")):
        day = ready().run().spikes().do(events.CorrectCylinder(cylinder="SPIKE", reason="typo", **change))
        assert day.broken() == [code]
