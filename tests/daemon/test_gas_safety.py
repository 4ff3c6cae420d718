"""The valves, against the simulated trailer's own account of them."""

import asyncio

import pytest

from calibration import events
from calibration.rules import Refused
from daemon.record.entries import flag_names
from daemon.record.journal import DiskError
from stackdaq.demo import demo
from tests.running import seconds_pass, short_plan, until

MID, HIGH = events.Gas(cylinder="MID", path="system"), events.Gas(cylinder="HIGH", path="direct")


def board(running):
    return running.station.rack.settings.manifold.device


def alarms(running):
    return {alarm.key: alarm.text for alarm in running.station.alarms.listed.values()}


def flags(running, channel="NOx"):
    frame = running.station.recorder.stored_frame
    return flag_names(int(frame.flags[frame.layout.columns([channel])[0]]))


async def test_commands_at_once_never_open_two_cylinders_and_shutdown_closes_the_last():
    async with demo() as running:
        await running.open_test()
        await asyncio.gather(*(running.station.command(gas, "tester") for gas in [MID, HIGH] * 5))
        assert running.trailer.open_cylinders == ["HIGH"]
    assert (running.trailer.open_cylinders, running.trailer.most_open_at_once) == ([], 1)


async def test_a_valve_that_will_not_close_keeps_the_next_shut_and_the_readings_flagged():
    async with demo() as running:
        test = await running.open_test()
        await running.station.command(MID, "tester")
        running.rig.inject(board(running), "stuck_relay")
        for command in (HIGH, events.Sample()):
            with pytest.raises(Refused, match="did not close"):
                await running.station.command(command, "tester")
        await seconds_pass(running.station, 2)
        assert (running.trailer.open_cylinders, flags(running)) == (["MID"], ("calibration",))
        assert "by hand" in alarms(running)["manifold"]

        running.rig.heal(board(running))
        await until(lambda: not test.judge.logbook.injection)
        assert running.trailer.open_cylinders == []


async def test_a_valve_that_will_not_open_is_a_refusal_and_an_alarm():
    async with demo() as running:
        test = await running.open_test()
        running.rig.inject(board(running), "stuck_relay")
        with pytest.raises(Refused, match="did not open"):
            await running.station.command(HIGH, "tester")
        assert test.judge.logbook.injection is None
        assert "gas-closed" in alarms(running)


async def test_gas_closes_after_its_maximum_time():
    async with demo() as running:
        test = await running.open_test()
        await running.station.command(MID, "tester")
        await until(lambda: not test.judge.logbook.injection)
        (injection,) = test.judge.logbook.steps
        assert (injection.end - injection.start, running.trailer.open_cylinders) == (15 * 60, [])


async def test_a_valve_that_opens_by_itself_is_closed_and_its_gas_is_not_stack_gas():
    async with demo() as running:
        await running.open_test()
        await running.station.bench.manifold._relays.write_relay(1, True)
        await until(lambda: "gas-closed" in alarms(running))
        await seconds_pass(running.station, 2)
        assert (running.trailer.open_cylinders, flags(running)) == ([], ("purge",))


async def test_a_full_disk_closes_the_gas_and_loses_nothing():
    async with demo(speed=100) as running:
        station, began = running.station, running.began
        test = await running.open_test()
        await station.command(MID, "tester")
        journal = station.recorder._journal
        working, journal.append = journal.append, full_disk
        await until(lambda: not test.judge.logbook.injection and "disk" in alarms(running))
        assert running.trailer.open_cylinders == []
        with pytest.raises(Refused, match="cannot be written"):
            await station.command(MID, "tester")

        journal.append = working
        await until(lambda: station.recorder.failure is None)
        times = station.reader.frames(["NOx"], began + 5, 9e9).times.tolist()
        assert times == list(range(int(began) + 5, int(times[-1]) + 1))


def full_disk(items):
    raise DiskError("database or disk is full")


async def test_calibration_gas_reaches_no_minute_of_any_analyzer():
    async with demo() as running:
        await running.station.open_test(short_plan(running, "NOx"), "tester")
        running.station.autopilot.start("tester")
        await until(lambda: running.station.autopilot.next_step().phase == "stratification")
        await seconds_pass(running.station, 300)
        minutes = running.station.reader.minutes(["NOx", "O2", "stack_temp"], running.began + 60, 9e9)
        for start, (nox, o2, _), counts in zip(minutes.times, minutes.values, minutes.counts, strict=True):
            assert counts[2] == 60
            if counts[0]:
                assert nox == pytest.approx(running.trailer.true_average("NOx", start, start + 60), abs=1.5)
            if counts[1]:
                assert o2 == pytest.approx(running.trailer.true_average("O2", start, start + 60), abs=0.3)
        assert 0 < (minutes.counts[:, 0] > 0).sum() < len(minutes.times) / 2
