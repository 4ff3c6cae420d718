from math import log

import numpy as np
import pytest

from calibration.checks import response_time, stability
from calibration.trace import Trace

TIMES = np.arange(900.0)


def step(old, new, dead_s, lag_s, noise=0.0, times=TIMES):
    clean = new + (old - new) * np.exp(-np.maximum(times - dead_s, 0) / lag_s)
    return Trace(times, clean + np.random.default_rng(1).normal(0, noise, len(times)))


def read(trace, end):
    return stability.response(trace.between(0, end), 0, end, 100, 60)


def accept(trace):
    return next((s for s in range(1, 900) if stability.progress(trace.between(0, s), 0, s, 100, 60) == 1), None)


@pytest.mark.parametrize(("dead_s", "lag_s", "noise"), [(2, 3, 0), (60, 3, 0.2), (2, 60, 0.2), (60, 60, 0.1)])
def test_an_accepted_reading_is_on_the_plateau(dead_s, lag_s, noise):
    trace = step(0, 50, dead_s, lag_s, noise)
    assert read(trace, accept(trace)) == pytest.approx(50, abs=0.25)


def test_stack_gas_left_in_the_line_is_not_taken_for_the_plateau():
    direct_to_stack, stack_to_gas = step(90, 30, 2, 3, 0.05), step(0, 20, 58, 3)
    trace = Trace(TIMES, direct_to_stack.values + stack_to_gas.values)
    assert read(trace, accept(trace)) == pytest.approx(50, abs=0.25)


def test_a_noisy_analyzer_is_accepted_in_the_end():
    trace = step(0, 50, 10, 10, 0.7)
    assert read(trace, accept(trace)) == pytest.approx(50, abs=0.7)


@pytest.mark.parametrize("values", [50 + 0.05 * TIMES, 50 + 3 * np.sin(TIMES / 10), 50 + 3 * (-1) ** TIMES])
def test_a_reading_that_creeps_or_swings_is_no_response(values):
    assert [read(Trace(TIMES, values), end) for end in range(120, 200)] == [None] * 80


def test_the_old_gas_is_no_response():
    assert read(step(30, 50, 50, 5), 45) is None


def test_an_analyzer_that_fell_silent_gives_no_response():
    assert read(step(0, 50, 5, 5).between(0, 150), 180) is None


def test_minute_rows_need_two_that_agree():
    minutes = step(0, 50, 10, 10, times=np.arange(0.0, 600, 60))
    assert read(minutes, 120) is None
    assert read(minutes, 240) == pytest.approx(50, abs=0.01)


def test_response_time_is_dead_time_and_three_lags():
    expected = pytest.approx(12 + 9 * log(20), abs=1)
    assert response_time.rise_s(step(0, 50, 12, 9), 0, 50, 0.5) == expected
    assert response_time.fall_s(step(50, 0, 12, 9), 0, low_gas=0, upscale_gas=50, low=0, alternative=0.5) == expected


def test_half_a_ppm_shortens_the_response_time_on_a_low_span():
    assert response_time.rise_s(step(0, 5, 12, 9), 0, 5, 0.5) == pytest.approx(12 + 9 * log(10), abs=1)


def test_a_late_spike_does_not_lengthen_the_response_time():
    trace = step(0, 50, 12, 9)
    trace.values[150] = 0
    assert response_time.rise_s(trace, 0, 50, 0.5) < 41


def test_noise_in_ten_second_rows_is_not_taken_for_a_trend():
    times = np.arange(0.0, 180, 10)
    jitter = 0.3 * (-1) ** np.arange(len(times))
    assert read(Trace(times, step(0, 50, 10, 8, times=times).values + jitter), 180) == pytest.approx(50, abs=0.01)
    assert read(Trace(times, 50 + 0.05 * times + jitter), 180) is None
