"""The live stream. A listener always gets the newest status, so a stalled one holds nothing up."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from datetime import datetime
from typing import Any

from api.encoding import server_sent_event
from api.trends import Trends
from daemon.station import Station
from daemon.status import status

# Silence for longer than this means a lost connection, so the status is sent again even if nothing was stored.
HEARTBEAT_S = 1.2
# On a sped-up clock the status changes faster than anyone can read it.
_SIMULATED_INTERVAL_S = 0.2
MOST_LISTENERS = 100


class Feed:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._listeners: set[asyncio.Event] = set()
        self._message: bytes | None = None
        self._closed = False
        self._trends = Trends()
        station.recorder.listeners.append(self._changed)

    @property
    def full(self) -> bool:
        return len(self._listeners) >= MOST_LISTENERS

    def close(self) -> None:
        self._closed = True
        self._changed()

    async def listen(self, admitted: Callable[[], bool]) -> AsyncIterator[bytes]:
        changed = asyncio.Event()
        self._listeners.add(changed)
        try:
            while admitted() and not self._closed:
                if not changed.is_set():
                    self._message = None
                changed.clear()
                self._message = self._message or server_sent_event(self._news())
                yield self._message
                if self._station.clock.stepped:
                    await asyncio.sleep(_SIMULATED_INTERVAL_S)
                with suppress(TimeoutError):
                    async with asyncio.timeout(HEARTBEAT_S):
                        await changed.wait()
        finally:
            self._listeners.discard(changed)

    def _news(self) -> dict[str, Any]:
        """The status, and what only a tablet needs."""
        bench = self._station.bench
        zone = bench.latest.judge.zone if bench.latest else None
        offset = datetime.fromtimestamp(self._station.clock.now(), zone).astimezone(zone).utcoffset()
        by_hand = list(filter(bench.by_hand, bench.test.judge.plan.cylinder)) if bench.test else []
        gas = bench.test.judge.logbook.injection if bench.test else None
        return status(self._station) | {
            # Lets a tablet tell a message that sat in the network from a fresh one.
            "sent_s": time.monotonic(),
            "utc_offset_s": offset.total_seconds() if offset else 0,
            "trends_per_minute": self._trends.per_minute(),
            "hand_switched": [*by_hand, gas.cylinder] if gas and gas.by_hand else by_hand,
            "meter_boxes": list(self._station.rack.settings.meter_box),
            "manifold_device": bench.manifold.settings.device if bench.manifold else None,
        }

    def _changed(self) -> None:
        if frame := self._station.recorder.stored_frame:
            self._trends.add(frame)
        self._message = None
        for listener in self._listeners:
            listener.set()
