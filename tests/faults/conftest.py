import asyncio
import shutil
from datetime import UTC, datetime

import pytest

from calibration import events
from tests.faults.field_pc import FieldPc

# Chicago's clocks go back from 02:00 to 01:00 at this moment.
FALL_BACK = int(datetime(2026, 11, 1, 7, tzinfo=UTC).timestamp())


@pytest.fixture
async def pc(tmp_path):
    async with FieldPc(tmp_path, FALL_BACK).wired() as pc:
        yield pc


@pytest.fixture(scope="session")
def calibrated(tmp_path_factory):
    """A data directory whose test is ready for its run."""

    async def calibrate():
        async with (
            FieldPc(tmp_path_factory.mktemp("calibrated"), FALL_BACK - 1800).wired() as pc,
            pc.daemon() as station,
        ):
            await station.open_test(pc.plan(timezone="America/Chicago"), "tester")
            station.autopilot.start("tester")
            await pc.until(lambda: isinstance(station.autopilot.next_step().command, events.StartRun))
            station.autopilot.pause("tester")
        assert pc.true_time < FALL_BACK - 300
        return pc.data

    return asyncio.run(calibrate())


@pytest.fixture
async def ready(calibrated, tmp_path):
    """A PC with that directory, 200 s before the clocks go back."""
    shutil.copytree(calibrated, tmp_path / "data")
    async with FieldPc(tmp_path, FALL_BACK - 200).wired() as pc:
        yield pc
