"""The plant's value for a run: its CEMS averaged over the same time that the reference method sampled (PS-2 8.4.5)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class CemsAverage:
    """`value` is None where no valid row meets the run. `rows` counts those that do, in whole or in part."""

    value: float | None
    rows: int
    covered_s: float
    sampled_s: float

    @property
    def covered_pct(self) -> float:
        return 100 * self.covered_s / self.sampled_s if self.sampled_s else 0.0


def cems_average(
    times: ArrayLike,
    values: ArrayLike,
    periods: Sequence[tuple[float, float]],
    *,
    interval_s: float = 60.0,
    clock_offset_s: float = 0.0,
) -> CemsAverage:
    """Weights each row by the time that it shares with the run. A missing row is never filled in.

    `times` rise, and each opens its row's interval by the plant's clock. NaN is no valid value. `periods` are the
    run's stretches of sampling, each a start and an end by our clock. `clock_offset_s` is how far the plant's clock is
    ahead of ours, plus however much later than our analyzers its CEMS responds.
    """
    starts, readings = np.asarray(times, dtype=float) - clock_offset_s, np.asarray(values, dtype=float)
    shared_s, sampled_s = shared_seconds(starts, periods, interval_s), sum(end - start for start, end in periods)
    counted = (shared_s > 0) & np.isfinite(readings)
    value = float(np.average(readings[counted], weights=shared_s[counted])) if counted.any() else None
    return CemsAverage(value, int(counted.sum()), float(shared_s[counted].sum()), sampled_s)


def shared_seconds(
    starts: NDArray[np.float64], periods: Sequence[tuple[float, float]], interval_s: float
) -> NDArray[np.float64]:
    """How long each row shares with the periods. All times are by one clock."""
    ends = np.minimum(starts + interval_s, np.append(starts[1:], np.inf))
    shared_s = np.zeros(len(starts))
    for start, end in periods:
        shared_s += np.maximum(0, np.minimum(ends, end) - np.maximum(starts, start))
    return shared_s
