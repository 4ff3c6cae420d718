"""An analyzer that is put in its own span mode, and whose cell then holds span gas for a while."""

from math import exp

import pytest

from calibration import events
from daemon.gas.flags import UNMEASURED_SETTLING_S
from drivers.reading import Flag
from reports.package.write import write_package
from reports.verify.verify import verify


@pytest.mark.parametrize("restart", [False, True])
async def test_lingering_gas_is_in_no_run_live_or_recomputed(ready, tmp_path, restart):
    nox = ready.rig.instruments["nox"]
    stack = nox.readings["nox"]

    async def end_the_run():
        await ready.until(lambda: ready.true_time == began + 300)
        test = await ready.station.command(events.EndRun(), "tester")
        return test.results()

    async with ready.daemon() as station:
        await station.command(events.StartRun(), "tester")
        began = ready.true_time
        await ready.passes(70)
        nox.gas_mode, nox.readings["nox"] = "span", 50
        await ready.passes(5)
        left = ready.true_time
        nox.gas_mode, nox.readings["nox"] = "sample", lambda: stack() + 30 * exp((left - ready.true_time) / 8)
        await ready.passes(3)
        live = None if restart else await end_the_run()
    if restart:
        async with ready.daemon():
            live = await end_the_run()

    found = live["runs"][0]["analytes"]["NOx"]
    assert found["count"] == pytest.approx(300 - 5 - 2 * live["analytes"]["NOx"]["response_time_s"], abs=5 * restart)
    assert found["average"] == pytest.approx(ready.trailer.true_average("NOx", began, began + 300), abs=0.4)
    write_package(ready.data, 1, tmp_path / "package")
    for folder in (ready.data, tmp_path / "package"):
        assert verify(folder).tests[0]["runs"] == live["runs"]


async def test_with_no_test_it_is_in_no_minute_and_other_analyzers_go_on(pc):
    async with pc.daemon() as station:
        pc.rig.instruments["co"].function = "SNGA"
        await pc.passes(5)
        pc.rig.instruments["co"].function = "SMGA"
        await pc.passes(180)
        flags = station.reader.frames(["CO", "NOx"], 0, pc.true_time).flags
        assert (flags == Flag.ANALYZER_CALIBRATING).sum(axis=0).tolist() == [5 + UNMEASURED_SETTLING_S, 0]
        assert station.reader.minutes(["CO", "NOx"], 0, pc.true_time).counts[1].tolist() == [0, 60]
