"""Flies a test on a daemon that is killed again and again, while its trailer lives on in this process.

The daemon asks for each second over a socket, so the two share a clock that runs as fast as they can.
"""

import asyncio
import logging
import multiprocessing
import socket
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from random import Random

import httpx
import numpy as np

from calibration.rules import Refused
from daemon.clock import SteppedClock
from daemon.rack import build_rack
from daemon.record.entries import NOT_STACK, usable
from daemon.record.reader import Reader
from reports.verify.verify import verify
from simulators.rig import serve
from simulators.trailer import Trailer
from stackdaq.service import service
from stackdaq.simulation import rack_tables
from tests.faults.far_crew import FarCrew, lending

START = 1_780_000_000
# Short enough for a run to survive, with a second kill in the same minute.
OUTAGE_S = (1, 20)
# About what the daemon needs for a second or a command, so that a kill can fall anywhere in one.
LONGEST_FUSE_S = 0.004
# The tablet looks for this many seconds before a kill that is foreseen.
WATCHED_S = 3

# Each daemon is forked from a process that has done the imports.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    [__name__, "api.app", "api.routes.trains", "api.routes.worksheets", "alembic.command"]
)


class BorrowedClock(SteppedClock):
    def __init__(self, start, heard, said):
        super().__init__(start)
        self._heard, self._said = heard, said

    async def next_second(self):
        self._said.write(b"second\n")
        self._second = int(await self._heard.readline())
        return self._second


def daemon(tables, folder, start, line, pipe):
    logging.disable(logging.WARNING)

    async def main():
        heard, said = await asyncio.open_connection(sock=line)
        async with service(build_rack(tables, folder), BorrowedClock(start, heard, said)) as (station, url):
            crew = FarCrew(station, pipe)

            async def move_the_probe():
                step = station.autopilot.next_step()
                if step and step.due and step.by_hand and step.command and step.phase != "finished":
                    with suppress(Refused):
                        await station.command(step.command, "crew")
                if step and step.phase == "finished" and not crew.busy:
                    said.write(b"finished\n")

            def show():
                """No route and no broker can know of a reading sooner than this."""
                if frame := station.recorder.stored_frame:
                    said.write(f"stored {frame.time}\n".encode())

            station.each_second += [move_the_probe, crew.work]
            station.recorder.listeners.append(show)
            said.write(f"ready {url}\n".encode())
            await asyncio.Future()

    asyncio.run(main())


@dataclass
class Tally:
    kills: Counter = field(default_factory=Counter)
    with_gas_open: int = 0
    readings_shown: int = 0
    notes_confirmed: int = 0


class Ordeal:
    """`run` asserts all that must hold after each kill."""

    def __init__(self, folder, seed):
        self.folder, self.random, self.now, self.tally = folder, Random(seed), START, Tally()
        self.trailer = Trailer(lambda: self.now, seed=seed)
        self._shown, self._stored, self._notes, self._gas_flowed = {}, set(), set(), set()
        self._finished, self._samples = False, {}

    async def run(self, kills, over_s, **plan):
        """Spreads the kills over about `over_s` of the test, then lets it finish. Gives its recomputed results."""
        async with serve(self.trailer, self.folder) as self.rig:
            self._plan = self.rig.plan | plan
            self._plan["cylinder"] = {
                name: each | {"expires": each["expires"].isoformat()}
                for name, each in self.rig.plan["cylinder"].items()
            }
            # More of them early, where the checks are and gas flows.
            moments = sorted(START + 5 + int(over_s * self.random.random() ** 1.5) for _ in range(kills))
            for moment in [*moments, None]:
                await self._one_life(moment)
                self._check_the_record()
                self.now += self.random.randint(*OUTAGE_S)
        assert self.trailer.most_open_at_once == 1
        (results,) = verify(self.folder / "data").tests
        return results

    async def _one_life(self, moment):
        (ours, theirs), (our_pipe, their_pipe) = socket.socketpair(), _PROCESSES.Pipe()
        tables = rack_tables(self.rig, listen="127.0.0.1:0")
        for device in tables["device"].values():
            device["timeout_s"] = 5
        process = _PROCESSES.Process(target=daemon, args=(tables, self.folder, self.now, theirs, their_pipe))
        process.start()
        theirs.close()
        their_pipe.close()
        heard, said = await asyncio.open_connection(sock=ours)
        try:
            with suppress(ConnectionError, httpx.TransportError), lending(self.trailer, our_pipe, self._samples):
                await self._keep_time(heard, said, moment, process.kill)
            await asyncio.to_thread(process.join, 5)
            assert process.exitcode == -9, "the daemon ended by itself"
        finally:
            process.kill()
            said.close()
        self.tally.with_gas_open += bool(self.trailer.open_cylinders)

    async def _keep_time(self, heard, said, moment, kill):
        # A third of the kills wait for the next valve to move, which is where a death could do most harm.
        at_valve, valves, fuse = self.random.random() < 1 / 3, None, None
        tablet, owed, born = None, False, self.now

        def light_the_fuse(why):
            nonlocal fuse
            if not fuse:
                self.tally.kills[why] += 1
                fuse = asyncio.get_running_loop().call_later(self.random.uniform(0, LONGEST_FUSE_S), kill)

        async def watch_the_valves():
            while self.trailer.open_cylinders == valves:
                await asyncio.sleep(0.0005)
            light_the_fuse("as a valve moved")

        async with httpx.AsyncClient(trust_env=False, timeout=60, verify=False) as client, asyncio.TaskGroup() as tasks:
            chores = []
            with suppress(ConnectionError, httpx.TransportError):
                async for line in heard:
                    word, _, rest = line.decode().strip().partition(" ")
                    owed |= word == "second"
                    if word == "stored":
                        self._stored.add(float(rest))
                    elif word == "ready":
                        tablet = await self._resume(client, rest)
                    elif word == "finished":
                        self._finished = True
                    if not (owed and tablet):
                        continue
                    if moment is None and self._finished:
                        kill()
                        break
                    assert self.now < START + 86400, "the test never finished"
                    if moment and moment - WATCHED_S <= self.now <= max(moment, born + 1):
                        await self._look(tablet)
                    if moment and self.now >= moment:
                        if not at_valve or self._finished or self.now > moment + 120:
                            if not fuse:
                                await self._write_a_note(tablet)
                                chores.append(tasks.create_task(self._write_a_note(tablet)))
                            light_the_fuse("at a random moment")
                        elif valves is None:
                            valves = self.trailer.open_cylinders
                            chores.append(tasks.create_task(watch_the_valves()))
                    self._step(said)
                    owed = False
            for chore in chores:
                chore.cancel()

    def _step(self, said):
        self.now += 1
        if self.trailer.open_cylinders:
            self._gas_flowed.add(self.now)
        self.rig.tick()
        said.write(b"%d\n" % self.now)

    async def _resume(self, client, url):
        """What the tester does after a restart."""
        client.base_url = url
        client.headers["Authorization"] = f"Bearer {(self.folder / 'data/operator.token').read_text()}"
        # The daemon has not been given its first second yet.
        async with asyncio.timeout(30):
            while (status := (await client.get("/api/status")).json())["manifold"]["open_valves"] != []:
                await asyncio.sleep(0.01)
        assert self.trailer.open_cylinders == []
        assert status["autopilot"]["state"] != "running"
        if not status["test"]:
            (await client.post("/api/tests", json=self._plan)).raise_for_status()
        (await client.post("/api/autopilot", json={"action": "start"})).raise_for_status()
        return client

    async def _look(self, tablet):
        for name, reading in (await tablet.get("/api/status")).json()["channels"].items():
            if reading["value"] is not None:
                self._shown[name, datetime.fromisoformat(reading["time"]).timestamp()] = reading["value"]

    async def _write_a_note(self, tablet):
        text = f"note {len(self._notes)} of {self.now}"
        with suppress(httpx.TransportError):
            (await tablet.post("/api/commands", json={"type": "note", "text": text})).raise_for_status()
            self._notes.add(text)

    def _check_the_record(self):
        verify(self.folder / "data")
        with Reader(self.folder / "data") as reader:
            names = [channel.name for channel in reader.layouts()[1].channels]
            block = reader.frames(names, 0, np.inf)
            assert self._notes <= {entry.body["text"] for entry in reader.events(types=["note"])}
        rows = {time: row for row, time in enumerate(block.times.tolist())}
        assert len(rows) == len(block.times) and self._stored <= rows.keys()
        values = usable(block.values, block.flags)
        for (name, time), value in self._shown.items():
            assert values[rows[time], names.index(name)] == value
        of_gas = np.isin(block.times, list(self._gas_flowed))
        assert (block.flags[of_gas, names.index("NOx")] & NOT_STACK).all(), "calibration gas passed for stack gas"
        self.tally.readings_shown, self.tally.notes_confirmed = len(self._shown), len(self._notes)

    def errors_pct(self, results):
        """Of each valid run's corrected average from what was really in the stack, in percent of span."""
        return [
            100 * abs(found["corrected"] - self._truth(name, run)) / results["analytes"][name]["span"]
            for run in results["runs"]
            for name, found in run["analytes"].items()
            if found["valid"]
        ]

    def isokinetic_errors(self, results):
        """Of each valid train run from how it was really taken, in points of percent isokinetic."""
        return [
            abs(run["results"]["isokinetic_pct"] - self._samples[run["number"]].isokinetic_pct)
            for train in results["trains"].values()
            for run in train["runs"]
            if run["valid"] is not False
        ]

    def _truth(self, name, run):
        return self.trailer.true_average(
            name, *(datetime.fromisoformat(run[end]).timestamp() for end in ("start", "end"))
        )
