"""The record's time: seconds since 1970 that only go forward, at the pace of the monotonic clock."""

import asyncio
import time
from collections.abc import Callable
from datetime import UTC, datetime
from math import floor
from typing import Protocol

# An outage of unknown length is never taken for one so short that a run survives it.
UNKNOWN_OUTAGE_S = 120


class Clock(Protocol):
    # Whether time waits for the daemon, and not the other way round.
    stepped: bool

    def now(self) -> float: ...

    async def next_second(self) -> int:
        """Waits for the next whole second. One that has been missed is skipped, never made up."""

    def resume_after(self, last: float) -> None:
        """Makes sure that the time is later than the end of the record."""

    def wall_error_s(self) -> float:
        """How far the PC's wall clock is ahead of this one."""

    def catch_up(self) -> None:
        """Steps forward to the wall clock."""


def _uptime() -> float:
    # Unlike time.monotonic, this counts a suspend, which must show as a gap.
    return time.clock_gettime(time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.monotonic()


class SystemClock:
    stepped = False

    def __init__(self, wall: Callable[[], float] = time.time, uptime: Callable[[], float] = _uptime) -> None:
        self._wall, self._uptime = wall, uptime
        self._offset = wall() - uptime()

    def now(self) -> float:
        return self._uptime() + self._offset

    async def next_second(self) -> int:
        second = floor(self.now()) + 1
        while (left := second - self.now()) > 0:
            await asyncio.sleep(left)
        return floor(self.now())

    def resume_after(self, last: float) -> None:
        # An event bears the time of the row that follows it, so the record can be a second ahead.
        if self.now() < last - 1:
            self._offset += last + UNKNOWN_OUTAGE_S - self.now()

    def wall_error_s(self) -> float:
        return self._wall() - self.now()

    def catch_up(self) -> None:
        self._offset += max(0.0, self.wall_error_s())


class SteppedClock:
    """Simulated time. It moves a second whenever the daemon is ready for one, at most `speed` to the real second."""

    stepped = True

    def __init__(self, start: float, speed: float | None = None, on_step: Callable[[], None] = lambda: None) -> None:
        self._second = floor(start)
        self._due = time.monotonic()
        self.speed = speed
        self.on_step = on_step

    def now(self) -> float:
        return self._second

    async def next_second(self) -> int:
        self._due = max(self._due + (1 / self.speed if self.speed else 0), time.monotonic())
        await asyncio.sleep(self._due - time.monotonic())
        self._second += 1
        self.on_step()
        return self._second

    def resume_after(self, last: float) -> None:
        self._second = max(self._second, floor(last) + 1)

    def wall_error_s(self) -> float:
        return 0.0

    def catch_up(self) -> None:
        """There is no wall clock to catch up with."""


def stamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat()
