"""A TCP connection to an instrument, or to a serial-to-Ethernet converter."""

import asyncio
import socket

from drivers.errors import LinkDown
from drivers.links.link import Link


class TcpLink(Link):
    silence_advice = "Check `address`, that the port is the one for this protocol, and `timeout_s`."

    def __init__(self, name: str, host: str, port: int, echo: bool = False) -> None:
        super().__init__(name, echo)
        self._address = host, port
        self._transport: asyncio.Transport | None = None

    @property
    def is_open(self) -> bool:
        return self._transport is not None

    async def open(self, timeout_s: float) -> None:
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.timeout(timeout_s):
                await loop.create_connection(lambda: _Connection(self), *self._address)
        except (OSError, UnicodeError) as error:
            raise LinkDown(f"Cannot connect to {self.name}: {_explain(error)}") from None

    def suspect_dead(self) -> None:
        # A peer that lost power never says goodbye, and its old connection stays silent for good.
        self._lost("it fell silent")

    def _write(self, data: bytes) -> None:
        assert self._transport
        self._transport.write(data)

    def _release(self) -> None:
        assert self._transport
        transport, self._transport = self._transport, None
        transport.abort()


class _Connection(asyncio.BufferedProtocol):
    """Buffered, because a plain Protocol allocates 256 KiB for each read."""

    def __init__(self, link: TcpLink) -> None:
        self._link = link
        self._buffer = memoryview(bytearray(4096))

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = self._link._transport = transport

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        self._link._received(self._buffer[:nbytes].tobytes())

    def connection_lost(self, exc: Exception | None) -> None:
        if self._link._transport is self._transport:
            self._link._lost(str(exc or "the other end closed the connection"))


def _explain(error: Exception) -> str:
    match error:
        case ConnectionRefusedError():
            return "refused. Check the port number, and that the protocol is switched on at the instrument."
        case socket.gaierror() | UnicodeError():
            return "no such host. Check its name, or use its IP address."
        case TimeoutError():
            return "no answer. Check the IP address, the cable and the power."
    return f"{error}. Check the IP address, and that this computer is on the same network."
