"""Does the judge's next step when it falls due. It issues only the commands that an operator could."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

from calibration import events
from calibration.guidance.next_step import NextStep, next_step
from calibration.judge import Judge
from calibration.rules import Breach, Refused, Rule
from daemon.alarms import Alarms
from daemon.gas.bench import Bench
from daemon.record.entries import DAEMON, Entry
from daemon.record.recorder import Recorder

State = Literal["off", "running", "paused"]
NAME = "autopilot"

# An operator who does one of these unasked has taken over.
_TAKING_OVER = (
    events.Gas | events.ByHand | events.Sample | events.Adjust | events.VoidRun | events.PauseRun | events.CloseTest
)


class Autopilot:
    def __init__(self, bench: Bench, recorder: Recorder, alarms: Alarms, last: Entry | None) -> None:
        self._bench, self._recorder, self._alarms = bench, recorder, alarms
        self._known_failures: set[tuple[object, ...]] = set()
        self._step: tuple[object, NextStep] | None = None
        self.state: State = last.body["state"] if last else "off"
        self.reason: str = last.body["reason"] if last else ""
        bench.on_fault = self.stand_down
        if self.state == "running":
            # Nobody may be in the trailer, or the power may be about to go again.
            self._change("paused", "the daemon restarted")
            alarms.announce(NAME, "The daemon restarted, so the autopilot is paused. Check the trailer, then resume.")

    def next_step(self) -> NextStep | None:
        """With `by_hand` set for any gas that the manifold cannot switch."""
        test, now = self._bench.test, self._bench.now
        if test is None:
            return None
        moment = (test.id, test.revision, now)
        if self._step is None or self._step[0] != moment:
            self._step = moment, self._with_hand_switching(next_step(test.judge, now), test.judge)
        return self._step[1]

    def start(self, by: str) -> None:
        if self._bench.test is None:
            raise Refused(Breach(Rule.NO_TEST, "No test is open"))
        if self.state != "running":
            self._known_failures = set(self._failures(self._bench.test.judge, settled=False))
            self._change("running", "", by)

    def pause(self, by: str) -> None:
        """Leaves a gas flowing, so that the tester can work with it. Its time limit still holds."""
        if self.state == "running":
            self._change("paused", f"paused by {by}", by)

    def stand_down(self, reason: str, by: str = DAEMON) -> None:
        self._change("off", reason, by)

    async def abort(self, reason: str, by: str) -> None:
        """Shuts all gas. A run goes on, since ending it is not this button's decision."""
        self.stand_down(reason, by)
        await self._bench.close_gas(reason, by)

    def overridden_by(self, event: events.Event, asked_for: NextStep | None, by: str) -> None:
        wanted = asked_for.command if asked_for and asked_for.due else None
        if isinstance(event, events.Spike):
            # The day's flows do not make it another step.
            event = events.Spike(analyte=event.analyte, level=event.level)
        if isinstance(event, _TAKING_OVER) and event != wanted:
            self.pause(by)

    async def advance(self) -> None:
        if self.state != "running":
            return
        test, step = self._bench.test, self.next_step()
        if test is None or step is None:
            self.stand_down("the test is closed")
            return
        failures = self._failures(test.judge, settled=not step.settling)
        if new := [text for key, text in failures.items() if key not in self._known_failures]:
            await self._stop(new[0])
        elif step.by_hand and step.command is None:
            await self._stop(step.text)
        elif step.phase == "finished":
            self.stand_down("the test is complete")
        elif step.due and step.command and not step.by_hand:
            try:
                await self._bench.command(step.command, NAME, revision=test.revision)
            except Refused as refused:
                if refused.breach.rule is not Rule.STALE:
                    await self._stop(str(refused.breach).removesuffix("."))

    async def _stop(self, cause: str) -> None:
        self.stand_down(cause)
        self._alarms.announce(NAME, f"The autopilot stopped. {cause}.")
        with suppress(Refused):
            await self._bench.close_gas("the autopilot stopped")

    def _failures(self, judge: Judge, *, settled: bool) -> dict[tuple[object, ...], str]:
        standing = judge.standing_if_ended(self._bench.now) if settled else judge.standing
        found: dict[tuple[object, ...], str] = {
            (name, index): text
            for name, ledger in standing.ledgers.items()
            for index, text in enumerate(ledger.failures)
        }
        found |= {("location", each.cause): each.cause for each in standing.stratification.breaches()}
        for run in judge.logbook.runs:
            for name, verdict in judge.verdicts(run, standing).items():
                if verdict.breaches:
                    found[name, "run", run.number] = f"Run {run.number} is invalid. {verdict.breaches[0].cause}"
        return found

    def _with_hand_switching(self, step: NextStep, judge: Judge) -> NextStep:
        flowing = judge.logbook.injection
        if not isinstance(step.command, events.Gas | events.Sample | events.ByHand):
            return step
        orders = []
        if flowing and flowing.path == "bag":
            orders.append("take the last bag off" if isinstance(step.command, events.ByHand) else "take the bag off")
        elif flowing and (flowing.by_hand or self._bench.by_hand(flowing.cylinder)):
            # From one spike to the next only the flow changes.
            orders += [] if flowing.by_hand and isinstance(step.command, events.Spike) else [f"shut {flowing.cylinder}"]
        if isinstance(step.command, events.Gas) and self._bench.by_hand(step.command.cylinder):
            orders.append(f"open {step.command.cylinder}")
        return replace(step, text=f"{step.text}: {', then '.join(orders)}", by_hand=True) if orders else step

    def _change(self, state: State, reason: str, by: str = DAEMON) -> None:
        if state != self.state:
            self.state, self.reason = state, reason
            test = self._bench.test
            self._recorder.add_event(NAME, {"state": state, "reason": reason}, test=test.id if test else None, by=by)
