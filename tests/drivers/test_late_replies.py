"""Whenever a reply arrives, or if it never does, it is not taken for another request's.

Every instrument here reads a number that is its own and new for each poll, so a reply from a neighbour, from
another register or from an earlier poll would all show. Time is virtual.
"""

import asyncio
from collections import deque

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.drivers.bench import NO_REPLY, Flagged, read, register, rtu, scripted, virtual
from tests.drivers.specimens import SPECIMENS, adam, c_link, modbus

PROMPT, LOST = 0.01, None
late = st.floats(0.3, 4.0)  # around and beyond the time-out of 0.5 s
delays = st.lists(st.just(PROMPT) | st.just(LOST) | late | st.floats(4, 40), max_size=30)
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


class Rack:
    """Devices on one link, whose instruments delay each reply as told and then behave."""

    def __init__(self, specimens, delays, in_order=True):
        self.devices = virtual(*(each.table | {"timeout_s": 0.5} for each in specimens))
        self.link = self.devices[0].link
        self.link.on_send = self._answer
        self.polls = 0
        self._specimens, self._in_order = specimens, in_order
        self._delays = [deque(each) for each in delays]
        self._busy_until = [0.0] * len(specimens)
        self._instruments = [
            each.instrument(lambda n=n: self._truth(n)[0], lambda n=n: self._truth(n)[1])
            for n, each in enumerate(specimens)
        ]

    def _truth(self, number):
        return 400 * number + self.polls % 200, 400 * number + 200 + self.polls % 200

    def _answer(self, request):
        for n, instrument in enumerate(self._instruments):
            if not instrument.is_addressed(request):
                continue
            delay = self._delays[n].popleft() if self._delays[n] else PROMPT
            if delay is not LOST and (reply := instrument.answer(request)):
                if self._in_order:
                    delay = max(delay, self._busy_until[n] - self.link.now() + 0.001)
                    self._busy_until[n] = self.link.now() + delay
                self.link.arrive(reply, delay)

    async def poll(self, number):
        """Whether it was all good. It is never wrong."""
        self.polls += 1
        readings, truth = await read(self.devices[number]), self._specimens[number].truth(*self._truth(number))
        assert all(isinstance(value, Flagged) or value == truth[name] for name, value in readings.items())
        return readings == truth

    async def poll_until_all_recover(self):
        for _ in range(500):
            good = [await self.poll(number) for number in range(len(self.devices))]
            if all(good) and not any(self._delays) and self.link.now() >= max(self._busy_until):
                return True
        return False


@pytest.mark.parametrize("name", ["modbus-tcp", "modbus-rtu", "modbus-ascii", "c-link-serial", "ak", "adam"])
@seeded
@given(delays)
def test_any_delays_and_losses_give_no_wrong_or_stale_value(name, delays):
    specimen = SPECIMENS[name]
    if not specimen.serial:
        specimen = type(specimen)(specimen.table | {"link": "tcp://127.0.0.1:9"}, specimen.instrument)
    assert asyncio.run(Rack([specimen], [delays]).poll_until_all_recover())


@seeded
@given(delays, delays)
def test_two_modbus_devices_on_one_bus_may_both_misbehave(first, second):
    rack = Rack([modbus("rtu", True, 1), modbus("rtu", True, 2)], [first, second])
    assert asyncio.run(rack.poll_until_all_recover())


@pytest.mark.parametrize("specimen", [lambda n: adam(False, n), lambda n: c_link(True, n)], ids=["adam", "c-link"])
@seeded
@given(delays)
def test_a_late_reply_with_no_address_never_lands_on_a_neighbour(specimen, delays):
    assert asyncio.run(Rack([specimen(1), specimen(2)], [delays, []]).poll_until_all_recover())


@pytest.mark.parametrize("specimen", [lambda n: adam(False, n), lambda n: c_link(True, n)], ids=["adam", "c-link"])
async def test_a_neighbours_late_reply_does_not_pay_for_one_that_is_still_to_come(specimen):
    assert await Rack([specimen(1), specimen(2)], [[28.9], [20.75]]).poll_until_all_recover()


@seeded
@given(st.integers(0, 3), late)
def test_a_reply_that_is_overtaken_by_later_ones_is_not_used(healthy, delay):
    async def run():
        rack = Rack([modbus("rtu", True)], [[PROMPT] * healthy + [delay]], in_order=False)
        good = []
        while rack.link.now() < 5:
            good.append(await rack.poll(0))
        return good

    assert sum(not each for each in asyncio.run(run())) <= 2


@pytest.mark.parametrize("name", ["iseries", "text-polled"])
@seeded
@given(st.integers(0, 3), late | st.just(LOST))
@example(healthy=0, delay=1.5)  # at the very end of the next request's time-out
def test_a_protocol_with_no_fence_outwaits_a_late_reply(name, healthy, delay):
    assert asyncio.run(Rack([SPECIMENS[name]], [[PROMPT] * healthy + [delay]]).poll_until_all_recover())


async def test_a_device_that_is_always_too_slow_gives_nothing():
    rack = Rack([modbus("rtu", True)], [[1.25] * 1000])
    assert not any([await rack.poll(0) for _ in range(100)])


async def test_a_device_that_was_dead_for_a_thousand_polls_is_read_at_the_first_one_after():
    rack = Rack([modbus("rtu", True)], [[LOST] * 1000])
    assert not any([await rack.poll(0) for _ in range(1000)])
    assert await rack.poll(0)


async def test_the_extra_requests_stop_once_the_device_has_behaved_for_a_while():
    value = rtu("01 04 0000 0002")
    script = {rtu("01 04 0000 0001"): rtu("01 04 02 41C8"), rtu("01 03 0000 0002"): rtu("01 83 02")}
    device = scripted({"model": "modbus", "channel": {"CO": register(0)}}, script)
    assert await read(device) == {"CO": NO_REPLY}
    script[value] = rtu("01 04 04 41C8 0000")
    assert await read(device) == {"CO": 25.0}
    await device.link.wait(60)
    device.sent.clear()
    assert await read(device) == {"CO": 25.0}
    assert device.sent == [value]


async def test_closing_a_valve_is_sent_at_once_to_a_board_that_owes_a_reply():
    close = rtu("01 05 0000 0000")
    device = scripted({"model": "waveshare-relay"}, {close: close})
    await device.read()
    device.sent.clear()
    await device.write_relay(0, False)
    assert device.sent == [close]
