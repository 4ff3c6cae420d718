"""Reads every device once a second. Links run side by side; the devices on one link take turns."""

import asyncio
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from drivers.device import Device
from drivers.reading import Flag, Readings

log = logging.getLogger(__name__)

LONGEST_REST_S = 10


@dataclass
class _Seat:
    """A device, and its place in the frame."""

    device: Device
    columns: slice
    silent_polls: int = 0
    rests_until: int = 0


@dataclass
class _Lane:
    seats: list[_Seat] = field(default_factory=list)
    task: asyncio.Task[None] | None = None

    @property
    def answering(self) -> bool:
        return any(not seat.silent_polls for seat in self.seats)


class Poller:
    def __init__(self, devices: Sequence[Device]) -> None:
        self._links = list(dict.fromkeys(device.link for device in devices))
        lanes: dict[object, _Lane] = {}
        self._width = 0
        for device in devices:
            if device.channels:
                columns = slice(self._width, self._width + len(device.channels))
                lanes.setdefault(device.link, _Lane()).seats.append(_Seat(device, columns))
                self._width = columns.stop
        self._lanes = list(lanes.values())
        self._second = 0
        self._frame = self._blank()

    async def sweep(self, second: int, patience_s: float | None) -> Readings:
        """Whatever has arrived within `patience_s`. A slower link's readings go into the next second's frame."""
        if second != self._second + 1:
            self._frame = self._blank()
        self._second = second
        awaited = []
        for lane in self._lanes:
            if lane.task is None or lane.task.done():
                lane.task = asyncio.create_task(self._go_round(lane))
            if lane.answering:
                awaited.append(lane.task)
        if awaited:
            await asyncio.wait(awaited, timeout=patience_s)
        frame, self._frame = self._frame, self._blank()
        return frame

    async def close(self) -> None:
        tasks = [lane.task for lane in self._lanes if lane.task]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        for link in self._links:
            await link.close()

    def _blank(self) -> Readings:
        return Readings(np.full(self._width, np.nan), np.full(self._width, Flag.NO_REPLY, dtype=np.uint16))

    async def _go_round(self, lane: _Lane) -> None:
        begun = None
        while begun != self._second:
            begun = self._second
            for seat in lane.seats:
                if not seat.silent_polls:
                    await self._read(seat)
            # Each try at a silent device costs its neighbours a time-out, so they go first, and it is tried seldom.
            due = [seat for seat in lane.seats if seat.silent_polls and seat.rests_until <= begun]
            for seat in sorted(due, key=lambda seat: seat.rests_until)[: 1 if lane.answering else None]:
                await self._read(seat)
                if lane.answering:
                    seat.rests_until = self._second + min(2 ** min(seat.silent_polls - 1, 4), LONGEST_REST_S)

    async def _read(self, seat: _Seat) -> None:
        try:
            readings = await seat.device.read()
        except Exception:
            # A fault in one driver must not end the recording of the others.
            log.exception("the driver of %s failed", seat.device.name)
            self._frame.flags[seat.columns] = Flag.FAULT
            return
        flags = readings.flags
        if flags[0] & Flag.NO_REPLY.value and np.all(flags & Flag.NO_REPLY.value):
            seat.silent_polls += 1
            seat.rests_until = self._second + 1
        else:
            seat.silent_polls = 0
            self._frame.values[seat.columns] = readings.values
            self._frame.flags[seat.columns] = flags
