"""Method 10 integrated sampling, 8.4.2: a bag is filled over the run, and analyzed afterwards.

The analyzer's checks bracket the analysis of the bag, as they would bracket a continuous run.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf, sqrt
from statistics import fmean

from calibration.checks import sampling
from calibration.checks.ledger import Ledger, ReadResponse
from calibration.checks.records import RunChecks
from calibration.checks.verdict import Circumstances, Verdict, gas_breaches
from calibration.logbook import BagSheet, Injection, Logbook, Run, SampleBag, Step
from calibration.rules import Breach, Rule
from methods.limits import at_most

# 8.4.2 asks for a rate proportional to the velocity, and gives no tolerance. Past ours, it warns.
PROPORTIONAL_PCT = 10.0


@dataclass(frozen=True)
class Analysis:
    injection: SampleBag
    value: float


class BagLedger(Ledger):
    def __init__(self, name: str, logbook: Logbook, read_response: ReadResponse, steps: Iterable[Step]) -> None:
        # By run number.
        self.analyses: dict[int, Analysis] = {}
        self._filled: dict[int, Run] = {}
        super().__init__(name, logbook, read_response, steps)

    @property
    def unread(self) -> list[Run]:
        """The runs whose bags are still to be analyzed."""
        ended = (run for run in self._filled.values() if run.end < inf and not run.void_reason)
        return [run for run in ended if run.number not in self.analyses]

    def reads(self, injection: Injection) -> bool:
        return (isinstance(injection, SampleBag) and injection.analyte == self.name) or super().reads(injection)

    def _take(self, step: Step) -> None:
        match step:
            case Run() if self.name in step.analytes:
                self._filled[step.number] = step
            case SampleBag() if step.analyte == self.name:
                self._analyze(step)
            case _:
                super()._take(step)

    def _analyze(self, bag: SampleBag) -> None:
        if bag.run not in self._filled or self._filled[bag.run].end > bag.start:
            self.uncounted.append((bag, f"run {bag.run} had filled no bag"))
        elif bag.run in self.analyses:
            self.uncounted.append((bag, "the first analysis of a bag stands"))
        elif (value := self._read_response(self.name, bag, self.adjusted_at)) is None:
            self.unsettled.append(bag)
        else:
            self.analyses[bag.run] = Analysis(bag, value)
            self._start_run(self._filled[bag.run])


def judge_bag(ledger: BagLedger, run: Run, logbook: Logbook, at: Circumstances) -> Verdict:
    plan, name = logbook.plan, ledger.name
    checks = ledger.runs.get(run.number) or RunChecks(run, None, None, None, None, [])
    analysis, sheet = ledger.analyses.get(run.number), run.bags.get(name, BagSheet())
    breaches = [*checks.breaches, *gas_breaches(name, checks, logbook, at.zone), *at.breaches]
    if run.void_reason:
        breaches.append(Breach(Rule.VOIDED, f"Voided: {run.void_reason}"))
    if sheet.leak_tested is False:
        breaches.append(Breach(Rule.BAG_LEAK, f"{name}: the bag had not passed a leak test"))
    if run.end < inf:
        breaches += sampling.duration_breaches(
            name, run, run.end, run_minutes=plan.run_minutes, points_required=at.points_required, response_s=0
        )
    if analysis and not at_most(analysis.value, ledger.span):
        cause = f"{name}: the bag's {analysis.value:.4g} is above the span of {ledger.span:g}"
        breaches.append(Breach(Rule.OVER_SPAN, cause))
    if logbook.closed and not analysis and not breaches:
        breaches.append(Breach(Rule.BAG, f"{name}: the test was closed before the bag was analyzed"))
    if logbook.closed and not checks.post and not breaches:
        breaches.append(Breach(Rule.POST_RUN_BIAS, f"{name}: the test was closed before the check after the bag"))
    awaiting = ["bag"] * (analysis is None) + ["post-run-bias"] * (checks.post is None)
    warnings = [f"{name}, run {run.number}: {each}" for each in _warnings(sheet)] if analysis else []
    value = analysis.value if analysis else None
    return Verdict(checks, {}, value, int(bool(analysis)), None, breaches, awaiting, warnings, co2_pct=sheet.co2_pct)


def _warnings(sheet: BagSheet) -> Iterator[str]:
    if sheet.leak_tested is None:
        yield "no leak test of the bag is recorded (Method 10, 6.2.5)."
    if not sheet.flows:
        yield "no sampling rate is recorded (Method 10, Table 10-1)."
    # Velocity goes as the square root of ΔP.
    ratios = [each.rate_lpm / sqrt(each.dp_inh2o) for each in sheet.flows if each.dp_inh2o]
    if ratios and not at_most(worst := max(abs(each / fmean(ratios) - 1) for each in ratios) * 100, PROPORTIONAL_PCT):
        yield f"the sampling rate strayed {worst:.0f} % from proportion to the velocity (Method 10, 8.4.2)."
