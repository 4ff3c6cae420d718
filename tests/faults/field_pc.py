"""A field PC whose clocks can be made to misbehave, in a trailer that keeps true time."""

import asyncio
from contextlib import asynccontextmanager
from math import floor

from calibration.plan_check import read_plan
from daemon.clock import SystemClock
from daemon.rack import build_rack
from daemon.station import running
from simulators.rig import serve
from simulators.trailer import Trailer

SHORT_TEST = {
    "analyte": {"NOx": {"method": "7E", "low": "N2", "mid": "MID", "high": "HIGH", "converter": "NO2"}},
    "stratification": {"waived": "a 4-inch duct"},
    "sample_flow_channel": None,
    "run_minutes": 5,
    "runs": 1,
    "dead_time_s": 20,
}


class _Clock(SystemClock):
    """The real one, except that its seconds come when the test lets them."""

    stepped = True

    def __init__(self, pc):
        super().__init__(lambda: pc.true_time + pc.wall_error_s, lambda: pc.true_time - pc.booted, str(pc.booted))
        self._pc = pc

    async def next_second(self):
        await self._pc.next_second()
        return floor(self.now())


class FieldPc:
    def __init__(self, folder, true_time):
        self.folder, self.data = folder, folder / "data"
        self.true_time, self.booted, self.wall_error_s = true_time, true_time - 30, 0
        self.trailer = Trailer(lambda: self.true_time)
        self._go_on, self._goes, self._waiting = lambda: False, asyncio.Event(), asyncio.Event()

    @asynccontextmanager
    async def wired(self):
        async with serve(self.trailer, self.folder) as self.rig:
            yield self

    @asynccontextmanager
    async def daemon(self):
        devices = {name: self.rig.rack["device"][name] | {"timeout_s": 5} for name in ("nox", "co", "gas_panel")}
        tables = self.rig.rack | {"device": devices, "server": {"simulated": True}}
        async with running(build_rack(tables, self.folder), _Clock(self)) as self.station:
            await self.passes(1)
            yield self.station

    def plan(self, **changes):
        return read_plan(self.rig.plan | SHORT_TEST | changes)

    def reboot(self, off_s):
        self.true_time += off_s
        self.booted = self.true_time - 1

    async def until(self, condition, within_s=3600):
        """Time passes only here. Afterwards all is on disk, unless the disk is failing."""
        limit = self.true_time + within_s
        self._go_on = lambda: not condition() and self.true_time < limit
        self._waiting.clear()
        self._goes.set()
        await self._waiting.wait()
        self._go_on = lambda: False
        assert condition()
        await self.station.recorder.synced()

    async def passes(self, seconds):
        then = self.true_time + seconds
        await self.until(lambda: self.true_time >= then, seconds)

    async def next_second(self):
        while not self._go_on():
            self._goes.clear()
            self._waiting.set()
            await self._goes.wait()
        self.true_time += 1

    def alarms(self):
        return {alarm.key: alarm.text for alarm in self.station.alarms.listed.values() if alarm.active}
