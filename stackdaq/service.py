"""The daemon, its HTTP server and its reports to the office, together."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager, nullcontext

from api.app import listen, serving
from daemon.appliance.notify import notifying
from daemon.clock import Clock, SystemClock
from daemon.rack import Rack
from daemon.station import Station, running

log = logging.getLogger(__name__)


@asynccontextmanager
async def service(rack: Rack, clock: Clock) -> AsyncIterator[tuple[Station, str]]:
    """Gives the station, and the address at which it answers."""
    server, reporting = rack.settings.server, _reporting(rack)
    # The office is seen off only after the gas is shut and the record is closed.
    async with AsyncExitStack() as afterwards, running(rack, clock) as station:
        await afterwards.enter_async_context(reporting(station))
        with listen(server) as listener:
            async with serving(station, listener):
                yield station, server.url(server.host, listener.getsockname()[1])


async def serve_rack(rack: Rack) -> None:
    async with service(rack, SystemClock()) as (station, url), notifying(station, url):
        log.info("recording %d channels in %s, and listening at %s", len(rack.channels), rack.data, url)
        await asyncio.Future()


def _reporting(rack: Rack) -> Callable[[Station], AbstractAsyncContextManager[None]]:
    """Reads the secrets now, so that a mistake in them is refused before anything is recorded."""
    if (mqtt := rack.settings.mqtt) is None:
        return lambda station: nullcontext()
    from daemon.office.courier import reporting

    credentials = mqtt.credentials(rack.folder)
    return lambda station: reporting(station, mqtt, credentials)
