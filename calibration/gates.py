"""Live, a step that would break a rule is refused. This says whether, and why."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial

from calibration import events, limits
from calibration.alternatives import gates as alternatives
from calibration.checks import sampling
from calibration.checks.ledger import Ledger
from calibration.judge import Judge
from calibration.logbook import Run
from calibration.plan_check import gas_range_mistakes
from calibration.rata import gates as rata
from calibration.rata.events import RataEvent
from calibration.rules import Breach, Rule
from calibration.worksheet import Worksheet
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
    if run and isinstance(event, events.Gas | events.ByHand | events.StartRun | events.CloseTest):
        yield Breach(Rule.RUN_IN_PROGRESS, f"Run {run.number} is in progress")
    if not run and isinstance(event, events.PauseRun | events.ResumeRun | events.EndRun):
        yield Breach(Rule.NO_RUN, "No run is in progress")

    match event:
        case events.Gas():
            yield _unknown("cylinder", event.cylinder, plan.cylinder)
            yield _expired(judge, now, event.cylinder)
        case events.ConverterBag() | events.Spike() | events.AnalyzeBag() | events.BagFlow() | events.BagRecord():
            yield _unknown("analyte", event.analyte, plan.analyte)
            yield from alternatives.objections(judge, now, event, partial(_expired, judge, now))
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
        case Worksheet():
            # It breaks no rule. Its mistakes are raised by their keys, like those of any other input.
            event.require_computable()
        case events.CorrectCylinder():
            yield from _correction(judge, event)
        case events.CloseTest():
            if logbook.injection:
                yield Breach(Rule.GAS_FLOWING, f"Cylinder {logbook.injection.cylinder} is flowing")
            yield from _checks_due(judge)
        case _ if isinstance(event, RataEvent):
            yield from rata.objections(judge, event)


def _checks_due(judge: Judge) -> Iterator[Breach]:
    due = {
        "bag": (Rule.BAG, "has a bag that is not analyzed"),
        Rule.SPIKE.code: (Rule.SPIKE, "has no post-test spikes"),
        Rule.POST_RUN_BIAS.code: (Rule.CHECK_DUE, "has no post-run check"),
    }
    for run in judge.logbook.runs:
        for name, verdict in judge.verdicts(run).items():
            for rule, lack in (due[each] for each in verdict.awaiting if each in due and verdict.valid is None):
                yield Breach(rule, f"{name}: run {run.number} {lack}")


def _unknown(kind: str, name: str, known: Iterable[str]) -> Breach | None:
    if name in known:
        return None
    return Breach(Rule.UNKNOWN_NAME, f"The plan has no {kind} {name!r} ({suggest(name, known).rstrip('.')})")


def _expired(judge: Judge, now: float, cylinder: str) -> Breach | None:
    if not judge.plan.expired(cylinder, datetime.fromtimestamp(now, judge.zone).date()):
        return None
    return Breach(Rule.CYLINDER_EXPIRED, f"Cylinder {cylinder} expired on {judge.plan.cylinder[cylinder].expires}")


def _purge(judge: Judge, now: float, analytes: list[str]) -> Iterator[Breach | None]:
    # A bag has a line of its own.
    if not (analytes := [name for name in analytes if not judge.plan.analyte[name].integrated]):
        return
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
        least_s = limits.POINT_RESPONSE_TIMES * (standing.response_s(run.analytes) or 0)
    else:
        if logbook.injection:
            yield Breach(Rule.GAS_FLOWING, f"Cylinder {logbook.injection.cylinder} is flowing")
        analyte = standing.stratification.analyte
        response_s = standing.response_s([analyte])
        if response_s is None:
            yield Breach(Rule.PRE_RUN_BIAS, f"{analyte}: a traverse needs the response time")
        yield from _purge(judge, now, [analyte])
        timed, stayed_s = bool(logbook.visit), now - (logbook.visit.start if logbook.visit else now)
        least_s = standing.stratification.least_stay_s(response_s or 0)
    if timed and not at_least(stayed_s, least_s):
        yield Breach(Rule.POINT_TIME, f"The probe has been at this point for {stayed_s:.0f} s of {least_s:.0f} s")


def _start_run(judge: Judge, now: float, analytes: list[str]) -> Iterator[Breach | None]:
    plan = judge.plan
    for name in analytes:
        yield _unknown("analyte", name, plan.analyte)
    # With gas still flowing, its check may be as good as done, and the purge is what is really missing.
    standing = judge.standing_if_ended(now)
    # For a bag, the analyzer has to be ready only when the bag is analyzed.
    for name in (name for name in analytes if not plan.analyte[name].integrated):
        by_range = [list(_range_bars(judge, now, standing.ledgers[each])) for each in plan.ranges_of(name)]
        # Which of two ranges a run will use is not known yet, so one that is ready will do. They share the converter.
        yield from (bar for bar in by_range[0] if all(by_range) or bar.rule is Rule.CONVERTER)
    yield from standing.stratification.breaches()
    yield from _purge(judge, now, analytes)


def _range_bars(judge: Judge, now: float, ledger: Ledger) -> Iterator[Breach]:
    for mistake in gas_range_mistakes(judge.plan, ledger.name):
        yield Breach(Rule.GAS_RANGE, f"{ledger.name}: {mistake.detail.split(' (7E')[0]}")
    yield from ledger.bars_to_a_run()
    # The post-run check would need these.
    settings = judge.plan.settings(ledger.name)
    cylinders = [settings.spike.cylinder] if settings.spike else [settings.low, settings.cylinder("upscale")]
    yield from filter(None, (_expired(judge, now, each) for each in cylinders))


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
            (plan.settings(name).high, plan.analyte_of(name)) == (event.cylinder, component)
            or (plan.settings(name).converter, "NO2") == (event.cylinder, component)
            for name in plan.ranges
        ]
        if value <= 0 and any(divides):
            yield Breach(Rule.GAS_RANGE, f"Cylinder {event.cylinder} cannot serve with no {component} in it")
