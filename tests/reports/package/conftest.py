import asyncio
import fcntl
import os
import pickle
import shutil

import pytest

from calibration import events
from daemon.record import certificates
from reports.package.write import write_package
from stackdaq.demo import CREW, demo
from tests.reports.package.job import HOSTILE, SECRET, certificate_pdf
from tests.running import seconds_pass, short_plan


async def record_a_day(data):
    """Test 2 has two runs, users' text at its worst, another job's note inside it, and an afterword after test 3."""
    async with demo(data=data) as running:
        station = running.station
        other = await station.open_test(short_plan(running, "NOx", job={"client": "Other Client"}), CREW)
        await seconds_pass(station, 5)
        job = {"name": HOSTILE, "client": '=HYPERLINK("x")', "crew": ["@crew"]}
        plan = short_plan(
            running,
            *("NOx", "O2"),
            job=job,
            runs=2,
            reference_o2_pct=15,
            stack={"fuel": "natural-gas", "flow_dscfm": 30000},
            production={"Load": f"{SECRET} MW", "Fuel": "gas"},
            confidential=["Load", "line_temp"],
        )
        test = await station.open_test(plan, CREW)
        await station.command(events.Note(text="Other Client's remark"), CREW, test=other)
        await running.fly()
        for event in (
            events.Note(text=f"{HOSTILE}\nsecond line; run start"),
            events.Note(text=f"feed of {SECRET}", confidential=True),
            events.Production(run=1, values={"Load": f"{SECRET}.5 MW"}),
            events.CorrectCylinder(cylinder="MID", certified={"NOx": 25.4}, reason="-mistyped"),
        ):
            await station.command(event, "=tablet")
        body = certificates.keep(data, plan, "MID", certificate_pdf())
        station.recorder.add_event(certificates.ATTACHED, body, test=test.id)
        await station.open_test(short_plan(running, "NOx", job={"client": "Other Client"}), CREW)
        await seconds_pass(station, 70)
        await station.command(events.StackConditions(run=2, flow_dscfm=31000), CREW, test=test)
        await seconds_pass(station, 5)
        return test.results()


@pytest.fixture(scope="session")
def day(tmp_path_factory):
    """The data directory, and the results that the daemon gave live."""
    # Recorded once, by whichever worker comes first.
    base = tmp_path_factory.getbasetemp()
    folder = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (folder / "day.pickle").open("a+b") as kept:
        fcntl.flock(kept, fcntl.LOCK_EX)
        if not kept.seek(0, os.SEEK_END):
            pickle.dump(asyncio.run(record_a_day(folder / "day")), kept)
        kept.seek(0)
        results = pickle.load(kept)
        return shutil.copytree(folder / "day", tmp_path_factory.mktemp("own") / "data"), results


@pytest.fixture(scope="session")
def written(day, tmp_path_factory):
    folder = tmp_path_factory.mktemp("written") / "package"
    write_package(day[0], 2, folder)
    return folder


@pytest.fixture
def package(written, tmp_path):
    """A copy to tamper with."""
    return shutil.copytree(written, tmp_path / "package")


@pytest.fixture
def data(day, tmp_path):
    return shutil.copytree(day[0], tmp_path / "data")
