"""The simulated trailer and the daemon in one process, on a clock that they share."""

import asyncio
import socket
import time
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rich.console import Console

from api.access import issue_code
from calibration import events
from calibration.plan import Plan
from calibration.plan_check import read_plan
from calibration.rules import Refused
from daemon.clock import SteppedClock
from daemon.rack import Server, build_rack
from daemon.record.recorded_test import RecordedTest
from daemon.station import Station
from simulators.physics.stack import DUST_MG_DSCM
from simulators.rig import Rig, serve
from simulators.trailer import Trailer
from stackdaq.commands.options import print_json
from stackdaq.gas_crew import GasCrew
from stackdaq.service import service
from stackdaq.simulation import cut_down, plan_tables, rack_tables
from stackdaq.tables import print_results
from stackdaq.train_crew import NAME as CREW
from stackdaq.train_crew import TrainCrew


@dataclass
class Demo:
    trailer: Trailer
    rig: Rig
    station: Station
    url: str

    @property
    def plan(self) -> Plan:
        return read_plan(plan_tables(self.rig))

    def follow_the_record(self) -> None:
        """Does to the trailer what the operator has said was done by hand."""
        self.train_crew.follow_the_record()
        if test := self.station.bench.test:
            logbook = test.judge.logbook
            if logbook.visit:
                self.trailer.move_probe(logbook.visit.point)
            elif logbook.run and logbook.run.moves:
                self.trailer.move_probe(logbook.run.moves[-1][1])
            self.gas_crew.follow(logbook, manifold=self.station.bench.manifold is not None)

    async def answer_prompt(self) -> None:
        """Stands in for the crew, who move the probe when the autopilot asks."""
        step = self.station.autopilot.next_step()
        if step and step.due and step.by_hand and step.command and step.phase != "finished":
            await self.station.command(step.command, CREW)

    async def fly(self) -> None:
        """Until the autopilot has finished or stopped, and any run of the train is in."""
        pilot = self.station.autopilot
        pilot.start(CREW)
        self.station.each_second.append(self._crew)
        try:
            while pilot.state == "running" or self.train_crew.busy:
                await asyncio.sleep(0.02)
        finally:
            self.station.each_second.remove(self._crew)

    async def open_test(self) -> RecordedTest:
        return self.station.bench.test or await self.station.open_test(self.plan, CREW)

    def truth(self, test: RecordedTest) -> dict[str, Any]:
        """What was really in the stack in each run."""
        runs = [run for run in test.judge.logbook.runs if run is not test.judge.logbook.run and run.start >= self.began]
        analytes = test.judge.plan.analyte
        return {
            str(run.number): {name: self.trailer.true_average(name, run.start, run.end) for name in analytes}
            for run in runs
        }

    def train_truth(self, test: RecordedTest) -> dict[str, Any]:
        """How each run of the train was really taken."""
        samples = {run: sample for (of_test, run), sample in self.train_crew.samples.items() if of_test == test.id}
        return {str(run): vars(sample) | {"front_mg_dscm": DUST_MG_DSCM} for run, sample in samples.items()}

    def __post_init__(self) -> None:
        self.began = self.station.clock.now()
        self.gas_crew = GasCrew(self.trailer)
        self.train_crew = TrainCrew(self.trailer, self.station)

    async def _crew(self) -> None:
        if self.station.autopilot.state == "running":
            await self.answer_prompt()
        if self.station.autopilot.state == "running" or self.train_crew.busy:
            await self.train_crew.work()


@asynccontextmanager
async def demo(
    scenario: str = "clean",
    speed: float | None = None,
    data: Path | None = None,
    port: int = 0,
    manifold: bool = True,
    channels: Collection[str] = (),
) -> AsyncIterator[Demo]:
    """With `channels`, only their devices are polled, and hours pass several times sooner."""
    clock = SteppedClock(time.time(), speed)
    trailer = Trailer(clock.now, scenario)
    with TemporaryDirectory(prefix="stackdaq-demo-") as scratch:
        async with serve(trailer, Path(scratch), manifold=manifold) as rig:
            tables = rack_tables(rig, listen=f"127.0.0.1:{port}", data=str(data.resolve()) if data else "data")
            tables = cut_down(tables, channels) if channels else tables
            clock.on_step = rig.tick
            async with service(build_rack(tables, Path(scratch)), clock) as (station, url):
                running = Demo(trailer, rig, station, url)

                def step() -> None:
                    running.follow_the_record()
                    rig.tick()

                clock.on_step = step
                yield running


async def headless(scenario: str, speed: float | None, data: Path | None, as_json: bool) -> None:
    async with demo(scenario, speed, data) as running:
        pilot, test = running.station.autopilot, await running.open_test()
        flight = asyncio.create_task(running.fly())
        with Console(stderr=True).status("Starting") as progress:
            while not (await asyncio.wait([flight], timeout=0.2))[0]:
                if step := pilot.next_step():
                    progress.update(f"{(running.station.clock.now() - running.began) / 60:.0f} min: {step.phase}")
        flight.result()
        with suppress(Refused):
            await running.station.command(events.CloseTest(), CREW)
        await running.train_crew.report_laboratory(test)
        truth = {"true_stack": running.truth(test), "true_train": running.train_truth(test)}
        results = test.results() | {"autopilot": pilot.reason} | truth
    (print_json if as_json else print_results)(results)


async def interactive(scenario: str, speed: float, data: Path | None, port: int | None) -> None:
    async with demo(scenario, speed, data, _usual_port() if port is None else port) as running:
        await running.open_test()
        link = f"{running.url}#pair={issue_code(running.station.rack.data, 'operator')}"
        print(
            f"A simulated trailer is running at {speed:g} times real speed. Ctrl-C stops it.\nOpen {link}", flush=True
        )
        await _read_out_samples(running.train_crew)


async def _read_out_samples(crew: TrainCrew) -> None:
    """Stands in for the balance, for as long as the demo runs."""
    told = 0
    while True:
        await asyncio.sleep(0.5)
        for (_, run), sample in list(crew.samples.items())[told:]:
            told += 1
            print(
                f"Train run {run} caught {sample.water_g:.1f} g of water, {sample.filter_mg:.1f} mg on its filter "
                f"and {sample.rinse_mg:.1f} mg in its probe.",
                flush=True,
            )


def _usual_port() -> int:
    usual = Server()
    try:
        socket.create_server((usual.host, usual.port)).close()
    except OSError:
        return 0
    return usual.port
