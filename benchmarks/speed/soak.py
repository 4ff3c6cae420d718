"""Whether memory stays flat: the demo at full speed, with a test open and a tablet watching."""

import os
from argparse import Namespace
from pathlib import Path

import httpx

from benchmarks.speed.gauges import Program, show
from benchmarks.speed.month import HOUR_S
from stackdaq.demo import demo


async def measure(folder: Path, options: Namespace) -> None:
    print(f"{options.soak_hours} simulated hours, after one to settle")
    this, used = Program(os.getpid()), []
    async with (
        demo(data=folder) as running,
        httpx.AsyncClient(base_url=running.url, trust_env=False) as client,
        client.stream("GET", "/api/stream") as stream,
    ):
        await running.open_test()
        async for _ in stream.aiter_bytes():
            if running.station.clock.now() - running.began >= (len(used) + 1) * HOUR_S:
                used.append(this.megabytes(peak=False))
            if len(used) > options.soak_hours:
                break
    half = len(used) // 2
    show("memory gained in the first half", used[half] - used[0], "MB")
    show("memory gained in the second half", used[-1] - used[half], "MB", 1)
