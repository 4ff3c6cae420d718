"""The 1-minute data of a run: just the readings that are in its average, by clock minute."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calibration.judge import Judge
from calibration.logbook import Run
from calibration.trace import Trace

Mean = tuple[float | None, int]


@dataclass(frozen=True)
class RunMinutes:
    channels: dict[str, Trace]

    def rows(self) -> Iterator[tuple[float, list[Mean]]]:
        """Each minute's start, with a mean and a count for each channel. An empty minute has its row too."""
        columns = [_by_minute(trace) for trace in self.channels.values()]
        if minutes := [minute for column in columns for minute in column]:
            for minute in range(min(minutes), max(minutes) + 1):
                yield minute * 60.0, [column.get(minute, (None, 0)) for column in columns]


def run_minutes(judge: Judge, run: Run) -> RunMinutes:
    verdicts = judge.verdicts(run).values()
    return RunMinutes({channel: trace for verdict in verdicts for channel, trace in verdict.readings.items()})


def _by_minute(trace: Trace) -> dict[int, Mean]:
    minutes, starts, counts = np.unique(trace.times // 60, return_index=True, return_counts=True)
    means = np.add.reduceat(trace.values, starts) / counts if len(trace) else trace.values
    return {int(minute): (float(mean), int(count)) for minute, mean, count in zip(minutes, means, counts, strict=True)}
