"""A link with no wire and a clock of its own, on which a time-out takes no time. For replays and tests."""

import heapq
from collections.abc import Callable
from itertools import count

from drivers.links.link import Link
from drivers.links.url import Endpoint


class VirtualLink(Link):
    silence_advice = "Nothing was set to arrive."

    def __init__(self, endpoint: Endpoint) -> None:
        super().__init__(endpoint.url, endpoint.echo)
        self.character_s = endpoint.line.character_s if endpoint.line else 0.0
        self.on_send: Callable[[bytes], None] = lambda data: None
        self._open = False
        self._now = 0.0
        self._arrivals: list[tuple[float, int, bytes]] = []
        self._order = count()

    def arrive(self, data: bytes, after_s: float = 0.0) -> None:
        heapq.heappush(self._arrivals, (self._now + after_s, next(self._order), data))

    def now(self) -> float:
        return self._now

    async def wait(self, seconds: float) -> None:
        self._require_open()
        if self._arrivals and self._arrivals[0][0] <= self._now + seconds:
            self._now, _, data = heapq.heappop(self._arrivals)
            self._received(data)
        else:
            self._now += seconds + 1e-9  # past the deadline, however the sum rounds

    @property
    def is_open(self) -> bool:
        return self._open

    async def open(self, timeout_s: float) -> None:
        self._open = True

    def _write(self, data: bytes) -> None:
        self.on_send(data)

    def _release(self) -> None:
        self._open = False
