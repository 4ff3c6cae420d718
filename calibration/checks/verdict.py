"""The verdict on one analyte's run."""

from collections.abc import Iterator
from dataclasses import dataclass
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
from methods.working import Working


@dataclass(frozen=True)
class Verdict:
    checks: RunChecks
    # By channel: those that the averages are of.
    readings: dict[str, Trace]
    average: float | None
    count: int
    no_average: float | None
    breaches: list[Breach]
    # The checks that are still to come.
    awaiting: list[str]
    warnings: list[str]

    @property
    def valid(self) -> bool | None:
        return False if self.breaches else None if self.awaiting else True

    def correct(self, average: float | None, working: Working, unit: str) -> float | None:
        """7E 12.6. None without both checks, or if they leave no slope to correct by."""
        pre, post = (check.responses if check else {} for check in (self.checks.pre, self.checks.post))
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

    @property
    def corrected(self) -> float | None:
        return self.correct(self.average, Working(), "")


def judge_run(
    name: str, checks: RunChecks, logbook: Logbook, *, points_required: int, zone: tzinfo, now: float
) -> Verdict:
    plan, run = logbook.plan, checks.run
    analyte, span, ended = plan.analyte[name], plan.span(name), run.end < inf
    response_s = checks.response_time.seconds if checks.response_time else 0.0
    purge_s = limits.PURGE_RESPONSE_TIMES * response_s
    trace = sampling.stack_trace(logbook, run, plan.channel(name), purge_s)
    average, warnings = trace.mean, []

    found: list[Breach | None] = [*checks.breaches, *_gas_breaches(name, checks, logbook, zone)]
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
            points_required=points_required,
            response_s=response_s,
        )
        if average is not None and not at_most(average, span):
            found.append(Breach(Rule.OVER_SPAN, f"{name}: the average of {average:.4g} is above the span of {span:g}"))
        elif any(not at_most(mean, span) for mean in sampling.minute_means(run, trace).values()):
            warnings.append(f"{name}: a minute of run {run.number} is above the span (7E 9.0 suggests none).")
        if average is not None and not analyte.is_diluent and average < limits.EMISSIONS_GOAL_PCT / 100 * span:
            warnings.append(f"{name}: run {run.number} is under 20 % of the span (7E 3.4 sets that as a goal).")
    if run.interruptions:
        warnings.append(f"Calibration gas flowed in run {run.number}. It and its purge are left out of the average.")
    if logbook.closed and checks.post is None and not any(found):
        found.append(Breach(Rule.POST_RUN_BIAS, f"{name}: the test was closed before the post-run check"))

    if plan.sample_flow_channel and checks.response_time:
        flow = sampling.stack_trace(logbook, run, plan.sample_flow_channel, purge_s)
        if checks.response_time.sample_flow is not None and len(flow):
            found.append(sampling.flow_breach(run, flow, checks.response_time.sample_flow, now))
        elif ended:
            warnings.append(f"Sample flow could not be checked in run {run.number}: its channel had no reading.")

    awaiting = ["post-run-bias"] if checks.post is None else []
    if analyte.converter and checks.converter is None:
        awaiting.append("converter")
    readings, no_average = {plan.channel(name): trace}, None
    if analyte.no_channel:
        readings[analyte.no_channel] = sampling.stack_trace(logbook, run, analyte.no_channel, purge_s)
        no_average = readings[analyte.no_channel].mean
    breaches = list(dict.fromkeys(filter(None, found)))
    return Verdict(checks, readings, average, len(trace), no_average, breaches, awaiting, warnings)


def _gas_breaches(name: str, checks: RunChecks, logbook: Logbook, zone: tzinfo) -> Iterator[Breach]:
    plan = logbook.plan
    # A plan with such gases is refused, but a correction can reveal one.
    for mistake in gas_range_mistakes(plan, name):
        yield Breach(Rule.GAS_RANGE, f"{name}: {mistake.detail.split(' (7E')[0]}")
    behind = filter(None, (checks.calibration, checks.pre, checks.post))
    injections = [response.injection for check in behind for response in check.responses.values()]
    for injection in [*injections, *([checks.converter.injection] if checks.converter else [])]:
        if plan.expired(injection.cylinder, datetime.fromtimestamp(injection.start, zone).date()):
            expires = plan.cylinder[injection.cylinder].expires
            yield Breach(Rule.CYLINDER_EXPIRED, f"Cylinder {injection.cylinder} expired on {expires}")
