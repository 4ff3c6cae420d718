"""The `rata` key of a test's results. A CEMS has the worksheet's keys, with the test's own run numbers."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from math import inf
from typing import Any

from calibration.figures import StackFigures
from calibration.judge import Judge
from calibration.plan import Plan
from calibration.rata.audit import Audit, AuditRun, audits
from calibration.rata.plan import Cems
from calibration.rata.plan_fit import least_run_minutes, reference_analyte
from calibration.rata.plant import by_plant_clock
from methods.limits import at_least, less_than
from methods.rata.assessment import assess
from methods.rata.statistics import Pair
from methods.rata.working import show_rata
from methods.rounding import fixed
from methods.working import Working
from methods.worksheets.rata import results_of

Json = dict[str, Any]

_OF_A_CHOICE = ("relative_accuracy_pct", "passed", "by_alternative_limit", "frequency", "bias_adjustment_factor")
_NO_VERDICT = {"provisional": True, "passed": None, "frequency": None, "by_alternative_limit": False}


def rata_results(judge: Judge, from_trains: Mapping[int, StackFigures] | None = None) -> Json:
    return {audit.name: _audit(judge, audit) for audit in audits(judge, from_trains)}


def terms_of(plan: Plan, cems: Cems) -> str:
    """What both of a run's values are in, such as `ppm, dry, at 15 % O2`."""
    level = plan.reference_o2_pct if cems.corrected_to == "O2" else plan.reference_co2_pct
    corrected = cems.corrected_to and f"at {level:g} % {cems.corrected_to}"
    return ", ".join(filter(None, [cems.unit, cems.basis, corrected]))


def _audit(judge: Judge, audit: Audit) -> Json:
    papers, cems = audit.papers, audit.papers.cems
    show_rata(working := Working(), audit.assessment)
    so_far = dict(_accuracy_so_far(audit))
    return {
        **results_of(audit.assessment),
        **(_NO_VERDICT if audit.provisional else {}),
        "dropped": audit.numbers("dropped"),
        "waiting": audit.numbers("waiting"),
        "terms": terms_of(judge.plan, cems),
        "analyte": reference_analyte(judge.plan, cems),
        "settings": cems.model_dump(mode="json") | {"standard_time": papers.standard_time},
        "runs": [
            _run(judge, audit, each) | {"accuracy_so_far_pct": so_far.get(each.run.number)} for each in audit.runs
        ],
        "choices": [
            {"dropped": dropped} | {key: value for key, value in results_of(choice).items() if key in _OF_A_CHOICE}
            for dropped, choice in audit.choices()
        ],
        "changes": [asdict(each) | {"time": judge.stamp(each.time)} for each in papers.changes],
        "criteria": [asdict(each) for each in working.criteria],
        "warnings": list(dict.fromkeys([*_warnings(audit), *working.warnings])),
    }


def _run(judge: Judge, audit: Audit, each: AuditRun) -> Json:
    run, papers = each.run, audit.papers
    typed = papers.typed.get(run.number, [])
    replaced = [old.value for old in typed if old.value not in (None, typed[-1].value)]
    return {
        "run": run.number,
        "plant_start": by_plant_clock(judge, papers, run.start),
        "plant_end": by_plant_clock(judge, papers, run.end) if run.end < inf else None,
        "status": each.status,
        "why": each.why or None,
        "reference": each.reference.value,
        "cems": each.cems,
        "difference": each.pair.difference if each.pair else None,
        "source": each.plant[0].source if each.cems is not None else None,
        "covered_pct": each.plant[0].covered_pct if each.plant else None,
        "set_aside": [{"source": "typed", "value": value} for value in replaced]
        + [
            {"source": other.source, "value": other.value}
            for other in each.plant[each.cems is not None :]
            if other.value is not None
        ],
    }


def _accuracy_so_far(audit: Audit) -> Iterator[tuple[int, float | None]]:
    """After each run that is in use, of those in use up to it."""
    pairs: list[Pair] = []
    for each in audit.runs:
        if each.status == "used" and each.pair:
            pairs.append(each.pair)
            yield each.run.number, assess(audit.papers.cems.specification, pairs).relative_accuracy_pct


def _warnings(audit: Audit) -> Iterator[str]:
    papers, used = audit.papers, [each for each in audit.runs if each.status == "used"]
    if (waiting := audit.numbers("waiting")) and not audit.assessment.provisional:
        yield f"There is no verdict until {_runs(waiting)} can be counted, or dropped."
    if papers.exports and papers.exports[-1].standard_time != papers.standard_time:
        yield "The export was read before the choice of standard or local time changed. Import it again."
    least = least_run_minutes(papers.cems)
    if short := [each.run.number for each in used if not at_least(each.run.sampled_s(inf) / 60, least)]:
        yield f"The rule asks for runs of at least {least} minutes. Too short: {_runs(short)}."
    typed = [each.run.number for each in used if each.plant[0].source == "typed"]
    if stale := [number for number in typed if papers.typed[number][-1].clock != papers.clock]:
        yield f"The plant's clock was corrected after the value was typed for {_runs(stale)}. Check its times."
    for each in used:
        plant = each.plant[0]
        if plant.covered_pct is not None and less_than(plant.covered_pct, 100):
            yield f"The {plant.source} values cover {fixed(plant.covered_pct, 1)} % of run {each.run.number}."
        if plant.export:
            yield from (f"{plant.export.source.file}: {warning}" for warning in plant.export.source.warnings)
        if len(each.run.stretches) > 1 and plant.source == "typed":
            yield f"Run {each.run.number} was paused. Its typed value must leave out the same minutes."


def _runs(numbers: list[int]) -> str:
    return f"run{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
