"""The live stream. A listener always gets the newest status, so a stalled one holds nothing up."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable
from contextlib import suppress

from daemon.station import Station
from daemon.status import status

# Silence for longer than this means a lost connection, so the status is sent again even if nothing was stored.
HEARTBEAT_S = 1.2
# On a sped-up clock the status changes faster than anyone can read it.
_SIMULATED_INTERVAL_S = 0.1
MOST_LISTENERS = 100


class Feed:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._listeners: set[asyncio.Event] = set()
        self._message: bytes | None = None
        self._closed = False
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
                self._message = self._message or f"data: {json.dumps(status(self._station))}\n\n".encode()
                yield self._message
                if self._station.clock.stepped:
                    await asyncio.sleep(_SIMULATED_INTERVAL_S)
                with suppress(TimeoutError):
                    async with asyncio.timeout(HEARTBEAT_S):
                        await changed.wait()
        finally:
            self._listeners.discard(changed)

    def _changed(self) -> None:
        self._message = None
        for listener in self._listeners:
            listener.set()
