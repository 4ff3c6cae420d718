"""A serial port. pyserial sets it up in a thread; the event loop then watches its descriptor."""

import asyncio
import errno
import os
import termios
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import serial

from drivers.errors import LinkDown
from drivers.links.link import Link


@dataclass(frozen=True)
class Line:
    baud: int = 9600
    format: str = "8N1"  # data bits, parity, stop bits

    def __str__(self) -> str:
        return f"{self.baud} baud {self.format}"

    @property
    def character_s(self) -> float:
        data, parity, stop = tuple(self.format)
        return (1 + int(data) + (parity != "N") + int(stop)) / self.baud


class SerialLink(Link):
    def __init__(self, name: str, path: str, line: Line, echo: bool = False) -> None:
        super().__init__(name, echo)
        self.path, self.line = path, line
        self.character_s = line.character_s
        self.silence_advice = (
            f"Check `address`, that the device is set to {line}, and the wiring "
            "(A and B swapped on RS-485, a null-modem cable on RS-232)."
        )
        self._port: serial.Serial | None = None
        self._closing: asyncio.Future[None] | None = None

    @property
    def is_open(self) -> bool:
        return self._port is not None

    async def open(self, timeout_s: float) -> None:
        # While the old handle is open, an adapter that comes back gets a new device name.
        await self.close()
        try:
            self._port = await asyncio.to_thread(_open, self.path, self.line)
        except (OSError, ValueError, termios.error) as error:
            raise LinkDown(f"Cannot open {self.path}: {_explain(error, self.line)}") from None
        asyncio.get_running_loop().add_reader(self._port.fileno(), self._read)

    async def close(self) -> None:
        await super().close()
        if self._closing:
            await asyncio.shield(self._closing)
            self._closing = None

    def _read(self) -> None:
        assert self._port
        try:
            data = os.read(self._port.fileno(), 4096)
        except BlockingIOError:
            return
        except OSError as error:
            self._lost(str(error.strerror))
            return
        if data:
            self._received(data)
        else:
            self._lost("the port vanished")

    def _write(self, data: bytes) -> None:
        assert self._port
        try:
            if os.write(self._port.fileno(), data) < len(data):
                self._lost("the port takes no more bytes")
        except OSError as error:
            self._lost(str(error.strerror))

    def _release(self) -> None:
        assert self._port
        port, self._port = self._port, None
        loop = asyncio.get_running_loop()
        loop.remove_reader(port.fileno())
        self._closing = loop.run_in_executor(None, _close, port)


def _open(path: str, line: Line) -> serial.Serial:
    # A pseudo-terminal has no wire, and Linux refuses to give it parity or 7 bits.
    data, parity, stop = tuple("8N1" if Path(path).resolve().is_relative_to("/dev/pts") else line.format)
    port = serial.Serial(path, line.baud, int(data), parity, int(stop), timeout=0, exclusive=True)
    if parity != "N":
        # pyserial sends parity but does not check it. With this a damaged byte reads as NUL, not as a digit.
        settings = termios.tcgetattr(port.fileno())
        settings[0] = settings[0] & ~termios.IGNPAR | termios.INPCK
        termios.tcsetattr(port.fileno(), termios.TCSANOW, settings)
    return port


def _close(port: serial.Serial) -> None:
    with suppress(OSError, termios.error):
        port.reset_output_buffer()  # or close() waits up to 30 s for a stuck adapter to send it
    with suppress(OSError):
        port.close()


def _explain(error: Exception, line: Line) -> str:
    match getattr(error, "errno", None):
        case errno.ENOENT:
            return "no such port. Check the adapter, and use its name in /dev/serial/by-id, which never changes."
        case errno.EACCES:
            return "permission denied. Add this user to the `dialout` group, then log in again."
        case errno.EBUSY | errno.EAGAIN:
            return "it is in use. Stop the other program, which may be a running stackdaq."
    return f"{error}. Check that it is a serial port and can do {line}."
