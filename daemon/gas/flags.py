"""Marks the readings that are not of stack gas, or are above the span."""

from collections.abc import Collection
from math import inf

import numpy as np

from calibration.judge import UNMEASURED_RESPONSE_S, Judge
from daemon.record.entries import NOT_STACK, Flags, Floats, Layout
from drivers.reading import Flag

GAS_UNITS = ("ppm", "ppb", "%")


class GasFlags:
    """Calibration gas, a bag or a spike reaches every analyzer on the sample line, whether or not the plan names it."""

    def __init__(self, layout: Layout, apart: Collection[str] = ()) -> None:
        self._layout = layout
        self._analyzers = np.array(
            [each.unit in GAS_UNITS and each.name not in apart for each in layout.channels], bool
        )
        self._flag = 0
        self._on_line = self._analyzers
        self._purged_at = np.full(len(layout.channels), -inf)
        self._spans = np.full(len(layout.channels), inf)

    def follow(self, judge: Judge) -> None:
        """Call after each event."""
        logbook, plan = judge.logbook, judge.plan
        self._flag = Flag.CALIBRATION if logbook.injection else Flag.PURGE
        self._on_line = self._analyzers.copy()
        self._purged_at[:] = logbook.sampling_since + judge.purge_s()
        self._spans[:] = inf
        for name, analyte in plan.analyte.items():
            channels = [*map(plan.channel, plan.ranges_of(name)), *filter(None, [analyte.no_channel])]
            own, *others = self._layout.columns(channels)
            for column in {own, *others} - {-1}:
                self._on_line[column] = True
                self._purged_at[column] = logbook.sampling_since + judge.purge_s(name)
            if own >= 0 and not logbook.closed:
                self._spans[own] = plan.span_as_shown(name)

    def stray_gas(self, time: float) -> None:
        """A cylinder was open with no test to record it in."""
        self._flag = Flag.PURGE
        self._purged_at[:] = time + 2 * UNMEASURED_RESPONSE_S

    def purging(self, time: float) -> bool:
        return bool(np.any(self._on_line & (time < self._purged_at)))

    def mark(self, time: float, values: Floats, flags: Flags) -> None:
        flags[self._on_line & (time < self._purged_at)] |= int(self._flag)
        flags[(values > self._spans) & ((flags & NOT_STACK) == 0)] |= Flag.OVER_SPAN.value
