"""A step that would break a rule, or that cannot be true, is refused. This says whether, and why."""

from collections.abc import Iterable, Iterator, Mapping
from math import inf

from methods.isokinetic import rate, sampling, traverse, velocity
from methods.limits import at_least, at_most
from methods.schema import suggest
from methods.train import events
from methods.train.live.design import design
from methods.train.logbook import EARLY_S, Train
from methods.train.results import mean_yaw_deg
from methods.train.rules import TrainBreach as Breach
from methods.train.rules import TrainRule as Rule
from methods.train.run import Mark, Run
from methods.train.totalizer import possible
from methods.train.wiring import ROLES, VOLUME

Objections = Iterator[Breach | None]

SETTLED_ON_THE_DAY = {
    "barometric_inhg": "barometric pressure",
    "static_inh2o": "static pressure",
    "nozzle_in": "nozzle",
}
# A dial is read, and a button is pressed, up to this long from the moment.
_DIAL_LATITUDE_S = 30


def refusal(train: Train, now: float, event: events.Event, present: Mapping[str, float]) -> Breach | None:
    """`present` has the meter box's readings now, by role."""
    return next(filter(None, _objections(train, now, event, present)), None)


def bar_to_closing(train: Train) -> Breach | None:
    """The checks after a run cannot be done once the crew has left."""
    if run := train.run:
        return Breach(Rule.RUN_IN_PROGRESS, f"Run {run.number} of train {train.name} is in progress")
    return _checks_due(train)


def needs_dial(run: Run, mark: Mark) -> bool:
    """Whether the volume up to a stop depends on a dial that has not been typed."""
    return mark.dial_ft3 is None and run.marks[0].until(mark) is None


def leak_standing(train: Train) -> Breach | None:
    """Whether the train, as last checked before a run or after a change, is fit to sample."""
    if run := train.run:
        found = [check for each, check in run.leak_checks("after-change") if each.time >= run.marks[-1].time]
        volume = run.metered(run.marks[0], run.marks[-1])
        cfm = volume.ft3 / max(run.sampled_s(run.marks[-1].time) / 60, 0.01) if volume and volume.ft3 else None
    else:
        found = [each.found for each in train.preparation.checks if isinstance(each.found, events.LeakCheck)]
        cfm = design(train, train.estimates.values, {}).get("rate_dscfm") if found else None
    allowed = sampling.allowed_leak_cfm(cfm or inf)
    if found and not at_most(found[-1].rate_cfm, allowed):
        return Breach(Rule.TRAIN_LEAK, f"The train leaks {found[-1].rate_cfm:g} cfm, and may leak {allowed:.3g}")
    return None


def pitot_standing(train: Train) -> Breach | None:
    checks = [*(check for run in train.runs for check in run.checks), *train.preparation.checks]
    found = [check.found for check in checks if isinstance(check.found, events.PitotCheck)]
    return (
        Breach(Rule.PITOT_LEAK, "The pitot lines failed their last check") if found and not found[-1].steady else None
    )


def _objections(train: Train, now: float, event: events.Event, present: Mapping[str, float]) -> Objections:
    """Only the first counts, so each may rely on those before it not having been raised."""
    run = train.run
    if train.closed and not isinstance(event, events.AFTERWORDS):
        yield Breach(Rule.TEST_CLOSED, "The test is closed")
    match event:
        case events.Setup():
            yield from _setup(train, event)
        case events.Preliminary():
            yield _in_progress(run) or _unknown("point", event.point, train.route)
            if event.point not in train.preliminary:
                yield _missing([key for key in ("dp_inh2o", "stack_f") if getattr(event, key) is None], event.point)
        case events.PlantReading() if (event.run or train.closed) and not (event.run and train.numbered(event.run)):
            yield Breach(Rule.NO_RUN, f"There is no run {event.run or 'to come'}")
        case events.LeakCheck() | events.PitotCheck():
            yield from _check(train, event)
        case events.StartRun():
            yield from _start(train, event, present)
        case events.Impingers() if not (event.has_catch or event.initial_g):
            yield Breach(Rule.READINGS_MISSING, "No weight is given")
        case events.Impingers() if not (event.has_catch or event.run or run or train.closed):
            return
        case events.AboutRun():
            if about := train.numbered(event.run):
                yield from _amendment(about, event)
            else:
                yield Breach(Rule.NO_RUN, f"There is no run {event.run or 'yet'}")
        case events.Readings() | events.Timed():
            yield from _step(train, run, now, event, present) if run else [Breach(Rule.NO_RUN, "No run is in progress")]


def _in_progress(run: Run | None) -> Breach | None:
    return Breach(Rule.RUN_IN_PROGRESS, f"Run {run.number} is in progress") if run and run.end == inf else None


def _unknown(kind: str, name: str, known: Iterable[str]) -> Breach | None:
    if name in known:
        return None
    return Breach(Rule.UNKNOWN_NAME, f"There is no {kind} {name!r} ({suggest(name, known).rstrip('.')})")


def _missing(keys: list[str], point: str) -> Breach | None:
    labels = ", ".join(ROLES[key].label for key in keys)
    return Breach(Rule.READINGS_MISSING, f"Point {point} has no reading of: {labels}") if keys else None


def _checks_due(train: Train) -> Breach | None:
    if (last := train.numbered(None)) and last.checks_due:
        what = "train" if "leak-check" in last.checks_due else "pitot lines"
        return Breach(
            Rule.LEAK_CHECK_DUE, f"Run {last.number} of train {train.name} has had no leak check of the {what}"
        )
    return None


def _setup(train: Train, event: events.Setup) -> Objections:
    if event.given(events.Equipment) or event.minutes_per_point:
        yield _in_progress(train.run)
    least = train.plan.least_minutes
    if event.minutes_per_point and not at_least(event.minutes_per_point * len(train.route), least):
        needed = rate.least_point_minutes(len(train.route), least)
        yield Breach(Rule.RUN_TOO_SHORT, f"{len(train.route)} points need {needed:g} minutes each")
    yield _over_100(train.estimates.values | event.given(events.Estimates))


def _over_100(gases: Mapping[str, float]) -> Breach | None:
    total = gases.get("o2_pct", 0) + gases.get("co2_pct", 0) + gases.get("co_ppm", 0) / 1e4
    return None if at_most(total, 100) else Breach(Rule.IMPOSSIBLE, f"The gases add up to {total:g} %")


def _check(train: Train, event: events.LeakCheck | events.PitotCheck) -> Objections:
    last = train.numbered(None)
    if last and last.sampling:
        yield Breach(Rule.RUN_NOT_PAUSED, f"Run {last.number} is sampling")
    if isinstance(event, events.PitotCheck):
        held = at_least(event.pressure_inh2o, velocity.PITOT_CHECK_INH2O) and at_least(
            event.held_s, velocity.PITOT_CHECK_S
        )
        if event.steady and not held:
            yield Breach(Rule.PITOT_CHECK, f"{event.pressure_inh2o:g} in. H2O for {event.held_s:g} s is too little")
    elif last and (not last.pauses[-1].leak_checked if last.paused else "leak-check" in last.checks_due):
        if needs_dial(last, last.marks[-1]):
            yield Breach(Rule.DIAL, "A leak check turns the meter, and its reading at the stop has not been noted")
        if not at_least(event.vacuum_inhg, last.highest_vacuum_inhg):
            yield Breach(Rule.LEAK_CHECK_VACUUM, f"Run {last.number} reached {last.highest_vacuum_inhg:g} in. Hg")


def _start(train: Train, event: events.StartRun, present: Mapping[str, float]) -> Objections:
    yield _in_progress(train.run) or _checks_due(train)
    if lacking := [name for key, name in SETTLED_ON_THE_DAY.items() if key not in train.settings]:
        yield Breach(Rule.NOT_SET_UP, f"Not known yet: {', '.join(lacking)}")
    yaw = mean_yaw_deg(train)
    if yaw is not None and not at_most(yaw, traverse.MOST_MEAN_YAW_DEG) and not train.plan.cyclonic_flow_approved:
        yield Breach(Rule.CYCLONIC_FLOW, f"The mean yaw is {yaw:.1f}°, over 20°")
    yield leak_standing(train) or pitot_standing(train)
    yield _unknown("point", event.point, train.route) if event.point else None
    if event.meter_ft3 is None and VOLUME not in present:
        yield Breach(Rule.DIAL, "No channel gives the meter's volume at the start")


def _step(train: Train, run: Run, now: float, event: events.Event, present: Mapping[str, float]) -> Objections:
    if isinstance(event, events.NextPoint | events.Pause) and run.paused:
        yield Breach(Rule.RUN_PAUSED, f"Run {run.number} is paused")
    match event:
        case events.NextPoint():
            if (following := train.following(run)) is None:
                yield Breach(Rule.NO_POINT_LEFT, f"{run.stay.point} is the last point")
                return
            point = event.point or following.point
            yield from _move(train, run, now, point)
            if train.route[point].port != train.route[run.stay.point].port:
                yield Breach(Rule.PORT_CHANGE, f"Point {point} is in another port")
        case events.Resume():
            yield from _resume(train, run, now, event, present)
        case events.EndRun():
            if left := len(train.route) - len(run.stays):
                yield Breach(Rule.POINTS_LEFT, f"{left} of {len(train.route)} points have not been sampled")
            yield from _leave(train, run, now)
            if not at_least(run.sampled_s(now), least_s := train.plan.least_minutes * 60):
                yield Breach(Rule.RUN_TOO_SHORT, f"It has sampled for {run.sampled_s(now):.0f} s of {least_s:.0f} s")
    if isinstance(event, events.Timed) and event.meter_ft3 is not None:
        # A run that ends in a pause has its last mark already.
        ends_paused = isinstance(event, events.EndRun) and run.paused
        yield _dial(run.marks[:-1] if ends_paused else run.marks, now, event.meter_ft3, [])


def _leave(train: Train, run: Run, now: float) -> Objections:
    if (left := train.seconds_left(run, now)) > EARLY_S:
        yield Breach(Rule.POINT_TIME, f"Point {run.stay.point} has {left:.0f} s to go")
    yield _missing(run.stay.lacks, run.stay.point)


def _move(train: Train, run: Run, now: float, point: str) -> Objections:
    yield _unknown("point still to be sampled named", point, [name for name in train.route if name not in run.stays])
    yield from _leave(train, run, now)


def _resume(train: Train, run: Run, now: float, event: events.Resume, present: Mapping[str, float]) -> Objections:
    if not run.paused:
        yield Breach(Rule.RUN_NOT_PAUSED, f"Run {run.number} is not paused")
    pause = run.pauses[-1]
    if pause.why == "component-change" and not pause.leak_checked:
        yield Breach(Rule.LEAK_CHECK_DUE, "A component change takes a leak check before it")
    yield leak_standing(train)
    if (point := event.point or train.resumes_at(run, now)) != run.stay.point:
        yield from _move(train, run, now, point)
    counted = pause.stopped.count is not None and VOLUME in present
    if pause.leak_checked and event.meter_ft3 is None and not counted:
        yield Breach(Rule.DIAL, "The leak check turned the meter, so its reading at the restart is needed")


def _dial(before: list[Mark], time: float, dial_ft3: float, after: list[Mark]) -> Breach | None:
    """Against the nearest typed dials on either side."""
    for marks, sign in ((before[::-1], 1), (after, -1)):
        if other := next((mark for mark in marks if mark.dial_ft3 is not None), None):
            turned = sign * (dial_ft3 - (other.dial_ft3 or 0))
            against = f"{dial_ft3:.3f} ft³ against {other.dial_ft3:.3f} at the {other.label}"
            if turned < 0:
                return Breach(Rule.IMPOSSIBLE, f"The meter would run backward: {against} (if it rolled over, add 1000)")
            if not possible(turned, abs(time - other.time) + _DIAL_LATITUDE_S):
                return Breach(Rule.IMPOSSIBLE, f"No meter turns that fast: {against}")
    return None


def _amendment(run: Run, event: events.AboutRun) -> Objections:
    match event:
        case events.Dial():
            if (number := event.mark or len(run.marks)) > len(run.marks):
                yield Breach(Rule.UNKNOWN_NAME, f"Run {run.number} has {len(run.marks)} marks")
            mark = run.marks[number - 1]
            # Marks that share this one's reading, over a pause, are mended along with it.
            later = [each for each in run.marks[number:] if mark.dial_ft3 is None or each.dial_ft3 != mark.dial_ft3]
            yield _dial(run.marks[: number - 1], mark.time, event.meter_ft3, later)
        case events.CorrectForLeak() if not any(check.rate_cfm for _, check in run.leak_checks("pause", "after")):
            yield Breach(Rule.NO_LEAK, f"No leak has been found in run {run.number}")
        case events.Impingers():
            yield _in_progress(run) if event.has_catch else None
            yield _weights(
                event.initial_g or run.water.get("initial_g"),
                event.final_g or (None if event.has_catch else run.water.get("final_g")),
            )
        case events.Composition():
            yield _over_100(run.gases | event.given(events.Gases))
        case events.Lab():
            yield _in_progress(run)
            yield from (_unknown("fraction", name, run.catch) for name in event.remove)
            if len({each.name for each in event.catch}) < len(event.catch):
                yield Breach(Rule.IMPOSSIBLE, "Two fractions have one name, so one would replace the other")
        case events.CorrectPoint():
            yield _unknown("sampled point", event.point, run.stays)
        case events.CorrectCheck():
            if event.check > len(run.checks):
                yield Breach(Rule.UNKNOWN_NAME, f"Run {run.number} has {len(run.checks)} checks")
            keys = type(run.checks[event.check - 1].found).model_fields
            yield from (_unknown("key of that check named", key, keys) for key in event.changes)


def _weights(initial: list[float] | None, final: list[float] | None) -> Breach | None:
    if final is None:
        return None
    if len(initial or []) != len(final):
        return Breach(
            Rule.READINGS_MISSING, f"There are {len(final)} final weights and {len(initial or [])} initial ones"
        )
    if not at_most(sum(initial or []), sum(final)):
        return Breach(Rule.IMPOSSIBLE, f"Together the impingers lost {sum(initial or []) - sum(final):.1f} g")
    return None
