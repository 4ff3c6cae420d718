import asyncio

import numpy as np

from daemon.clock import UNKNOWN_OUTAGE_S, SystemClock
from daemon.poller import Poller
from drivers.reading import Channel, Flag, Readings


class Link:
    async def close(self):
        pass


class Gauge:
    def __init__(self, link, value):
        self.name, self.link, self.value, self.channels = "gauge", link, value, (Channel("reading", ""),)
        self.reads = 0
        self.may_answer = asyncio.Event()
        self.may_answer.set()

    async def read(self):
        self.reads += 1
        await self.may_answer.wait()
        flags = Flag.NO_REPLY if np.isnan(self.value) else 0
        return Readings(np.array([self.value], float), np.array([flags], np.uint16))


async def test_a_hung_device_delays_no_other_link_and_holds_no_old_value():
    hung, well = Gauge(Link(), 1), Gauge(Link(), 2)
    poller = Poller([hung, well])
    assert (await poller.sweep(1, None)).values.tolist() == [1, 2]
    hung.may_answer.clear()
    for second in (2, 3):
        readings = await poller.sweep(second, 0.05)
        assert (readings.flags.tolist(), readings.values[1]) == ([Flag.NO_REPLY, 0], 2)
        assert np.isnan(readings.values[0])
    await poller.close()


async def test_a_silent_device_on_a_shared_bus_backs_off_and_comes_back():
    bus = Link()
    silent, neighbour = Gauge(bus, np.nan), Gauge(bus, 2)
    poller = Poller([silent, neighbour])
    for second in range(1, 61):
        assert (await poller.sweep(second, None)).values[1] == 2
    assert silent.reads <= 10
    silent.value = 1
    assert [(await poller.sweep(second, None)).values[0] for second in range(61, 72)][-1] == 1
    await poller.close()


async def test_a_driver_that_raises_costs_only_its_own_channels():
    bus = Link()
    poller = Poller([Gauge(bus, "not a number"), Gauge(bus, 2)])
    assert (await poller.sweep(1, None)).flags.tolist() == [Flag.FAULT, 0]
    await poller.close()


async def test_the_schedule_does_not_drift_with_the_work_done(monkeypatch):
    uptime = [0.0]

    async def oversleep(seconds):
        uptime[0] += seconds + 0.03

    monkeypatch.setattr(asyncio, "sleep", oversleep)
    clock = SystemClock(lambda: 1000.4, lambda: uptime[0])
    for expected in range(1001, 2001):
        assert await clock.next_second() == expected
        assert clock.now() - expected < 0.04
        uptime[0] += 0.7


def test_the_record_never_goes_back_when_the_pc_boots_in_1970():
    clock = SystemClock(lambda: 0.0, lambda: 5.0)
    clock.resume_after(1_800_000_000)
    assert clock.now() == 1_800_000_000 + UNKNOWN_OUTAGE_S
