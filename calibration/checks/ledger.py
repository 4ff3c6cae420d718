"""The state machine of Method 7E for one analyte, or one range of it.

no calibration ──low, mid and high pass──▶ initial bias due ──upscale, then low, pass──▶ ready
      ▲                                                                                  │  ▲
      │  any failed response, failed drift, or adjustment                      run starts▼  │both pass
      └─────────────────────────────────────────────────────────────────────── post-run check due

Dilution systems, dynamic spiking and integrated bags each vary it in a subclass, in `calibration.alternatives`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import inf

from calibration import limits
from calibration.alternatives.converter_bag import BagTest, read_bag
from calibration.checks import response_time
from calibration.checks.records import BiasCheck, Check, ConverterTest, Response, ResponseTime, RunChecks
from calibration.logbook import Adjustment, ConverterBag, Injection, Logbook, Run, Step
from calibration.plan import LEVELS, Level
from calibration.rules import Breach, Rule
from calibration.trace import Trace

# The stable reading of an analyte in an injection, from its readings since a time.
ReadResponse = Callable[[str, Injection, float], float | None]


@dataclass(frozen=True)
class Target:
    """What an injection would be held against, if it ended now."""

    check: str
    level: str
    certified: float
    reference: float
    limit_pct: float
    direct: Injection | None = None


class Ledger:
    checked_by_bias = True

    def __init__(self, name: str, logbook: Logbook, read_response: ReadResponse, steps: Iterable[Step]) -> None:
        self.name, self.analyte, self._logbook = name, logbook.plan.analyte_of(name), logbook
        self._plan, self._chart, self._read_response = logbook.plan, logbook.chart, read_response
        self._analyte = logbook.plan.settings(name)
        self.span = logbook.plan.span(name)

        self.calibration_tests: list[Check] = []
        self.bias_checks: list[BiasCheck] = []
        self.converter_tests: list[ConverterTest | BagTest] = []
        self.runs: dict[int, RunChecks] = {}
        self.unsettled: list[Injection] = []
        # Bags and spikes that fell short of their procedure, and how.
        self.uncounted: list[tuple[Injection, str]] = []
        self.failures: list[str] = []

        # The last test that passed. It stays the reference for a post-run check even once a new one is due.
        self.calibration: Check | None = None
        self.calibration_due: str | None = "no calibration error test has passed"
        self.response_time: ResponseTime | None = None
        self.initial_bias_due = True
        self.last_check: BiasCheck | None = None
        self.runs_since_check = 0
        self.waiting: list[RunChecks] = []
        self.direct, self.system = Check(), BiasCheck()
        self.adjusted_at = -inf
        self._after_upscale: list[Injection] = []

        for step in steps:
            self._take(step)

    @property
    def runs_per_check(self) -> int:
        """8.5, and 40 CFR 75.22(a)(5)(v)."""
        return limits.RATA_RUNS_PER_CHECK if self._plan.purpose == "rata" else 1

    @property
    def converter(self) -> ConverterTest | BagTest | None:
        return self.converter_tests[-1] if self.converter_tests else None

    def target(self, cylinder: str, path: str) -> Target | None:
        """None if that gas, by that path, counts for nothing now."""
        if path == "direct":
            return self._calibration_target(cylinder)
        return self._bias_target(cylinder) if path == "system" else None

    def reads(self, injection: Injection) -> bool:
        """Whether its stable reading would count."""
        return self.target(injection.cylinder, injection.path) is not None

    def bars_to_a_run(self) -> list[Breach]:
        """What a run that started now would lack."""
        breaches = []
        interference = self._analyte.interference
        if interference and self.checked_by_bias and not interference.passed(self._analyte.unit):
            cause = f"{self.name}: the interferences add up to {interference.total_pct:.2f} % of span"
            breaches.append(Breach(Rule.INTERFERENCE, cause))
        if self.calibration_due:
            breaches.append(Breach(Rule.CALIBRATION_ERROR, f"{self.name}: {self.calibration_due}"))
        breaches += self._system_bars()
        if self.converter and not self.converter.passed:
            breaches.append(Breach(Rule.CONVERTER, f"{self.name}: {self.converter.finding}"))
        return breaches

    def _system_bars(self) -> list[Breach]:
        if self.last_check is None:
            cause = "no bias check since its calibration"
        elif not self.last_check.passed:
            cause = "the last bias check failed"
        elif self.runs_since_check >= self.runs_per_check:
            cause = "no bias check since the last run"
        else:
            return []
        return [Breach(Rule.PRE_RUN_BIAS, f"{self.name}: {cause}")]

    def _calibration_target(self, cylinder: str) -> Target | None:
        for level in LEVELS:
            if cylinder == self._analyte.cylinder(level):
                certified = self._plan.gas(self.name, level)
                return Target("calibration-error", level, certified, certified, limits.CALIBRATION_ERROR_PCT)
        if cylinder == self._analyte.converter and not self._analyte.converter_bag:
            certified = self._plan.holds(cylinder, "NO2")
            return Target("converter", "NO2", certified, certified, 100 - limits.CONVERTER_EFFICIENCY_PCT)
        return None

    def _bias_target(self, cylinder: str) -> Target | None:
        roles: dict[str, Level] = {"low": "low", "upscale": self._analyte.upscale}
        if self.calibration and (self.waiting or not self.calibration_due):
            for role, level in roles.items():
                if cylinder == self._analyte.cylinder(level):
                    direct = self.calibration.responses[level]
                    return Target("bias", role, direct.certified, direct.value, limits.BIAS_PCT, direct.injection)
        return None

    def _take(self, step: Step) -> None:
        match step:
            case ConverterBag() if step.analyte == self.name:
                self._converter_bag(step)
            case Injection():
                self._inject(step)
            case Adjustment() if step.analyte == self.analyte:
                self._adjust(step)
            case Run() if self.analyte in step.analytes:
                self._start_run(step)

    def _inject(self, injection: Injection) -> None:
        if "upscale" in self.system.responses:
            self._after_upscale.append(injection)
        target = self.target(injection.cylinder, injection.path)
        if target is None:
            return
        value = self._read_response(self.name, injection, self.adjusted_at)
        if value is None:
            self.unsettled.append(injection)
        elif target.check == "converter":
            self._converter_response(ConverterTest(injection, target.certified, value))
        else:
            against = (target.reference, self.span, target.limit_pct, target.direct, self._analyte.dilution_factor)
            response = Response(injection, target.certified, value, *against)
            respond = self._system_response if target.check == "bias" else self._direct_response
            respond(target.level, response)

    def _direct_response(self, level: str, response: Response) -> None:
        """8.2.3."""
        if response.passed and self.calibration and not self.calibration_due and self._calibration_unused():
            self.calibration.responses[level] = response
            return
        test = self.direct
        test.responses[level] = response
        if not response.passed:
            test.passed = False
            self.calibration_tests.append(test)
            self._fail(f"its {level} calibration error was {response.error_pct:+.2f} % of span")
        elif len(test.responses) == len(LEVELS):
            test.passed = True
            self.calibration_tests.append(test)
            self.calibration, self.calibration_due = test, None
            self.initial_bias_due, self.last_check = True, None
            self.direct, self.system = Check(), BiasCheck()

    def _calibration_unused(self) -> bool:
        """Until something rests on a test, a repeated gas updates it and does not begin another."""
        rests_on_it = any(run.calibration is self.calibration for run in self.runs.values())
        return self.initial_bias_due and not self.system.responses and not rests_on_it

    def _system_response(self, level: str, response: Response) -> None:
        """8.2.5 and 8.5."""
        check = self.system
        if not response.passed:
            check.responses[level] = response
            self._close_check(check, passed=False)
            for waiting in self._release_waiting(check):
                cause = f"{self.name}: the post-run {level} bias was {response.error_pct:+.2f} % of span"
                waiting.breaches.append(Breach(Rule.POST_RUN_BIAS, cause))
            self._fail(f"its {level} bias was {response.error_pct:+.2f} % of span")
            return
        if self.initial_bias_due and level == "low" and "upscale" not in check.responses:
            return
        # After a run the first response stands, so that drift cannot be repeated away.
        if not (self.waiting and level in check.responses):
            check.responses[level] = response
            if level == "upscale":
                self._after_upscale = []
        if len(check.responses) < 2:
            return
        if self.initial_bias_due:
            check.response_time = self.response_time = self._time_response(check)
            self.initial_bias_due = False
        self._close_check(check, passed=True)
        drifts = [each for run in self._release_waiting(check) for each in run.drift.items()]
        if failed := [(level, drift) for level, drift in drifts if not drift.passed]:
            # 8.5(2): the run stands, but the next one needs a new calibration.
            self._fail(f"its {failed[0][0]} drift was {failed[0][1].pct:.2f} % of span")

    def _close_check(self, check: BiasCheck, *, passed: bool) -> None:
        check.passed = passed
        self.bias_checks.append(check)
        self.last_check, self.runs_since_check, self.system = check, 0, BiasCheck()

    def _release_waiting(self, check: BiasCheck) -> list[RunChecks]:
        released, self.waiting = self.waiting, []
        for waiting in released:
            waiting.post = check
        return released

    def _converter_bag(self, bag: ConverterBag) -> None:
        """16.2.2. Until the bag's gas has flushed it, the analyzer shows whatever came before."""
        purge_s = limits.PURGE_RESPONSE_TIMES * self.response_time.seconds if self.response_time else 0.0
        found = read_bag(bag, self._trace(bag), self.span, max(purge_s, self._plan.dead_time_s))
        if self.calibration_due:
            self.uncounted.append((bag, "no calibration error test was in force"))
        elif isinstance(found, str):
            self.uncounted.append((bag, found))
        else:
            self._converter_response(found)

    def _converter_response(self, test: ConverterTest | BagTest) -> None:
        """8.2.4: a failure voids everything since the last pass."""
        self.converter_tests.append(test)
        if not test.passed:
            self.failures.append(f"{self.name}: {test.finding}")
        for run in self.runs.values():
            if run.converter_after is None:
                run.converter_after = test
                if not test.passed:
                    run.breaches.append(Breach(Rule.CONVERTER, f"{self.name}: {test.finding}"))

    def _adjust(self, adjustment: Adjustment) -> None:
        """8.5: nothing may be adjusted between a run's start and the end of its post-run check."""
        for waiting in self.waiting:
            waiting.breaches.append(Breach(Rule.ADJUSTMENT, f"{self.name} was adjusted before its post-run check"))
        self.waiting, self.adjusted_at = [], adjustment.time
        self._recalibrate("it was adjusted")

    def _start_run(self, run: Run) -> None:
        breaches = self.bars_to_a_run()
        overdue = self.runs_since_check >= self.runs_per_check
        if overdue:
            for waiting in self.waiting:
                cause = f"{self.name}: run {run.number} started before this run's bias check"
                waiting.breaches.append(Breach(Rule.POST_RUN_BIAS, cause))
            self.waiting = []
        pre = None if overdue else self.last_check
        checks = RunChecks(run, self.calibration, pre, self.response_time, self.converter, breaches)
        self.runs[run.number] = checks
        self.waiting.append(checks)
        self.runs_since_check += 1
        self.system = BiasCheck()

    def _fail(self, cause: str) -> None:
        self.failures.append(f"{self.name}: {cause}")
        self._recalibrate(cause)

    def _recalibrate(self, cause: str) -> None:
        self.calibration_due = f"{cause}, so a new calibration error test is due"
        self.direct = Check()
        if not self.waiting:
            self.system = BiasCheck()

    def _time_response(self, check: BiasCheck) -> ResponseTime:
        upscale, low = check.responses["upscale"], check.responses["low"]
        # 3A swaps 0.5 ppm for 0.5 % in section 13 only.
        alternative = 0.0 if self._analyte.is_diluent else limits.ALTERNATIVE
        rising = self._trace(upscale.injection)
        rise_s = response_time.rise_s(rising, upscale.injection.start, upscale.value, alternative)

        fall_s = max(
            response_time.fall_s(
                self._trace(fall),
                fall.start,
                low_gas=low.certified,
                upscale_gas=fell_from,
                low=low.value,
                alternative=alternative,
            )
            for fall, fell_from in self._falls(upscale, low)
        )

        coarse = rising.interval_s > response_time.COARSEST_ROWS_S
        timed_by_hand = self._analyte.response_time_s
        seconds = timed_by_hand if coarse and timed_by_hand else max(rise_s, fall_s, timed_by_hand or 0)
        return ResponseTime(seconds, rise_s, fall_s, self._sample_flow(upscale.injection), coarse and not timed_by_hand)

    def _falls(self, upscale: Response, low: Response) -> Iterator[tuple[Injection, float]]:
        """Where the fall may be, and from what. Other analytes' gases can come between, and be as good as the low."""
        fell_from = upscale.certified
        for gas in self._after_upscale:
            if gas.path == "system" and gas.cylinder in self._plan.cylinder:
                if (held := self._plan.holds(gas.cylinder, self.name)) <= low.certified:
                    yield gas, fell_from
                elif held >= self._plan.gas(self.name, "mid"):
                    fell_from = held
        yield low.injection, fell_from

    def _sample_flow(self, injection: Injection) -> float | None:
        flow = self._plan.sample_flow_channel
        return self._chart.trace(flow, injection.start, injection.end).mean if flow else None

    def _trace(self, injection: Injection) -> Trace:
        return self._chart.trace(self._plan.channel(self.name), injection.start, injection.end)
