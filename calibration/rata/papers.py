"""All that has been given for each CEMS, with no verdict on it. Nothing that was replaced is forgotten."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from calibration.rata import events
from calibration.rata.plan import Cems
from calibration.trace import Floats


@dataclass(frozen=True)
class Typed:
    """`value` is None where it takes the one before it back. `clock` is `Papers.clock` as it then stood."""

    time: float
    value: float | None
    reason: str
    clock: tuple[float, bool]


@dataclass(frozen=True)
class Export:
    """`starts` are by the plant's clock, which was taken to keep `standard_time` or not when the file was read."""

    time: float
    source: events.CemsMinutes
    heading: str
    starts: Floats
    values: Floats
    standard_time: bool


@dataclass(frozen=True)
class Change:
    """`event` is the type of the one that made it."""

    time: float
    event: str
    what: str
    old: object
    new: object
    reason: str


@dataclass
class Papers:
    """Of one CEMS."""

    cems: Cems
    standard_time: bool
    typed: dict[int, list[Typed]] = field(default_factory=dict)
    exports: list[Export] = field(default_factory=list)
    dropped: list[int] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)

    @property
    def clock(self) -> tuple[float, bool]:
        return self.cems.clock_offset_s, self.standard_time

    def typed_for(self, run: int) -> float | None:
        return self.typed[run][-1].value if run in self.typed else None

    def add_typed(self, time: float, run: int, value: float | None, reason: str) -> None:
        if run in self.typed and (old := self.typed_for(run)) != value:
            self.changes.append(Change(time, "cems_values", f"typed value of run {run}", old, value, reason))
        self.typed.setdefault(run, []).append(Typed(time, value, reason, self.clock))

    def add_export(self, time: float, source: events.CemsMinutes, column: events.MinuteColumn) -> None:
        """The same file again is a second try at reading it, and nothing of the first may show through."""
        starts = source.start + 60.0 * np.arange(len(column.values))
        others = [each for each in self.exports if not source.sha256 or each.source.sha256 != source.sha256]
        export = Export(time, source, column.heading, starts, np.array(column.values, float), self.standard_time)
        self.exports = [*others, export]
        self.changes.append(
            Change(time, source.type, "imported minutes", None, f"{column.heading} in {source.file}", "")
        )

    def correct(
        self, time: float, event: events.PlantClock | events.CorrectCems, changes: Mapping[str, object]
    ) -> None:
        for key, new in changes.items():
            if (old := getattr(self.cems, key)) != new:
                self.changes.append(Change(time, event.type, key, old, new, event.reason))
        self.cems = self.cems.model_copy(update=changes)

    def set_clock(self, time: float, event: events.PlantClock, offset_applies: bool) -> None:
        if event.clock_offset_s is not None and offset_applies:
            self.correct(time, event, {"clock_offset_s": event.clock_offset_s})
        if event.standard_time not in (None, self.standard_time):
            old, self.standard_time = self.standard_time, not self.standard_time
            self.changes.append(Change(time, event.type, "standard_time", old, self.standard_time, event.reason))

    def drop(self, time: float, runs: list[int], reason: str) -> None:
        if (chosen := sorted(set(runs))) != self.dropped:
            self.changes.append(Change(time, "drop_runs", "dropped runs", self.dropped, chosen, reason))
            self.dropped = chosen


def file_event(by_cems: Mapping[str, Papers], time: float, event: events.RataEvent) -> None:
    for name, papers in by_cems.items():
        match event:
            case events.CemsValues() if name in event.values:
                papers.add_typed(time, event.run, event.values[name], event.reason)
            case events.CemsMinutes() if name in event.columns:
                papers.add_export(time, event, event.columns[name])
            case events.PlantClock():
                papers.set_clock(time, event, event.cems in (None, name))
            case events.CorrectCems() if event.cems == name:
                papers.correct(time, event, event.changes)
            case events.DropRuns() if event.cems == name:
                papers.drop(time, event.runs, event.reason)
