"""Dynamic spiking in place of the bias checks, 7E 16.1: two levels before the first run, and again after the last.

calibration ──▶ spikes due ──both pass──▶ any number of runs ──both pass──▶ those runs stand
     ▲               │ one fails                  │ one fails, or adjustment: those runs are void
     └───────────────┴────────────────────────────┘
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from calibration import limits
from calibration.alternatives.spike_recovery import SPIKE_FLOW_PCT, Recovery, SpikeCheck, read_spike
from calibration.checks.ledger import Ledger, ReadResponse, Target
from calibration.checks.records import ResponseTime, RunChecks
from calibration.logbook import Injection, Logbook, Run, Spike, Step
from calibration.rules import Breach, Rule
from methods.limits import at_most


class SpikeLedger(Ledger):
    checked_by_bias = False

    def __init__(self, name: str, logbook: Logbook, read_response: ReadResponse, steps: Iterable[Step]) -> None:
        self.spike_checks: list[SpikeCheck] = []
        self.spiking = SpikeCheck()
        # The check that a run would rest on, and the calibration that it was made under.
        self._last_pass: tuple[SpikeCheck, object] | None = None
        super().__init__(name, logbook, read_response, ())
        # With no bias check to time it in, the plan gives it.
        seconds = self._analyte.response_time_s or 0.0
        self.response_time = ResponseTime(seconds, seconds, seconds, None, from_coarse_rows=False)
        self.purge_s = limits.PURGE_RESPONSE_TIMES * seconds
        for step in steps:
            self._take(step)

    @property
    def in_force(self) -> SpikeCheck | None:
        check, calibration = self._last_pass or (None, None)
        return check if calibration is self.calibration and not self.calibration_due else None

    @property
    def takes_spikes(self) -> bool:
        return bool(self.calibration and (self.waiting or not self.calibration_due))

    def target(self, cylinder: str, path: str) -> Target | None:
        return super().target(cylinder, path) if path == "direct" else None

    def _system_bars(self) -> list[Breach]:
        return [] if self.in_force else [Breach(Rule.SPIKE, f"{self.name}: no pre-test spikes since its calibration")]

    def _inject(self, injection: Injection) -> None:
        if not isinstance(injection, Spike) or injection.analyte != self.name:
            super()._inject(injection)
        elif not self.takes_spikes:
            self.uncounted.append((injection, "no calibration error test was in force"))
        elif isinstance(found := read_spike(self._logbook, injection, self.purge_s), str):
            self.uncounted.append((injection, found))
        else:
            self._recover(found)

    def _recover(self, recovery: Recovery) -> None:
        check, spike = self.spiking, recovery.injection
        check.recoveries[spike.level] = recovery
        if recovery.passed and len(check.recoveries) < 2:
            return
        check.passed, self.spiking = recovery.passed, SpikeCheck()
        self.spike_checks.append(check)
        released, self.waiting = self.waiting, []
        cause = f"its {spike.level} spike recovery was {recovery.pct:.1f} %"
        for run in released:
            run.spikes_after = check
            run.breaches += [] if check.passed else [Breach(Rule.SPIKE, f"{self.name}: after the test {cause}")]
        if not check.passed:
            self._fail(cause)
        elif not self.calibration_due:
            if self.response_time and not self.in_force:
                self.response_time = replace(self.response_time, sample_flow=self._sample_flow(spike))
            self._last_pass = check, self.calibration

    def _calibration_unused(self) -> bool:
        return super()._calibration_unused() and not self.in_force and not self.spiking.recoveries

    def _recalibrate(self, cause: str) -> None:
        super()._recalibrate(cause)
        if not self.waiting:
            self.spiking = SpikeCheck()

    def _start_run(self, run: Run) -> None:
        checks = RunChecks(run, self.calibration, None, self.response_time, self.converter, self.bars_to_a_run())
        checks.by_spikes, checks.spikes_before = True, self.in_force
        self.runs[run.number] = checks
        self.waiting.append(checks)
        self.spiking = SpikeCheck()


def spike_warnings(name: str, checks: RunChecks, average: float | None, span: float) -> Iterator[str]:
    """What 16.1 recommends, and does not demand."""
    for check in filter(None, (checks.spikes_before, checks.spikes_after)):
        targets = [each.calculated for each in check.recoveries.values()]
        if check.passed and average is not None and not min(targets) <= average <= max(targets):
            yield f"{name}: the spike targets do not bracket the average of run {checks.run.number} (7E 16.1.2)."
        for level, each in check.recoveries.items():
            if not at_most(100 / each.dilution_factor, SPIKE_FLOW_PCT):
                yield f"{name}: the {level} spike was over {SPIKE_FLOW_PCT:g} % of the sample flow (7E 16.1.3)."
            if not at_most(each.spiked, span):
                yield f"{name}: the sample read above the span with the {level} spike in it."
