"""The keys that the alternatives add to the results. A plan that chooses none has none of them."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from calibration.alternatives.converter_bag import BagTest
from calibration.alternatives.integrated_bag import BagLedger
from calibration.alternatives.reference_point import LIMIT_PCT, ReferenceStratification
from calibration.alternatives.spike_recovery import Recovery, SpikeCheck
from calibration.alternatives.spiking import SpikeLedger, spike_warnings
from calibration.checks.ledger import Ledger
from calibration.checks.verdict import Verdict
from calibration.judge import Judge
from calibration.logbook import BagSheet, Injection

Json = dict[str, Any]


def injection_keys(judge: Judge, injection: Injection) -> Json:
    start, end = judge.stamp(injection.start), judge.stamp(injection.end)
    return {"cylinder": injection.cylinder, "path": injection.path, "start": start, "end": end}


def analyte_keys(judge: Judge, ledger: Ledger) -> Json:
    settings, keys = judge.plan.settings(ledger.name), dict[str, Any]()
    if settings.dilution_factor:
        keys["dilution_factor"] = settings.dilution_factor
    if ledger.analyte != ledger.name:
        keys["range_of"] = ledger.analyte
    if check := settings.interference:
        found = {"total": check.total, "total_pct": check.total_pct, "passed": check.passed(settings.unit)}
        keys["interference"] = check.model_dump(mode="json") | found
    if settings.converter_bag:
        keys["converter_bags"] = [
            injection_keys(judge, test.injection)
            | {"peak": test.peak, "final": test.final, "decrease_pct": test.decrease_pct, "passed": test.passed}
            for test in ledger.converter_tests
            if isinstance(test, BagTest)
        ]
    if isinstance(ledger, SpikeLedger):
        keys["spike_checks"] = [
            {"passed": each.passed, "spikes": {level: _spike(judge, one) for level, one in each.recoveries.items()}}
            for each in (*ledger.spike_checks, ledger.spiking)
            if each.recoveries
        ]
    if ledger.uncounted:
        keys["uncounted"] = [injection_keys(judge, gas) | {"why": why} for gas, why in ledger.uncounted]
    return keys


def run_keys(judge: Judge, name: str, verdict: Verdict) -> Json:
    checks, ledger = verdict.checks, judge.standing.ledgers[name]
    if checks.by_spikes:
        return {"recovery_pre_pct": _pcts(checks.spikes_before), "recovery_post_pct": _pcts(checks.spikes_after)}
    if not isinstance(ledger, BagLedger):
        return {}
    sheet, analysis = checks.run.bags.get(name, BagSheet()), ledger.analyses.get(checks.run.number)
    flows = [asdict(each) | {"time": judge.stamp(each.time)} for each in sheet.flows]
    analyzed = injection_keys(judge, analysis.injection) | {"response": analysis.value} if analysis else None
    return {"bag": asdict(sheet) | {"flows": flows, "analysis": analyzed}}


def stratification_keys(judge: Judge) -> Json:
    test = judge.standing.stratification
    if not isinstance(test, ReferenceStratification):
        return {}
    in_force = test.survey_in_force()
    surveys = [
        {
            "in_force": survey is in_force,
            "start": judge.stamp(survey.stays[0].visit.start),
            "end": judge.stamp(survey.stays[-1].visit.end),
            "calibrated": survey.calibrated,
            "stratification_pct": survey.pct,
            "points": [asdict(each) | {"normalized": each.normalized} for each in survey.comparisons],
        }
        for survey in test.surveys
    ]
    found = {"stratification_pct": in_force and in_force.pct, "stratified": in_force and in_force.stratified}
    return {"south_coast": found | {"least_points": test.least_points, "surveys": surveys}}


def warnings(judge: Judge) -> Iterator[str]:
    for name, ledger in judge.standing.ledgers.items():
        for gas, why in ledger.uncounted:
            yield f"{name}: the {gas.path} at {judge.stamp(gas.start)} does not count, as {why}."
        for checks in ledger.runs.values():
            if checks.by_spikes:
                yield from spike_warnings(name, checks, judge.verdicts(checks.run)[name].average, ledger.span)
    test = judge.standing.stratification
    if isinstance(test, ReferenceStratification) and (survey := test.survey_in_force()) and survey.stratified:
        yield f"Stratification is over {LIMIT_PCT:g} %, so Chapter X 13.6 does not accept this sampling location."


def _pcts(check: SpikeCheck | None) -> dict[str, float | None]:
    found = check.recoveries if check else {}
    return {level: found[level].pct if level in found else None for level in ("low", "high")}


def _spike(judge: Judge, recovery: Recovery) -> Json:
    spike = recovery.injection
    return injection_keys(judge, spike) | {
        "certified": recovery.certified,
        "spike_lpm": spike.spike_lpm,
        "total_lpm": spike.total_lpm,
        "native": recovery.native,
        "minutes": list(recovery.minutes),
        "spiked": recovery.spiked,
        "calculated": recovery.calculated,
        "measured": recovery.measured,
        "recovery_pct": recovery.pct,
        "passed": recovery.passed,
    }
