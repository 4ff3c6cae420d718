"""Runs the long-lived commands as a process: logs, signals and a clean exit."""

import asyncio
import signal
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from daemon.appliance.logs import start_logging


def run_until_stopped(main: Coroutine[Any, Any, None]) -> None:
    """A signal cancels `main` once. A second one cannot cut short the closing of the valves."""
    start_logging()

    async def guarded() -> None:
        task = asyncio.create_task(main)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, lambda: task.cancelling() or task.cancel())
        with suppress(asyncio.CancelledError):
            await task

    asyncio.run(guarded())
