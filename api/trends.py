"""Which way each reading is heading."""

from collections import deque

import numpy as np

from daemon.record.entries import Frame, usable

WINDOW_S = 30
_FEWEST_READINGS = 4
# A change over the window of less than this many times the scatter about it is noise.
_NOISE_MULTIPLE = 4


class Trends:
    def __init__(self) -> None:
        self._frames: deque[Frame] = deque()

    def add(self, frame: Frame) -> None:
        if not self._frames or frame.time > self._frames[-1].time:
            self._frames.append(frame)
        while self._frames[0].time <= frame.time - WINDOW_S:
            self._frames.popleft()

    def per_minute(self) -> dict[str, float]:
        """The least-squares slope of each channel that has an unbroken window of readings. A steady one has 0."""
        if len(self._frames) < _FEWEST_READINGS:
            return {}
        times = np.array([frame.time for frame in self._frames], float)
        rows = usable(np.array([each.values for each in self._frames]), np.array([each.flags for each in self._frames]))
        times, rows = times - times.mean(), rows - rows[0]
        slopes = times @ rows / (times @ times)
        scatter = (rows - np.outer(times, slopes)).std(axis=0)
        moving = np.abs(slopes) * np.ptp(times) > _NOISE_MULTIPLE * scatter
        return {
            channel.name: float(slope) * 60 if moves else 0.0
            for channel, slope, moves in zip(self._frames[-1].layout.channels, slopes, moving, strict=True)
            if np.isfinite(slope)
        }
