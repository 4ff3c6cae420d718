"""Dual-range analyzers, 7E 6.2.8.1: two channels, or two segments of one scale. Each range has a ledger of its own.

The concentration alone decides which range a reading belongs to, so that nobody can pick the range that passed.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from calibration import limits
from calibration.checks import sampling
from calibration.checks.records import RunChecks
from calibration.checks.verdict import Circumstances, RangeShare, Verdict, gas_breaches, judge_run
from calibration.logbook import Logbook
from calibration.rules import Rule
from calibration.trace import Trace


def split(high: Trace, low: Trace, low_span: float) -> tuple[Trace, Trace]:
    """The readings that belong to the high range, and those that belong to the low."""
    under = low.values < low_span
    # An analyzer may give no reading at all on a range that it has overrun.
    overrun = ~np.isin(high.times, low.times) & (high.values >= low_span)
    return high.where(np.isin(high.times, low.times[~under]) | overrun), low.where(under)


def judge_both_ranges(name: str, by_range: Mapping[str, RunChecks], logbook: Logbook, at: Circumstances) -> Verdict:
    """`by_range` has the high range first."""
    plan, (high, low), main = logbook.plan, by_range, by_range[name]
    timed = filter(None, (checks.response_time for checks in by_range.values()))
    slowest = max(timed, key=lambda each: each.seconds, default=None)
    purge_s = limits.PURGE_RESPONSE_TIMES * (slowest.seconds if slowest else 0.0)
    shown_high, shown_low = (sampling.stack_trace(logbook, main.run, plan.channel(each), purge_s) for each in by_range)
    traces = dict(zip(by_range, split(shown_high, shown_low, plan.span(low)), strict=True))
    shares = {
        each: RangeShare("high range" if each == high else "low range", by_range[each], trace.mean, len(trace))
        for each, trace in traces.items()
        if trace.mean is not None
    }

    leading = max(by_range, key=lambda each: (len(traces[each]), not by_range[each].breaches))
    used = {each: by_range[each] for each in shares or [leading]}
    # One converter serves both ranges, and is tested on the high one.
    breaches = [breach for breach in main.breaches if breach.rule is Rule.CONVERTER]
    for each, checks in used.items():
        breaches += [*checks.breaches, *gas_breaches(each, checks, logbook, at.zone)]
    together = replace(
        used[leading],
        breaches=breaches,
        post=used[leading].post if all(checks.post for checks in used.values()) else None,
        response_time=slowest,
        converter_before=main.converter_before,
        converter_after=main.converter_after,
    )
    verdict = judge_run(name, together, logbook, at, traces[high].merged(traces[low]))
    return replace(verdict, shares=shares, readings={plan.channel(high): traces[high], low: traces[low]})
