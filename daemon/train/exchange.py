"""What passes between a train and the analyzers on its stack: O2 and CO2 one way, flow and moisture the other."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import inf

import numpy as np

from calibration.checks.verdict import Verdict as GasVerdict
from calibration.figures import Quantity, StackFigure, StackFigures
from calibration.judge import Judge
from calibration.logbook import Run as GasRun
from methods.train.run import Run
from methods.train.sheet import GASES, Analyzed
from methods.train.verdict import Verdict

Spans = Iterable[tuple[float, float]]


def analyzed(judge: Judge, run: Run) -> dict[str, Analyzed]:
    """Each gas over the train's own minutes. A reading is corrected by the bias checks of the gas run that holds it."""
    found = {}
    for key, species in GASES.items():
        if (name := judge.plan.measuring(species)) and (mean := _mean(judge, name, run)):
            found[key] = mean
    return found


def stack_of_gas_runs(judge: Judge, verdicts: Mapping[str, list[Verdict]]) -> dict[int, StackFigures]:
    """By gas run: the flow and moisture of the train runs that overlap it, each weighted by its overlap."""
    found: dict[int, StackFigures] = {}
    for gas_run in judge.logbook.runs:
        overlapping = [
            (f"{name} run {verdict.run.number}", verdict, seconds)
            for name, of_train in verdicts.items()
            for verdict in of_train
            if verdict.flow_valid is not False and (seconds := _overlap_s(gas_run, verdict.run.stretches(), judge.now))
        ]
        if overlapping:
            found[gas_run.number] = {key: _figure(key, overlapping) for key in ("flow_dscfm", "moisture_pct")}
    return found


def _figure(key: str, overlapping: list[tuple[str, Verdict, float]]) -> StackFigure:
    source = "train " + " and ".join(label for label, _, _ in overlapping)
    values = [each.worked.results[key] for _, each, _ in overlapping if each.flow_valid and each.worked.results]
    if len(values) < len(overlapping):
        return StackFigure(Quantity(None, None, f"the results of {source}"), source)
    weights = [seconds for *_, seconds in overlapping]
    weighted = sum(value * weight for value, weight in zip(values, weights, strict=True)) / sum(weights)
    return StackFigure(Quantity(weighted if len(values) > 1 else values[0]), source)


def _overlap_s(gas_run: GasRun, spans: Spans, now: float = inf) -> float:
    return sum(
        max(min(stretch.end, end, now) - max(stretch.start, start), 0.0)
        for start, end in spans
        for stretch in gas_run.stretches
    )


def _mean(judge: Judge, name: str, run: Run) -> Analyzed | None:
    spans, total, count, checked = run.stretches(), 0.0, 0, True
    for gas_run in judge.logbook.runs:
        if name not in gas_run.analytes or not _overlap_s(gas_run, spans):
            continue
        verdict = judge.verdicts(gas_run)[name]
        if verdict.valid is False:
            continue
        for each in judge.plan.ranges_of(name):
            trace = verdict.readings[judge.plan.channel(name) if each == name else each]
            values = np.concatenate([trace.between(start, end).values for start, end in spans])
            if len(values):
                mean = float(values.mean())
                corrected = _corrected(verdict, each, mean)
                checked = checked and bool(verdict.valid) and corrected is not None
                total, count = total + len(values) * (mean if corrected is None else corrected), count + len(values)
    if not count:
        return None
    share = min(count / max(run.sampled_s(judge.now + 1 if run.sampling else inf), 1), 1.0)
    return Analyzed(total / count, judge.plan.analyte[name].basis == "wet", checked, share)


def _corrected(verdict: GasVerdict, on_range: str, mean: float) -> float | None:
    """As the gas run would be, had this been its average."""
    shares = {name: replace(share, average=mean) for name, share in verdict.shares.items() if name == on_range}
    return replace(verdict, average=mean, shares=shares).corrected
