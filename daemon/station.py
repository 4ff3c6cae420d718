"""The daemon: polls, records and supervises, once a second."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext, suppress
from dataclasses import replace
from importlib.metadata import version
from math import floor

from calibration import events
from calibration.plan import Plan
from calibration.rules import Refused
from daemon import alarms
from daemon.clock import CLOCK_STEP_S, Clock
from daemon.gas.autopilot import NAME as AUTOPILOT
from daemon.gas.autopilot import Autopilot
from daemon.gas.bench import Bench
from daemon.gas.rack_fit import misfits
from daemon.office.uplink import Uplink
from daemon.poller import Poller
from daemon.rack import Rack
from daemon.record import minutes, schema
from daemon.record.entries import Layout, Source
from daemon.record.journal import Journal
from daemon.record.reader import Reader
from daemon.record.recorded_test import RecordedTest
from daemon.record.recorder import Recorder
from daemon.train.desk import Desk
from daemon.watch import Watch

# A frame waits this long into its second for slow links.
PATIENCE_S = 0.9
# Simulated seconds can come faster than it is worth syncing each by itself.
STEPPED_GATHER_S = 0.05
# A sweep that ends this long after its second was caught by a suspend, so its readings are of no known time.
OVERDUE_S = 5.0


class Station:
    def __init__(self, rack: Rack, clock: Clock, journal: Journal, reader: Reader) -> None:
        self.rack, self.clock, self.reader = rack, clock, reader
        last_frame = reader.last_time(schema.frames)
        own = [entry.time for entry in reader.events(after=max(journal.seq - 1, 0)) if entry.type != "end_of_log"]
        last = max([*own, last_frame or 0])
        then = reader.last_event("started", "clock")
        clock.resume_after(last, then.body if then else None)
        first_row = max(floor(clock.now()) + 1, last + (last == last_frame))

        self.layout, is_new = _layout(rack, reader)
        averager, finished = minutes.resume(reader, self.layout, first_row)
        self.recorder = Recorder(journal, averager, first_row, STEPPED_GATHER_S * clock.stepped)
        self.recorder.add(*finished)
        if is_new:
            self.recorder.add_event("layout", self.layout.as_json())

        self.alarms = alarms.Alarms(self.recorder, reader.events(types=alarms.ENTRY_TYPES), self._test_id)
        self.bench = Bench(rack, self.layout, reader, self.recorder, self.alarms)
        self._record("started", version=version("stackdaq"), last_frame=last_frame, **clock.bearings())
        # The plan was held against the rack when its test opened, and the rack file may have changed since.
        if (test := self.bench.test) and (misfit := next(misfits(test.judge.plan, rack), None)):
            self.alarms.announce("rack-changed", f"The rack file no longer fits test {test.id}: {misfit.detail}")
        self.autopilot = Autopilot(self.bench, self.recorder, self.alarms, reader.last_event(AUTOPILOT))
        self.desk = Desk(self.layout, self.bench, self.recorder, self.alarms)
        watch = Watch(rack, self.layout, self.bench, self.recorder, self.alarms)
        # Called in turn after each frame.
        self.each_second: list[Callable[[], Awaitable[None]]] = [
            self.bench.supervise,
            self.autopilot.advance,
            watch.look,
            self.desk.look,
        ]
        # Only where the rack reports to an office.
        self.uplink: Uplink | None = None
        self._poller = Poller(rack.devices)
        self._second_taken = asyncio.Event()
        self._supervised = asyncio.Event()
        self._wall_error_s = 0.0

    async def command(
        self,
        event: events.Event,
        by: str,
        *,
        test: RecordedTest | None = None,
        request: str | None = None,
        revision: int | None = None,
    ) -> RecordedTest:
        """An operator's command. Raises Refused."""
        asked_for, opened = self.autopilot.next_step(), self.bench.test
        before = opened.revision if opened else None
        commanded = await self.bench.command(event, by, test=test, request=request, revision=revision)
        if commanded is opened and commanded.revision != before:
            self.autopilot.overridden_by(event, asked_for, by)
        return commanded

    async def open_test(self, plan: Plan, by: str, request: str | None = None) -> RecordedTest:
        earlier = self.bench.latest
        test = await self.bench.open_test(plan, by, request)
        if test is not earlier:
            self.autopilot.stand_down("a new test was opened", by)
        return test

    async def run(self) -> None:
        """Until it is cancelled. However it ends, gas is shut and what was read is written."""
        writing = asyncio.create_task(self.recorder.run())
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._poll())
                tasks.create_task(self._supervise())
                await asyncio.shield(writing)
        finally:
            with suppress(Refused):
                await self.bench.close_gas("the daemon stopped")
            await self._poller.close()
            self._record("stopped")
            self.recorder.close()
            await writing

    async def _poll(self) -> None:
        while True:
            second = await self.clock.next_second()
            if second < self.recorder.next_row:
                continue
            if second > self.recorder.next_row + 1:
                self._record("gap", until=second)
            self.recorder.next_row = second
            patience_s = None if self.clock.stepped else max(second + PATIENCE_S - self.clock.now(), 0)
            readings = await self._poller.sweep(second, patience_s)
            if self.clock.now() - second > OVERDUE_S:
                continue
            self.desk.take_readings(self.bench.take_readings(second, readings.values, readings.flags))
            self._follow_wall_clock()
            self._supervised.clear()
            self._second_taken.set()
            if self.clock.stepped:
                await self._supervised.wait()

    async def _supervise(self) -> None:
        """Apart from the polling, since a manifold that does not answer takes seconds to give up on."""
        while True:
            for duty in self.each_second[:]:
                await duty()
            self._supervised.set()
            await self._second_taken.wait()
            self._second_taken.clear()

    def _follow_wall_clock(self) -> None:
        """The record never goes back, and jumps ahead only when nothing is being timed."""
        error_s = self.clock.wall_error_s()
        if abs(error_s - self._wall_error_s) > CLOCK_STEP_S:
            self._record("clock", **self.clock.bearings())
            self._wall_error_s = error_s
        if error_s > CLOCK_STEP_S and not self.bench.timing:
            self.clock.catch_up()
        else:
            self.alarms.set("clock", self.clock.complaint())

    def _test_id(self) -> int | None:
        return self.bench.test.id if self.bench.test else None

    def _record(self, kind: str, **body: object) -> None:
        self.recorder.add_event(kind, body, test=self._test_id())


def _layout(rack: Rack, reader: Reader) -> tuple[Layout, bool]:
    source: Source = "simulated" if rack.settings.server.simulated else "measured"
    layout = Layout(reader.next_layout_id(), rack.channels, source)
    earlier = reader.layouts()
    if earlier and replace(layout, id=max(earlier)) == earlier[max(earlier)]:
        return earlier[max(earlier)], False
    return layout, True


Companion = Callable[[Station], AbstractAsyncContextManager[object]]


@asynccontextmanager
async def running(rack: Rack, clock: Clock, beside: Companion = nullcontext) -> AsyncIterator[Station]:
    """If the station fails, the body is cancelled and the failure raised.

    `beside` outlasts the station and not the journal, which can fold in its WAL only if it is the last to close.
    """
    with Journal(rack.data) as journal, Reader(rack.data) as reader:
        station = Station(rack, clock, journal, reader)
        try:
            async with beside(station), asyncio.TaskGroup() as tasks:
                task = tasks.create_task(station.run())
                await station.recorder.synced()
                yield station
                task.cancel()
        except ExceptionGroup as group:
            raise group.exceptions[0] from None
