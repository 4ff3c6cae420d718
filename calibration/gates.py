"""Live, a step that would break a rule is refused. This says whether, and why."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from calibration import events, limits
from calibration.checks import sampling
from calibration.judge import Judge
from calibration.logbook import Run
from calibration.plan_check import gas_range_mistakes
from calibration.rules import Breach, Rule
from methods.limits import at_least
from methods.schema import suggest


def refusal(judge: Judge, now: float, event: events.Event) -> Breach | None:
    return next(filter(None, _objections(judge, now, event)), None)


def _objections(judge: Judge, now: float, event: events.Event) -> Iterator[Breach | None]:
    """Only the first counts, so each may rely on those before it not having been raised."""
    logbook, plan, run = judge.logbook, judge.plan, judge.logbook.run
    if (logbook.closed or logbook.imported) and not isinstance(event, events.AFTERWORDS):
        yield Breach(Rule.TEST_CLOSED, "The test is closed")
    if not plan.analyte and isinstance(event, events.StartRun | events.Point):
        yield Breach(Rule.NO_ANALYTES, "This test has no gas runs")
    if run and isinstance(event, events.Gas | events.StartRun | events.CloseTest):
        yield Breach(Rule.RUN_IN_PROGRESS, f"Run {run.number} is in progress")
    if not run and isinstance(event, events.PauseRun | events.ResumeRun | events.EndRun):
        yield Breach(Rule.NO_RUN, "No run is in progress")

    match event:
        case events.Gas():
            yield _unknown("cylinder", event.cylinder, plan.cylinder)
            yield _expired(judge, now, event.cylinder)
        case events.Point():
            yield from _point(judge, now, run)
        case events.StartRun():
            yield from _start_run(judge, now, event.analytes or list(plan.analyte))
        case events.PauseRun() if run and run.paused:
            yield Breach(Rule.RUN_PAUSED, f"Run {run.number} is paused already")
        case events.ResumeRun() if run:
            if not run.paused:
                yield Breach(Rule.RUN_NOT_PAUSED, f"Run {run.number} is not paused")
            yield from _purge(judge, now, run.analytes)
        case events.EndRun() if run:
            yield from _end_run(judge, now, run)
        case events.VoidRun() | events.Production() | events.StackConditions() if not logbook.numbered(event.run):
            yield Breach(Rule.NO_RUN, f"There is no run {event.run or 'yet'}")
        case events.Adjust():
            yield _unknown("analyte", event.analyte, plan.analyte)
        case events.CorrectCylinder():
            yield from _correction(judge, event)
        case events.CloseTest():
            if logbook.injection:
                yield Breach(Rule.GAS_FLOWING, f"Cylinder {logbook.injection.cylinder} is flowing")
            for ledger in judge.standing.ledgers.values():
                for waiting in ledger.waiting:
                    if judge.verdicts(waiting.run)[ledger.name].valid is None:
                        yield Breach(Rule.CHECK_DUE, f"{ledger.name}: run {waiting.run.number} has no post-run check")


def _unknown(kind: str, name: str, known: Iterable[str]) -> Breach | None:
    if name in known:
        return None
    return Breach(Rule.UNKNOWN_NAME, f"The plan has no {kind} {name!r} ({suggest(name, known).rstrip('.')})")


def _expired(judge: Judge, now: float, cylinder: str) -> Breach | None:
    if not judge.plan.expired(cylinder, datetime.fromtimestamp(now, judge.zone).date()):
        return None
    return Breach(Rule.CYLINDER_EXPIRED, f"Cylinder {cylinder} expired on {judge.plan.cylinder[cylinder].expires}")


def _purge(judge: Judge, now: float, analytes: list[str]) -> Iterator[Breach | None]:
    slowest = max(analytes, key=lambda name: judge.standing.response_s([name]) or 0)
    response_s = judge.standing.response_s([slowest]) or 0
    yield sampling.purge_breach(slowest, judge.logbook.sampling_since, now, response_s)


def _point(judge: Judge, now: float, run: Run | None) -> Iterator[Breach | None]:
    standing, logbook = judge.standing, judge.logbook
    if run:
        moved = run.moves[-1][0] if run.moves else run.start
        stayed_s = run.sampled_s(now) - run.sampled_s(moved)
        # Naming the first point is no move, and a single-point run has no time to keep.
        timed = bool(run.moves) and standing.stratification.points_required(run.start) > 1
        response_s = standing.response_s(run.analytes)
    else:
        if logbook.injection:
            yield Breach(Rule.GAS_FLOWING, f"Cylinder {logbook.injection.cylinder} is flowing")
        analyte = standing.stratification.analyte
        response_s = standing.response_s([analyte])
        if response_s is None:
            yield Breach(Rule.PRE_RUN_BIAS, f"{analyte}: a traverse needs the response time")
        yield from _purge(judge, now, [analyte])
        timed, stayed_s = bool(logbook.visit), now - (logbook.visit.start if logbook.visit else now)
    least_s = limits.POINT_RESPONSE_TIMES * (response_s or 0)
    if timed and not at_least(stayed_s, least_s):
        yield Breach(Rule.POINT_TIME, f"The probe has been at this point for {stayed_s:.0f} s of {least_s:.0f} s")


def _start_run(judge: Judge, now: float, analytes: list[str]) -> Iterator[Breach | None]:
    plan = judge.plan
    for name in analytes:
        yield _unknown("analyte", name, plan.analyte)
    # With gas still flowing, its check may be as good as done, and the purge is what is really missing.
    ledgers = judge.standing_if_ended(now).ledgers
    for name in analytes:
        for mistake in gas_range_mistakes(plan, name):
            yield Breach(Rule.GAS_RANGE, f"{name}: {mistake.detail.split(' (7E')[0]}")
        yield from ledgers[name].bars_to_a_run()
        # The post-run check would need these.
        yield from (_expired(judge, now, plan.analyte[name].cylinder(level)) for level in ("low", "upscale"))
    yield from _purge(judge, now, analytes)


def _end_run(judge: Judge, now: float, run: Run) -> Iterator[Breach]:
    for name in run.analytes:
        yield from sampling.duration_breaches(
            name,
            run,
            now,
            run_minutes=judge.plan.run_minutes,
            points_required=judge.standing.stratification.points_required(run.start),
            response_s=judge.standing.response_s([name]) or 0,
        )


def _correction(judge: Judge, event: events.CorrectCylinder) -> Iterator[Breach | None]:
    plan = judge.plan
    yield _unknown("cylinder", event.cylinder, plan.cylinder)
    components = {*plan.analyte, *plan.cylinder[event.cylinder].certified}
    for component, value in event.certified.items():
        yield _unknown("component", component, sorted(components))
        divides = [
            (analyte.high, name) == (event.cylinder, component)
            or (analyte.converter, "NO2") == (event.cylinder, component)
            for name, analyte in plan.analyte.items()
        ]
        if value <= 0 and any(divides):
            yield Breach(Rule.GAS_RANGE, f"Cylinder {event.cylinder} cannot serve with no {component} in it")
