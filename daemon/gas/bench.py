"""The gas bench: takes commands, has the judge rule on them, moves the valves and records what happened.

A gas is recorded before its valve opens, and `sample` only after every valve is seen shut.
So whenever the daemon dies, the record never calls calibration gas stack gas.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

import numpy as np

from calibration import events
from calibration.alternatives.next_steps import needed_s
from calibration.gates import refusal
from calibration.plan import Plan
from calibration.rules import Breach, Refused, Rule
from daemon.alarms import Alarms
from daemon.gas.flags import GasFlags
from daemon.gas.manifold import Manifold, ValveError
from daemon.gas.rack_fit import misfits, with_rack_records
from daemon.rack import ManifoldSettings, Rack
from daemon.record import recorded_test
from daemon.record.entries import DAEMON, Flags, Floats, Frame, Layout, usable
from daemon.record.reader import Reader
from daemon.record.recorded_test import RecordedTest
from daemon.record.recorder import Recorder
from daemon.train.fold import WIRED
from methods.schema import InputError

# One lost reply is common on a serial bus. This many in a row is a fault.
MISSED_READ_BACKS = 3
HAND_SWITCHED_MAX_GAS_MINUTES: float = ManifoldSettings.model_fields["max_gas_minutes"].default


class Bench:
    def __init__(self, rack: Rack, layout: Layout, reader: Reader, recorder: Recorder, alarms: Alarms) -> None:
        self._rack, self._layout, self._recorder, self._alarms = rack, layout, recorder, alarms
        settings, relays = rack.settings.manifold, rack.relays
        self.manifold = Manifold(relays, settings) if relays and settings else None
        self._flags = GasFlags(layout, rack.settings.sample_line.apart)
        self._lock = asyncio.Lock()
        self._next_id = recorded_test.next_test_id(reader)
        self._missed_read_backs = 0
        # Why all gas has to be shut, until the manifold confirms that it is.
        self._closing: str | None = "start-up" if self.manifold else None
        # Called with the cause whenever gas is shut for safety's sake.
        self.on_fault: Callable[[str], None] = lambda cause: None
        # It may not be on disk yet, so it is for alarms and never for show.
        self.newest_frame: Frame | None = None
        self.latest: RecordedTest | None = None
        if latest := recorded_test.latest_live_test(reader):
            self._take_up(latest)
        self._flags.resume(reader)

    @property
    def test(self) -> RecordedTest | None:
        """The one that is open."""
        return self.latest if self.latest and not self.latest.judge.logbook.closed else None

    @property
    def now(self) -> float:
        return self._recorder.next_row

    @property
    def timing(self) -> bool:
        """Whether a step of the clock would falsify a duration."""
        test, flushing = self.test, self._flags.purging(self.now) or self._flags.settling(self.now)
        return bool(test and (test.judge.logbook.listening or test.trains.timing)) or flushing

    def by_hand(self, cylinder: str) -> bool:
        known = self.test.judge.plan.cylinder.get(cylinder) if self.test else None
        return self.manifold is None or (known is not None and known.valve is None)

    def take_readings(self, second: float, values: Floats, flags: Flags) -> Frame:
        self._flags.mark(second, values, flags)
        self.newest_frame = Frame(second, self._layout, values, flags)
        if self._recorder.add_frame(self.newest_frame) and self.test:
            row = np.append(usable(values, flags), np.nan)[self._columns]
            self.test.read(np.array([second], float), row[None, :])
        return self.newest_frame

    async def open_test(self, plan: Plan, by: str, request: str | None = None) -> RecordedTest:
        """Closes the open test first, if that may be closed."""
        if mistakes := list(misfits(plan, self._rack)):
            raise InputError(*mistakes)
        plan = with_rack_records(plan, self._rack)
        async with self._lock:
            if self.latest and request in self.latest.requests:
                return self.latest
            self.require_disk()
            if self.test:
                self._check(self.test, events.CloseTest())
                self._record(self.test, events.CloseTest(), by)
            still_purging = self._flags.purging(self.now)
            offset = datetime.fromtimestamp(self.now).astimezone().utcoffset()
            body = recorded_test.opening_body(plan, self._layout.source, offset.total_seconds() if offset else 0)
            body |= {"request": request} if request else {}
            test = RecordedTest(self._recorder.add_event(recorded_test.OPENED, body, test=self._next_id, by=by))
            self._next_id += 1
            self._take_up(test)
            if still_purging:
                self._record(test, events.Sample(reason="the line may still hold gas from before this test"), DAEMON)
            await self.sync()
            return test

    async def command(
        self,
        event: events.Event,
        by: str,
        *,
        test: RecordedTest | None = None,
        request: str | None = None,
        revision: int | None = None,
    ) -> RecordedTest:
        """Raises Refused. `test` is an earlier one to add to; `revision` is the one that the sender last saw."""
        async with self._lock:
            if (addressed := test or self.latest) and request in addressed.requests:
                return addressed
            test = test or self.test
            if test is None:
                raise Refused(Breach(Rule.NO_TEST, "No test is open"))
            if revision is not None and revision != test.revision:
                raise Refused(Breach(Rule.STALE, "The test has moved on since this was asked for"))
            self._check(test, event)
            if not isinstance(event, events.Sample):
                self.require_disk()
            try:
                await self._carry_out(test, event, by, request)
            except ValveError as error:
                await self._fault(str(error))
                raise Refused(Breach(Rule.MANIFOLD, str(error))) from error
            return test

    async def close_gas(self, reason: str, by: str = DAEMON) -> None:
        """Works with or without a test, and goes on trying each second if it raises Refused."""
        async with self._lock:
            self._closing = reason
            try:
                await self._close(by)
            except ValveError as error:
                raise Refused(Breach(Rule.MANIFOLD, str(error))) from error

    async def supervise(self) -> None:
        """Once a second: are the valves as they should be, and should they still be so?"""
        async with self._lock:
            gas = self.test.judge.logbook.injection if self.test else None
            limit = self.manifold.settings.max_gas_minutes if self.manifold else HAND_SWITCHED_MAX_GAS_MINUTES
            # A bag or a spike first gets the time that the method asks for.
            limit += round(needed_s(self.test.judge, gas) / 60) if self.test and gas else 0
            overdue = gas and self.now - gas.start >= limit * 60
            flowing = gas and (f"The {gas.cylinder} {gas.path}" if gas.by_hand else f"Cylinder {gas.cylinder}")
            cause = f"{flowing} has flowed for {limit:g} minutes" if gas and overdue else None
            if gas and self._recorder.failure:
                cause = f"{flowing} was flowing when the disk failed"
            by_hand = gas is not None and (gas.by_hand or self.by_hand(gas.cylinder))
            self._alarms.set("gas-left-on", f"{cause}. Shut it." if cause and by_hand else None)
            if self._closing:
                with suppress(ValveError):
                    await self._close(DAEMON)
            elif fault := (None if by_hand else cause) or await self._valve_fault():
                await self._fault(fault)

    def require_disk(self) -> None:
        if self._recorder.failure:
            raise Refused(Breach(Rule.NOT_RECORDING, f"The record cannot be written: {self._recorder.failure}"))

    async def sync(self) -> None:
        if not await self._recorder.synced():
            cause = f"This step is held in memory, as the record cannot be written: {self._recorder.failure}"
            raise Refused(Breach(Rule.NOT_RECORDING, cause))

    async def _carry_out(self, test: RecordedTest, event: events.Event, by: str, request: str | None) -> None:
        manifold = self.manifold
        if manifold and isinstance(event, events.Gas):
            await manifold.route(to_probe=event.path == "system")
            self._confirm_closed()
        elif manifold and isinstance(event, events.Sample | events.ByHand) and test.judge.logbook.injection:
            await manifold.close_all()
        self._record(test, event, by, request)
        try:
            await self.sync()
        except Refused:
            if manifold and isinstance(event, events.Gas) and not self.by_hand(event.cylinder):
                # Or a disk that came back at once would leave stack gas to pass for this cylinder's.
                await self._fault(f"Cylinder {event.cylinder} was not opened, as the disk failed")
            raise
        if manifold and isinstance(event, events.Gas):
            valve = test.judge.plan.cylinder[event.cylinder].valve
            if valve is not None:
                await manifold.open(valve)

    async def _valve_fault(self) -> str | None:
        if self.manifold is None:
            return None
        try:
            wrong = await self.manifold.read() ^ self.manifold.wanted
        except ValveError as error:
            self._missed_read_backs += 1
            return str(error) if self._missed_read_backs >= MISSED_READ_BACKS else None
        self._missed_read_backs = 0
        return (
            f"Valve {min(wrong)} {'closed' if min(wrong) in self.manifold.wanted else 'opened'} by itself"
            if wrong
            else None
        )

    async def _fault(self, cause: str) -> None:
        self._closing = cause
        self._alarms.announce("gas-closed", f"{cause}. All gas was ordered shut.")
        self.on_fault(cause)
        with suppress(ValveError):
            await self._close(DAEMON)

    async def _close(self, by: str) -> None:
        reason, test = self._closing or "", self.test
        if manifold := self.manifold:
            try:
                with suppress(ValveError):
                    await manifold.read()
                self._note_stray_gas(manifold)
                await manifold.close_all()
            except ValveError as error:
                self._alarms.set("manifold", f"{error}. Gas may be flowing: shut the cylinders by hand.")
                raise
        self._confirm_closed()
        gas = test.judge.logbook.injection if test else None
        # Only a person can say that a hand-switched cylinder is shut.
        if test and gas and (by != DAEMON or not (gas.by_hand or self.by_hand(gas.cylinder))):
            self._record(test, events.Sample(reason=reason), by)

    def _note_stray_gas(self, manifold: Manifold) -> None:
        if not manifold.open_cylinders:
            return
        if self.test is None:
            self._flags.stray_gas(self.now)
        elif not self.test.judge.logbook.injection:
            stray = events.Gas(cylinder=f"stray gas on valve {min(manifold.open_cylinders)}", path="system")
            self._record(self.test, stray, DAEMON)

    def _confirm_closed(self) -> None:
        self._closing, self._missed_read_backs = None, 0
        self._alarms.set("manifold", None)

    def _take_up(self, test: RecordedTest) -> None:
        self.latest = test
        # Recorded with the test, and again whenever a restart finds the rack file changed.
        for name, train in test.trains.by_name.items():
            if not train.closed and (wiring := self._rack.wiring(train.plan.meter_box)) != train.wiring:
                body = {"train": name, "wiring": wiring.model_dump()}
                test.apply(self._recorder.add_event(WIRED, body, test=test.id))
        # A channel that has left the rack file reads the NaN on the end.
        self._columns = self._layout.columns(test.channels)
        self._flags.follow(test.judge)
        if self.manifold:
            self.manifold.adopt(test.judge.plan)

    def _check(self, test: RecordedTest, event: events.Event) -> None:
        if breach := refusal(test.judge, self.now, event):
            raise Refused(breach)
        if isinstance(event, events.CloseTest) and (stranded := test.trains.bar_to_closing()):
            raise Refused(stranded)

    def _record(self, test: RecordedTest, event: events.Event, by: str, request: str | None = None) -> None:
        body = recorded_test.event_body(event) | ({"request": request} if request else {})
        test.apply(self._recorder.add_event(event.type, body, test=test.id, by=by))
        if test is self.latest:
            self._flags.follow(test.judge)
