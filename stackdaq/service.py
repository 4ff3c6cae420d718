"""The daemon, its HTTP server and its reports to the office, together."""

import asyncio
import gc
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from importlib import import_module

from daemon.appliance.notify import notifying
from daemon.clock import Clock, SystemClock
from daemon.rack import Rack
from daemon.station import Companion, Station, running

log = logging.getLogger(__name__)


@asynccontextmanager
async def service(rack: Rack, clock: Clock) -> AsyncIterator[tuple[Station, str]]:
    """Gives the station, and the address at which it answers."""
    server = rack.settings.server
    async with running(rack, clock, beside=_reporting(rack)) as station:
        # Gas is shut and readings are stored while the HTTP libraries load. A stepped clock would race ahead.
        if not clock.stepped:
            await asyncio.to_thread(_import_routes)
        from api.app import listen, serving

        with listen(server) as listener:
            async with serving(station, listener):
                yield station, server.url(server.host, listener.getsockname()[1])


async def serve_rack(rack: Rack) -> None:
    async with service(rack, SystemClock()) as (station, url), notifying(station, url):
        # What start-up made lasts for good, and each full collection would spend 100 ms on looking it over.
        gc.freeze()
        log.info("recording %d channels in %s, and listening at %s", len(rack.channels), rack.data, url)
        await asyncio.Future()


def _import_routes() -> None:
    import_module("api.app").routers()


def _reporting(rack: Rack) -> Companion:
    """Reads the secrets now, so that a mistake in them is refused before anything is recorded."""
    if (mqtt := rack.settings.mqtt) is None:
        return nullcontext
    from daemon.office.courier import reporting

    credentials = mqtt.credentials(rack.folder)
    return lambda station: reporting(station, mqtt, credentials)
