import asyncio
import os
from contextlib import AsyncExitStack
from datetime import UTC, datetime

import pytest

from simulators.wire.ports import TcpPort


class SteppedClock:
    def __init__(self):
        self.time = datetime(2027, 3, 1, 14, tzinfo=UTC).timestamp()

    def __call__(self):
        return self.time


@pytest.fixture
def clock():
    return SteppedClock()


@pytest.fixture
def ask():
    """All that an instrument says to some bytes, with no port between."""

    def ask(instrument, data):
        heard, said = bytearray(data), b""
        while (request := instrument.take_request(heard)) is not None:
            if instrument.is_addressed(request):
                said += instrument.answer(request)
        return said

    return ask


@pytest.fixture
async def connect():
    """Plugs a port in, opens the driver's end of it, and gives a reader and a write function."""
    async with AsyncExitStack() as opened:

        async def connect(port):
            await opened.enter_async_context(port)
            if isinstance(port, TcpPort):
                reader, writer = await asyncio.open_connection("127.0.0.1", port.number)
                opened.callback(writer.close)
                return reader, writer.write
            end = os.fdopen(os.open(port.path, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0)
            reader = asyncio.StreamReader()
            loop = asyncio.get_running_loop()
            transport, _ = await loop.connect_read_pipe(lambda: asyncio.StreamReaderProtocol(reader), end)
            opened.callback(transport.close)
            return reader, end.write

        yield connect
