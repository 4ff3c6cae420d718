"""What should come next. The tablet shows it to the tester, and the autopilot does it."""

from dataclasses import replace
from math import ceil, inf

from calibration import events, limits
from calibration.alternatives import next_steps as alternatives
from calibration.alternatives.reference_point import ReferenceStratification
from calibration.checks import sampling
from calibration.checks.ledger import Ledger
from calibration.guidance.prompt import NextStep as NextStep
from calibration.guidance.prompt import Phase
from calibration.judge import Judge, Standing
from calibration.logbook import Injection, Run
from calibration.plan import LEVELS, Plan


def next_step(judge: Judge, now: float) -> NextStep:
    logbook = judge.logbook
    if logbook.closed:
        return NextStep("finished", "The test is closed", None)
    if not judge.plan.analyte:
        return NextStep("finished", "Close the test once its trains are done", events.CloseTest(), by_hand=True)
    if logbook.run:
        return _in_run(judge, now, logbook.run)
    if logbook.injection and any(progress < 1 for progress in judge.settling(now).values()):
        # Until it settles, nobody knows whether this gas passes, nor so what follows it.
        flowing = "the bag" if logbook.injection.path == "bag" else logbook.injection.cylinder
        phase = _phase_of_gas(judge.standing, logbook.injection)
        return NextStep(phase, f"Wait for {flowing} to settle", None, settling=True)
    if hold := alternatives.hold(judge, now):
        return hold

    standing = judge.standing_if_ended(now)
    if bar := alternatives.interference_bar(judge, standing):
        return NextStep("run", str(bar).removesuffix("."), None, by_hand=True)
    finished = runs_standing(judge, standing) >= judge.plan.runs_wanted
    if gas := (
        alternatives.next_bag(standing)
        or _next_gas(judge, standing, finished and not alternatives.bags_unread(standing))
        or alternatives.next_spike(judge, standing, now, finished)
    ):
        return gas
    if logbook.sampling_since == inf:
        return NextStep("purge", "Switch to sample", events.Sample(), by_hand=not logbook.injection)
    if finished:
        return NextStep("finished", "Close the test", events.CloseTest(), by_hand=True)
    purge_left_s = logbook.sampling_since + judge.purge_s() - now
    step = _next_traverse_point(judge, now) or _start_run(judge, standing)
    return replace(step, phase="purge", wait_s=purge_left_s) if purge_left_s > step.wait_s else step


def runs_standing(judge: Judge, standing: Standing) -> int:
    """How many runs are valid, or still may be, for the analyte that has fewest."""
    verdicts = [judge.verdicts(run, standing) for run in judge.logbook.runs if run.end < inf]
    return min(sum(name in run and run[name].valid is not False for run in verdicts) for name in judge.plan.analyte)


def _phase_of_gas(standing: Standing, gas: Injection) -> Phase:
    if gas.path == "bag":
        return "bag"
    targets = {
        ledger: target for ledger in standing.ledgers.values() if (target := ledger.target(gas.cylinder, gas.path))
    }
    checks = {target.check for target in targets.values()}
    if "bias" in checks:
        return "post-run-bias" if any(ledger.waiting for ledger in targets) else "bias"
    return "converter" if checks == {"converter"} else "calibration-error"


def _next_gas(judge: Judge, standing: Standing, finished: bool) -> NextStep | None:
    """One injection serves every analyte that names its cylinder, so asking afresh each time repeats none."""
    plan, ledgers = judge.plan, list(standing.ledgers.values())
    by_bias = [ledger for ledger in ledgers if ledger.checked_by_bias]

    def flow(phase: Phase, cylinder: str, path: events.Path) -> NextStep:
        where = "direct to the analyzers" if path == "direct" else "through the probe"
        return NextStep(phase, f"Flow {cylinder} {where}", events.Gas(cylinder=cylinder, path=path))

    waiting = [ledger for ledger in by_bias if ledger.waiting and ledger.calibration]
    started = any(ledger.system.responses or ledger.calibration_due for ledger in waiting)
    full = any(ledger.runs_since_check >= plan.runs_per_check for ledger in waiting)
    interrupted = len(waiting) < len(by_bias)
    if waiting and (finished or started or full or interrupted):
        return flow("post-run-bias", _next_system_gas(plan, waiting), "system")

    # Runs that wait for their spikes get them before anyone touches the analyzer.
    due = [ledger for ledger in ledgers if ledger.calibration_due and (ledger.checked_by_bias or not ledger.waiting)]
    for level in LEVELS:
        for ledger in due:
            settings = plan.settings(ledger.name)
            # Even after the last run, a converter bag needs a calibration behind it.
            needed = not finished or (settings.converter_bag and not (ledger.converter and ledger.converter.passed))
            if needed and level not in ledger.direct.responses:
                return flow("calibration-error", settings.cylinder(level), settings.calibration_path)
    for ledger in ledgers:
        settings, test = plan.settings(ledger.name), ledger.converter
        if settings.converter and (not test.passed if test else finished or plan.converter_test == "before"):
            if not settings.converter_bag:
                return flow("converter", settings.converter, settings.calibration_path)
            if not ledger.calibration_due:
                return alternatives.attach_converter_bag(judge, ledger.name)
    traversed = standing.stratification.analyte if standing.stratification.check_due else None
    unchecked = [
        each
        for each in by_bias
        if each.last_check is None or each.runs_since_check >= each.runs_per_check or each.name == traversed
    ]
    if unchecked and not finished:
        return flow("bias", _next_system_gas(plan, unchecked), "system")
    return None


def _next_system_gas(plan: Plan, ledgers: list[Ledger]) -> str:
    """Every upscale gas first, so that one low gas can finish all the checks."""
    rising = [ledger for ledger in ledgers if "upscale" not in ledger.system.responses]
    falling = [ledger for ledger in ledgers if ledger not in rising]
    for ledger in rising:
        cylinder = plan.settings(ledger.name).cylinder("upscale")
        # A fall that is being timed has to be a fall to the low gas's concentration.
        if all(
            plan.holds(cylinder, each.name) == plan.gas(each.name, "low") for each in falling if each.initial_bias_due
        ):
            return cylinder
    return plan.settings(falling[0].name).low


def _next_traverse_point(judge: Judge, now: float) -> NextStep | None:
    settings, visit = judge.plan.stratification, judge.logbook.visit
    stratification = judge.standing.stratification
    if isinstance(stratification, ReferenceStratification):
        return alternatives.next_stay(judge, stratification, now)
    if not settings.analyte or judge.logbook.runs:
        return None
    done = set(stratification.current.values) if stratification.current else set()
    done |= {visit.point} if visit else set()
    wanted = settings.points or limits.LEAST_TRAVERSE_POINTS
    traversed = any(len(each.values) >= wanted and each.complete for each in stratification.traverses)
    stay_s = limits.POINT_RESPONSE_TIMES * (judge.standing.response_s([stratification.analyte]) or 0)
    wait_s = visit.start + stay_s - now if visit else 0.0
    if not traversed and len(done) < wanted:
        name = next(str(number) for number in range(1, wanted + 1) if str(number) not in done)
        return NextStep(
            "stratification", f"Move the probe to point {name}", events.Point(name=name), wait_s, by_hand=True
        )
    if visit:
        traverse = judge.standing_if_ended(now).stratification.in_force()
        where = ""
        if traverse and wait_s <= 0:
            where = f" at point {traverse.nearest_point if traverse.points_required == 1 else 1}"
        return NextStep("stratification", f"Set the probe{where} for the runs", events.Sample(), wait_s, by_hand=True)
    return None


def _start_run(judge: Judge, standing: Standing) -> NextStep:
    number = len(judge.logbook.runs) + 1
    bagged = [name for name, analyte in judge.plan.analyte.items() if analyte.integrated]
    first = None if standing.stratification.points_required() == 1 else "1"
    needs = ["the probe at point 1"] * bool(first) + [f"an evacuated bag on the purged {name} line" for name in bagged]
    text = f"Start run {number}" + f" with {' and '.join(needs)}" * bool(needs)
    return NextStep("run", text, events.StartRun(point=first), by_hand=bool(needs))


def point_seconds(judge: Judge, run: Run) -> float:
    """The equal time at each point that satisfies both the plan and the response time."""
    points = judge.standing.stratification.points_required(run.start)
    least_s = limits.POINT_RESPONSE_TIMES * (judge.standing.response_s(run.analytes) or 0)
    return ceil(max(judge.plan.run_minutes * 60 / points, least_s))


def _in_run(judge: Judge, now: float, run: Run) -> NextStep:
    logbook = judge.logbook
    if logbook.injection:
        return NextStep("purge", "Close the gas", events.Sample())
    if run.paused and logbook.sampling_since == inf:
        return NextStep("run", "Confirm that the probe is back in the stack", events.Sample(), by_hand=True)
    if run.paused:
        wait_s = logbook.sampling_since + max(map(judge.purge_s, run.analytes)) - now
        phase: Phase = "purge" if wait_s > 0 else "run"
        return NextStep(phase, f"Resume run {run.number}", events.ResumeRun(), max(wait_s, 0), by_hand=True)

    points, stay_s = judge.standing.stratification.points_required(run.start), point_seconds(judge, run)
    if points == 1:
        return NextStep("run", f"End run {run.number}", events.EndRun(), stay_s - run.sampled_s(now))
    if not run.moves:
        return NextStep("run", "Confirm that the probe is at point 1", events.Point(name="1"), by_hand=True)
    stays = sampling.time_at_points(run, now)
    here = run.moves[-1][1]
    others = [stay for name, stay in stays.items() if name != here]
    # A late move lengthens one stay, and the others then have to come near enough to it.
    wanted_s = max([stay_s, *(stay - limits.EQUAL_TIME_S / 2 for stay in others)])
    wait_s = wanted_s - stays[here]
    if len(stays) < points:
        name = next(str(number) for number in range(1, points + 1) if str(number) not in stays)
        return NextStep("run", f"Move the probe to point {name}", events.Point(name=name), wait_s, by_hand=True)
    shortest = min(stays, key=lambda name: stays[name])
    if shortest not in (here, sampling.UNNAMED_POINT) and max(stays.values()) - stays[shortest] > limits.EQUAL_TIME_S:
        text = f"Move the probe back to point {shortest} to even out the time"
        return NextStep("run", text, events.Point(name=shortest), wait_s, by_hand=True)
    return NextStep("run", f"End run {run.number}", events.EndRun(), wait_s)
