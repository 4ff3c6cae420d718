"""Tells systemd how the daemon is, over the socket of sd_notify(3). Anywhere else it does nothing."""

import asyncio
import logging
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from daemon.appliance.health import trouble
from daemon.station import Station

log = logging.getLogger(__name__)

LOOK_S = 1.0


class Progress:
    """A restart cures a hang. It does not cure a full disk, and would lose the readings that are held in memory.

    So a write that comes back counts as progress even if it failed, and only one that never comes back does not.
    """

    def __init__(self, station: Station) -> None:
        self._station = station
        self._frame = station.bench.newest_frame
        self._wrote = self._supervised = False
        station.recorder.listeners.append(self._on_write)
        station.each_second.append(self._on_supervision)

    def made(self) -> bool:
        """Whether polling, the journal and the supervision of gas have all moved since this was last true."""
        frame = self._station.bench.newest_frame
        if frame is self._frame or not (self._wrote and self._supervised):
            return False
        self._frame, self._wrote, self._supervised = frame, False, False
        return True

    def _on_write(self) -> None:
        self._wrote = True

    async def _on_supervision(self) -> None:
        self._supervised = True


@asynccontextmanager
async def notifying(station: Station, url: str) -> AsyncIterator[None]:
    address = os.environ.get("NOTIFY_SOCKET")
    if not address:
        yield
        return
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
        channel.setblocking(False)

        def send(*fields: str) -> None:
            lines = "\n".join(" ".join(field.split()) for field in fields)
            try:
                channel.sendto(lines.encode(), f"\0{address[1:]}" if address.startswith("@") else address)
            except OSError as error:
                log.warning("systemd cannot be notified: %s", error)

        async def report() -> None:
            progress, said = Progress(station), ""
            while True:
                if progress.made():
                    send("WATCHDOG=1")
                if (status := _status(station, url)) != said:
                    send(f"STATUS={status}")
                    said = status
                await asyncio.sleep(LOOK_S)

        send("READY=1")
        reporting = asyncio.create_task(report())
        try:
            yield
        finally:
            reporting.cancel()
            send("STOPPING=1", "STATUS=Shutting the gas, and closing the record.")


def _status(station: Station, url: str) -> str:
    test, alarms = station.bench.test, len(station.alarms.active_keys)
    return " ".join(
        [
            trouble(station) or f"Recording {len(station.layout.channels)} {station.layout.source} channels.",
            f"Test {test.id} is open." if test else "No test is open.",
            f"Active alarms: {alarms}. {url}",
        ]
    )
