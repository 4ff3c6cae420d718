import asyncio
import resource
import threading
import time

import numpy as np
import pytest

from calibration import events
from calibration.rules import Refused
from daemon.record import recorder
from daemon.record.journal import DiskError, Journal
from daemon.record.reader import Reader
from reports.verify.verify import verify
from stackdaq.demo import demo
from tests.faults.process import GAS, daemon_in
from tests.running import until


def unbroken(data):
    with Reader(data) as reader:
        return set(np.diff(reader.frames(["NOx"], 0, np.inf).times)) == {1}


@pytest.fixture
def answering(monkeypatch):
    """While it is clear, a write does not come back."""
    answering, append = threading.Event(), Journal.append
    answering.set()
    monkeypatch.setattr(Journal, "append", lambda self, items: answering.wait(60) and append(self, items))
    yield answering
    answering.set()


async def test_a_daemon_whose_writes_the_kernel_refuses_shuts_the_gas_answers_and_goes_on(tmp_path):
    async with daemon_in(tmp_path) as daemon:
        await daemon.open_test()
        (await daemon.tablet.post("/api/commands", json=GAS)).raise_for_status()
        usual = resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (0, usual[1]))

        status = await daemon.status(lambda status: "disk" in [alarm["key"] for alarm in status["alarms"]])
        assert (status["recording"], status["channels"]["NOx"]["flags"]) == (False, ["not-recorded"])
        await until(lambda: not daemon.trailer.open_cylinders, timeout_s=30)
        for path in ("/", "/api/samples?channel=NOx", "/api/tests/1/results", "/api/alarms"):
            assert (await daemon.tablet.get(path)).status_code == 200
        assert (await daemon.tablet.get("/healthz")).status_code == 503
        assert (await daemon.tablet.post("/api/commands", json=GAS)).json()["rule"] == "not-recording"

        resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, usual)
        await daemon.status(lambda status: status["channels"]["NOx"]["value"] is not None)
    verify(daemon.data)
    assert unbroken(daemon.data)


async def test_a_disk_that_hangs_under_a_command_cannot_hold_a_valve_open(answering, monkeypatch):
    async with demo(speed=20) as running:
        station = running.station
        await running.open_test()
        await station.command(events.Gas(cylinder="MID", path="direct"), "tester")
        monkeypatch.setattr(recorder, "STALLED_S", 0.3)
        await station.recorder.synced()
        answering.clear()
        with pytest.raises(Refused, match="has not answered"):
            await station.command(events.Note(text="held"), "tester")
        await until(lambda: not running.trailer.open_cylinders and "disk" in station.alarms.active_keys)
        answering.set()
        await until(lambda: station.reader.last_event("note"))


async def test_a_gas_that_could_not_be_recorded_is_neither_opened_nor_believed(ready, monkeypatch):
    def refuse_once(self, items):
        monkeypatch.undo()
        raise DiskError("disk I/O error")

    async with ready.daemon() as station:
        monkeypatch.setattr(Journal, "append", refuse_once)
        with pytest.raises(Refused, match="cannot be written"):
            await station.command(events.Gas(cylinder="MID", path="direct"), "tester")
        assert (ready.trailer.open_cylinders, station.bench.test.judge.logbook.injection) == ([], None)


async def test_a_slow_disk_shifts_no_sample(pc, answering):
    async with pc.daemon() as station:
        pc.rig.instruments["nox"].readings["nox"] = lambda: pc.true_time % 1000
        began = pc.true_time
        answering.clear()
        passing = asyncio.create_task(pc.passes(100))
        await until(lambda: station.bench.newest_frame.time == began + 100)
        assert station.recorder.stored_frame.time == began
        answering.set()
        await passing
        await until(lambda: station.recorder.stored_frame.time == began + 100)
        block = station.reader.frames(["NOx"], began + 1, np.inf)
    assert block.values[:, 0].tolist() == (block.times % 1000).tolist()
    assert unbroken(pc.data)


async def test_a_backlog_past_its_limit_becomes_a_gap_and_the_rest_is_stored(pc, monkeypatch):
    def full(self, items):
        time.sleep(0.001)
        raise DiskError("database or disk is full")

    monkeypatch.setattr(recorder, "MOST_HELD_BYTES", 50_000)
    monkeypatch.setattr(recorder, "_LONGEST_BATCH", 1)
    async with pc.daemon() as station:
        with monkeypatch.context() as disk:
            disk.setattr(Journal, "append", full)
            await pc.passes(130)
        await until(lambda: station.recorder.failure is None)
        await station.recorder.synced()
        await pc.passes(60)
        steps = np.diff(station.reader.frames(["NOx"], 0, np.inf).times)
    assert (steps > 1).sum() == 1 and steps.argmax() > 80
    verify(pc.data)


async def test_a_record_that_is_moved_away_is_a_failed_disk_until_it_is_back(pc, tmp_path):
    async with pc.daemon() as station:
        pc.data.rename(tmp_path / "elsewhere")
        await pc.until(lambda: "disk" in pc.alarms())
        assert "moved or deleted" in pc.alarms()["disk"]
        (tmp_path / "elsewhere").rename(pc.data)
        await until(lambda: station.recorder.failure is None)
    assert unbroken(pc.data)
