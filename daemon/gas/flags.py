"""Marks the readings that are not of stack gas, or are above the span."""

from collections.abc import Collection
from math import inf

import numpy as np
from numpy.typing import NDArray

from calibration.judge import UNMEASURED_RESPONSE_S, Judge
from daemon.gas.rack_fit import in_other_units
from daemon.record import schema
from daemon.record.entries import NOT_STACK, Flags, Floats, Layout
from daemon.record.reader import Reader
from drivers.reading import Flag

GAS_UNITS = ("ppm", "ppb", "%")
# After an analyzer's own zero or span, until a response time is measured. That gas never enters the sample line.
UNMEASURED_SETTLING_S = 120.0


class GasFlags:
    """Calibration gas, a bag or a spike reaches every analyzer on the sample line, whether or not the plan names it."""

    def __init__(self, layout: Layout, apart: Collection[str] = ()) -> None:
        self._layout = layout
        self._analyzers = np.array(
            [each.unit in GAS_UNITS and each.name not in apart for each in layout.channels], bool
        )
        self._flag = 0
        self._misread: list[int] = []
        self._on_line = self._analyzers
        self._purged_at = np.full(len(layout.channels), -inf)
        self._spans = np.full(len(layout.channels), inf)
        self._gases = np.array([each.unit in GAS_UNITS for each in layout.channels], bool)
        self._in_own_mode = np.zeros(len(layout.channels), bool)
        self._settling_s = np.full(len(layout.channels), UNMEASURED_SETTLING_S)
        self._settled_at = np.full(len(layout.channels), -inf)

    def resume(self, reader: Reader) -> None:
        """An analyzer last seen in its own mode, or settling from it, is given its whole time again."""
        if (last := reader.last_time(schema.frames)) is not None:
            block = reader.frames([each.name for each in self._layout.channels], last - UNMEASURED_SETTLING_S, inf)
            for flags in block.flags:
                self._note_own_mode(flags)

    def follow(self, judge: Judge) -> None:
        """Call after each event."""
        logbook, plan = judge.logbook, judge.plan
        self._flag = Flag.CALIBRATION if logbook.injection else Flag.PURGE
        # The rack file can have changed since the test opened.
        self._misread = [] if logbook.closed else self._layout.columns(in_other_units(plan, self._layout.channels))
        self._on_line = self._analyzers.copy()
        # The plant's CEMS has a probe of its own.
        plant = self._layout.columns([cems.channel for cems in plan.cems.values() if cems.channel])
        self._on_line[[column for column in plant if column >= 0]] = False
        self._purged_at[:] = logbook.sampling_since + judge.purge_s()
        self._spans[:] = inf
        self._settling_s[:] = UNMEASURED_SETTLING_S
        for name, analyte in plan.analyte.items():
            channels = [*map(plan.channel, plan.ranges_of(name)), *filter(None, [analyte.no_channel])]
            own, *others = self._layout.columns(channels)
            for column in {own, *others} - {-1}:
                self._on_line[column] = True
                self._purged_at[column] = logbook.sampling_since + judge.purge_s(name)
                if judge.standing.response_s([name]):
                    self._settling_s[column] = judge.purge_s(name)
            if own >= 0 and not logbook.closed:
                self._spans[own] = plan.span_as_shown(name)

    def stray_gas(self, time: float) -> None:
        """A cylinder was open with no test to record it in."""
        self._flag = Flag.PURGE
        self._purged_at[:] = time + 2 * UNMEASURED_RESPONSE_S

    def purging(self, time: float) -> bool:
        return bool(np.any(self._on_line & (time < self._purged_at)))

    def settling(self, time: float) -> bool:
        return bool(np.any(time < self._settled_at))

    def mark(self, time: float, values: Floats, flags: Flags) -> None:
        # The same flag goes on, and is stored, so the judge leaves these out live, after a restart and in a package.
        left = self._note_own_mode(flags)
        self._settled_at[left] = time + self._settling_s[left]
        flags[time < self._settled_at] |= Flag.ANALYZER_CALIBRATING.value
        if self._misread:
            flags[self._misread] |= Flag.FAULT.value
        flags[self._on_line & (time < self._purged_at)] |= int(self._flag)
        flags[(values > self._spans) & ((flags & NOT_STACK) == 0)] |= Flag.OVER_SPAN.value

    def _note_own_mode(self, flags: Flags) -> NDArray[np.bool_]:
        """Gives the analyzers that have just left it. A silent one is taken to be as it was."""
        was, silent = self._in_own_mode, (flags & Flag.NO_REPLY.value) != 0
        calibrating = (flags & Flag.ANALYZER_CALIBRATING.value) != 0
        self._in_own_mode = (calibrating | (was & silent)) & (self._gases | self._on_line)
        left: NDArray[np.bool_] = was & ~self._in_own_mode
        return left
