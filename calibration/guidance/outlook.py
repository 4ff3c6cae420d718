"""Where a live test stands this second: what is flowing, what is next, and what is barred."""

from calibration import events, limits
from calibration.checks import sampling
from calibration.checks.ledger import Ledger, Target
from calibration.gates import refusal
from calibration.guidance.next_step import NextStep, point_seconds
from calibration.guidance.omens import forecast
from calibration.judge import Judge, Standing
from calibration.logbook import Injection, Run
from calibration.results import Json
from calibration.rules import Rule
from methods.limits import at_least

# The present reading is the mean of this many seconds.
_PRESENT_S = 5


def outlook(judge: Judge, now: float, step: NextStep) -> Json:
    logbook = judge.logbook
    purge_left_s = 0.0 if logbook.injection else logbook.sampling_since + judge.purge_s() - now
    return {
        "phase": step.phase,
        "next": {
            "text": step.text,
            "command": step.command.model_dump(mode="json", exclude_none=True) if step.command else None,
            "wait_s": max(step.wait_s, 0),
            "settling": step.settling,
            "due": step.due,
            "by_hand": step.by_hand,
        },
        "injection": _injection(judge, now, logbook.injection) if logbook.injection else None,
        "purge_left_s": purge_left_s if 0 < purge_left_s <= judge.purge_s() else None,
        "purge_s": judge.purge_s(),
        "setbacks": _setbacks(judge.standing if step.settling else judge.standing_if_ended(now)),
        "point": logbook.visit.point if logbook.visit else None,
        "run": _run(judge, now, logbook.run) if logbook.run else None,
        "barred": _barred(judge, now),
        "ready": [name for name in judge.plan.analyte if not refusal(judge, now, events.StartRun(analytes=[name]))],
    }


def _setbacks(standing: Standing) -> list[str]:
    """Why checks are being done again, until they pass."""
    bars = (bar for ledger in standing.ledgers.values() if ledger.failures for bar in ledger.bars_to_a_run())
    return [bar.cause for bar in bars if bar.rule in (Rule.CALIBRATION_ERROR, Rule.CONVERTER, Rule.SPIKE)]


def _barred(judge: Judge, now: float) -> Json:
    """For each step that would be refused now, the reason. A gas is keyed `gas CYLINDER`."""
    steps: dict[str, events.Event] = {
        f"gas {name}": events.Gas(cylinder=name, path="direct") for name in judge.plan.cylinder
    }
    plain = (events.StartRun(), events.PauseRun(), events.ResumeRun(), events.EndRun(), events.CloseTest())
    steps |= {step.type: step for step in (*plain, events.Point(name="next"), events.VoidRun(reason="any"))}
    return {key: breach.as_json() for key, step in steps.items() if (breach := refusal(judge, now, step))}


def _injection(judge: Judge, now: float, gas: Injection) -> Json:
    progress = judge.settling(now)
    return {
        "cylinder": gas.cylinder,
        "path": gas.path,
        "start": judge.stamp(gas.start),
        "elapsed_s": now - gas.start,
        "analytes": {
            name: _against_target(judge, now, ledger, target) | {"progress": progress[name]}
            for name, ledger in judge.standing.ledgers.items()
            if (target := ledger.target(gas.cylinder, gas.path))
        },
    }


def _against_target(judge: Judge, now: float, ledger: Ledger, target: Target) -> Json:
    reading = judge.logbook.chart.trace(judge.plan.channel(ledger.name), now - _PRESENT_S, now).mean
    converter = target.check == "converter"
    whole = target.certified if converter else ledger.span
    allowed = target.limit_pct / 100 * whole if converter else limits.allowance(target.limit_pct, whole)
    if reading is None:
        within = None
    elif converter:
        within = at_least(reading, target.reference - allowed)
    else:
        within = limits.passes(reading - target.reference, target.limit_pct, whole)
    return {
        "check": target.check,
        "level": target.level,
        "certified": target.certified,
        "reference": target.reference,
        "pass_from": target.reference - allowed,
        "pass_to": None if converter else target.reference + allowed,
        "reading": reading,
        "within": within,
        "error_pct": None if reading is None else (reading - target.reference) / whole * 100,
    }


def _run(judge: Judge, now: float, run: Run) -> Json:
    points = judge.standing.stratification.points_required(run.start)
    point = run.moves[-1][1] if run.moves else None
    stays, forecasts = sampling.time_at_points(run, now), forecast(judge, run)
    return {
        "number": run.number,
        "start": judge.stamp(run.start),
        "paused": run.paused,
        "sampled_s": run.sampled_s(now),
        "required_s": points * point_seconds(judge, run),
        "point": point,
        "point_s": stays[point] if point else None,
        "points_required": points,
        "points_sampled": len(stays),
        "analytes": {
            name: {
                "average": verdict.average,
                "span": judge.plan.span(name),
                "forecast": {
                    figure: {"value": forecasts[name][figure].value, "limit": limit}
                    for figure, limit in judge.plan.analyte[name].limit.items()
                },
                "reasons": [breach.as_json() for breach in verdict.breaches],
            }
            for name, verdict in judge.verdicts(run).items()
        },
    }
