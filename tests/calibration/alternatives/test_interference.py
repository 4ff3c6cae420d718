import pytest

from calibration import events
from calibration.alternatives.interference import InterferenceCheck
from calibration.guidance.next_step import next_step
from tests.calibration.alternatives.days import SPIKING, AlternativeDay


def record(span, total):
    """The larger absolute response of each gas is half the total."""
    gases = [
        {"gas": "CO2", "concentration": "15 %", "alone": -total / 2, "with_pollutant": total / 4},
        {"gas": "NH3", "concentration": "10 ppm", "alone": 0, "with_pollutant": total / 2},
    ]
    return {"date": "2025-03-01", "by": "the maker", "span": span, "gases": gases}


@pytest.mark.parametrize(("span", "most"), [(100, 2.5), (10.1, 0.2525), (10, 0.5), (5, 0.5), (4.9, 0.2)])
def test_13_4(span, most):
    checks = (InterferenceCheck(**record(span, total)) for total in (most, most + 0.001))
    assert [check.passed("ppm") for check in checks] == [True, False]


def test_the_alternatives_are_for_ppm_only():
    assert not InterferenceCheck(**record(10, 0.5)).passed("%")


def test_an_analyzer_that_failed_makes_no_valid_run():
    day = AlternativeDay(analyte__NOx__interference=record(100, 2.6)).ready()
    assert (day.refused(events.StartRun()), next_step(day.judge, day.now).command) == ("interference", None)
    assert day.run().check().broken() == ["interference"]


def test_spikes_take_its_place():
    day = AlternativeDay(**SPIKING, analyte__NOx__interference=record(100, 2.6)).calibrate().spikes().run().spikes()
    assert day.verdict()["valid"]
