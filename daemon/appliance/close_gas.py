"""Shuts the gas for a daemon that could not. It writes nothing: the next start records the end of the gas."""

import fcntl
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from calibration.plan import Plan
from daemon.gas.manifold import Manifold
from daemon.rack import Rack
from daemon.record import schema
from daemon.record.reader import Reader
from daemon.record.recorded_test import OPENED
from methods.schema import InputError

log = logging.getLogger(__name__)


async def close_gas(rack: Rack) -> None:
    """Returns once every valve is read back as shut. Raises ValveError, or InputError if a daemon is running."""
    with _daemon_kept_out(rack.data):
        settings, relays = rack.settings.manifold, rack.relays
        if not (settings and relays):
            log.info("the rack has no manifold. Shut any open cylinder by hand")
            return
        manifold = Manifold(relays, settings)
        try:
            if plan := _latest_plan(rack.data):
                manifold.adopt(plan)
        except Exception as error:
            # Whatever is wrong with the record, it is no reason to leave gas flowing.
            log.warning("only the rack file's valves are known, as the plan cannot be read: %s", error)
        try:
            await manifold.close_all()
        finally:
            for link in {device.link for device in rack.devices}:
                await link.close()
        log.info("every valve is read back as shut")


@contextmanager
def _daemon_kept_out(data: Path) -> Iterator[None]:
    """Behind a daemon's back, the record would call stack gas calibration gas."""
    with ExitStack() as held:
        try:
            held.callback(os.close, folder := os.open(data, os.O_RDONLY))
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            detail = "a daemon is recording here, and the valves are its own. Stop it, or close the gas on the tablet."
            raise InputError(detail, source=str(data)) from None
        except PermissionError:
            detail = "may not be read, so a daemon may be recording here. Run this as the daemon's user."
            raise InputError(detail, source=str(data)) from None
        except OSError:
            pass  # No daemon has run here, or the disk is gone.
        yield


def _latest_plan(data: Path) -> Plan | None:
    """The one that a daemon would take up. A valve of an earlier plan may since have been given other work."""
    if not (data / schema.FILE_NAME).exists():
        return None
    with Reader(data) as reader:
        live = [entry for entry in reader.events(types=[OPENED]) if entry.body["source"] != "imported"]
    return Plan.model_validate(live[-1].body["plan"]) if live else None
