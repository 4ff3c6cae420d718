"""Expected values are EPA's own, or are worked by hand from the rule."""

from math import gamma, nan, pi, sqrt

import pytest
from pytest import approx

from methods.rata.assessment import assess, choices
from methods.rata.cems_average import cems_average
from methods.rata.specification import Specification
from methods.rata.statistics import Pair, statistics_of
from methods.schema import InputError
from methods.worksheets.registry import calculate


def rata(rule, system, pairs, dropped=(), **keys):
    runs = [{"reference": rm, "cems": cems, "used": n not in dropped} for n, (rm, cems) in enumerate(pairs, 1)]
    return calculate({"kind": "rata", "rule": rule, "system": system, "runs": runs, **keys})


def nine(reference, difference, cc=0.0):
    """Runs with just this mean difference and confidence coefficient: four each way about one make Sd the step."""
    step = cc * 3 / 2.306
    return [(reference, reference - difference + step * sign) for sign in (0, 1, -1, 1, -1, 1, -1, 1, -1)]


# US EPA ECMPS test fixtures: ORIS 3, tests 202003300811ADA and 202107260833ABA; ORIS 54, test 140-Q1-2023-001.
LOW_SO2 = list(
    zip(
        [7.08, 7.92, 8.29, 7.62, 8.7, 10.13, 8.7, 8.2, 8.41],
        [6.299, 6.664, 7.077, 6.385, 7.335, 8.4, 7.305, 6.915, 7.021],
        strict=True,
    )
)
HIGH_SO2 = list(
    zip(
        [327.61, 330.53, 330.66, 373.6, 372.33, 391.19, 379.13, 388.07, 388.44],
        [325.617, 326.945, 329.225, 373.567, 372.104, 388.873, 375.926, 381.716, 380.289],
        strict=True,
    )
)
NOX_RATE = [(rm / 1000, 0.073) for rm in (71, 71, 71, 72, 72, 72, 71, 72, 73, 73)]


@pytest.mark.parametrize(
    ("system", "pairs", "dropped", "accuracy", "factor", "alternative"),
    [
        ("so2-ppm", LOW_SO2, (), 17.8, 1.111, True),
        ("so2-ppm", HIGH_SO2, (), 1.4, 1.008, False),
        ("nox-rate", NOX_RATE, (1,), 2.38, 1, False),
    ],
)
def test_epas_own_ratas(system, pairs, dropped, accuracy, factor, alternative):
    worked = rata("part-75", system, pairs, dropped, take_default_baf=True)
    assert worked["relative_accuracy_reported_pct"] == accuracy
    assert worked["bias_adjustment_factor"] == factor
    assert (worked["passed"], worked["frequency"], worked["by_alternative_limit"]) == (True, "annual", alternative)
    assert worked["criteria_met"] is True
    assert len(worked["runs"]) == len(pairs)


def test_the_statistics_by_hand():
    found = statistics_of([Pair(10, 9), Pair(12, 10), Pair(14, 11)])
    assert (found.mean_difference, found.standard_deviation, found.t_value) == (2, 1, 4.303)
    assert found.relative_accuracy_pct == approx((2 + 4.303 / sqrt(3)) / 12 * 100)


@pytest.mark.parametrize("runs", range(2, 32))
def test_each_t_value_leaves_two_and_a_half_percent_in_the_tail(runs):
    freedom, t = runs - 1, statistics_of([Pair(1, 1)] * runs).t_value
    scale = gamma((freedom + 1) / 2) / gamma(freedom / 2) / sqrt(freedom * pi)

    def area(limit):
        steps = ((step + 0.5) * limit / 4000 for step in range(4000))
        return sum(scale * (1 + x * x / freedom) ** (-(freedom + 1) / 2) for x in steps) * limit / 4000

    assert area(t - 0.00051) < 0.475 < area(t + 0.00051)


ANNUAL, ANNUAL_BY_ALTERNATIVE = ("annual", False), ("annual", True)
SEMIANNUAL, SEMIANNUAL_BY_ALTERNATIVE = ("semiannual", False), ("semiannual", True)
FAILED = (None, False)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("systems", "reference", "difference", "cc", "expected"),
    [
        # Relative accuracy is reported to two decimals, and then compared at one.
        ("so2-ppm nox-ppm flow", 1000, 50, 25.4, ANNUAL),
        ("so2-ppm nox-ppm flow", 1000, 50, 25.5, SEMIANNUAL),
        ("so2-ppm nox-ppm flow", 1000, 50, 50.4, SEMIANNUAL),
        ("so2-ppm nox-ppm flow", 1000, 50, 50.5, FAILED),
        ("so2-ppm nox-ppm", 50, 12.04, 1, ANNUAL_BY_ALTERNATIVE),
        ("so2-ppm nox-ppm", 50, 12.05, 1, SEMIANNUAL_BY_ALTERNATIVE),
        ("so2-ppm nox-ppm", 50, 15.04, 1, SEMIANNUAL_BY_ALTERNATIVE),
        ("so2-ppm nox-ppm", 50, 15.05, 1, FAILED),
        ("so2-ppm nox-ppm", 250.04, 12, 20, ANNUAL_BY_ALTERNATIVE),
        ("so2-ppm nox-ppm", 250.05, 12, 20, FAILED),
        ("so2-ppm nox-ppm", 100, 8, 1, ANNUAL_BY_ALTERNATIVE),
        ("so2-ppm nox-ppm", 150, 13, 1, SEMIANNUAL),
        ("nox-rate", 0.1, 0.0154, 0, ANNUAL_BY_ALTERNATIVE),
        ("nox-rate", 0.1, 0.0155, 0, SEMIANNUAL_BY_ALTERNATIVE),
        ("nox-rate", 0.1, 0.0204, 0, SEMIANNUAL_BY_ALTERNATIVE),
        ("nox-rate", 0.1, 0.0205, 0, FAILED),
        ("nox-rate", 0.2004, 0.015, 0.01, ANNUAL_BY_ALTERNATIVE),
        ("nox-rate", 0.2005, 0.015, 0.01, FAILED),
        ("o2-pct co2-pct", 5, 0.74, 0, ANNUAL_BY_ALTERNATIVE),
        ("o2-pct co2-pct", 5, 0.75, 0, SEMIANNUAL_BY_ALTERNATIVE),
        ("o2-pct co2-pct", 5, 1.04, 0, SEMIANNUAL_BY_ALTERNATIVE),
        ("o2-pct co2-pct", 5, 1.05, 0, FAILED),
        ("h2o-pct", 8, 1.04, 0, ANNUAL_BY_ALTERNATIVE),
        ("h2o-pct", 8, 1.05, 0, SEMIANNUAL_BY_ALTERNATIVE),
        ("h2o-pct", 8, 1.54, 0, SEMIANNUAL_BY_ALTERNATIVE),
        ("h2o-pct", 8, 1.55, 0, FAILED),
    ],
)
def test_each_side_of_each_part_75_limit(systems, reference, difference, cc, expected, sign):
    for system in systems.split():
        worked = rata("part-75", system, nine(reference, sign * difference, cc))
        assert (worked["frequency"], worked["by_alternative_limit"]) == expected
        assert worked["passed"] is worked["criteria_met"] is (expected != FAILED)


@pytest.mark.parametrize(
    ("velocity_fps", "difference_fps", "expected"),
    [
        (10.04, 1.54, ANNUAL_BY_ALTERNATIVE),
        (10.04, 1.55, SEMIANNUAL_BY_ALTERNATIVE),
        (10.04, -2.04, SEMIANNUAL_BY_ALTERNATIVE),
        (10.04, -2.05, FAILED),
        (10.05, 1.5, FAILED),
    ],
)
def test_a_slow_stacks_flow_is_judged_as_a_velocity(velocity_fps, difference_fps, expected):
    pairs = nine(3e6, 3e6 * difference_fps / velocity_fps)
    worked = rata("part-75", "flow", pairs, velocity_fps=velocity_fps)
    assert (worked["frequency"], worked["by_alternative_limit"]) == expected
    unknown = rata("part-75", "flow", pairs)
    assert unknown["passed"] is False
    assert "velocity_fps" in unknown["warnings"][0]


def test_a_verdict_that_hangs_on_rounding_says_so():
    assert "The pass rests on rounding" in rata("part-75", "o2-pct", nine(5, 1.04))["warnings"][0]
    assert rata("part-75", "o2-pct", nine(5, 1.0))["warnings"] == []
    assert "would pass it" in rata("part-75", "nox-rate", nine(0.1, -0.024))["warnings"][0]


@pytest.mark.parametrize(
    ("rule", "system", "reference", "standard", "error", "alternative"),
    [
        ("ps-2", "so2-ppm", 100, None, 20, False),
        ("ps-2", "nox-ppm", 100, 150, 20, False),
        ("ps-2", "nox-ppm", 40, 200, 20, False),
        ("ps-2", "nox-rate", 0.04, 0.15, 0.015, False),
        ("ps-2", "so2-rate", 0.05, 0.31, 0.031, False),
        ("ps-2", "so2-rate", 0.05, 0.30, 0.045, False),
        ("ps-2", "so2-rate", 0.05, 0.20, 0.030, False),
        ("ps-2", "so2-rate", 0.05, 0.19, 0.038, False),
        ("ps-3", "o2-pct", 15, None, 3, False),
        ("ps-4", "co-ppm", 20, None, 2, False),
        ("ps-4", "co-ppm", 20, 500, 25, False),
        ("ps-4a", "co-ppm", 100, None, 10, False),
        ("ps-4a", "co-ppm", 20, 150, 7.5, False),
        ("ps-4a", "co-ppm", 20, 50, 5, True),
        ("ps-4a", "co-ppm", -0.1, None, 5, True),
    ],
)
def test_each_side_of_each_part_60_limit(rule, system, reference, standard, error, alternative):
    on, over = (
        rata(rule, system, nine(reference, -0.6 * each, 0.4 * each), emission_standard=standard)
        for each in (error, error * 1.0001)
    )
    assert (on["passed"], on["by_alternative_limit"], over["passed"]) == (True, alternative, False)
    assert (on["frequency"], on["bias_test_passed"], on["bias_adjustment_factor"]) == (None, None, 1.0)


@pytest.mark.parametrize("system", ["o2-pct", "co2-pct"])
def test_ps_3s_alternative_leaves_out_the_confidence_coefficient(system):
    on, over = (rata("ps-3", system, nine(3, difference, 0.5)) for difference in (1.0, 1.001))
    assert (on["passed"], on["by_alternative_limit"], over["passed"]) == (True, True, False)


@pytest.mark.parametrize(
    ("system", "reference", "difference", "cc", "default", "passed", "factor"),
    [
        ("nox-ppm", 102, 2, 2, False, True, 1.0),
        ("nox-ppm", 102, 2, 1.999, False, False, 1.020),
        ("nox-ppm", 100, -5, 1, False, True, 1.0),
        ("nox-ppm", 101.25, 1.25, 1, False, False, 1.013),
        ("flow", 1.05e7, 5e5, 0, True, False, 1.050),
        ("o2-pct", 5, 0.5, 0, True, None, 1.0),
        ("so2-ppm", 12, 2, 0, False, False, 1.200),
        ("so2-ppm", 12, 2, 0, True, False, 1.111),
        ("nox-rate", 0.06, 0.01, 0, True, False, 1.111),
        # The default is no help to a lower factor, and is closed to a failed test and to a high emitter.
        ("so2-ppm", 11, 1, 0, True, False, 1.100),
        ("so2-ppm", 60, 20, 0, True, False, 1.500),
        ("so2-ppm", 1000, 100.4, 0, True, False, 1.112),
        ("so2-ppm", 2, 2, 0, False, False, None),
        ("so2-ppm", 2, 2, 0, True, False, 1.111),
    ],
)
def test_the_bias_test_and_its_factor(system, reference, difference, cc, default, passed, factor):
    worked = rata("part-75", system, nine(reference, difference, cc), take_default_baf=default)
    assert (worked["bias_test_passed"], worked["bias_adjustment_factor"]) == (passed, factor)


def test_short_of_nine_runs_there_are_figures_but_no_verdict():
    eight = rata("part-75", "so2-ppm", HIGH_SO2, dropped=[9])
    assert (eight["provisional"], eight["within_limit"], eight["passed"], eight["frequency"]) == (
        True,
        True,
        None,
        None,
    )
    assert (eight["t_value"], eight["criteria_met"], eight["choices"]) == (2.365, False, [])
    one = rata("part-75", "so2-ppm", HIGH_SO2[:1])
    assert (one["relative_accuracy_pct"], one["passed"]) == (None, None)
    assert one.keys() == eight.keys()


def test_three_runs_may_be_dropped_and_no_more():
    pairs = nine(100, 1) + [(100, 50)] * 4
    assert rata("ps-2", "nox-ppm", pairs[:12], dropped=[10, 11, 12])["passed"] is True
    four = rata("ps-2", "nox-ppm", pairs, dropped=[10, 11, 12, 13])
    assert (four["within_limit"], four["passed"], four["criteria_met"]) == (True, False, False)


@pytest.mark.parametrize(("runs", "count"), [(8, 0), (9, 1), (10, 11), (11, 67), (12, 299), (13, 378)])
def test_every_lawful_choice_is_offered(runs, count):
    offered = choices(Specification("ps-2", "nox-ppm"), [Pair(100, 100 - run) for run in range(runs)])
    assert len({each.dropped for each in offered}) == len(offered) == count
    assert all(each.runs_used >= 9 and len(each.dropped) <= 3 for each in offered)


def test_the_best_choice_is_first_and_none_is_made_for_the_tester():
    pairs = nine(1000, 10)
    pairs[2:2] = [(1000, 500), (1000, 1400)]
    runs, specification = [Pair(*pair) for pair in pairs], Specification("part-75", "so2-ppm")
    best = choices(specification, runs)[0]
    assert (best.dropped, best.relative_accuracy_pct, best.frequency) == ((3, 4), approx(1), "annual")
    assert assess(specification, runs).passed is False
    worked = rata("part-75", "so2-ppm", pairs)
    assert worked["passed"] is False
    assert [each["dropped"] for each in worked["choices"] if each["passed"]] == [[3, 4]]


@pytest.mark.parametrize(
    ("rule", "system", "keys", "message"),
    [
        ("ps-4", "nox-ppm", {}, "system: ps-4 does not cover nox-ppm. Its rule is part-75 or ps-2"),
        ("part-75", "co-ppm", {}, "ps-4 or ps-4a"),
        ("part-75", "nox-ppm", {"emission_standard": 25}, "emission_standard: "),
        ("part-75", "nox-ppm", {"velocity_fps": 9}, "velocity_fps: "),
    ],
)
def test_keys_that_do_not_fit_are_refused(rule, system, keys, message):
    with pytest.raises(InputError, match=message):
        rata(rule, system, nine(10, 1), **keys)


MINUTES, VALUES = [0, 60, 120, 180, 300], [10, 20, nan, 40, 60]


@pytest.mark.parametrize(
    ("periods", "offset_s", "value", "rows", "covered_pct"),
    [
        ([(0, 120)], 0, 15, 2, 100),
        ([(45, 105)], 0, 17.5, 2, 100),
        ([(0, 360)], 0, 32.5, 4, 400 / 6),
        ([(0, 60), (180, 210)], 0, 20, 2, 100),
        # The plant's clock shows 60 when ours shows 0.
        ([(0, 60)], 60, 20, 1, 100),
        ([(0, 60)], -30, 10, 1, 50),
        ([(120, 180)], 0, None, 0, 0),
        ([], 0, None, 0, 0),
    ],
)
def test_the_plants_minutes_are_weighted_by_the_time_they_share_with_the_run(
    periods, offset_s, value, rows, covered_pct
):
    average = cems_average(MINUTES, VALUES, periods, clock_offset_s=offset_s)
    assert (average.value, average.rows, average.covered_pct) == (value, rows, approx(covered_pct))


def test_no_second_is_covered_twice():
    assert cems_average([0, 30], [1, 3], [(0, 60)]).covered_s == 60
    assert cems_average([], [], [(0, 60)]).value is None
