import numpy as np
import pytest

from calibration import events
from tests.calibration.alternatives.days import DUAL, AlternativeDay

LOW = "NOx low range"
OWN_CHANNEL = {"analyte__NOx__low_range__channel": "NOx_low"}


def check(day, high=50, low=10):
    day.gas("MID", "system", NOx=high).gas("N2", "system")
    return day.gas("TEN", "system", NOx=low).gas("N2", "system").sample()


@pytest.mark.parametrize("channels", [{}, OWN_CHANNEL])
def test_each_range_is_corrected_by_its_own_checks_and_weighted_by_its_readings(channels):
    day = check(AlternativeDay(**DUAL, **channels).calibrate(), 48, 10.4)
    day.do(events.StartRun()).wait(200, NOx=8).wait(100, NOx=60).do(events.EndRun())
    verdict = check(day, 48, 10.4).verdict()
    assert {name: each["count"] for name, each in verdict["ranges"].items()} == {"NOx": 100, LOW: 200}
    assert verdict["corrected"] == pytest.approx((200 * 8 * 10 / 10.4 + 100 * 60 * 50 / 48) / 300)
    assert (verdict["valid"], day.results["analytes"][LOW]["span"]) == (True, 20)


@pytest.mark.parametrize(
    ("stack", "high", "low", "broken"),
    [
        (19.99, 40, 10, []),
        (20, 40, 10, ["post-run-bias"]),
        (20, 50, 8.99, []),
        (19.99, 50, 8.99, ["post-run-bias"]),
        (19.99, 50, 9, []),
    ],
)
def test_only_a_range_that_the_run_used_must_pass(stack, high, low, broken):
    day = check(check(AlternativeDay(**DUAL).calibrate()).run(NOx=stack), high, low)
    assert (day.broken(), day.verdict()["valid"]) == (broken, not broken)


def test_a_run_may_start_on_one_range_and_is_lost_when_it_strays_onto_the_other():
    day = AlternativeDay(**DUAL).gases("direct", "N2", "TEN", "TWENTY")
    assert day.sample().refused(events.StartRun()) == "calibration-error"
    assert day.gas("TEN", "system").gas("N2", "system").sample().refused(events.StartRun()) is None
    assert day.do(events.StartRun()).wait(100, NOx=15).broken() == []
    assert "calibration-error" in day.wait(1, NOx=21).broken()


def test_a_run_waits_for_the_checks_of_both_ranges_that_it_used():
    day = check(AlternativeDay(**DUAL).calibrate()).do(events.StartRun()).wait(200).wait(100, NOx=8).do(events.EndRun())
    day.gas("MID", "system").gas("N2", "system").sample()
    assert (day.verdict()["valid"], day.verdict()["corrected"]) == (None, None)
    assert day.refused(events.CloseTest()) == "check-due"


@pytest.mark.parametrize(("stack", "broken"), [(60, []), (8, ["data-gap"])])
def test_a_silent_low_channel_is_a_gap_unless_it_is_overrun(stack, broken):
    day = check(AlternativeDay(**DUAL, **OWN_CHANNEL).calibrate()).run(NOx=stack, NOx_low=np.nan)
    assert check(day).broken() == broken


def test_an_adjustment_and_the_converter_bear_on_both_ranges():
    day = check(AlternativeDay(**DUAL, analyte__NOx__converter="NO2").calibrate()).run(NOx=8)
    assert check(day).verdict()["awaiting"] == ["converter"]
    assert day.gas("NO2", "direct", NOx=40).sample().broken() == ["converter"]
    assert day.refused(events.StartRun()) == "converter"
    assert check(AlternativeDay(**DUAL).calibrate()).run(NOx=8).do(events.Adjust(analyte="NOx")).broken() == [
        "adjustment"
    ]
