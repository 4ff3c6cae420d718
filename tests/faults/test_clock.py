from datetime import datetime

import numpy as np
import pytest

from calibration import events
from calibration.rules import Refused
from daemon.clock import UNKNOWN_OUTAGE_S
from daemon.record.reader import Reader
from reports.verify.verify import verify

HOUR_S, RUN_S = 3600, 300


async def start_the_run(pc):
    await pc.station.command(events.StartRun(), "tester")
    began = pc.true_time
    await pc.passes(100)
    return began


async def end_the_run(pc):
    """As soon as the judge takes it to be long enough."""
    bench = pc.station.bench
    await pc.until(lambda: bench.test.judge.logbook.run.sampled_s(bench.now) >= RUN_S)
    await pc.station.command(events.EndRun(), "tester")


def recorded(pc):
    """The run as `verify` recomputes it, once no second or minute is seen to repeat."""
    with Reader(pc.data) as reader:
        seconds = reader.frames_between(["NOx"], 0, 2**62, None).times
        assert (np.diff(seconds) > 0).all()
        assert np.diff(reader.minutes(["NOx"], -np.inf, np.inf).times).min() == 60
    (results,) = verify(pc.data).tests
    (run,) = results["runs"]
    length_s = (datetime.fromisoformat(run["end"]) - datetime.fromisoformat(run["start"])).total_seconds()
    return run | run["analytes"]["NOx"] | {"length_s": length_s}


@pytest.mark.parametrize("step_s", [HOUR_S, -HOUR_S])
async def test_a_step_in_mid_run_is_an_event_and_an_alarm_and_changes_no_duration(ready, step_s):
    async with ready.daemon() as station:
        began = await start_the_run(ready)
        ready.wall_error_s = step_s
        await ready.passes(2)
        assert "3600 s" in ready.alarms()["clock"]
        with pytest.raises(Refused):
            await station.command(events.EndRun(), "tester")
        await end_the_run(ready)
        assert ready.true_time - began == RUN_S
        assert [each.body["wall_ahead_s"] for each in station.reader.events(types=["clock"])] == [step_s]

        # With nothing left to time, the record follows the PC forward, and never back.
        await ready.passes(3)
        assert station.clock.now() - ready.true_time == max(step_s, 0)
        assert ("clock" in ready.alarms()) == (step_s < 0)
    run = recorded(ready)
    assert (run["length_s"], run["count"], run["broken"]) == (RUN_S, RUN_S, [])


@pytest.mark.parametrize("step_s", [HOUR_S, 40, -40, -HOUR_S])
@pytest.mark.parametrize("seen", [True, False])
async def test_a_restart_after_a_step_neither_lengthens_nor_costs_the_run(ready, step_s, seen):
    async with ready.daemon():
        began = await start_the_run(ready)
        ready.wall_error_s = step_s
        await ready.passes(2 * seen)
    ready.true_time += 10
    async with ready.daemon():
        await end_the_run(ready)
        assert ready.true_time - began == RUN_S
    run = recorded(ready)
    assert (run["length_s"], run["broken"]) == (RUN_S, [])


@pytest.mark.parametrize(("step_s", "broken"), [(0, []), (25, ["data-gap"])])
async def test_a_run_survives_a_quick_reboot_only_if_the_clock_can_be_believed(ready, step_s, broken):
    async with ready.daemon():
        await start_the_run(ready)
        ready.wall_error_s = step_s
        await ready.passes(2)
    ready.reboot(off_s=30)
    async with ready.daemon():
        await end_the_run(ready)
    assert recorded(ready)["broken"] == broken


async def test_a_boot_in_1970_goes_on_after_the_record_and_voids_the_run(ready):
    async with ready.daemon() as station:
        await start_the_run(ready)
    stopped = station.clock.now()
    ready.reboot(off_s=HOUR_S)
    ready.wall_error_s = -ready.booted
    async with ready.daemon() as station:
        assert station.clock.now() - stopped == pytest.approx(UNKNOWN_OUTAGE_S, abs=2)
        await end_the_run(ready)
        assert "clock" in ready.alarms()
        ready.wall_error_s = 0
        await ready.passes(3)
        assert (station.clock.now(), ready.alarms()) == (ready.true_time, {})
    assert recorded(ready)["broken"] == ["data-gap"]


async def test_a_first_boot_in_1970_records_and_says_so_until_the_clock_is_set(pc):
    pc.wall_error_s = -pc.booted
    async with pc.daemon() as station:
        await pc.passes(100)
        assert "reads 1970-01-01" in pc.alarms()["clock"]
        pc.wall_error_s = 0
        await pc.passes(100)
        assert (station.recorder.stored_frame.time, pc.alarms()) == (pc.true_time, {})
        assert len(station.reader.frames(["NOx"], 0, np.inf).times) == 201
    verify(pc.data)


async def test_the_end_of_daylight_saving_changes_only_the_offset(ready):
    async with ready.daemon():
        await start_the_run(ready)
        await end_the_run(ready)
        assert ready.alarms() == {}
    run = recorded(ready)
    assert (run["start"][11:], run["end"][11:]) == ("01:56:42-05:00", "01:01:42-06:00")
    assert (run["length_s"], run["count"], run["broken"]) == (RUN_S, RUN_S, [])


@pytest.mark.parametrize(("asleep_s", "broken"), [(20, []), (HOUR_S, ["data-gap"])])
async def test_a_suspend_is_a_gap(ready, asleep_s, broken):
    async with ready.daemon() as station:
        await start_the_run(ready)
        slept = ready.true_time
        ready.true_time += asleep_s
        await ready.passes(1)
        await end_the_run(ready)
        assert len(station.reader.frames(["NOx"], slept + 1, slept + asleep_s + 1).times) == 0
        assert station.reader.last_event("gap").body["until"] == slept + asleep_s + 1
    assert recorded(ready)["broken"] == broken


async def test_a_reply_from_after_a_suspend_is_not_stamped_before_it(pc):
    def asleep():
        nox.readings["nox"] = gauge
        pc.true_time += HOUR_S
        return gauge()

    nox = pc.rig.instruments["nox"]
    async with pc.daemon() as station:
        slept, gauge, nox.readings["nox"] = pc.true_time, nox.readings["nox"], asleep
        await pc.passes(1)
        await pc.passes(1)
        assert station.reader.frames(["NOx"], slept, np.inf).times.tolist() == [slept, slept + HOUR_S + 2]


async def test_gas_that_flowed_through_a_suspend_is_shut_on_waking(ready):
    async with ready.daemon() as station:
        await station.command(events.Gas(cylinder="MID", path="direct"), "tester")
        ready.true_time += HOUR_S
        await ready.passes(1)
        assert ready.trailer.open_cylinders == []
