"""Feeds the journal from the event loop. A slow or full disk holds entries back, in order, and delays no poll."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from daemon.record.entries import DAEMON, Entry, Frame, Minute
from daemon.record.journal import DiskError, Item, Journal
from daemon.record.minutes import Averager

log = logging.getLogger(__name__)

# Past this much held in memory, new frames are dropped and become a gap. Events are always kept.
MOST_HELD_BYTES = 50 * 2**20
_HELD_FRAME_OVERHEAD_BYTES = 500
RETRY_S = 1.0
# A write that takes this long is a failing disk. Whoever waits on it may be holding a valve open.
STALLED_S = 5.0
# Of a backlog, so that each try at a disk that is still full costs little.
_LONGEST_BATCH = 500


class Recorder:
    def __init__(self, journal: Journal, averager: Averager, next_row: float, gather_s: float = 0.0) -> None:
        """With `gather_s`, frames that nobody is waiting for are gathered for that long into one commit."""
        self._gather_s = gather_s
        self._wanted = asyncio.Event()
        self._journal = journal
        self._averager = averager
        self._held: list[Item] = []
        self._arrived = asyncio.Event()
        self._attempted = asyncio.Event()
        self._written = 0
        self._closing = False
        # The time of the next frame, which is the time of any event until then.
        self.next_row = next_row
        self.stored_frame: Frame | None = None
        self.failure: str | None = None
        # Called after each write, whether or not it worked.
        self.listeners: list[Callable[[], None]] = []

    def add_frame(self, frame: Frame) -> bool:
        """False if there was no room to hold it."""
        self.next_row = frame.time + 1
        if len(self._held) * (10 * len(frame.values) + _HELD_FRAME_OVERHEAD_BYTES) > MOST_HELD_BYTES:
            return False
        self.add(frame, *self._averager.add(frame))
        return True

    def add_event(self, kind: str, body: Mapping[str, Any], *, test: int | None = None, by: str = DAEMON) -> Entry:
        entry = Entry(self.next_row, kind, body, test, by)
        self.add(entry)
        return entry

    def add(self, *items: Item) -> None:
        self._held += items
        self._arrived.set()

    async def synced(self) -> bool:
        """Waits until all that has been added is on disk. False if the disk is failing."""
        wanted = self._written + len(self._held)
        self._wanted.set()
        while self._written < wanted and self.failure is None:
            await self._attempted.wait()
        return self._written >= wanted

    def close(self) -> None:
        """Has `run` write what is left and return."""
        self._closing = True
        self._arrived.set()

    async def run(self) -> None:
        with ThreadPoolExecutor(1, thread_name_prefix="journal") as thread:
            while not (self._closing and not self._held):
                await self._arrived.wait()
                if self._gather_s and not self._closing:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._wanted.wait(), self._gather_s)
                self._wanted.clear()
                self._arrived.clear()
                last_chance = self._closing
                await self._write(thread)
                if self._held:
                    self._arrived.set()
                if self.failure and last_chance:
                    log.error("%d entries could not be stored: %s", len(self._held), self.failure)
                    return
                if self.failure:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._until_closing(), RETRY_S)
                    self._arrived.set()

    async def _until_closing(self) -> None:
        while not self._closing:
            await self._arrived.wait()
            self._arrived.clear()

    async def _write(self, thread: ThreadPoolExecutor) -> None:
        end = _LONGEST_BATCH
        # A minute is stored with the frame that completed it.
        while end < len(self._held) and isinstance(self._held[end], Minute):
            end += 1
        batch = self._held[:end]
        loop = asyncio.get_running_loop()
        stall = loop.call_later(STALLED_S, self._stalled)
        try:
            await loop.run_in_executor(thread, self._journal.append, batch)
        except DiskError as error:
            self.failure = str(error)
        else:
            self.failure = None
            del self._held[: len(batch)]
            self._written += len(batch)
            self.stored_frame = next((item for item in reversed(batch) if isinstance(item, Frame)), self.stored_frame)
        stall.cancel()
        for listener in self.listeners:
            listener()
        self._wake_waiters()

    def _stalled(self) -> None:
        self.failure = f"the disk has not answered for {STALLED_S:g} s"
        self._wake_waiters()

    def _wake_waiters(self) -> None:
        self._attempted.set()
        self._attempted.clear()
