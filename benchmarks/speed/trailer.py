"""A trailer of 40 channels with a month of record, whose daemon is restarted in the middle of a gas run and a train's.

The day so far is flown on a stepped clock, until that catches up with the real one. Then `stackdaq run` takes over.
"""

import asyncio
import json
import sqlite3
import time
from argparse import Namespace
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from pathlib import Path
from random import Random

import httpx
import numpy as np
import tomli_w

from benchmarks.speed.gauges import Program, daemon_command, free_port, show, started
from benchmarks.speed.month import DAY_S, HOUR_S, record_days
from calibration.plan_check import read_plan
from daemon.clock import SteppedClock, SystemClock, stamp
from daemon.rack import build_rack
from daemon.record.entries import Layout
from daemon.record.schema import read_only_uri
from daemon.station import running
from simulators.instruments.modbus.floats import float_channels, float_device
from simulators.rig import Rig, serve
from simulators.trailer import UNITS, Trailer
from simulators.wire.ports import TcpPort
from stackdaq.demo import Demo
from stackdaq.simulation import plan_tables, rack_tables

CHANNELS, RESTARTS, QUERIES = 40, 5, 40
# Late in the third of three one-hour runs, since each second's work grows with the run and with the day.
FLOWN_S = 11400
DEAD_TIME_S = 20


class Stopwatch:
    """A channel that counts its own replies, so that a tablet can tell how old a message is."""

    def __init__(self) -> None:
        self.replies: list[float] = []
        self.delays_ms: list[float] = []

    def read(self) -> float:
        self.replies.append(time.monotonic())
        return len(self.replies) - 1

    async def tablet(self, port: int) -> None:
        """A bare socket, so that twenty of them add little delay of their own."""
        heard, said = await asyncio.open_connection("127.0.0.1", port, limit=2**20)
        said.write(b"GET /api/stream HTTP/1.0\r\nHost: localhost\r\n\r\n")
        last = len(self.replies)
        with closing(said):
            async for line in heard:
                if (start := line.find(b'"stopwatch"')) > 0:
                    reading, _ = json.JSONDecoder().raw_decode(line[line.index(b"{", start) :].decode())
                    if (count := int(reading["value"] or 0)) > last:
                        self.delays_ms.append(1000 * (time.monotonic() - self.replies[last := count]))

    @asynccontextmanager
    async def tablets(self, count: int, port: int) -> AsyncIterator[None]:
        tasks = [asyncio.create_task(self.tablet(port)) for _ in range(count)]
        yield
        for task in tasks:
            task.cancel()


async def measure(folder: Path, options: Namespace) -> None:
    print(f"A trailer of {CHANNELS} channels, on {options.days} days of record")
    clock, stopwatch, port = SteppedClock(time.time() - FLOWN_S), Stopwatch(), free_port()
    trailer, noise = Trailer(clock.now), Random(0)
    others = {f"t{n}": lambda: noise.gauss(250, 1) for n in range(CHANNELS - len(UNITS) - 1)}
    logger = float_device(others | {"stopwatch": stopwatch.read})
    async with serve(trailer, folder) as rig, TcpPort(logger) as logger_port:
        channels = float_channels(logger, dict.fromkeys(logger.readings, "degF"))
        rig.rack["device"]["logger"] = {"model": "modbus", "link": logger_port.link, "channel": channels}
        tables = rack_tables(rig, listen=f"127.0.0.1:{port}")
        (folder / "rack.toml").write_text(tomli_w.dumps(tables))
        rack = build_rack(tables, folder)
        record_days(rack.data, Layout(1, rack.channels, "simulated"), options.days, int(clock.now()))
        show("disk", (rack.data / "journal.sqlite").stat().st_size / 1e6 / options.days, "MB a day", 50)
        async with running(rack, clock) as station:
            await fly_to_the_present(Demo(trailer, rig, station, ""))
        trailer.now = time.time
        ticking = asyncio.create_task(tick(rig))

        # The first may have bytecode to write.
        restarts = [await restart(folder) for _ in range(1 + RESTARTS)][1:]
        show(f"restart to first stored reading, worst of {RESTARTS}", max(each[0] for each in restarts), "s", 3)
        show("the CPU time in that", max(each[1] for each in restarts), "s")
        headers = {"Authorization": f"Bearer {(rack.data / 'operator.token').read_text()}"}
        async with (
            started(*daemon_command(folder / "rack.toml")) as daemon,
            httpx.AsyncClient(base_url=f"http://127.0.0.1:{port}", headers=headers, trust_env=False) as client,
        ):
            await in_use(daemon, client, stopwatch, options.seconds)
            await query_hours(daemon, client, options.days)
        ticking.cancel()


async def fly_to_the_present(demo: Demo) -> None:
    station, tables = demo.station, plan_tables(demo.rig)
    tables["train"]["PM"]["least_minutes"] = 60
    await station.open_test(read_plan(tables | {"run_minutes": 60, "dead_time_s": DEAD_TIME_S}), "tester")
    station.clock.on_step = lambda: (demo.follow_the_record(), demo.rig.tick())
    flight = asyncio.create_task(demo.fly())
    while station.clock.now() < time.time() - 5:
        station.clock.speed = None if station.clock.now() < time.time() - 60 else 50
        await asyncio.sleep(0.005)
    flight.cancel()
    assert station.bench.test.judge.logbook.run and station.bench.test.trains.timing


async def tick(rig: Rig) -> None:
    clock = SystemClock()
    while await clock.next_second():
        rig.tick()


async def restart(folder: Path) -> tuple[float, float]:
    def newest() -> int:
        with closing(sqlite3.connect(read_only_uri(folder / "data"), uri=True)) as db:
            return db.execute("SELECT max(seq) FROM frames").fetchone()[0]

    # Or each start would fall at the same point of a second.
    await asyncio.sleep(Random().random())
    before, began = newest(), time.monotonic()
    async with started(*daemon_command(folder / "rack.toml")) as daemon, asyncio.timeout(120):
        while newest() == before:
            await asyncio.sleep(0.02)
        return time.monotonic() - began, daemon.cpu_s()


async def in_use(daemon: Program, client: httpx.AsyncClient, stopwatch: Stopwatch, seconds: int) -> None:
    async def with_tablets(doing: str) -> None:
        async with stopwatch.tablets(3, port):
            await asyncio.sleep(2)
            show(f"3 tablets, {doing}: CPU", await daemon.percent_of_a_core(seconds), "% of a core", 2)

    async def command(route: str, **body: str) -> None:
        (await client.post(route, json=body)).raise_for_status()

    port = client.base_url.port
    while True:
        try:
            await command("/api/autopilot", action="start")
            break
        except httpx.ConnectError:
            await asyncio.sleep(0.2)
    await with_tablets("a gas run and a train run")

    await command("/api/commands", type="void_run", reason="benchmark")
    await command("/api/commands", type="gas", cylinder="MID", path="system")
    stopwatch.delays_ms.clear()
    async with stopwatch.tablets(20, port):
        await asyncio.sleep(max(2 * seconds, DEAD_TIME_S + 30))
    delays = stopwatch.delays_ms
    show("20 tablets: device reply to message, median", np.median(delays), "ms")
    show(f"20 tablets: p99 of {len(delays)} messages", np.percentile(delays, 99), "ms", 100)

    await with_tablets("gas flowing and a train run")
    show("peak memory", daemon.megabytes(), "MB", 120)


async def query_hours(daemon: Program, client: httpx.AsyncClient, days: int) -> None:
    random = Random(0)
    for route in ("samples", "averages", "chart"):
        took_ms, used = [], daemon.cpu_s()
        for _ in range(QUERIES):
            since = int(time.time() - random.uniform(2 * HOUR_S + FLOWN_S, days * DAY_S))
            hour, began = {"channel": "NOx", "since": stamp(since), "until": stamp(since + HOUR_S)}, time.monotonic()
            (await client.get(f"/api/{route}", params=hour)).raise_for_status()
            took_ms.append(1000 * (time.monotonic() - began))
        show(f"an hour of /api/{route}, worst of {QUERIES}", max(took_ms), "ms", 50)
        show("the median", np.median(took_ms), "ms")
        show("the mean CPU time", 1000 * (daemon.cpu_s() - used) / QUERIES, "ms")
    show("peak memory, after those", daemon.megabytes(), "MB", 120)
