"""Loopback TCP ports and pseudo-terminals that put instruments where a driver can reach them."""

import asyncio
import os
import tty
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import Self, cast

from simulators.wire.faults import Fault
from simulators.wire.instrument import Instrument
from simulators.wire.line import Bus, Line

LOOPBACK = "127.0.0.1"


class Port(ABC):
    """Live inside `async with`. Several instruments on one port share a bus."""

    def __init__(self, bus: Bus) -> None:
        self.bus = bus
        self._lines: set[Line] = set()
        # A serial-to-Ethernet converter keeps what it hears while nobody is connected. This is the newest of it.
        self._unsent: tuple[Instrument, bytes, Fault | None] | None = None

    @property
    @abstractmethod
    def link(self) -> str:
        """The port as a rack file names it."""

    @abstractmethod
    async def plug_in(self) -> None:
        """Appears, or comes back under the same link."""

    @abstractmethod
    async def unplug(self) -> None:
        """Vanishes, and breaks whatever was connected."""

    def tick(self) -> None:
        """Has each streaming instrument send one frame, and each watchdog look at its clock."""
        for instrument in self.bus.instruments:
            if frame := instrument.tick():
                fault = instrument.spend_fault()
                self._unsent = None if self._lines else (instrument, frame, fault)
                for line in self._lines:
                    line.say(instrument, frame, fault)

    def _drop_lines(self) -> None:
        while self._lines:
            self._lines.pop().close()

    async def __aenter__(self) -> Self:
        await self.plug_in()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.unplug()


class TcpPort(Port):
    """An instrument's Ethernet port, or a serial-to-Ethernet converter. The system picks the number."""

    def __init__(self, *instruments: Instrument, paced_baud: int | None = None, echo: bool = False) -> None:
        super().__init__(Bus(instruments, paced_baud, echo))
        self.number = 0
        self._server: asyncio.Server | None = None
        self._transports: set[asyncio.Transport] = set()

    @property
    def link(self) -> str:
        return f"tcp://{LOOPBACK}:{self.number}"

    async def plug_in(self) -> None:
        if not self._server:
            loop = asyncio.get_running_loop()
            self._server = await loop.create_server(lambda: _Connection(self), LOOPBACK, self.number)
            self.number = self._server.sockets[0].getsockname()[1]

    async def unplug(self) -> None:
        if self._server:
            self._server.close()
            self._server = None
        self._drop_lines()
        while self._transports:
            self._transports.pop().abort()
        await asyncio.sleep(0)  # An aborted transport closes its socket on the next turn of the loop.

    def go_half_open(self) -> None:
        """Present connections stay open and never answer again, as after a power cut. New ones work."""
        self._drop_lines()


class _Connection(asyncio.Protocol):
    def __init__(self, port: TcpPort) -> None:
        self._port = port

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._line = Line(self._port.bus, self._write)
        if self._port._server:
            self._port._transports.add(self._transport)
            self._port._lines.add(self._line)
            unsent, self._port._unsent = self._port._unsent, None
            if unsent:
                self._line.say(*unsent)
        else:  # It was unplugged while this connection was being accepted.
            self._transport.abort()

    def data_received(self, data: bytes) -> None:
        if self._line in self._port._lines:
            self._line.hear(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._line.close()
        self._port._lines.discard(self._line)
        self._port._transports.discard(self._transport)

    def _write(self, data: bytes) -> None:
        # An instrument has no room to keep what a client does not read.
        if not self._transport.is_closing() and not self._transport.get_write_buffer_size():
            self._transport.write(data)


class SerialPort(Port):
    """A pseudo-terminal behind a symbolic link, which stays the same as /dev/serial/by-id names do."""

    def __init__(
        self, path: Path, *instruments: Instrument, baud: int = 9600, paced: bool = False, echo: bool = False
    ) -> None:
        super().__init__(Bus(instruments, baud if paced else None, echo))
        self.path = path.absolute()
        self.baud = baud
        self._ends: tuple[int, int] | None = None

    @property
    def link(self) -> str:
        return f"serial://{self.path}?baud={self.baud}"

    async def plug_in(self) -> None:
        if self._ends:
            return
        if self.path.is_symlink():  # left by a simulator that was killed
            self.path.unlink()
        # We hold the driver's end open too, or ours would fail whenever the driver closed it.
        ours, theirs = self._ends = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self.path.symlink_to(os.ttyname(theirs))

        def write(data: bytes) -> None:
            with suppress(BlockingIOError):  # A serial line loses what nobody reads.
                os.write(ours, data)

        def read() -> None:
            with suppress(BlockingIOError):  # The driver flushed its output before we got to it.
                line.hear(os.read(ours, 4096))

        line = Line(self.bus, write)
        self._lines.add(line)
        asyncio.get_running_loop().add_reader(ours, read)

    async def unplug(self) -> None:
        if not self._ends:
            return
        self._drop_lines()
        self.path.unlink(missing_ok=True)
        asyncio.get_running_loop().remove_reader(self._ends[0])
        for end in self._ends:
            os.close(end)
        self._ends = None
