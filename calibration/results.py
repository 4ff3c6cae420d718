"""A test's results, in the one shape that `replay --json`, the API and the reports share."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from math import inf
from statistics import fmean
from typing import Any, Literal

from calibration import limits
from calibration.alternatives import results as alternatives
from calibration.alternatives.results import injection_keys
from calibration.checks import sampling
from calibration.checks.ledger import Ledger
from calibration.checks.records import BiasCheck, Check, ConverterTest, Response, RunChecks
from calibration.checks.verdict import Verdict
from calibration.figures import Quantity, StackFigures, run_figures, stack_figures
from calibration.judge import RULES, Judge
from calibration.logbook import Adjustment, Injection, Run
from calibration.plan import LEVELS, Plan
from calibration.plan_check import plan_warnings
from calibration.rata.results import rata_results
from methods.limits import at_most
from methods.working import Working

Json = dict[str, Any]
BIAS_LEVELS: tuple[Literal["low", "upscale"], ...] = ("low", "upscale")


def results(judge: Judge, from_trains: Mapping[int, StackFigures] | None = None) -> Json:
    """`from_trains` has, by gas run, the flow and moisture that trains measured during it."""
    logbook = judge.logbook
    runs = [_run(judge, run, (from_trains or {}).get(run.number)) for run in logbook.runs]
    return {
        "rules": RULES,
        "purpose": judge.plan.purpose,
        "closed": logbook.closed,
        "analytes": {
            name: _analyte(judge, ledger) | alternatives.analyte_keys(judge, ledger)
            for name, ledger in judge.standing.ledgers.items()
        },
        "stratification": _stratification(judge) | alternatives.stratification_keys(judge),
        "runs": runs,
        "mean": {name: _mean(judge.plan, name, runs) for name in judge.plan.analyte},
        "rata": rata_results(judge, from_trains),
        "injections": [injection_keys(judge, step) for step in logbook.steps if isinstance(step, Injection)],
        "adjustments": [
            {"time": judge.stamp(step.time), "analyte": step.analyte}
            for step in logbook.steps
            if isinstance(step, Adjustment)
        ],
        "corrections": [asdict(each) | {"time": judge.stamp(each.time)} for each in logbook.corrections],
        "notes": [{"time": judge.stamp(time), "text": text} for time, text in logbook.notes],
        "warnings": list(dict.fromkeys(_warnings(judge))),
    }


def _analyte(judge: Judge, ledger: Ledger) -> Json:
    tests = ledger.calibration_tests + ([ledger.direct] if ledger.direct.responses else [])
    checks = ledger.bias_checks + ([ledger.system] if ledger.system.responses else [])
    latest = Check({level: response for test in tests for level, response in test.responses.items()})
    analyte = judge.plan.settings(ledger.name)
    return {
        "method": analyte.method,
        "unit": analyte.unit,
        "span": ledger.span,
        "response_time_s": ledger.response_time.seconds if ledger.response_time else None,
        "converter_pct": ledger.converter.efficiency_pct if isinstance(ledger.converter, ConverterTest) else None,
        "calibration_error_pct": _errors(latest, LEVELS),
        "calibration_tests": [_check(judge, test) for test in tests],
        "bias_checks": [_check(judge, check) for check in checks],
        "converter_tests": [
            injection_keys(judge, test.injection)
            | {
                "certified": test.certified,
                "response": test.value,
                "efficiency_pct": test.efficiency_pct,
                "passed": test.passed,
            }
            for test in ledger.converter_tests
            if isinstance(test, ConverterTest)
        ],
        "unsettled": [injection_keys(judge, injection) for injection in ledger.unsettled],
    }


def _errors(check: Check | None, levels: tuple[str, ...]) -> dict[str, float | None]:
    responses = check.responses if check else {}
    return {level: responses[level].error_pct if level in responses else None for level in levels}


def _check(judge: Judge, check: Check) -> Json:
    timed = check.response_time if isinstance(check, BiasCheck) else None
    return {
        "end": judge.stamp(check.end),
        "passed": check.passed,
        "responses": {level: _response(judge, response) for level, response in check.responses.items()},
    } | ({"response_time_s": timed.seconds, "rise_s": timed.rise_s, "fall_s": timed.fall_s} if timed else {})


def _response(judge: Judge, response: Response) -> Json:
    return injection_keys(judge, response.injection) | {
        "certified": response.certified,
        "response": response.value,
        "reference": response.reference,
        "error_pct": response.error_pct,
        # The looser of the percent of span and the alternative.
        "limit_pct": limits.allowance(response.limit_pct, response.span) / response.span * 100,
        "passed": response.passed,
    }


def _stratification(judge: Judge) -> Json:
    stratification = judge.standing.stratification
    traverse = stratification.in_force()
    return {
        "points_required": stratification.points_required(),
        "waived": judge.plan.stratification.waived,
        "analyte": stratification.analyte,
        "mean": traverse.mean if traverse else None,
        "nearest_point": traverse.nearest_point if traverse else None,
        "traverses": [
            {
                "in_force": each is traverse,
                "points": [
                    {
                        "point": name,
                        "start": judge.stamp(point.visit.start),
                        "end": judge.stamp(point.visit.end),
                        "value": point.value,
                    }
                    for name, point in each.points.items()
                ],
            }
            for each in stratification.traverses
        ],
    }


def _run(judge: Judge, run: Run, from_trains: StackFigures | None) -> Json:
    verdicts, until = judge.verdicts(run), min(run.end, judge.now)
    figures = run_figures(judge.plan, run, verdicts, from_trains)
    return {
        "number": run.number,
        "start": judge.stamp(run.start),
        "end": judge.stamp(run.end) if run.end < inf else None,
        "sampled_minutes": run.sampled_s(until) / 60,
        "points": [{"point": name, "minutes": s / 60} for name, s in sampling.time_at_points(run, until).items()],
        "void_reason": run.void_reason,
        "production": run.production,
        "stack": {
            key: {"value": each.quantity.value, "source": each.source}
            for key, each in stack_figures(judge.plan, run, from_trains).items()
        },
        "analytes": {
            name: _verdict(judge.plan, name, verdict)
            | alternatives.run_keys(judge, name, verdict)
            | {"figures": {key: _figure(judge.plan, name, key, each) for key, each in figures[name].items()}}
            for name, verdict in verdicts.items()
        },
    }


def _verdict(plan: Plan, name: str, verdict: Verdict) -> Json:
    """With two ranges, the checks shown beside the average are those of the range that measured most of the run."""
    ranges = {
        each: {"average": share.average, "count": share.count, "corrected": share.correct(Working(), "")}
        | _bracket(share.checks, plan.span(each))
        for each, share in verdict.shares.items()
    }
    leading = max(verdict.shares, key=lambda each: verdict.shares[each].count, default=name)
    return {
        "valid": verdict.valid,
        "broken": list(dict.fromkeys(breach.rule.code for breach in verdict.breaches)),
        "reasons": [breach.as_json() for breach in verdict.breaches],
        "awaiting": [] if verdict.breaches else verdict.awaiting,
        "average": verdict.average,
        "count": verdict.count,
        "corrected": verdict.corrected,
        **_bracket(verdict.checks, plan.span(leading)),
        **({"ranges": ranges} if plan.analyte[name].low_range else {}),
    }


def _bracket(checks: RunChecks, span: float) -> Json:
    drift = checks.drift

    def responses(check: Check | None) -> dict[str, float | None]:
        found = check.responses if check else {}
        return {level: found[level].value if level in found else None for level in BIAS_LEVELS}

    return {
        "response_pre": responses(checks.pre),
        "response_post": responses(checks.post),
        "bias_pre_pct": _errors(checks.pre, BIAS_LEVELS),
        "bias_post_pct": _errors(checks.post, BIAS_LEVELS),
        "bias_limit_pct": limits.allowance(limits.BIAS_PCT, span) / span * 100,
        "drift_pct": {level: drift[level].pct if level in drift else None for level in BIAS_LEVELS},
        "drift_limit_pct": limits.allowance(limits.DRIFT_PCT, span) / span * 100,
        "drift_passed": all(each.passed for each in drift.values()) if drift else None,
    }


def _figure(plan: Plan, name: str, key: str, quantity: Quantity) -> Json:
    limit = next((value for figure, value in plan.analyte[name].limit.items() if figure == key), None)
    judged = limit is not None and quantity.value is not None and quantity.valid
    return {
        "value": quantity.value,
        "valid": quantity.valid,
        "lacks": quantity.lacks or None,
        "limit": limit,
        "within_limit": at_most(quantity.value or 0, limit or 0) if judged else None,
    }


def _mean(plan: Plan, name: str, runs: list[Json]) -> Json:
    """Each figure is the mean over the runs in which that figure is valid, and says which they are."""
    mine = {run["number"]: run["analytes"][name] for run in runs if name in run["analytes"]}
    corrected = {
        number: run["corrected"] for number, run in mine.items() if run["valid"] and run["corrected"] is not None
    }
    figures = {}
    for key in dict.fromkeys(key for run in mine.values() for key in run["figures"]):
        found = {number: run["figures"].get(key) for number, run in mine.items()}
        values = {n: each["value"] for n, each in found.items() if each and each["valid"] and each["value"] is not None}
        mean = Quantity(fmean(values.values())) if values else Quantity(None, None, "a valid run")
        figures[key] = _figure(plan, name, key, mean) | {"runs": list(values)}
    return {
        "runs": list(corrected),
        "corrected": fmean(corrected.values()) if corrected else None,
        "figures": figures,
    }


def _warnings(judge: Judge) -> Iterator[str]:
    plan, runs = judge.plan, judge.logbook.runs
    yield from plan_warnings(plan)
    if plan.purpose != "compliance" and len(runs) < limits.RATA_LEAST_RUNS:
        yield f"This is judged as a RATA, which needs {limits.RATA_LEAST_RUNS} runs. It has {len(runs)} so far."
    for name, ledger in judge.standing.ledgers.items():
        for injection in ledger.unsettled:
            yield f"{name} never settled on {injection.cylinder} at {judge.stamp(injection.start)}: no response."
        if ledger.response_time and ledger.response_time.from_coarse_rows:
            yield (
                f"{name}: the rows are too far apart to time the response, so its upper bound is used. "
                "Give the time from a stopwatch as the analyte's `response_time_s`."
            )
        for checks in ledger.runs.values():
            if checks.post and checks.calibration is not ledger.calibration and checks.post.response_time:
                yield f"{name} was calibrated again before the post-run check of run {checks.run.number}."
    yield from judge.standing.stratification.warnings()
    yield from alternatives.warnings(judge)
    for run in runs:
        for verdict in judge.verdicts(run).values():
            yield from verdict.warnings
