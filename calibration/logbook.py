"""What happened in a test, in order, with no verdict on any of it.

Keeping the facts apart from the verdicts is what lets a corrected cylinder value rejudge the whole day.
"""

from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

from calibration import events
from calibration.plan import Plan
from calibration.rata.events import RataEvent
from calibration.rata.papers import Papers, file_event
from calibration.trace import Chart


@dataclass(frozen=True)
class Injection:
    cylinder: str
    path: Literal[events.Path, "bag", "spike"]
    start: float
    end: float = inf

    @property
    def by_hand(self) -> bool:
        """No valve of the manifold starts or stops it."""
        return self.path in ("bag", "spike")


@dataclass(frozen=True, kw_only=True)
class ConverterBag(Injection):
    analyte: str


@dataclass(frozen=True, kw_only=True)
class SampleBag(Injection):
    analyte: str
    run: int


@dataclass(frozen=True, kw_only=True)
class Spike(Injection):
    """The `native` times are those of the unspiked stack gas before it, or before the spike that it follows."""

    analyte: str
    level: str
    spike_lpm: float
    total_lpm: float
    native_since: float
    native_until: float


@dataclass(frozen=True)
class BagFlow:
    time: float
    rate_lpm: float
    dp_inh2o: float | None


@dataclass
class BagSheet:
    label: str | None = None
    leak_tested: bool | None = None
    co2_pct: float | None = None
    flows: list[BagFlow] = field(default_factory=list)


@dataclass(frozen=True)
class Adjustment:
    analyte: str
    time: float


@dataclass(frozen=True)
class Visit:
    """A stay at a point outside a run. `sampling_since` is when stack gas last began to flow."""

    point: str
    sampling_since: float
    start: float
    end: float = inf


@dataclass
class Stretch:
    """Unbroken sampling time. `sampling_since` is infinite if stack gas was not flowing at its start."""

    sampling_since: float
    start: float
    end: float = inf


@dataclass
class Run:
    number: int
    analytes: list[str]
    stretches: list[Stretch]
    end: float = inf
    moves: list[tuple[float, str]] = field(default_factory=list)
    # Calibration gas that broke into the run.
    interruptions: list[Injection] = field(default_factory=list)
    void_reason: str | None = None
    flow_dscfm: float | None = None
    moisture_pct: float | None = None
    production: dict[str, str] = field(default_factory=dict)
    # By analyte, where that is sampled into a bag.
    bags: dict[str, BagSheet] = field(default_factory=dict)

    @property
    def start(self) -> float:
        return self.stretches[0].start

    @property
    def paused(self) -> bool:
        return self.end == inf and self.stretches[-1].end < inf

    def sampled_s(self, until: float) -> float:
        return sum(max(0.0, min(stretch.end, until) - stretch.start) for stretch in self.stretches)


@dataclass(frozen=True)
class Correction:
    time: float
    cylinder: str
    key: str
    old: object
    new: object
    reason: str


Step = Injection | Adjustment | Visit | Run


class Logbook:
    """Takes any event in any order, since a log has already happened. `gates` is what refuses."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.chart = Chart(plan.channels, plan.scales)
        # Injections and visits enter when they end, runs when they start.
        self.steps: list[Step] = []
        self.runs: list[Run] = []
        self.notes: list[tuple[float, str]] = []
        self.corrections: list[Correction] = []
        self.cems = {name: Papers(cems, plan.plant_standard_time) for name, cems in plan.cems.items()}
        self.injection: Injection | None = None
        self.visit: Visit | None = None
        self.run: Run | None = None
        self.sampling_since = -inf
        self.closed = False
        # Like a closed test it takes no more steps, but a check that its log lacks may only be unrecorded.
        self.imported = False

    @property
    def listening(self) -> bool:
        """Whether readings now bear on any verdict."""
        # A spike is held against whatever stack gas came before it.
        spiking = not self.closed and any(analyte.spike for analyte in self.plan.analyte.values())
        return bool(self.injection or self.visit or self.run or spiking)

    def numbered(self, number: int | None) -> Run | None:
        """That run, or the latest."""
        number = number or len(self.runs)
        return self.runs[number - 1] if 0 < number <= len(self.runs) else None

    def apply(self, time: float, event: events.Event) -> None:
        run = self.run
        match event:
            case events.Gas() | events.ConverterBag() | events.Spike() | events.AnalyzeBag():
                gas = self.begun(time, event)
                self.end_steps(time)
                self.injection, self.sampling_since = gas, inf
            case events.BagFlow() if run:
                sheet = run.bags.setdefault(event.analyte, BagSheet())
                sheet.flows.append(BagFlow(time, event.rate_lpm, event.dp_inh2o))
            case events.BagRecord() if filled := self.numbered(event.run):
                given = event.model_dump(include={"label", "leak_tested", "co2_pct"}, exclude_none=True)
                filled.bags[event.analyte] = replace(filled.bags.get(event.analyte, BagSheet()), **given)
            case events.Sample():
                if self.injection or not run or run.paused:
                    self.sampling_since = time
                self.end_steps(time)
            case events.Point() if run:
                run.moves.append((time, event.name))
            case events.Point() if not self.injection:
                self.end_steps(time)
                self.visit = Visit(event.name, self.sampling_since, time)
            case events.StartRun():
                self._start_run(time, event)
            case events.PauseRun() if run and not run.paused:
                run.stretches[-1].end = time
                if event.port_change:
                    self.sampling_since = inf
            case events.ResumeRun() if run and run.paused:
                run.stretches.append(Stretch(self.sampling_since, time))
            case events.EndRun():
                self._end_run(time)
            case events.VoidRun() if voided := self.numbered(event.run):
                voided.void_reason = voided.void_reason or event.reason
                if voided is run:
                    self._end_run(time)
            case events.Adjust():
                self.steps.append(Adjustment(event.analyte, time))
            case events.Note():
                self.notes.append((time, event.text))
            case events.Production() if described := self.numbered(event.run):
                described.production |= event.values
            case events.StackConditions() if measured := self.numbered(event.run):
                measured.flow_dscfm = event.flow_dscfm or measured.flow_dscfm
                if event.moisture_pct is not None:
                    measured.moisture_pct = event.moisture_pct
            case events.CorrectCylinder() if event.cylinder in self.plan.cylinder:
                self._correct(time, event)
            case events.CloseTest():
                self.end_steps(time)
                self._end_run(time)
                self.closed = True
            case _ if isinstance(event, RataEvent):
                file_event(self.cems, time, event)

    def begun(self, time: float, event: events.Gas | events.ByHand) -> Injection:
        """What the event starts. A bag or a spike that the plan lacks counts for nothing, but is no stack gas."""
        if isinstance(event, events.Gas):
            return Injection(event.cylinder, event.path, time)
        name = event.analyte
        analyte = self.plan.analyte.get(name)
        match event:
            case events.ConverterBag() if analyte and analyte.converter_bag and analyte.converter:
                return ConverterBag(analyte.converter, "bag", time, analyte=name)
            case events.AnalyzeBag() if analyte and analyte.integrated:
                return SampleBag(f"Run {event.run}", "bag", time, analyte=name, run=event.run)
            case events.Spike() if analyte and (planned := analyte.spike):
                last = self.injection
                return Spike(
                    planned.cylinder,
                    "spike",
                    time,
                    analyte=name,
                    level=event.level,
                    spike_lpm=event.spike_lpm or (planned.low_lpm if event.level == "low" else planned.high_lpm),
                    total_lpm=event.total_lpm or planned.total_lpm,
                    native_since=last.native_since if isinstance(last, Spike) else self.sampling_since,
                    native_until=last.native_until if isinstance(last, Spike) else time,
                )
        return Injection("Unplanned", "spike" if isinstance(event, events.Spike) else "bag", time)

    def steps_if_ended(self, time: float) -> list[Step]:
        """The steps as they would stand if the present injection or visit ended now."""
        if (gas := self.injection) and not self.run:
            return [*self.steps, replace(gas, end=time)]
        if visit := self.visit:
            return [*self.steps, Visit(visit.point, visit.sampling_since, visit.start, time)]
        return self.steps

    def end_steps(self, time: float) -> None:
        if (gas := self.injection) and self.run:
            self.run.interruptions.append(Injection(gas.cylinder, gas.path, gas.start, time))
        self.steps = self.steps_if_ended(time)
        self.injection = self.visit = None

    def _start_run(self, time: float, event: events.StartRun) -> None:
        self._end_run(time)
        gas = self.injection
        self.end_steps(time)
        if gas:
            self.injection = Injection(gas.cylinder, gas.path, time)
        analytes = [name for name in self.plan.analyte if name in (event.analytes or self.plan.analyte)]
        self.run = Run(len(self.runs) + 1, analytes, [Stretch(self.sampling_since, time)])
        if event.point:
            self.run.moves.append((time, event.point))
        self.runs.append(self.run)
        self.steps.append(self.run)

    def _end_run(self, time: float) -> None:
        if run := self.run:
            if (gas := self.injection) and gas.start < time:
                run.interruptions.append(Injection(gas.cylinder, gas.path, gas.start, time))
            run.stretches[-1].end = min(run.stretches[-1].end, time)
            run.end = time
            self.run = None

    def _correct(self, time: float, event: events.CorrectCylinder) -> None:
        old = self.plan.cylinder[event.cylinder]
        changes: list[tuple[str, object, object]] = [
            (component, old.certified.get(component), value) for component, value in event.certified.items()
        ]
        if event.expires:
            changes.append(("expires", old.expires and old.expires.isoformat(), event.expires.isoformat()))
        self.corrections += [Correction(time, event.cylinder, *change, event.reason) for change in changes]
        new = old.model_copy(
            update={"certified": old.certified | event.certified, "expires": event.expires or old.expires}
        )
        self.plan = self.plan.model_copy(update={"cylinder": self.plan.cylinder | {event.cylinder: new}})
