import pytest

from calibration import events
from reports.reading.log_events import parse_events, write_event
from tests.calibration.alternatives.days import (
    CONVERTER_BAG,
    DILUTION,
    DUAL,
    INTEGRATED,
    SOUTH_COAST,
    SPIKING,
    AlternativeDay,
    mistake,
)
from tests.calibration.day import CO, DILUENT

O2 = {"analyte__O2": DILUENT}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analyte__NOx__dilution_factor": 0.01}, "dilution_factor: should be greater than or equal to 1"),
        (DUAL | {"analyte__NOx__low_range__mid": "TEM"}, "low_range.mid: there is no cylinder 'TEM'. Did you mean"),
        (DUAL | {"analyte__NOx__low_range__mid": "MID"}, "low_range.mid: cylinder MID is 250 % of the span"),
        ({"analyte__NOx__low_range": {"low": "N2", "mid": "MID", "high": "HIGH"}}, "is not under NOx's 100"),
        (CONVERTER_BAG | {"analyte__NOx__converter": "NO2"}, "The bag takes mid or high NO gas"),
        (CONVERTER_BAG | {"analyte__NOx__no2_pct_of_nox": 5}, "no efficiency for Eq. 7E-8"),
        (SPIKING | {"purpose": "part-75-rata"}, "75.22"),
        (SPIKING | {"analyte__NOx__response_time_s": None}, "stopwatch"),
        (SPIKING | {"analyte__NOx__spike__high_lpm": 1}, "not under the span"),
        (SPIKING | {"analyte__NOx__spike__high_lpm": 0.1}, "above `low_lpm`"),
        (SPIKING | DUAL, "together with `low_range`"),
        (SPIKING | SOUTH_COAST, "not spiked"),
        ({"analyte__NOx__integrated": True}, "Method 10 only"),
        (SOUTH_COAST | {"stratification__area_ft2": None}, "area_ft2: South Coast's test needs this key"),
        ({"stratification__shape": "round"}, "south-coast"),
    ],
)
def test_mistakes(changes, words):
    assert words in mistake(**changes)


PLANS = {
    "dilution": DILUTION | O2 | {"analyte__NOx__converter": "NO2"},
    "dual": DUAL | O2,
    "diluted dual": DILUTION | DUAL | CONVERTER_BAG,
    "bag last": CONVERTER_BAG | {"converter_test": "after"},
    "spiking": SPIKING | CONVERTER_BAG | {"analyte__CO": CO, "stratification": {"analyte": "NOx"}},
    "integrated": INTEGRATED | {"stratification": {}},
    "integrated rata": INTEGRATED | {"purpose": "rata", "runs_per_check": 3, "runs": 3},
    "south coast": SOUTH_COAST | O2,
}


@pytest.mark.parametrize("name", PLANS)
def test_following_the_next_step_finishes_the_test(name):
    day = AlternativeDay(**PLANS[name])
    day.follow()
    assert all(mean["runs"] == [1, 2, 3] for mean in day.results["mean"].values())


@pytest.mark.parametrize(
    ("changes", "mishap"),
    [
        (DILUTION, lambda day: day.ready().run().check(NOx=40)),
        (DUAL, lambda day: day.ready().run().do(events.Adjust(analyte="NOx"))),
        (CONVERTER_BAG, lambda day: day.ready().run().check().converter_bag(40)),
        (CONVERTER_BAG, lambda day: day.ready().run().check().run().check().run().check(NOx=46)),
        (SPIKING, lambda day: day.calibrate().spikes().run().spikes(high=50)),
        (SPIKING, lambda day: day.calibrate().spikes().run().gas("MID", "direct", NOx=40)),
        (SPIKING, lambda day: day.calibrate().spike("low")),
        (INTEGRATED, lambda day: day.ready().run().check(CO=50)),
        (INTEGRATED, lambda day: day.ready().run().check().run().check().run().check(CO=50)),
        (SOUTH_COAST, lambda day: day.ready().survey([30] * 3, seconds=100)),
    ],
)
def test_it_finds_the_way_on_from_a_mishap(changes, mishap):
    day = mishap(AlternativeDay(**changes))
    day.follow()
    assert all(len(mean["runs"]) >= 3 for mean in day.results["mean"].values())


def test_no_step_is_wasted():
    spiked = [each.type for each in AlternativeDay(**SPIKING).follow() if each.type != "sample"]
    assert spiked == ["gas"] * 3 + ["spike"] * 2 + ["start_run", "end_run"] * 3 + ["spike"] * 2
    points = [each.name for each in AlternativeDay(**SOUTH_COAST).follow() if each.type == "point"]
    assert points == ["ref", *(name for number in range(1, 9) for name in (str(number), "ref"))]
    assert [each.type for each in AlternativeDay(**INTEGRATED).follow()].count("gas") == 3 + 2 * 4


@pytest.mark.parametrize(
    ("words", "event"),
    [
        ("converter bag NOx", events.ConverterBag(analyte="NOx")),
        ("spike NOx high", events.Spike(analyte="NOx", level="high")),
        ("bag CO run 2", events.AnalyzeBag(analyte="CO", run=2)),
        (
            'spike {"analyte": "CO", "level": "low", "spike_lpm": 0.2}',
            events.Spike(analyte="CO", level="low", spike_lpm=0.2),
        ),
    ],
)
def test_log_words(words, event):
    assert (parse_events(words), write_event(event)) == ([event], words)
