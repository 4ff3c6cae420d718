"""Runs the daemon on a stepped clock, and gives its trains their commands on the very second."""

from collections import defaultdict
from contextlib import asynccontextmanager
from datetime import UTC, datetime

from daemon.clock import SteppedClock
from daemon.rack import build_rack
from daemon.station import running
from methods.schema import parse
from methods.train import events
from tests.running import until

START = datetime(2027, 3, 1, 14, tzinfo=UTC).timestamp()


def held_clock(second=0):
    """It hardly moves until a script is played."""
    return SteppedClock(START + second, speed=2)


@asynccontextmanager
async def station_of(tables, folder, clock):
    async with running(build_rack(tables | {"alarms": {"least_disk_mb": 0}}, folder), clock) as station:
        yield station


async def send(station, type, test=None, **keys):
    return await station.desk.command(parse(events.EVENTS[type], keys), "tester", test=test)


async def play(station, script, until_s):
    """`script` has pairs of a second from START and a command."""
    due = defaultdict(list)
    for second, command in script:
        due[START + second].append(command)

    async def tester():
        for command in due.pop(station.bench.now, []):
            await send(station, **command)
        if station.bench.now >= START + until_s:
            station.clock.speed = 2

    station.each_second.append(tester)
    station.clock.speed = None
    await until(lambda: station.bench.now > START + until_s, timeout_s=220)
    station.each_second.remove(tester)
    await station.recorder.synced()
