"""Runs the long-lived commands as a process: logs, signals and a clean exit."""

import asyncio
import gc
import os
import signal
import sys
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from daemon.appliance.logs import start_logging


def tune_for_service() -> None:
    """Call it before numpy is imported."""
    # The arrays are small, and BLAS's threads would spin while the daemon starts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At the usual 700, a start-up or an hour's query is collected many times over, and holds no garbage.
    gc.set_threshold(20_000)
    # How long a reply from a device can wait for a thread that is busy with a query.
    sys.setswitchinterval(0.001)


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
