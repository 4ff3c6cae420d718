"""The labelled stretches of a strip chart."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from calibration.judge import Judge
from calibration.logbook import Injection, Visit


@dataclass(frozen=True)
class Band:
    kind: Literal["gas", "purge", "point", "run"]
    label: str
    start: float
    end: float


def bands(judge: Judge, now: float) -> list[Band]:
    """In order of their starts. What is still going on ends at `now`."""
    logbook = judge.logbook
    steps = [
        *logbook.steps,
        *(gas for run in logbook.runs for gas in run.interruptions),
        logbook.injection,
        logbook.visit,
    ]
    gases = sorted((step for step in steps if isinstance(step, Injection)), key=lambda gas: gas.start)
    found = [Band("point", f"Point {step.point}", step.start, step.end) for step in steps if isinstance(step, Visit)]
    for gas, next_start in zip(gases, [*(gas.start for gas in gases[1:]), inf], strict=False):
        found.append(Band("gas", f"{gas.cylinder} {gas.path}", gas.start, gas.end))
        found.append(Band("purge", "Purge", gas.end, min(gas.end + judge.purge_s(), next_start)))
    for run in logbook.runs:
        found += [Band("run", f"Run {run.number}", each.start, each.end) for each in run.stretches]
    ended = (Band(each.kind, each.label, each.start, min(each.end, now)) for each in found)
    return sorted((each for each in ended if each.start < each.end), key=lambda each: each.start)
