"""What happened in a test, in order, with no verdict on any of it.

Keeping the facts apart from the verdicts is what lets a corrected cylinder value rejudge the whole day.
"""

from dataclasses import dataclass, field
from math import inf

from calibration import events
from calibration.plan import Plan
from calibration.trace import Chart


@dataclass(frozen=True)
class Injection:
    cylinder: str
    path: events.Path
    start: float
    end: float = inf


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
        self.chart = Chart(plan.channels)
        # Injections and visits enter when they end, runs when they start.
        self.steps: list[Step] = []
        self.runs: list[Run] = []
        self.notes: list[tuple[float, str]] = []
        self.corrections: list[Correction] = []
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
        return bool(self.injection or self.visit or self.run)

    def numbered(self, number: int | None) -> Run | None:
        """That run, or the latest."""
        number = number or len(self.runs)
        return self.runs[number - 1] if 0 < number <= len(self.runs) else None

    def apply(self, time: float, event: events.Event) -> None:
        run = self.run
        match event:
            case events.Gas():
                self.end_steps(time)
                self.injection = Injection(event.cylinder, event.path, time)
                self.sampling_since = inf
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

    def steps_if_ended(self, time: float) -> list[Step]:
        """The steps as they would stand if the present injection or visit ended now."""
        if (gas := self.injection) and not self.run:
            return [*self.steps, Injection(gas.cylinder, gas.path, gas.start, time)]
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
