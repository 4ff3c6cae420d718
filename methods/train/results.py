"""A train's results, in the one shape that the API, the terminal and the reports share."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from math import inf
from statistics import fmean
from typing import Any

from methods.isokinetic import meter, traverse
from methods.isokinetic.run.catch import shared_containers
from methods.isokinetic.run.metric import in_metric
from methods.limits import at_most, between
from methods.train.logbook import Train
from methods.train.plan import RESULT_KEYS
from methods.train.run import Run
from methods.train.sheet import GASES, row
from methods.train.verdict import Verdict

Json = dict[str, Any]
Stamp = Callable[[float], str]

# Recorded with each test. Change it whenever the same record could get another verdict.
RULES = "5/1"
# Ours, not the method's. A process wanders by a few tenths; air in the sample moves O2 by whole percents.
GAS_SHIFT_PCT = 1.5
_MEANS = ("vm_std_dscf", "moisture_pct", "o2_pct", "co2_pct", "stack_f", "velocity_fps", "flow_acfm", "flow_dscfm")
_MOST_BREAKS_LISTED = 50


def results(train: Train, verdicts: list[Verdict], stamp: Stamp, shared: Mapping[int, list[str]]) -> Json:
    """`shared` has, by run, the warnings of `container_warnings`."""
    runs = [_run(train, each, verdicts, stamp) for each in verdicts]
    for run in runs:
        run["warnings"] += shared.get(run["number"], [])
    meter_check = _meter_check(train, verdicts)
    return {
        "rules": RULES,
        "revision": train.revision,
        "units": train.plan.units,
        "standard_temp_f": train.basis.standard_temp_f,
        "meter_box": train.plan.meter_box,
        "wiring": train.wiring.model_dump(),
        "cross_section": cross_section(train),
        "preliminary": preliminary(train),
        "runs": runs,
        "mean": _mean(train, verdicts),
        "meter_check": meter_check,
        "corrections": [asdict(each) | {"time": stamp(each.time)} for each in train.corrections],
        "warnings": list(_warnings(train, meter_check)),
    }


def cross_section(train: Train) -> Json:
    """Inches from the stack's centre, with y up."""
    plan, stack = train.plan, train.plan.stack
    return {
        "shape": "round" if stack.is_round else "rectangular",
        "width_in": stack.across_in,
        "height_in": stack.depth_in,
        "area_ft2": stack.area_ft2,
        "port_depth_in": plan.port_depth_in,
        "least_points": plan.least_points,
        "ports": [vars(port) | {"heading": list(port.heading)} for port in plan.lay_out_ports()],
        "points": [dict(vars(point)) for point in train.route.values()],
    }


def mean_yaw_deg(train: Train) -> float | None:
    angles = [each.yaw_deg for each in train.preliminary.values() if each.yaw_deg is not None]
    return traverse.mean_yaw_deg(angles) if angles else None


def preliminary(train: Train) -> Json:
    yaw = mean_yaw_deg(train)
    return {
        "points": [each.model_dump(exclude={"type", "train"}) for each in train.preliminary.values()],
        "mean_yaw_deg": yaw,
        "cyclonic": None if yaw is None else not at_most(yaw, traverse.MOST_MEAN_YAW_DEG),
        "approved": train.plan.cyclonic_flow_approved,
    }


def container_warnings(trains: Mapping[str, Train]) -> dict[str, dict[int, list[str]]]:
    """By train and run: containers that the test has used for more than one run's sample."""
    runs = {f"{name} run {run.number}": (name, run) for name, train in trains.items() for run in train.runs}
    fractions = ((label, each) for label, (_, run) in runs.items() for each in run.catch.values())
    found: dict[str, dict[int, list[str]]] = {name: {} for name in trains}
    for container, labels in shared_containers(fractions):
        if len(distinct := list(dict.fromkeys(labels))) > 1:
            for name, run in map(runs.__getitem__, distinct):
                found[name].setdefault(run.number, []).append(
                    f"Container {container} is listed for {' and '.join(distinct)}."
                )
    return found


def gas_doubt(train: Train, key: str, pct: float, earlier: list[Verdict]) -> str | None:
    """Air drawn into the sample shows as O2 that is high, or that differs from run to run."""
    expected = next((band for gas, band in train.plan.expected.items() if gas == key), None)
    measured = (each for each in earlier if each.source(key) != "estimate" and not each.run.void_reason)
    before = [each.worked.results[key] for each in measured if each.worked.results]
    if expected and not between(pct, *expected):
        against = f"outside the plan's {expected[0]:g} to {expected[1]:g} %"
    elif before and abs(pct - fmean(before)) > GAS_SHIFT_PCT:
        against = f"against {fmean(before):.1f} % in the earlier runs"
    else:
        return None
    return f"{GASES[key]} is {pct:.1f} %, {against}. Look for air drawn in at the port, or a change of load."


def _run(train: Train, verdict: Verdict, verdicts: list[Verdict], stamp: Stamp) -> Json:
    run, worked = verdict.run, verdict.worked
    found, sources = worked.results, {key: verdict.source(key) for key in ("moisture_pct", *GASES)}
    measured = [key for key in GASES if sources[key] != "estimate"]
    doubts = [gas_doubt(train, key, found[key], verdicts[: run.number - 1]) for key in measured] if found else []
    shown = asdict(worked.working)
    return {
        "number": run.number,
        "start": stamp(run.start),
        "end": stamp(run.end) if run.end < inf else None,
        "valid": verdict.valid,
        "flow_valid": verdict.flow_valid,
        "broken": list(dict.fromkeys(breach.rule.code for breach in verdict.breaches)),
        "reasons": [breach.as_json() for breach in verdict.breaches],
        "awaiting": [] if run.void_reason else verdict.awaiting,
        "void_reason": run.void_reason,
        "warnings": [*verdict.warnings, *filter(None, doubts)],
        "sources": sources,
        "analyzers": {key: asdict(each) for key, each in verdict.analyzed.items()},
        "results": found,
        "working": shown["lines"],
        "criteria": shown["criteria"],
        "sheet": {"kind": "isokinetic-run"} | worked.tables if worked.tables else None,
        "log": _log(run, stamp),
    }


def _log(run: Run, stamp: Stamp) -> Json:
    """The field sheet's times, and all else that the worksheet has no key for."""
    seconds = run.seconds_at(run.marks[-1].time)
    arrivals = {stint.stay.point: stint.opening.time for stint in reversed(run.stints)}
    return {
        "points": [
            row(run, stay, seconds.get(point, 0.0)) | {"start": stamp(arrivals[point]), "typed": list(stay.typed)}
            for point, stay in run.stays.items()
        ],
        "marks": [
            {"number": mark.number, "time": stamp(mark.time), "label": mark.label, "dial_ft3": mark.dial_ft3}
            | {"counter_ft3": mark.count.reading_ft3 if mark.count else None}
            for mark in run.marks
        ],
        "pauses": [
            {
                "why": pause.why,
                "start": stamp(pause.stopped.time),
                "end": stamp(pause.resumed.time) if pause.resumed else None,
                "left_out_ft3": pause.turned.ft3 if pause.turned else None,
            }
            for pause in run.pauses
        ],
        "checks": [
            {"number": number, "time": stamp(check.time), "when": check.when}
            | check.found.model_dump(exclude={"train"})
            for number, check in enumerate(run.checks, 1)
        ],
        "counter": [asdict(each) | {"time": stamp(each.time)} for each in run.totalizer.breaks[:_MOST_BREAKS_LISTED]],
        "water": run.water,
    }


def _mean(train: Train, verdicts: list[Verdict]) -> Json:
    """Over the valid runs. A figure that one of them lacks has no mean."""
    valid = {each.run.number: each.worked.results for each in verdicts if each.valid and each.worked.results}
    figures: dict[str, float | None] = {}
    for key in (*_MEANS, "isokinetic_pct", *RESULT_KEYS):
        values = [found[key] for found in valid.values()]
        figures[key] = fmean(values) if values and None not in values else None
    limits = {
        key: {
            "limit": limit,
            "value": (value := figures[key]),
            "within_limit": None if value is None else at_most(value, limit),
        }
        for key, limit in train.plan.limit.items()
    }
    return {"runs": list(valid), "results": figures | {"metric": in_metric(figures)}, "limits": limits}


def _meter_check(train: Train, verdicts: list[Verdict]) -> Json:
    """Method 5, 16.3. It takes runs that passed their leak checks."""
    whole = (each.worked.results for each in verdicts if each.flow_valid)
    yqas = [found["yqa"] for found in whole if found and not found["leak_correction_ft3"]]
    y = train.runs[-1].settings["meter_y"] if train.runs else train.settings["meter_y"]
    change = meter.y_change_pct(fmean(yqas), y) if yqas else None
    judged = change is not None and len(yqas) >= meter.LEAST_YQA_RUNS
    return {
        "meter_y": y,
        "runs": len(yqas),
        "yqa": fmean(yqas) if yqas else None,
        "change_pct": change,
        "passed": at_most(abs(change or 0), meter.POST_TEST_Y_PCT) if judged else None,
        "post_test_y": train.post_test_y,
    }


def _warnings(train: Train, meter_check: Json) -> Iterator[str]:
    angles = sum(each.yaw_deg is not None for each in train.preliminary.values())
    if train.runs and angles < len(train.route):
        yield f"Cyclonic flow was checked at {angles} of {len(train.route)} points (Method 1, 11.4)."
    if meter_check["passed"] is False and train.post_test_y is None:
        yield f"The mean Yqa is {meter_check['change_pct']:+.1f} % from Y. Calibrate the meter again (Method 5, 16.3)."
