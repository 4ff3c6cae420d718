"""Readings over time. Times are seconds since 1970, and only ever increase."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Trace:
    """The valid readings of one channel. A missing reading has no row."""

    times: Floats
    values: Floats

    def __len__(self) -> int:
        return len(self.times)

    def between(self, start: float, end: float = np.inf) -> "Trace":
        """From `start` up to, not including, `end`."""
        first, last = self.times.searchsorted((start, end))
        return Trace(self.times[first:last], self.values[first:last])

    def where(self, keep: NDArray[np.bool_]) -> "Trace":
        return Trace(self.times[keep], self.values[keep])

    def merged(self, other: "Trace") -> "Trace":
        """With another that has none of the same times."""
        times = np.concatenate([self.times, other.times])
        order = times.argsort()
        return Trace(times[order], np.concatenate([self.values, other.values])[order])

    def last_minutes(self, start: float, end: float) -> list[float | None]:
        """The mean of each whole minute that fits between the two, in order. The last ends at `end`."""
        count = int(max(end - start, 0) / 60 + 1e-9)
        return [self.between(end - 60 * back, end - 60 * (back - 1)).mean for back in range(count, 0, -1)]

    @property
    def mean(self) -> float | None:
        return float(self.values.mean()) if len(self) else None

    @property
    def interval_s(self) -> float:
        """The usual time from one row to the next."""
        return float(np.median(np.diff(self.times))) if len(self) > 1 else np.inf


class Chart:
    """A growing table with a column for each channel, and NaN for a missing reading."""

    def __init__(self, channels: Sequence[str], scales: Mapping[str, float] | None = None) -> None:
        """A channel's readings are multiplied by its scale as they come in: the C_S × DF of Eq. 7E-3."""
        self._scales = np.array([(scales or {}).get(name, 1.0) for name in channels])
        self._columns = {name: index for index, name in enumerate(channels, start=1)}
        self._table = np.empty((1 + len(channels), 1024))
        self._rows = 0

    def extend(self, times: Floats, rows: Floats) -> None:
        end = self._rows + len(times)
        if end > self._table.shape[1]:
            self._table = np.hstack([self._table, np.empty((len(self._table), end))])
        self._table[0, self._rows : end] = times
        self._table[1:, self._rows : end] = (rows * self._scales).T
        self._rows = end

    def trace(self, channel: str, start: float, end: float) -> Trace:
        table = self._table[:, : self._rows]
        trace = Trace(table[0], table[self._columns[channel]]).between(start, end)
        return trace.where(np.isfinite(trace.values))
