"""A byte pipe that opens on demand and knows nothing of protocols."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from time import monotonic
from typing import Literal, Protocol

from drivers.errors import LinkDown


class Receiver(Protocol):
    def received(self, data: bytes) -> None: ...


class Link(ABC):
    character_s = 0.0  # the time of one byte on the wire, where that is known
    silence_advice: str  # what to check when nothing comes back

    def __init__(self, name: str, echo: bool = False) -> None:
        self.name = name
        self.echo = echo  # whether the adapter hands back what we send
        self.receiver: Receiver | None = None
        self.tap: Callable[[Literal[">", "<"], bytes], None] | None = None
        self.heard_at = float("-inf")
        self._waiter: asyncio.Future[None] | None = None
        self._loss = "it was closed"

    @property
    def is_serial(self) -> bool:
        return self.character_s > 0

    @property
    @abstractmethod
    def is_open(self) -> bool: ...

    @abstractmethod
    async def open(self, timeout_s: float) -> None:
        """Opens a closed link, or raises LinkDown."""

    @abstractmethod
    def _write(self, data: bytes) -> None: ...

    @abstractmethod
    def _release(self) -> None:
        """Lets go of the port or socket without blocking."""

    def now(self) -> float:
        return monotonic()

    async def close(self) -> None:
        self._lost("it was closed")

    def suspect_dead(self) -> None:  # noqa: B027 (a serial port reports its own loss)
        """Told after a long silence, which may be the fault of the link and not of a device."""

    def send(self, data: bytes) -> None:
        self._require_open()
        if self.tap:
            self.tap(">", data)
        self._write(data)

    async def wait(self, seconds: float) -> None:
        """Returns when bytes have arrived, or the time is up."""
        self._require_open()
        loop = asyncio.get_running_loop()
        self._waiter = loop.create_future()
        timer = loop.call_later(seconds, self._wake)  # cheaper than asyncio.timeout, and on the hot path
        try:
            await self._waiter
        finally:
            timer.cancel()
            self._waiter = None

    def _require_open(self) -> None:
        if not self.is_open:
            raise LinkDown(f"Lost {self.name}: {self._loss}. Check its cable and the power at the far end.")

    def _wake(self) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)

    def _received(self, data: bytes) -> None:
        self.heard_at = self.now()
        if self.tap:
            self.tap("<", data)
        if self.receiver:
            self.receiver.received(data)
        self._wake()

    def _lost(self, why: str) -> None:
        if self.is_open:
            self._loss = why
            self._release()
            self._wake()
