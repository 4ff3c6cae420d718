"""Clock-aligned 1-minute averages of stack gas."""

from collections.abc import Sequence

import numpy as np

from daemon.record import schema
from daemon.record.entries import NOT_STACK, Frame, Layout, Minute
from daemon.record.reader import Reader
from drivers.reading import Flag


class Averager:
    """Calibration gas, purge and bad readings leave their flags on a minute, and stay out of its value."""

    def __init__(self, layout: Layout, interval_s: float = 1.0) -> None:
        self._layout = layout
        self._interval_s = interval_s
        self._start: float | None = None
        self._reset()

    def add(self, frame: Frame) -> list[Minute]:
        """The minutes that this frame completes."""
        start = frame.time // 60 * 60
        done = self.finish() if start != self._start else []
        self._start = start
        counted = (frame.flags & NOT_STACK) == 0
        self._sums += np.where(counted, frame.values, 0.0)
        self._counts += counted
        self._flags |= frame.flags
        # The daemon's frames fall on whole seconds, so that of second 59 is the last. A log's may not.
        return done + self.finish() if self._layout.test is None and frame.time - start >= 59 else done

    def leave_out(self, columns: Sequence[int]) -> None:
        """Gives these no value in the present minute."""
        self._left_out = list(columns)

    def finish(self) -> list[Minute]:
        if self._start is None:
            return []
        self._counts[self._left_out] = 0
        values = np.divide(self._sums, self._counts, out=np.full(len(self._sums), np.nan), where=self._counts > 0)
        self._flags[self._counts < max(1, int(60 / self._interval_s))] |= Flag.INCOMPLETE.value
        minute = Minute(self._start, self._layout, values, self._flags, self._counts)
        self._start = None
        self._reset()
        return [minute]

    def _reset(self) -> None:
        width = len(self._layout.channels)
        self._left_out = []
        self._sums, self._counts, self._flags = np.zeros(width), np.zeros(width, np.uint16), np.zeros(width, np.uint16)


def resume(reader: Reader, layout: Layout, now: float) -> tuple[Averager, list[Minute]]:
    """Takes up the minute in which the daemon last stopped: goes on with it, or else finishes it."""
    last = reader.last_time(schema.frames)
    if last is None or reader.last_time(schema.minutes) == last // 60 * 60:
        return Averager(layout), []
    start = last // 60 * 60
    goes_on = now < start + 60
    used = reader.layouts_between(start, start + 60)
    then = layout if goes_on else used[-1]
    averager, done = Averager(then), []
    averager.leave_out(unlike(then, used))
    block = reader.frames([channel.name for channel in then.channels], start, start + 60)
    for time, values, flags in zip(block.times, block.values, block.flags, strict=True):
        done += averager.add(Frame(float(time), then, values, flags))
    return (averager, done) if goes_on else (Averager(layout), done + averager.finish())


def unlike(layout: Layout, others: Sequence[Layout]) -> list[int]:
    """Columns that meant something else in another layout. A mean of °F and °C, or of real and simulated, is false."""
    return [
        column
        for column, channel in enumerate(layout.channels)
        if any(
            each.name == channel.name and (each.unit, other.source) != (channel.unit, layout.source)
            for other in others
            for each in other.channels
        )
    ]
