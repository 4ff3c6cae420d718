"""The record's time: seconds since 1970 that only go forward, at the pace of the monotonic clock."""

import asyncio
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from math import floor
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

# An outage of unknown length is never taken for one so short that a run survives it.
UNKNOWN_OUTAGE_S = 120
# A smaller difference from the wall clock is not worth a gap in the record.
CLOCK_STEP_S = 2.0
# 2025-01-01. A clock that reads earlier was never set.
EARLIEST = 1_735_689_600

Bearings = Mapping[str, Any]


class Clock(Protocol):
    # Whether time waits for the daemon, and not the other way round.
    stepped: bool

    def now(self) -> float: ...

    async def next_second(self) -> int:
        """Waits for the next whole second. One that has been missed is skipped, never made up."""

    def bearings(self) -> Bearings:
        """For the record to keep, so that a restart can take up the same time."""

    def resume_after(self, last: float, then: Bearings | None = None) -> None:
        """Makes sure that the time is later than the end of the record. `then` is the last bearings in it."""

    def wall_error_s(self) -> float:
        """How far the PC's wall clock is ahead of this one."""

    def catch_up(self) -> None:
        """Steps forward to the wall clock."""

    def complaint(self) -> str | None:
        """Why the record's stamps may not be the time of day."""


def _uptime() -> float:
    # Unlike time.monotonic, this counts a suspend, which must show as a gap.
    return time.clock_gettime(time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.monotonic()


def _boot_id() -> str | None:
    with suppress(OSError):
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return None


class SystemClock:
    stepped = False

    def __init__(
        self, wall: Callable[[], float] = time.time, uptime: Callable[[], float] = _uptime, boot: str | None = None
    ) -> None:
        self._wall, self._uptime, self._boot = wall, uptime, boot or _boot_id()
        self._offset = wall() - uptime()

    def now(self) -> float:
        return self._uptime() + self._offset

    async def next_second(self) -> int:
        second = floor(self.now()) + 1
        while (left := second - self.now()) > 0:
            await asyncio.sleep(left)
        return floor(self.now())

    def bearings(self) -> Bearings:
        return {"wall_ahead_s": self.wall_error_s(), "boot": self._boot, "booted": self._offset}

    def resume_after(self, last: float, then: Bearings | None = None) -> None:
        then = then or {}
        # An event bears the time of the row that follows it, so the record can be a second ahead.
        if self._boot and then.get("boot") == self._boot:
            # The monotonic clock has timed the outage, whatever the wall clock did meanwhile.
            if -1 <= self._uptime() + then["booted"] - last < UNKNOWN_OUTAGE_S:
                self._offset = then["booted"]
                return
        elif self.now() >= last - 1 and abs(then.get("wall_ahead_s", 0)) <= CLOCK_STEP_S:
            return
        self._offset += max(0.0, last + UNKNOWN_OUTAGE_S - self.now())

    def wall_error_s(self) -> float:
        return self._wall() - self.now()

    def catch_up(self) -> None:
        self._offset += max(0.0, self.wall_error_s())

    def complaint(self) -> str | None:
        if self._wall() < EARLIEST:
            return f"The PC's clock reads {stamp(self._wall())[:10]}. Set it, or every date recorded is wrong."
        if abs(error_s := self.wall_error_s()) > 60:
            side = "behind" if error_s > 0 else "ahead of"
            return f"The record's time is {abs(error_s):.0f} s {side} the PC's clock, which stepped."
        return None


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

    def bearings(self) -> Bearings:
        return {}

    def resume_after(self, last: float, then: Bearings | None = None) -> None:
        self._second = max(self._second, floor(last) + 1)

    def wall_error_s(self) -> float:
        return 0.0

    def catch_up(self) -> None:
        """There is no wall clock to catch up with."""

    def complaint(self) -> str | None:
        return None


def stamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def stamps(times: NDArray[np.float64]) -> list[str]:
    """The same for many, and far quicker where they are whole seconds."""
    if (times % 1).any():
        return [stamp(each) for each in times.tolist()]
    return [f"{each}+00:00" for each in np.datetime_as_string(times.astype("datetime64[s]")).tolist()]
