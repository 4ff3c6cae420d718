"""When an injection has settled, and at what. Neither question is told the value that would pass.

`response` reads any finished injection, including one that a person ended. `progress` is stricter:
it says when a live one may end, and whatever it accepts `response` reads the same way.
"""

from math import sqrt

import numpy as np

from calibration.trace import Floats, Trace

# Percentages are of span.
WINDOW_S = (15.0, 30.0)
FLAT_PCT = 0.3
COARSE_FLAT_PCT = 0.5
MOVED_PCT = 2.0
NOISIEST_PCT = 1.0
# Low spans are noisier than any fixed share of them, in ppm or percent.
NOISIEST_ABSOLUTE = 0.1
ACCURACY_PCT = 0.25

# The fit is asked every second and stops at its first yes, so it aims well inside the accuracy.
_AIM_PCT = 0.13
_FIT_S = 240.0
_LAGS_S = np.geomspace(2.0, 90.0, 80)
_SIGMAS = 2.5
# Fewer rows than this cannot tell noise from a trend.
_ROWS_TO_SHOW_NOISE = 6


def response(trace: Trace, start: float, end: float, span: float, dead_time_s: float) -> float | None:
    """The mean of the last readings, if they are flat and not just the gas that came before."""
    tail = _tail(trace, start, end)
    if tail is not None and len(tail) < _ROWS_TO_SHOW_NOISE <= len(trace) and not _flat(tail, span):
        tail = trace.between(float(trace.times[-_ROWS_TO_SHOW_NOISE]))
    if tail is None or not _flat(tail, span):
        return None
    value = float(tail.values.mean())
    moved = abs(float(trace.values[0]) - value) > MOVED_PCT / 100 * span
    return value if moved or end - start >= dead_time_s else None


def progress(trace: Trace, start: float, now: float, span: float, dead_time_s: float) -> float:
    """From 0 to 1, where 1 means that `response` is now within ACCURACY_PCT of the final plateau.

    Nothing counts until the dead time is over, since the line may still hold the old gas, flat as a plateau.
    """
    waited = min(1.0, (now - start) / (dead_time_s + WINDOW_S[0] * 2))
    tail = _tail(trace, start, now)
    if waited < 1 or tail is None or len(tail) < _ROWS_TO_SHOW_NOISE:
        return waited / 2
    level, noise = float(tail.values.mean()), _noise(tail.values)
    doubt = _distance_to_plateau(_approach(trace, level, noise, start + dead_time_s, span), level, span)
    tolerance = max(_AIM_PCT / 100 * span, 0.75 * noise)
    if doubt <= tolerance and response(trace, start, now, span, dead_time_s) is not None:
        return 1.0
    # The doubt shrinks about exponentially, so its logarithm makes a steady bar.
    return float(np.clip(1 - np.log(max(doubt / tolerance, 1.0)) / 10, 0.5, 0.99))


def unchanged(earlier: float, later: float, span: float) -> bool:
    return abs(later - earlier) <= ACCURACY_PCT / 200 * span


def _tail(trace: Trace, start: float, end: float) -> Trace | None:
    interval_s = trace.interval_s
    window_s = max(float(np.clip((end - start) / 3, *WINDOW_S)), 2 * interval_s)
    tail = trace.between(end - window_s)
    complete = len(tail) >= max(2, window_s / interval_s / 2) if len(trace) > 1 else False
    return tail if complete and end - start >= window_s else None


def _noise(values: Floats) -> float:
    """The standard deviation, from second differences, which a steady trend does not inflate."""
    return float(np.sqrt(np.mean(np.diff(values, 2) ** 2) / 6))


def _flat(tail: Trace, span: float) -> bool:
    if len(tail) < _ROWS_TO_SHOW_NOISE:
        return float(np.ptp(tail.values)) <= COARSE_FLAT_PCT / 100 * span
    noise = _noise(tail.values)
    if noise > max(NOISIEST_PCT / 100 * span, NOISIEST_ABSOLUTE):
        return False
    thirds = [third.mean() for third in np.array_split(tail.values, 3)]
    by_chance = 2 * noise * sqrt(2 / (len(tail) // 3))
    return bool(max(thirds) - min(thirds) <= FLAT_PCT / 100 * span + by_chance)


def _approach(trace: Trace, level: float, noise: float, dead_time_end: float, span: float) -> Trace:
    """The last part of the curve, where any analyzer closes on its plateau about exponentially."""
    distance = np.abs(trace.values - level)
    threshold = max(0.3 * float(distance.max()), 5 * noise, MOVED_PCT / 200 * span)
    far = np.flatnonzero(distance > threshold)
    start = float(trace.times[far[-1]]) if len(far) else dead_time_end
    return trace.between(max(start, float(trace.times[-1]) - _FIT_S))


def _distance_to_plateau(approach: Trace, level: float, span: float) -> float:
    """How far `level` could be from the plateau, under every lag that the readings do not rule out."""
    count = len(approach)
    if count < 10:
        return span
    decay = np.exp(-(approach.times - approach.times[0]) / _LAGS_S[:, None])
    mean_decay, mean_value = decay.mean(axis=1), approach.values.mean()
    centred, values = decay - mean_decay[:, None], approach.values - mean_value
    spread = (centred**2).sum(axis=1)
    amplitude = centred @ values / spread
    misfit = np.maximum(values @ values - amplitude**2 * spread, 0)
    variance = misfit.min() / (count - 3) + (1e-5 * span) ** 2
    # What is left of the confidence bound after a lag's own misfit has used part of it.
    slack = _SIGMAS**2 - (misfit - misfit.min()) / variance
    plateau = mean_value - amplitude * mean_decay
    error = np.sqrt(np.maximum(slack, 0) * variance * (1 / count + mean_decay**2 / spread))
    return float((np.abs(plateau - level) + error)[slack >= 0].max())
