"""What 7E 8.4 asks of the sampling itself: purge, time, points, data and flow."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from calibration import limits
from calibration.logbook import Logbook, Run
from calibration.rules import Breach, Rule
from calibration.trace import Floats, Trace
from methods.limits import at_least, at_most

UNNAMED_POINT = ""


def stack_trace(logbook: Logbook, run: Run, channel: str, purge_s: float) -> Trace:
    """The run's readings of stack gas: none from a pause, from calibration gas, or from a purge."""
    trace = logbook.chart.trace(channel, run.start, run.end)
    times = trace.times
    keep = np.zeros(len(trace), dtype=bool)
    for stretch in run.stretches:
        purged = stretch.sampling_since + purge_s if stretch.sampling_since < inf else stretch.start
        keep |= (times >= max(stretch.start, purged)) & (times < stretch.end)
    flowing = [logbook.injection] if logbook.injection and run is logbook.run else []
    for gas in run.interruptions + flowing:
        keep &= (times < gas.start) | (times >= gas.end + purge_s)
    return trace.where(keep)


def sampling_minutes(run: Run, times: Floats) -> NDArray[np.int64]:
    """For each time, which 60 s of sampling it falls in, counted from the run's start with pauses left out."""
    return np.asarray(np.floor(_sampled_s(run, times) / 60 + 1e-9), dtype=np.int64)


def _sampled_s(run: Run, times: Floats) -> Floats:
    return np.asarray(sum(np.clip(times, each.start, each.end) - each.start for each in run.stretches))


def minute_means(run: Run, trace: Trace) -> dict[int, float]:
    minutes = sampling_minutes(run, trace.times)
    counts, sums = np.bincount(minutes), np.bincount(minutes, trace.values)
    return {int(minute): float(sums[minute] / counts[minute]) for minute in np.flatnonzero(counts)}


def time_at_points(run: Run, now: float) -> dict[str, float]:
    """Sampling time by point. A run that names none has one."""
    marks = [(run.start, UNNAMED_POINT), *run.moves, (now, UNNAMED_POINT)]
    seconds: dict[str, float] = {}
    for (start, name), (end, _) in pairwise(marks):
        seconds[name] = seconds.get(name, 0.0) + run.sampled_s(end) - run.sampled_s(start)
    if run.moves:
        # Naming the first point a little after the start does not make the time before it another point.
        unnamed = seconds.pop(UNNAMED_POINT)
        if unnamed < max(seconds.values()) / 2 or unnamed == 0:
            seconds[run.moves[0][1]] += unnamed
        else:
            seconds = {UNNAMED_POINT: unnamed, **seconds}
    return seconds


def purge_breach(name: str, sampling_since: float, start: float, response_s: float) -> Breach | None:
    purge_s = limits.PURGE_RESPONSE_TIMES * response_s
    if sampling_since == inf:
        return Breach(Rule.PURGE, f"{name}: the system was not switched to sample")
    if not at_least(start - sampling_since, purge_s):
        return Breach(Rule.PURGE, f"{name}: purged for {start - sampling_since:.0f} s of {purge_s:.0f} s")
    return None


def duration_breaches(
    name: str, run: Run, end: float, *, run_minutes: float, points_required: int, response_s: float
) -> Iterator[Breach]:
    """The rules that are settled by when a run ends."""
    sampled_s = run.sampled_s(end)
    if not at_least(sampled_s, run_minutes * 60):
        yield Breach(Rule.RUN_TOO_SHORT, f"Sampled for {sampled_s:.0f} s of {run_minutes * 60:.0f} s")
    least_s = limits.POINT_RESPONSE_TIMES * response_s
    stays = list(time_at_points(run, end).values())
    if points_required == 1:
        if not at_least(sampled_s, least_s):
            yield Breach(Rule.POINT_TIME, f"{name}: sampled for less than {least_s:.0f} s")
        return
    sampled = sum(at_least(stay, least_s) for stay in stays)
    if sampled < points_required:
        cause = f"{name}: {sampled} of {points_required} points sampled for at least {least_s:.0f} s"
        yield Breach(Rule.STRATIFICATION, cause)
    mean_s = fmean(stays)
    tolerance_s = max(limits.EQUAL_TIME_PCT / 100 * mean_s, limits.EQUAL_TIME_S)
    if any(not at_most(abs(stay - mean_s), tolerance_s) or not at_least(stay, least_s) for stay in stays):
        yield Breach(Rule.POINT_TIME, f"{name}: time at a point ran from {min(stays):.0f} to {max(stays):.0f} s")


def gap_breach(name: str, run: Run, trace: Trace, now: float) -> Breach | None:
    """8.4: at least one valid reading in each minute."""
    whole_minutes = int(run.sampled_s(now) / 60 + 1e-9)
    counts = np.bincount(sampling_minutes(run, trace.times), minlength=whole_minutes)
    if empty := np.flatnonzero(counts[:whole_minutes] == 0).tolist():
        more = f" and {len(empty) - 1} more" if len(empty) > 1 else ""
        return Breach(Rule.DATA_GAP, f"{name}: no valid reading in minute {empty[0] + 1}{more}")
    if run.end < inf and not len(trace):
        return Breach(Rule.DATA_GAP, f"{name}: no valid reading")
    return None


def flow_breach(run: Run, flow: Trace, reference: float, now: float) -> Breach | None:
    """Judged on the mean of any 60 s of sampling, since a flow meter's single readings jitter."""
    sampled = _sampled_s(run, flow.times)
    # A run shorter than a minute is judged whole, once it has ended.
    whole = np.flatnonzero(sampled <= max(run.sampled_s(now) - 60, -1 if run.end == inf else sampled[0]))
    ends, sums = sampled.searchsorted(sampled[whole] + 60 - 1e-6), np.append(0, np.cumsum(flow.values - reference))
    strays = (sums[ends] - sums[whole]) / (ends - whole)
    if not len(strays) or at_most(float(np.abs(strays).max()), limits.SAMPLE_FLOW_PCT / 100 * abs(reference)):
        return None
    worst = int(np.abs(strays).argmax())
    mean, minute = reference + strays[worst], int(sampled[worst] / 60) + 1
    cause = f"Sample flow was {mean:.3g} for 60 s from minute {minute}, and {reference:.3g} in the response test"
    return Breach(Rule.SAMPLE_FLOW, cause)
