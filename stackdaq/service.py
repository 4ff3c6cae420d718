"""The daemon and its HTTP server, together."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from api.app import listen, serving
from daemon.clock import Clock, SystemClock
from daemon.rack import Rack
from daemon.station import Station, running

log = logging.getLogger(__name__)


@asynccontextmanager
async def service(rack: Rack, clock: Clock) -> AsyncIterator[tuple[Station, str]]:
    """Gives the station, and the address at which it answers."""
    server = rack.settings.server
    async with running(rack, clock) as station:
        with listen(server) as listener:
            async with serving(station, listener):
                yield station, server.url(server.host, listener.getsockname()[1])


async def serve_rack(rack: Rack) -> None:
    async with service(rack, SystemClock()) as (_, url):
        log.info("recording %d channels in %s, and listening at %s", len(rack.channels), rack.data, url)
        await asyncio.Future()
