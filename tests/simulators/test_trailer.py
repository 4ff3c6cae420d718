from statistics import fmean

import pytest

from methods.schema import InputError
from simulators.physics.gas import CYLINDERS
from simulators.trailer import UNITS, Trailer

SPANS = {"NOx": 50.4, "CO": 99.2, "O2": 20.9, "CO2": 19.7}
MID_GAS = {"NOx": "MID", "CO": "MID", "O2": "O2MID", "CO2": "O2MID"}


class Day:
    """A tester who switches gases by hand, and does the arithmetic of Method 7E on paper."""

    def __init__(self, clock, scenario, seed=0):
        self.clock, self.trailer = clock, Trailer(clock, scenario, seed)

    def watch(self, channel, seconds):
        readings = []
        for _ in range(seconds):
            self.clock.time += 1
            readings.append(self.trailer.read(channel))
        return readings

    def response(self, analyte, cylinder, path):
        self.trailer.open_by_hand(cylinder, path)
        self.clock.time += 90
        return fmean(self.watch(analyte, 15))

    def bias_check(self, analyte):
        return [self.response(analyte, gas, "system") for gas in (MID_GAS[analyte], "N2")]

    def sample(self, minutes):
        self.trailer.open_by_hand(None)
        self.clock.time += 60 * minutes

    def bias_and_drift(self, analyte):
        """The worst of each around run 1, in percent of span."""
        direct = [self.response(analyte, gas, "direct") for gas in (MID_GAS[analyte], "N2")]
        before = self.bias_check(analyte)
        self.sample(minutes=7 + 21)
        after = self.bias_check(analyte)

        def worst(these, those):
            return max(abs(a - b) for a, b in zip(these, those, strict=True)) / SPANS[analyte] * 100

        return worst(before, direct), worst(after, direct), worst(after, before)


@pytest.mark.parametrize("analyte", SPANS)
def test_a_clean_trailer_passes_calibration_error_bias_and_drift(clock, analyte):
    day = Day(clock, "clean")
    for name, cylinder in CYLINDERS.items():
        if name != "NO2":
            error = day.response(analyte, name, "direct") - cylinder.certified.get(analyte, 0)
            assert abs(error) < 0.01 * SPANS[analyte]
    assert max(day.bias_and_drift(analyte)) < 1.5


@pytest.mark.parametrize("analyte", SPANS)
def test_the_system_answers_after_a_dead_time_and_within_35_to_45_seconds(clock, analyte):
    day = Day(clock, "clean")
    zero = day.response(analyte, "N2", "system")
    day.trailer.open_by_hand(MID_GAS[analyte], "system")
    rise = day.watch(analyte, 120)
    assert rise[:18] == pytest.approx([zero] * 18, abs=0.003 * SPANS[analyte])
    assert 35 <= next(second for second, value in enumerate(rise, 1) if value >= 0.95 * rise[-1]) <= 45


@pytest.mark.parametrize("analyte", SPANS)
def test_equation_7e_5b_recovers_the_true_stack_value(clock, analyte):
    day = Day(clock, "clean")
    before = day.bias_check(analyte)
    day.sample(minutes=2)
    start = clock.time
    average = fmean(day.watch(analyte, 21 * 60))
    truth = day.trailer.true_average(analyte, start, clock.time)
    upscale, low = map(fmean, zip(before, day.bias_check(analyte), strict=True))
    corrected = (average - low) * CYLINDERS[MID_GAS[analyte]].certified[analyte] / (upscale - low)
    assert corrected == pytest.approx(truth, abs=0.002 * SPANS[analyte])


@pytest.mark.parametrize("analyte", SPANS)
def test_a_leak_fails_only_the_post_run_bias(clock, analyte):
    initial_bias, post_run_bias, _ = Day(clock, "leaking-line").bias_and_drift(analyte)
    assert initial_bias < 1.5
    assert post_run_bias > 8


@pytest.mark.parametrize("idle_minutes", [0, 600])
def test_a_drifting_analyzer_fails_drift_and_passes_bias_whenever_the_test_begins(clock, idle_minutes):
    day = Day(clock, "drifting-analyzer")
    day.sample(idle_minutes)
    initial_bias, post_run_bias, drift = day.bias_and_drift("NOx")
    assert initial_bias < 1.5
    assert post_run_bias < 4.5
    assert 3.5 < drift < 4.5


@pytest.mark.parametrize(("scenario", "least", "most"), [("clean", 95, 100), ("spent-converter", 78, 82)])
def test_converter_efficiency(clock, scenario, least, most):
    day = Day(clock, scenario)
    assert least < 100 * day.response("NOx", "NO2", "direct") / 47.6 < most
    assert day.trailer.read("NO") == pytest.approx(0, abs=0.2)


def test_an_empty_cylinder_leaves_the_analyzers_drawing_air(clock):
    day = Day(clock, "empty-cylinder")
    assert day.response("NOx", "HIGH", "direct") == pytest.approx(0, abs=0.2)
    assert day.trailer.read("O2") == pytest.approx(20.9, abs=0.2)


@pytest.mark.parametrize("points", [("1", "2", "3"), ("A1", "B1", "C1"), ("near wall", "centre", "far wall")])
@pytest.mark.parametrize(("scenario", "least", "most"), [("clean", 0, 0.04), ("stratified-stack", 0.2, 0.3)])
def test_stratification(clock, points, scenario, least, most):
    day, values = Day(clock, scenario), []
    for point in points:
        day.trailer.move_probe(point)
        clock.time += 60
        values.append(fmean(day.watch("NOx", 30)))
        assert values[-1] == pytest.approx(day.trailer.true_average("NOx", clock() - 60, clock()), rel=0.03)
    assert least < max(abs(value / fmean(values) - 1) for value in values) < most


def test_readings_depend_on_the_seed_and_not_on_how_often_they_are_read(clock):
    watched, ignored, other = (Trailer(clock, seed=seed) for seed in (7, 7, 8))
    for _ in range(1000):
        clock.time += 1
        watched.read("NOx")
    assert [watched.read(each) for each in UNITS] == pytest.approx([ignored.read(each) for each in UNITS])
    assert watched.read("NOx") != other.read("NOx")


def test_a_year_passes_in_one_step_and_a_clock_set_back_changes_nothing(clock):
    trailer = Trailer(clock)
    trailer.open_by_hand("HIGH", "direct")
    clock.time += 365.3 * 86_400
    reading = trailer.read("NOx")
    assert reading == pytest.approx(50.4, rel=0.02)
    clock.time -= 3600
    assert trailer.read("NOx") == reading


def test_two_open_cylinders_mix_and_are_remembered(clock):
    trailer = Trailer(clock)
    trailer.set_valve(0, True)
    trailer.set_valve(2, True)
    clock.time += 90
    assert trailer.open_cylinders == ["N2", "HIGH"]
    assert trailer.read("CO") == pytest.approx(99.2 / 2, rel=0.01)
    trailer.open_by_hand(None)
    assert (trailer.open_cylinders, trailer.most_open_at_once) == ([], 2)


def test_the_meter_box_passes_its_own_yqa_check(clock):
    trailer = Trailer(clock)
    trailer.set_dh(2.2)
    dial = trailer.read("meter_volume")
    clock.time += 3600
    volume = trailer.read("meter_volume") - dial
    meter_r = (trailer.read("meter_in_temp") + trailer.read("meter_out_temp")) / 2 + 460
    # Method 5, Eq. 5-15. This stack's dry gas weighs 29.55.
    yqa = 60 / volume * (0.0319 * meter_r / (1.84 * (29.92 + 2.2 / 13.6)) * 29 / 29.55) ** 0.5 * 2.2**0.5
    assert yqa == pytest.approx(0.998, abs=0.002)

    trailer.set_dh(0)
    clock.time += 3600
    assert (trailer.read("meter_volume"), trailer.read("vacuum")) == (dial + volume, 0)


def test_a_misspelt_scenario_is_told_the_nearest(clock):
    with pytest.raises(InputError, match="leaking-line"):
        Trailer(clock, "leaky-line")
