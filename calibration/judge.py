"""Folds readings and events into verdicts. The live test, a restart and a replay all come through here."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from math import inf

from calibration import limits
from calibration.alternatives.dilution import DilutionLedger
from calibration.alternatives.dual_range import judge_both_ranges
from calibration.alternatives.integrated_bag import BagLedger, judge_bag
from calibration.alternatives.reference_point import ReferenceStratification
from calibration.alternatives.spiking import SpikeLedger
from calibration.checks import stability
from calibration.checks.ledger import Ledger
from calibration.checks.stratification import Stratification, traversed_analyte
from calibration.checks.verdict import Circumstances, Verdict, judge_run
from calibration.events import Event
from calibration.logbook import Injection, Logbook, Run, Step
from calibration.plan import Analyte, Plan
from calibration.trace import Floats

# Recorded with each test. Change it whenever the same record could get another verdict.
RULES = "7E/1"

# Taken for the response time until one is measured: longer than any working system's.
UNMEASURED_RESPONSE_S = 300.0


@dataclass(frozen=True)
class Standing:
    """Where the checks stand after some steps."""

    # By range: see `Plan.ranges`.
    ledgers: dict[str, Ledger]
    stratification: Stratification

    def response_s(self, analytes: list[str] | None = None) -> float | None:
        """The longest response time among the analytes that have one."""
        timed = (each.response_time for each in self.ledgers.values() if not analytes or each.analyte in analytes)
        return max((each.seconds for each in timed if each), default=None)


def _ledger_for(analyte: Analyte) -> type[Ledger]:
    if analyte.dilution_factor:
        return DilutionLedger
    return SpikeLedger if analyte.spike else BagLedger if analyte.integrated else Ledger


class Judge:
    def __init__(self, plan: Plan, zone: tzinfo) -> None:
        """`zone` decides on which day a cylinder was used."""
        self.logbook = Logbook(plan)
        self.zone = zone
        # The latest time that it has been told of.
        self.now = -inf
        self._responses: dict[tuple[str, Injection, float, float], float | None] = {}
        self._settled: dict[tuple[str, float], float] = {}
        self._standing: Standing | None = None
        self._verdicts: dict[int, dict[str, Verdict]] = {}
        # These are asked for many times a second. They last until the next reading or event.
        self._if_ended: dict[float, Standing] = {}
        self._settling: dict[float, dict[str, float]] = {}

    @property
    def plan(self) -> Plan:
        """With its corrections."""
        return self.logbook.plan

    def read(self, times: Floats, rows: Floats) -> None:
        """Takes rows with a column for each of `plan.channels`, and NaN where there is no valid reading."""
        if len(times):
            self.now, self._if_ended, self._settling = float(times[-1]), {}, {}
            if self.logbook.listening:
                self.logbook.chart.extend(times, rows)
            if self.logbook.run:
                self._verdicts.pop(self.logbook.run.number, None)

    def apply(self, time: float, event: Event) -> None:
        """An event takes effect at its row, so it comes before the readings of the same time."""
        self.now = time
        self.logbook.apply(time, event)
        self._forget()

    def end_of_log(self, time: float) -> None:
        self.logbook.end_steps(time)
        self.logbook.imported = True
        self._forget()

    @property
    def standing(self) -> Standing:
        self._standing = self._standing or self._stand(self.logbook.steps)
        return self._standing

    def standing_if_ended(self, time: float) -> Standing:
        """As it would be if the present injection, or stay at a point, ended at `time`."""
        steps = self.logbook.steps_if_ended(time)
        if steps is self.logbook.steps:
            return self.standing
        if time not in self._if_ended:
            self._if_ended = {time: self._stand(steps)}
        return self._if_ended[time]

    def verdicts(self, run: Run, standing: Standing | None = None) -> dict[str, Verdict]:
        lasting = standing is None or standing is self.standing
        if lasting and run.number in self._verdicts:
            return self._verdicts[run.number]
        standing = standing or self.standing
        at = self._circumstances(run, standing)
        # A gas that is still flowing changes the checks of few runs, and the others need not be judged again.
        kept = {} if lasting or at != self._circumstances(run, self.standing) else self.verdicts(run)
        verdicts = {
            name: kept[name]
            if kept and self._untouched(name, run, standing)
            else self._verdict(name, run, standing, at)
            for name in run.analytes
        }
        if lasting:
            self._verdicts[run.number] = verdicts
        return verdicts

    def settling(self, now: float) -> dict[str, float]:
        """Progress toward a stable reading, from 0 to 1, of each analyte that the present gas counts for."""
        gas = self.logbook.injection
        if gas is None:
            return {}
        if now not in self._settling:
            counted = (each for each in self.standing.ledgers.values() if each.reads(gas))
            found = {each.name: self._progress(each, max(gas.start, each.adjusted_at), now) for each in counted}
            self._settling = {now: found}
        return self._settling[now]

    def purge_s(self, analyte: str | None = None) -> float:
        """How long after `sample` a reading may still hold calibration gas; by default, on any analyzer."""
        response_s = self.standing.response_s([analyte] if analyte else None)
        return limits.PURGE_RESPONSE_TIMES * (UNMEASURED_RESPONSE_S if response_s is None else response_s)

    def stamp(self, time: float) -> str:
        return datetime.fromtimestamp(time, self.zone).isoformat()

    def _forget(self) -> None:
        self._standing, self._verdicts, self._if_ended, self._settling = None, {}, {}, {}

    def _stand(self, steps: list[Step]) -> Standing:
        plan, logbook = self.plan, self.logbook
        ledgers = {name: _ledger_for(plan.settings(name))(name, logbook, self._response, steps) for name in plan.ranges}
        traversed = ledgers.get(traversed_analyte(plan))
        if traversed and plan.stratification.procedure == "south-coast":
            return Standing(ledgers, ReferenceStratification(logbook, traversed, steps))
        return Standing(ledgers, Stratification(logbook, traversed, steps))

    def _circumstances(self, run: Run, standing: Standing) -> Circumstances:
        traversed = standing.stratification
        return Circumstances(traversed.points_required(run.start), traversed.breaches(run.start), self.zone, self.now)

    def _untouched(self, name: str, run: Run, standing: Standing) -> bool:
        """Whether the same checks stand behind the run as in the present standing. A bag has more behind it."""
        return not self.plan.analyte[name].integrated and all(
            standing.ledgers[each].runs[run.number] == self.standing.ledgers[each].runs[run.number]
            for each in self.plan.ranges_of(name)
        )

    def _verdict(self, name: str, run: Run, standing: Standing, at: Circumstances) -> Verdict:
        if isinstance(ledger := standing.ledgers[name], BagLedger):
            return judge_bag(ledger, run, self.logbook, at)
        by_range = {each: standing.ledgers[each].runs[run.number] for each in self.plan.ranges_of(name)}
        if len(by_range) > 1:
            return judge_both_ranges(name, by_range, self.logbook, at)
        return judge_run(name, by_range[name], self.logbook, at)

    def _response(self, analyte: str, injection: Injection, since: float) -> float | None:
        start, span = max(injection.start, since), self.plan.span(analyte)
        key = (analyte, injection, start, span)
        if key in self._responses:
            return self._responses[key]
        trace = self.logbook.chart.trace(self.plan.channel(analyte), start, injection.end)
        value = stability.response(trace, start, injection.end, span, self.plan.dead_time_s)
        flowing = self.logbook.injection
        if not flowing or flowing.start != injection.start:
            self._responses[key] = value
        return value

    def _progress(self, ledger: Ledger, start: float, now: float) -> float:
        trace = self.logbook.chart.trace(self.plan.channel(ledger.name), start, now)
        value = stability.response(trace, start, now, ledger.span, self.plan.dead_time_s)
        # A reading that has settled stays so while it stays put, or noise would flicker the cue.
        settled = self._settled.get((ledger.name, start))
        if value is not None and settled is not None and stability.unchanged(settled, value, ledger.span):
            return 1.0
        progress = stability.progress(trace, start, now, ledger.span, self.plan.dead_time_s)
        if progress == 1 and value is not None:
            self._settled[ledger.name, start] = value
        return progress
