"""Carries the outbox to the broker whenever it can be reached. Nothing that goes wrong here stops the recording."""

import asyncio
import logging
import time
from collections import deque
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from importlib.metadata import version
from itertools import islice
from math import inf
from typing import TypeVar

from aiomqtt import MqttError

from daemon.alarms import Alarm
from daemon.clock import stamp
from daemon.office.broker import Broker
from daemon.office.cursor import Cursor
from daemon.office.messages import FORMAT, Json, Message
from daemon.office.outbox import Letter, Outbox
from daemon.office.secrecy import Secrecy
from daemon.office.settings import Credentials, Mqtt
from daemon.office.uplink import Uplink
from daemon.station import Station

log = logging.getLogger(__name__)

LOOK_S = 1.0
FIRST_RETRY_S, LONGEST_RETRY_S = 1.0, 30.0
STATUS_S = 60
# For the last messages, once the gas is shut and the stop is recorded.
FAREWELL_S = 2.0
IN_FLIGHT = 10
_VERSION = version("stackdaq")

T = TypeVar("T")


class Courier:
    def __init__(self, station: Station, settings: Mqtt, credentials: Credentials) -> None:
        self._station, self._settings, self._credentials = station, settings, credentials
        self._uplink = station.uplink = Uplink()
        self._secrecy = Secrecy(station.rack)
        days = settings.history_days
        self._since = -inf if days is None else station.clock.now() - days * 86400
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="outbox")
        self._outbox: Outbox | None = None
        self._letters: deque[Letter] = deque()
        self._acknowledged = Cursor()
        self._saved: Cursor | None = None
        self._retry_s = FIRST_RETRY_S
        self.closing = asyncio.Event()

    async def run(self) -> None:
        """Until `closing` is set, and what was left has been sent."""
        while not self.closing.is_set():
            try:
                await self._visit(self._outbox or await self._in_thread(self._open_outbox))
            except Exception as error:
                self._complain(error)
            self._uplink.connected = self._uplink.caught_up = False
            await self._in_thread(self._save_cursor)
            await self._rest(self._retry_s)
            self._retry_s = min(2 * self._retry_s, LONGEST_RETRY_S)

    async def close(self) -> None:
        await self._in_thread(self._close_outbox)
        self._thread.shutdown()

    async def _visit(self, outbox: Outbox) -> None:
        broker = Broker(self._settings, self._credentials, will=self._status("lost"))
        try:
            await broker.connect()
            said, said_at = None, -inf
            while True:
                last_round = self.closing.is_set()
                began = time.monotonic()
                # Before the outbox is read, so that every plan that could keep one of them quiet is known.
                alarms = self._stored_alarms()
                if self._letters:
                    await self._in_thread(outbox.read_ahead)
                else:
                    self._letters += await self._in_thread(outbox.take)
                worked_s, idle = time.monotonic() - began, not self._letters
                self._uplink.caught_up = idle or (self._uplink.caught_up and not outbox.behind)
                if (present := self._present(alarms)) != said or began - said_at >= STATUS_S:
                    await broker.deliver([self._status("online", present | self._now())])
                    said, said_at = present, began
                await self._send_letters(broker)
                self._report_success()
                if idle and last_round:
                    await broker.deliver([self._status("stopped", self._now())])
                    await broker.leave()
                    return
                # A backlog gets at most half of the interpreter's time.
                await self._rest(worked_s if outbox.behind else LOOK_S)
                broker.check()
        finally:
            broker.hang_up()

    async def _send_letters(self, broker: Broker) -> None:
        while window := list(islice(self._letters, IN_FLIGHT)):
            await broker.deliver([letter.message for letter in window])
            for _ in window:
                self._acknowledged = self._letters.popleft().then
            self._uplink.delivered += len(window)
        if self._acknowledged != self._saved:
            await self._in_thread(self._save_cursor)

    def _status(self, state: str, more: Json | None = None) -> Message:
        about = {"format": FORMAT, "trailer": self._settings.trailer, "state": state, "version": _VERSION}
        return Message("status", about | {"source": self._station.layout.source} | (more or {}), retained=True)

    def _now(self) -> Json:
        return {"time": stamp(self._station.clock.now())}

    def _stored(self, time: float) -> bool:
        frame = self._station.recorder.stored_frame
        return frame is not None and time <= frame.time

    def _stored_alarms(self) -> list[Alarm]:
        return [each for each in self._station.alarms.listed.values() if each.active and self._stored(each.time)]

    def _present(self, alarms: list[Alarm]) -> Json:
        test, text = self._station.bench.test, self._secrecy.alarm_text
        return {
            "recording": self._station.recorder.failure is None,
            "caught_up": self._uplink.caught_up,
            "test": test.id if test and self._stored(test.opening.time) else None,
            "alarms": [
                {"id": each.id, "key": each.key, "text": text(each.key, each.text, each.time), "time": stamp(each.time)}
                for each in alarms
            ],
        }

    def _report_success(self) -> None:
        if not self._uplink.connected:
            log.info("MQTT: reporting to %s under %s", self._settings.broker, self._settings.topic)
        self._uplink.connected, self._uplink.problem, self._retry_s = True, None, FIRST_RETRY_S

    def _complain(self, error: Exception) -> None:
        """Once for each cause, however long it lasts."""
        problem = str(error) or type(error).__name__
        if problem != self._uplink.problem:
            if isinstance(error, MqttError | OSError):
                log.warning("MQTT: %s: %s. Messages wait in the record", self._settings.broker, problem)
            else:
                log.error("MQTT: the next message cannot be made", exc_info=error)
        self._uplink.problem = problem

    def _open_outbox(self) -> Outbox:
        self._outbox = Outbox(self._station.rack.data, self._settings.trailer, self._secrecy, self._since)
        self._acknowledged = self._outbox.taken
        # Now, or `history_days` would count from a later start, and pass over what is recorded offline.
        self._save_cursor()
        return self._outbox

    def _close_outbox(self) -> None:
        if self._outbox:
            self._save_cursor()
            self._outbox.close()

    def _save_cursor(self) -> None:
        """A full disk has its own alarm, and the cursor in memory serves until there is room."""
        if self._outbox and (cursor := self._acknowledged) != self._saved:
            with suppress(OSError):
                cursor.save(self._station.rack.data)
                self._saved = cursor

    async def _in_thread(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)

    async def _rest(self, seconds: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self.closing.wait()


@asynccontextmanager
async def reporting(station: Station, settings: Mqtt, credentials: Credentials) -> AsyncIterator[None]:
    """Leave it after the station has stopped, and the office hears of the stop."""
    courier = Courier(station, settings, credentials)
    task = asyncio.create_task(courier.run())
    try:
        yield
    finally:
        courier.closing.set()
        if station.uplink and station.uplink.connected:
            await asyncio.wait([task], timeout=FAREWELL_S)
        task.cancel()
        await asyncio.wait([task])
        await courier.close()
