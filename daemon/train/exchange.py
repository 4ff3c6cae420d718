"""What passes between a train and the analyzers on its stack: O2 and CO2 one way, flow and moisture the other."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from calibration.checks.verdict import Verdict as GasVerdict
from calibration.figures import Quantity, StackFigure, StackFigures
from calibration.judge import Judge
from calibration.logbook import Run as GasRun
from calibration.trace import Trace
from methods.train.run import Run
from methods.train.sheet import GASES, Analyzed
from methods.train.verdict import Verdict
from methods.working import Unshown, Working

Spans = Iterable[tuple[float, float]]


@dataclass(frozen=True)
class Portion:
    """The readings of a gas that one range took while both a gas run and the train were sampling."""

    gas_run: int
    verdict: GasVerdict
    on_range: str
    # Its key in the verdict's readings.
    channel: str
    readings: Trace

    @property
    def mean(self) -> float:
        return float(self.readings.values.mean())

    def correct(self, mean: float, working: Working) -> float | None:
        """As the gas run would be, had this been its average."""
        share = self.verdict.shares.get(self.on_range)
        shares = {self.on_range: replace(share, average=mean)} if share else {}
        return replace(self.verdict, shares=shares).correct(mean, working, "%")


def analyzed(judge: Judge, run: Run) -> dict[str, Analyzed]:
    """Each gas over the train's own minutes. A reading is corrected by the bias checks of the gas run that holds it."""
    found = {}
    for key, species in GASES.items():
        if (name := judge.plan.measuring(species)) and (mean := _mean(judge, name, run)):
            found[key] = mean
    return found


def portions(judge: Judge, name: str, run: Run) -> Iterator[Portion]:
    """An invalid gas run gives none."""
    spans = run.stretches()
    for gas_run in judge.logbook.runs:
        if name not in gas_run.analytes or not _overlap_s(gas_run, spans):
            continue
        verdict = judge.verdicts(gas_run)[name]
        if verdict.valid is False:
            continue
        for each in judge.plan.ranges_of(name):
            channel = judge.plan.channel(name) if each == name else each
            parts = [verdict.readings[channel].between(start, end) for start, end in spans]
            times, values = [part.times for part in parts], [part.values for part in parts]
            if len(readings := Trace(np.concatenate(times), np.concatenate(values))):
                yield Portion(gas_run.number, verdict, each, channel, readings)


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
    total, count, checked = 0.0, 0, True
    for portion in portions(judge, name, run):
        mean, readings = portion.mean, len(portion.readings)
        corrected = portion.correct(mean, Unshown())
        checked = checked and bool(portion.verdict.valid) and corrected is not None
        total, count = total + readings * (mean if corrected is None else corrected), count + readings
    if not count:
        return None
    share = min(count / max(run.sampled_s(judge.now + 1 if run.sampling else inf), 1), 1.0)
    return Analyzed(total / count, judge.plan.analyte[name].basis == "wet", checked, share)
