"""The verdict on one analyte's run."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from math import inf

from calibration import limits
from calibration.checks import sampling
from calibration.checks.records import RunChecks
from calibration.logbook import Logbook
from calibration.plan_check import gas_range_mistakes
from calibration.rules import Breach, Rule
from calibration.trace import Trace
from methods.concentration import bias_corrected
from methods.limits import at_most
from methods.working import Unshown, Working


@dataclass(frozen=True)
class Circumstances:
    """What bears on every analyte of a run alike."""

    points_required: int
    breaches: list[Breach]
    zone: tzinfo
    now: float


@dataclass(frozen=True)
class RangeShare:
    """The part of a run that one of two ranges measured."""

    # `high range` or `low range`.
    label: str
    checks: RunChecks
    average: float
    count: int

    def correct(self, working: Working, unit: str) -> float | None:
        return _bias_corrected(self.checks, self.average, working.about(self.label), unit)


@dataclass(frozen=True)
class Verdict:
    checks: RunChecks
    # By channel, or by the name of a low range: those that the averages are of.
    readings: dict[str, Trace]
    average: float | None
    count: int
    no_average: float | None
    breaches: list[Breach]
    # The checks that are still to come.
    awaiting: list[str]
    warnings: list[str]
    # Of a dual-range analyzer: each range that the run used.
    shares: dict[str, RangeShare] = field(default_factory=dict)
    # Of an integrated bag, for Eq. 10-1.
    co2_pct: float | None = None

    @property
    def valid(self) -> bool | None:
        return False if self.breaches else None if self.awaiting else True

    def correct(self, average: float | None, working: Working, unit: str) -> float | None:
        """Spikes give nothing to correct by. Two ranges are each corrected by their own checks, and then weighted."""
        if self.checks.by_spikes:
            return average
        if not self.shares:
            return _bias_corrected(self.checks, average, working, unit)
        values = [share.correct(working, unit) for share in self.shares.values()]
        if len(values) == 1 or values[0] is None or values[1] is None:
            return values[0] if len(values) == 1 else None
        high, low = (share.count for share in self.shares.values())
        equation = "({C_high} × {n_high} + {C_low} × {n_low}) / ({n_high} + {n_low})"
        numbers = {"C_high": values[0], "n_high": high, "C_low": values[1], "n_low": low}
        both = (values[0] * high + values[1] * low) / (high + low)
        return working.show("both ranges", "7E 6.2.8.1", equation, both, unit, **numbers)

    def undrifted(self) -> "Verdict":
        """As if each post-run check were to repeat its pre-run check."""
        shares = {name: replace(each, checks=_repeated(each.checks)) for name, each in self.shares.items()}
        return replace(self, checks=_repeated(self.checks), shares=shares)

    @property
    def corrected(self) -> float | None:
        return self.correct(self.average, Unshown(), "")


def _repeated(checks: RunChecks) -> RunChecks:
    return replace(checks, post=checks.pre)


def _bias_corrected(checks: RunChecks, average: float | None, working: Working, unit: str) -> float | None:
    """7E 12.6. None without both checks, or if they leave no slope to correct by."""
    pre, post = (check.responses if check else {} for check in (checks.pre, checks.post))
    if average is None or len(pre) < 2 or len(post) < 2:
        return None
    low, upscale = (
        working.show(
            f"mean {level} response, {symbol}",
            "7E 12.1",
            "({initial} + {final}) / 2",
            (pre[level].value + post[level].value) / 2,
            unit,
            initial=pre[level].value,
            final=post[level].value,
        )
        for level, symbol in (("low", "C_O"), ("upscale", "C_M"))
    )
    if upscale <= low:
        return None
    low_gas, upscale_gas = pre["low"].certified, pre["upscale"].certified
    source, equation = (
        ("Eq. 7E-5a", "({C_Avg} − {C_M}) × ({C_MA} − {C_OA}) / ({C_M} − {C_O}) + {C_MA}")
        if low_gas
        else ("Eq. 7E-5b", "({C_Avg} − {C_O}) × {C_MA} / ({C_M} − {C_O})")
    )
    value = bias_corrected(
        average, low_response=low, upscale_response=upscale, low_gas=low_gas, upscale_gas=upscale_gas
    )
    numbers = {"C_Avg": average, "C_O": low, "C_M": upscale, "C_OA": low_gas, "C_MA": upscale_gas}
    return working.show("corrected for bias", source, equation, value, unit, **numbers)


def judge_run(name: str, checks: RunChecks, logbook: Logbook, at: Circumstances, trace: Trace | None = None) -> Verdict:
    """`trace` is the run's readings, where they are not simply those of the analyte's channel."""
    plan, run, now = logbook.plan, checks.run, at.now
    analyte, span, ended = plan.analyte[name], plan.span(name), run.end < inf
    response_s = checks.response_time.seconds if checks.response_time else 0.0
    purge_s = limits.PURGE_RESPONSE_TIMES * response_s
    trace = sampling.stack_trace(logbook, run, plan.channel(name), purge_s) if trace is None else trace
    average, warnings = trace.mean, []

    found: list[Breach | None] = [*checks.breaches, *gas_breaches(name, checks, logbook, at.zone), *at.breaches]
    found += [sampling.purge_breach(name, each.sampling_since, each.start, response_s) for each in run.stretches]
    found.append(sampling.gap_breach(name, run, trace, min(now, run.end)))
    if run.void_reason:
        found.append(Breach(Rule.VOIDED, f"Voided: {run.void_reason}"))
    if ended:
        found += sampling.duration_breaches(
            name,
            run,
            run.end,
            run_minutes=plan.run_minutes,
            points_required=at.points_required,
            response_s=response_s,
        )
        if average is not None and not at_most(average, span):
            found.append(Breach(Rule.OVER_SPAN, f"{name}: the average of {average:.4g} is above the span of {span:g}"))
        elif any(not at_most(mean, span) for mean in sampling.minute_means(run, trace).values()):
            warnings.append(f"{name}: a minute of run {run.number} is above the span (7E 9.0 suggests none).")
        goal = limits.EMISSIONS_GOAL_PCT / 100 * min(map(plan.span, plan.ranges_of(name)))
        if average is not None and not analyte.is_diluent and average < goal:
            warnings.append(f"{name}: run {run.number} is under 20 % of the span (7E 3.4 sets that as a goal).")
    if run.interruptions:
        warnings.append(f"Calibration gas flowed in run {run.number}. It and its purge are left out of the average.")
    closing, unchecked = (
        (Rule.SPIKE if checks.by_spikes else Rule.POST_RUN_BIAS),
        not (checks.post or checks.spikes_after),
    )
    if logbook.closed and unchecked and not any(found):
        found.append(Breach(closing, f"{name}: the test was closed before the post-run check"))

    if plan.sample_flow_channel and checks.response_time:
        flow = sampling.stack_trace(logbook, run, plan.sample_flow_channel, purge_s)
        if checks.response_time.sample_flow is not None and len(flow):
            found.append(sampling.flow_breach(run, flow, checks.response_time.sample_flow, now))
        elif ended:
            warnings.append(f"Sample flow could not be checked in run {run.number}: its channel had no reading.")

    awaiting = [closing.code] if unchecked else []
    if analyte.converter and checks.converter is None:
        awaiting.append("converter")
    readings, no_average = {plan.channel(name): trace}, None
    if analyte.no_channel:
        readings[analyte.no_channel] = sampling.stack_trace(logbook, run, analyte.no_channel, purge_s)
        no_average = readings[analyte.no_channel].mean
    breaches = list(dict.fromkeys(filter(None, found)))
    return Verdict(checks, readings, average, len(trace), no_average, breaches, awaiting, warnings)


def gas_breaches(name: str, checks: RunChecks, logbook: Logbook, zone: tzinfo) -> Iterator[Breach]:
    plan = logbook.plan
    # A plan with such gases is refused, but a correction can reveal one.
    for mistake in gas_range_mistakes(plan, name):
        yield Breach(Rule.GAS_RANGE, f"{name}: {mistake.detail.split(' (7E')[0]}")
    for injection in checks.injections:
        if plan.expired(injection.cylinder, datetime.fromtimestamp(injection.start, zone).date()):
            expires = plan.cylinder[injection.cylinder].expires
            yield Breach(Rule.CYLINDER_EXPIRED, f"Cylinder {injection.cylinder} expired on {expires}")
