"""For tests of the running daemon."""

import asyncio
import os
import shutil
from contextlib import asynccontextmanager

import httpx
import pytest

from calibration.plan_check import read_plan


def program(name):
    """The path of a program that a test needs. CI installs them all, and so may skip none."""
    path = shutil.which(name)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


async def until(condition, timeout_s=120):
    async with asyncio.timeout(timeout_s):
        while not condition():
            await asyncio.sleep(0.005)


async def seconds_pass(station, seconds):
    """On the station's clock, and until they are on disk."""
    then = station.clock.now() + seconds
    await until(lambda: station.clock.now() >= then)
    await station.recorder.synced()


@asynccontextmanager
async def client_of(running):
    token = (running.station.rack.data / "operator.token").read_text()
    headers = {"Authorization": f"Bearer {token}"}
    async with httpx.AsyncClient(base_url=running.url, headers=headers, trust_env=False, timeout=60) as client:
        yield client


def short_plan(running, *analytes, **changes):
    """The trailer's plan with no permit, cut down to some analytes and one 3-minute run."""
    tables = running.rig.plan
    kept = {name: tables["analyte"][name] for name in analytes or tables["analyte"]}
    return read_plan(tables | {"analyte": kept, "run_minutes": 3, "runs": 1} | changes)
