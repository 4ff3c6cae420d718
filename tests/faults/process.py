"""`stackdaq run` as a process of its own, on the real clock, polling a simulated trailer."""

import asyncio
import re
import sys
import time
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import tomli_w

from simulators.rig import Rig, serve
from simulators.trailer import Trailer
from stackdaq.simulation import rack_tables
from tests.faults.field_pc import SHORT_TEST

GAS = {"type": "gas", "cylinder": "MID", "path": "direct"}


@dataclass
class Daemon:
    trailer: Trailer
    rig: Rig
    data: Path
    pid: int
    tablet: httpx.AsyncClient

    async def status(self, condition=lambda status: True):
        async with asyncio.timeout(60):
            while not condition(status := (await self.tablet.get("/api/status")).raise_for_status().json()):
                await asyncio.sleep(0.1)
        return status

    async def open_test(self):
        cylinders = {name: each | {"expires": None} for name, each in self.rig.plan["cylinder"].items()}
        (await self.tablet.post("/api/tests", json=SHORT_TEST | {"cylinder": cylinders})).raise_for_status()


async def start(rack):
    return await asyncio.create_subprocess_exec(
        sys.executable, "-m", "stackdaq", "run", rack, stderr=asyncio.subprocess.PIPE
    )


@asynccontextmanager
async def daemon_in(folder):
    trailer = Trailer(time.time)
    async with serve(trailer, folder) as rig:
        tables = rack_tables(rig, listen="127.0.0.1:0")
        # It speaks unasked, and nothing here keeps time for it.
        del tables["device"]["o2"]
        (folder / "rack.toml").write_text(tomli_w.dumps(tables))
        process = await start(folder / "rack.toml")
        try:
            said = ""
            while not (url := re.search(r"http://\S+", said)):
                assert not process.stderr.at_eof(), said
                said += (await process.stderr.readline()).decode()
            headers = {"Authorization": f"Bearer {(folder / 'data/operator.token').read_text()}"}
            terms = {"timeout": 60, "trust_env": False, "limits": httpx.Limits(max_connections=None)}
            async with httpx.AsyncClient(base_url=url[0], headers=headers, **terms) as tablet:
                daemon = Daemon(trailer, rig, folder / "data", process.pid, tablet)
                await daemon.status(lambda status: status["channels"]["NOx"]["value"])
                yield daemon
        finally:
            with suppress(ProcessLookupError):
                process.terminate()
            _, complaints = await process.communicate()
        assert (process.returncode, b"Traceback" in complaints) == (0, False), complaints.decode()
