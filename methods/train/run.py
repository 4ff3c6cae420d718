"""What happened in one run of a train, with no verdict on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf, sqrt
from statistics import fmean
from typing import Any, Literal, NamedTuple

from methods.isokinetic.run.catch import Fraction
from methods.train import events
from methods.train.totalizer import Count, Totalizer
from methods.train.wiring import VOLUME

# A count this near to a moment stands for it, so that one lost reply costs nothing.
COUNT_GRACE_S = 5
OUTAGE_S = 15
# No result can be had without these, or without one of the meter's two temperatures.
ESSENTIAL = ("dp_inh2o", "dh_inh2o", "stack_f")
METER_TEMPS = ("meter_in_f", "meter_out_f")


@dataclass(frozen=True)
class Estimated:
    """Moisture, O2 and CO2, as the plan or the tester gave them."""

    values: dict[str, float]
    # For each that was typed on the day, how many runs had ended by then.
    typed_after: dict[str, int] = field(default_factory=dict)

    def with_typed(self, values: dict[str, float], runs_ended: int) -> "Estimated":
        return Estimated(self.values | values, self.typed_after | dict.fromkeys(values, runs_ended))


class Volume(NamedTuple):
    ft3: float
    blind_s: float = 0.0


@dataclass(eq=False)
class Mark:
    """The meter at a moment when sampling started, stopped or moved on."""

    # From 1. Two marks can fall in one second, so this is what orders them.
    number: int
    time: float
    label: str
    dial_ft3: float | None = None
    count: Count | None = None

    def until(self, later: "Mark") -> Volume | None:
        """The dial is the method's own instrument, so it comes before a count."""
        if self.dial_ft3 is not None and later.dial_ft3 is not None:
            return Volume(later.dial_ft3 - self.dial_ft3)
        if self.count and later.count:
            return Volume(later.count.total_ft3 - self.count.total_ft3, later.count.blind_s - self.count.blind_s)
        return None


@dataclass(eq=False)
class Stay:
    """All that was read at one point."""

    point: str
    preliminary_dp_inh2o: float | None
    sums: dict[str, float] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    highest_vacuum_inhg: float = 0.0
    typed: dict[str, list[float]] = field(default_factory=dict)
    recorded_s: int = 0
    # What the tester has added to the clock's time, or taken off it.
    corrected_by_s: float | None = None

    def read(self, values: Mapping[str, float]) -> None:
        self.recorded_s += 1
        for key, value in values.items():
            self.sums[key] = self.sums.get(key, 0.0) + (sqrt(value) if key == "dp_inh2o" else value)
            self.counts[key] = self.counts.get(key, 0) + 1
        self.highest_vacuum_inhg = max(self.highest_vacuum_inhg, values.get("vacuum_inhg", 0.0))

    def value(self, key: str) -> float | None:
        """The mean. ΔP is averaged by its root, as velocity goes, and vacuum is the highest."""
        if typed := self.typed.get(key):
            if key == "dp_inh2o" and len(typed) > 1:
                return fmean(map(sqrt, typed)) ** 2
            return max(typed) if key == "vacuum_inhg" else fmean(typed)
        if key not in self.counts:
            return None
        mean = self.sums[key] / self.counts[key]
        return self.highest_vacuum_inhg if key == "vacuum_inhg" else mean**2 if key == "dp_inh2o" else mean

    @property
    def meter_f(self) -> float | None:
        ends = [value for key in METER_TEMPS if (value := self.value(key)) is not None]
        return sum(ends) / len(ends) if ends else None

    @property
    def lacks(self) -> list[str]:
        have = self.counts.keys() | self.typed.keys()
        return [key for key in ESSENTIAL if key not in have] + ["meter_out_f"] * have.isdisjoint(METER_TEMPS)


@dataclass(eq=False)
class Stint:
    """Unbroken sampling at one point."""

    stay: Stay
    opening: Mark
    closing: Mark | None = None

    def seconds(self, until: float = inf) -> float:
        return max(min(self.closing.time if self.closing else inf, until) - self.opening.time, 0.0)


@dataclass(eq=False)
class Check:
    """A `pause` check closes the sampling before it. One that follows it in the same pause is `after-change`."""

    time: float
    when: Literal["before", "pause", "after-change", "after"]
    found: events.LeakCheck | events.PitotCheck


@dataclass(eq=False)
class Pause:
    why: events.PauseFor
    stopped: Mark
    resumed: Mark | None = None
    leak_checked: bool = False

    @property
    def turned(self) -> Volume | None:
        """With no leak check the pump was off, so a meter that nobody read has stood still."""
        read = self.stopped.until(self.resumed) if self.resumed else Volume(0.0)
        return Volume(0.0) if read is None and not self.leak_checked else read


@dataclass(eq=False)
class Run:
    number: int
    # By the keys of a field sheet.
    settings: dict[str, float]
    estimates: Estimated
    point_s: float
    checks: list[Check]
    water: dict[str, Any]
    plant_stack_f: float | None
    stays: dict[str, Stay] = field(default_factory=dict)
    stints: list[Stint] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    pauses: list[Pause] = field(default_factory=list)
    totalizer: Totalizer = field(default_factory=Totalizer)
    end: float = inf
    void_reason: str | None = None
    corrected_for_leak: bool = False
    gases: dict[str, float] = field(default_factory=dict)
    catch: dict[str, Fraction] = field(default_factory=dict)
    lab_complete: bool = False
    _awaiting_count: list[Mark] = field(default_factory=list)

    @property
    def start(self) -> float:
        return self.marks[0].time

    @property
    def stay(self) -> Stay:
        return self.stints[-1].stay

    @property
    def sampling(self) -> bool:
        return self.stints[-1].closing is None

    @property
    def paused(self) -> bool:
        return self.end == inf and not self.sampling

    @property
    def listening(self) -> bool:
        return self.end == inf or bool(self._awaiting_count)

    @property
    def weighed(self) -> bool:
        return bool(self.water.keys() - {"initial_g"})

    @property
    def highest_vacuum_inhg(self) -> float:
        """To the tenth, which is finer than the gauge that the leak check is read on."""
        return round(max(stay.value("vacuum_inhg") or 0.0 for stay in self.stays.values()), 1)

    def mark(self, time: float, label: str, dial_ft3: float | None) -> Mark:
        count = self.totalizer.count
        mark = Mark(
            len(self.marks) + 1, time, label, dial_ft3, count if count and time - count.time <= COUNT_GRACE_S else None
        )
        self.marks.append(mark)
        self._awaiting_count.append(mark)
        return mark

    def read(self, time: float, values: Mapping[str, float], rollover_ft3: float | None) -> None:
        self._awaiting_count = [mark for mark in self._awaiting_count if time - mark.time <= COUNT_GRACE_S]
        if VOLUME in values and self.listening:
            count = self.totalizer.take(time, values[VOLUME], rollover_ft3)
            while self._awaiting_count:
                self._awaiting_count.pop().count = count
        if self.sampling:
            self.stay.read(values)

    def seconds_at(self, until: float = inf) -> dict[str, float]:
        """Sampling time by point, of those that had been reached by then."""
        seconds: dict[str, float] = {}
        for stint in self.stints:
            if stint.opening.time < until or stint is self.stints[0]:
                seconds[stint.stay.point] = seconds.get(stint.stay.point, 0.0) + stint.seconds(until)
        return {point: max(s + (self.stays[point].corrected_by_s or 0), 0.0) for point, s in seconds.items()}

    def outages(self, until: float = inf) -> dict[str, float]:
        """By point: seconds in which nothing was recorded. What stopped the daemon may have stopped the pump."""
        lost = {point: s - self.stays[point].recorded_s for point, s in self.seconds_at(until).items()}
        return {point: s for point, s in lost.items() if s > OUTAGE_S and self.stays[point].corrected_by_s is None}

    def sampled_s(self, until: float = inf) -> float:
        return sum(self.seconds_at(until).values())

    def metered(self, first: Mark, last: Mark) -> Volume | None:
        """What was sampled between two marks: all that the meter turned, less what it turned in pauses."""
        if (whole := first.until(last)) is None:
            return None
        by_dial = first.dial_ft3 is not None and last.dial_ft3 is not None
        ft3, blind_s = whole
        for pause in self.pauses:
            if pause.resumed and first.number <= pause.stopped.number and pause.resumed.number <= last.number:
                if (turned := pause.turned) is None:
                    return None
                stopped, resumed = pause.stopped.count, pause.resumed.count
                ft3 -= turned.ft3
                blind_s -= resumed.blind_s - stopped.blind_s if stopped and resumed and not by_dial else 0
        return Volume(ft3, blind_s)

    def volume_at(self, stay: Stay, present: Mark | None = None) -> Volume | None:
        stints = [stint for stint in self.stints if stint.stay is stay]
        last = stints[-1].closing or present
        return self.metered(stints[0].opening, last) if last else None

    def stretches(self) -> list[tuple[float, float]]:
        """The start and end of each spell of sampling."""
        edges = [self.start]
        for before, after in pairwise(self.stints):
            if before.closing and before.closing is not after.opening:
                edges += [before.closing.time, after.opening.time]
        edges.append(closing.time if (closing := self.stints[-1].closing) else inf)
        return list(zip(edges[::2], edges[1::2], strict=True))

    def leak_checks(self, *when: str) -> list[tuple[Check, events.LeakCheck]]:
        mine = (check for check in self.checks if check.when in when)
        return [(check, check.found) for check in mine if isinstance(check.found, events.LeakCheck)]

    def pitot_checks(self, *when: str) -> list[events.PitotCheck]:
        mine = (check.found for check in self.checks if check.when in when)
        return [found for found in mine if isinstance(found, events.PitotCheck)]

    @property
    def checks_due(self) -> list[str]:
        """The mandatory checks after the run that are still to be done."""
        done = {"leak-check": self.leak_checks("after"), "pitot-check": self.pitot_checks("after")}
        return [name for name, found in done.items() if not found and not self.void_reason]
