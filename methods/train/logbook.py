"""A train's state machine. It takes events and readings in order; `gates` is what refuses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any

from methods.isokinetic import rate
from methods.isokinetic.run.field_sheet import Gauges
from methods.isokinetic.traverse import Point
from methods.train import events
from methods.train.plan import TrainPlan
from methods.train.run import Check, Estimated, Mark, Pause, Run, Stay, Stint
from methods.train.wiring import Wiring

# A move this much ahead of the timer is on time.
EARLY_S = 5


@dataclass(frozen=True)
class Basis:
    """What the test's plan sets for all of its trains."""

    standard_temp_f: int = 68
    reference_o2_pct: float | None = None
    reference_co2_pct: float | None = None


@dataclass(frozen=True)
class Correction:
    time: float
    run: int
    key: str
    old: object
    new: object
    reason: str


@dataclass
class Preparation:
    """What has been done for the next run."""

    checks: list[Check] = field(default_factory=list)
    water: dict[str, Any] = field(default_factory=dict)
    plant_stack_f: float | None = None


class Train:
    def __init__(self, name: str, plan: TrainPlan, basis: Basis) -> None:
        self.name, self.plan, self.basis = name, plan, basis
        self.wiring = Wiring()
        self.settings: dict[str, float] = plan.model_dump(include=set(events.Equipment.model_fields), exclude_none=True)
        self.point_minutes = plan.minutes_per_point or rate.least_point_minutes(plan.point_count, plan.least_minutes)
        self.estimates = Estimated(plan.estimate.model_dump(include=set(events.Estimates.model_fields)))
        self.preliminary: dict[str, events.Preliminary] = {}
        self.preparation = Preparation()
        self.runs: list[Run] = []
        self.post_test_y: float | None = None
        self.corrections: list[Correction] = []
        self.closed = False
        # How many events it has. A tablet that shows an older revision is out of step.
        self.revision = 0

    @property
    def run(self) -> Run | None:
        """The one in progress."""
        return self.runs[-1] if self.runs and self.runs[-1].end == inf else None

    @property
    def listening(self) -> bool:
        return bool(self.runs) and self.runs[-1].listening and not self.closed

    @cached_property
    def route(self) -> dict[str, Point]:
        """The points in the order in which they are sampled."""
        points = self.plan.lay_out(self.settings.get("nozzle_in"))
        if self.plan.first_point == "furthest":
            points.sort(key=lambda point: (point.port, -point.pct_of_depth))
        return {point.point: point for point in points}

    def numbered(self, number: int | None) -> Run | None:
        """That run, or the latest."""
        number = number or len(self.runs)
        return self.runs[number - 1] if 0 < number <= len(self.runs) else None

    def following(self, run: Run) -> Point | None:
        """The next point to sample, in the same port if it has one."""
        left = [point for name, point in self.route.items() if name not in run.stays]
        port = self.route[run.stay.point].port
        return next((point for point in left if point.port == port), left[0] if left else None)

    def seconds_left(self, run: Run, now: float) -> float:
        """At the present point. The last one also makes up what early moves took from the permit's time."""
        seconds = run.seconds_at(now)
        left = run.point_s - seconds.get(run.stay.point, 0.0)
        return left if self.following(run) else max(left, self.plan.least_minutes * 60 - sum(seconds.values()))

    def resumes_at(self, run: Run, now: float) -> str:
        following = self.following(run)
        return following.point if following and self.seconds_left(run, now) <= EARLY_S else run.stay.point

    def read(self, time: float, channels: Mapping[str, float]) -> None:
        """NaN stands for no reading. An event takes effect at its row, so it comes before the readings of its time."""
        if self.listening:
            self.runs[-1].read(time, self.wiring.values(channels), self.wiring.rollover_ft3)

    def apply(self, time: float, event: events.Event) -> None:
        self.revision += 1
        match event:
            case events.Setup():
                self._set_up(event)
            case events.Preliminary():
                earlier = self.preliminary.get(event.point, event)
                self.preliminary[event.point] = earlier.model_copy(update=event.given(events.Preliminary))
            case events.PlantReading():
                target = (self.numbered(event.run) if event.run else self.run) or self.preparation
                target.plant_stack_f = event.stack_f
            case events.LeakCheck() | events.PitotCheck():
                self._check(time, event)
            case events.StartRun():
                self._start(time, event)
            case events.PostTestY():
                self.post_test_y = event.meter_y
            case events.Impingers() if not (event.has_catch or event.run or self.run):
                self.preparation.water = {"initial_g": event.initial_g}
            case events.AboutRun() if run := self.numbered(event.run):
                self._amend(time, run, event)
            case _ if self.run:
                self._step(time, self.run, event)

    def _set_up(self, event: events.Setup) -> None:
        self.settings |= event.given(events.Equipment)
        self.point_minutes = event.minutes_per_point or self.point_minutes
        self.estimates = self.estimates.with_typed(event.given(events.Estimates), len(self.runs) - bool(self.run))
        if self.run:
            self.run.estimates = self.estimates
        # A larger nozzle keeps further from the wall.
        vars(self).pop("route", None)

    def _check(self, time: float, event: events.LeakCheck | events.PitotCheck) -> None:
        latest, of_train = self.numbered(None), isinstance(event, events.LeakCheck)
        if run := self.run:
            pause = run.pauses[-1]
            run.checks.append(Check(time, "after-change" if of_train and pause.leak_checked else "pause", event))
            pause.leak_checked |= of_train
        elif latest and ("leak-check" if of_train else "pitot-check") in latest.checks_due:
            latest.checks.append(Check(time, "after", event))
        else:
            self.preparation.checks.append(Check(time, "before", event))

    def _start(self, time: float, event: events.StartRun) -> None:
        ready, self.preparation = self.preparation, Preparation()
        settings, estimates, point_s = dict(self.settings), self.estimates, self.point_minutes * 60
        run = Run(len(self.runs) + 1, settings, estimates, point_s, ready.checks, ready.water, ready.plant_stack_f)
        self.runs.append(run)
        point = event.point or next(iter(self.route))
        self._sample(run, point, run.mark(time, f"start at {point}", event.meter_ft3))

    def _sample(self, run: Run, point: str, opening: Mark) -> None:
        before = self.preliminary.get(point)
        stay = run.stays.setdefault(point, Stay(point, before.dp_inh2o if before else None))
        run.stints.append(Stint(stay, opening))

    def _stop(self, time: float, run: Run, what: str, dial_ft3: float | None) -> Mark:
        run.stints[-1].closing = mark = run.mark(time, f"{what} {run.stay.point}", dial_ft3)
        return mark

    def _step(self, time: float, run: Run, event: events.Event) -> None:
        match event:
            case events.Readings():
                for key, value in event.given(Gauges).items():
                    run.stay.typed[key] = [*(run.stay.typed.get(key, []) if event.additional else []), value]
            case events.NextPoint() if following := self.following(run):
                self._sample(run, event.point or following.point, self._stop(time, run, "leaving", event.meter_ft3))
            case events.Pause():
                run.pauses.append(Pause(event.why, self._stop(time, run, "pause at", event.meter_ft3)))
            case events.Resume():
                point, pause = event.point or self.resumes_at(run, time), run.pauses[-1]
                unmoved = None if pause.leak_checked else pause.stopped.dial_ft3
                dial_ft3 = unmoved if event.meter_ft3 is None else event.meter_ft3
                pause.resumed = run.mark(time, f"resume at {point}", dial_ft3)
                self._sample(run, point, pause.resumed)
            case events.EndRun():
                self._end(time, run, event.meter_ft3)

    def _end(self, time: float, run: Run, dial_ft3: float | None) -> None:
        if run.sampling:
            self._stop(time, run, "end at", dial_ft3)
        elif dial_ft3 is not None:
            run.marks[-1].dial_ft3 = dial_ft3
        run.end = time

    def _amend(self, time: float, run: Run, event: events.AboutRun) -> None:
        def note(old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = "") -> None:
            reason = getattr(event, "reason", "")
            changed = (key for key in new if old.get(key) is not None and old[key] != new[key])
            self.corrections += [Correction(time, run.number, prefix + k, old[k], new[k], reason) for k in changed]

        match event:
            case events.VoidRun():
                run.void_reason = run.void_reason or event.reason
                if run is self.run:
                    self._end(time, run, None)
            case events.CorrectForLeak():
                run.corrected_for_leak = True
            case events.Dial():
                mark = run.marks[(event.mark or 0) - 1]
                note({"dial": mark.dial_ft3}, {"dial": event.meter_ft3}, f"{mark.label}: ")
                for pause in run.pauses:
                    # A dial that was only carried over the pause follows its source.
                    if (
                        pause.stopped is mark
                        and pause.resumed
                        and not pause.leak_checked
                        and pause.resumed.dial_ft3 == mark.dial_ft3
                    ):
                        pause.resumed.dial_ft3 = event.meter_ft3
                mark.dial_ft3 = event.meter_ft3
            case events.Impingers():
                water = event.model_dump(include={"initial_g", "final_g", "water_g", "water_ml"}, exclude_none=True)
                kept = {key: value for key, value in run.water.items() if key == "initial_g" or not event.has_catch}
                note(run.water, dict.fromkeys(run.water) | kept | water)
                run.water = kept | water
            case events.Composition():
                note(run.gases, event.given(events.Gases))
                run.gases |= event.given(events.Gases)
            case events.Lab():
                before = _fractions(run)
                run.catch = {name: each for name, each in run.catch.items() if name not in event.remove}
                run.catch |= {each.name: each for each in event.catch}
                run.lab_complete = event.complete
                note(before, dict.fromkeys(before) | _fractions(run), "catch: ")
            case events.CorrectRun():
                note(run.settings, event.given(events.Equipment))
                run.settings |= event.given(events.Equipment)
            case events.CorrectPoint():
                stay, values = run.stays[event.point], event.given(Gauges)
                note({key: stay.value(key) for key in values}, values, f"{stay.point}: ")
                stay.typed |= {key: [value] for key, value in values.items()}
                if event.minutes:
                    seconds = run.seconds_at(time).get(stay.point, 0.0)
                    note({"minutes": seconds / 60}, {"minutes": event.minutes}, f"{stay.point}: ")
                    stay.corrected_by_s = (stay.corrected_by_s or 0) + event.minutes * 60 - seconds
            case events.CorrectCheck():
                check = run.checks[event.check - 1]
                note(check.found.model_dump(), event.changes, f"check {event.check}: ")
                check.found = check.found.model_copy(update=event.changes)


def _fractions(run: Run) -> dict[str, Any]:
    return {name: each.model_dump(mode="json", exclude_defaults=True) for name, each in run.catch.items()}
