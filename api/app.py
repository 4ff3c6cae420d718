"""The HTTP application, and the server that carries it."""

import asyncio
import socket
import ssl
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from importlib.metadata import version

import uvicorn
from fastapi import Depends, FastAPI
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

from api.access import Access
from api.context import Services
from api.errors import answer_errors
from api.feed import Feed
from api.guard import Guard
from api.routes import routers
from daemon.rack import Rack, Server
from daemon.station import Station
from methods.schema import InputError, Mistake


def build_app(station: Station) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="stackdaq",
        version=version("stackdaq"),
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
    )
    access = Access(station.rack.data, station.reader, station.recorder)
    app.state.services = Services(station, access, Feed(station))
    # The guard does the checking. This gives the docs their Authorize button.
    token = Depends(HTTPBearer(auto_error=False))
    for router in routers():
        app.include_router(router, dependencies=[token])
    app.mount("/", StaticFiles(packages=[("api", "dashboard")], html=True))
    answer_errors(app)
    # For poor Wi-Fi. The live stream is left as it is.
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    app.add_middleware(Guard, access=access, server=station.rack.settings.server)
    return app


def listen(server: Server) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in server.host else socket.AF_INET
        listener = socket.create_server((server.host, server.port), family=family)
        # Each connection inherits this. Without it a reply's body waits 40 ms for its headers to be acknowledged.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except OSError as error:
        cure = "Stop what is using it, or choose another port or an address of this PC."
        raise InputError(
            Mistake("server.listen", f"cannot listen on {server.listen}: {error.strerror}. {cure}")
        ) from None


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.stopping = asyncio.Event()

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The command line takes the signals, so that gas is shut first."""
        yield

    async def main_loop(self) -> None:
        """Wakes once a second, for the Date header. uvicorn's own wakes ten times, to see whether it should stop."""
        while not self.stopping.is_set():
            await self.on_tick(0)
            with suppress(TimeoutError):
                async with asyncio.timeout(1):
                    await self.stopping.wait()


@asynccontextmanager
async def serving(station: Station, listener: socket.socket) -> AsyncIterator[None]:
    app = build_app(station)
    server = _Server(_config(app, station.rack))
    task = asyncio.create_task(server.serve([listener]))
    try:
        yield
    finally:
        app.state.services.feed.close()
        server.stopping.set()
        await task


def _config(app: FastAPI, rack: Rack) -> uvicorn.Config:
    tls = rack.settings.server.tls
    config = uvicorn.Config(
        app,
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="warning",
        access_log=False,
        proxy_headers=False,
        timeout_graceful_shutdown=1,
        ssl_certfile=rack.folder / tls.certificate if tls else None,
        ssl_keyfile=rack.folder / tls.key if tls else None,
    )
    try:
        config.load()
    except (OSError, ssl.SSLError) as error:
        raise InputError(
            Mistake("server.tls", f"{error}. Give a PEM certificate and its key, with no password.")
        ) from None
    return config
