"""The real commands as systemd runs them, against the simulated trailer's own account of its valves."""

import asyncio
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import asynccontextmanager
from types import SimpleNamespace

import httpx
import pytest
import tomli_w

from calibration.plan_check import read_plan
from daemon.record.reader import Reader
from simulators.rig import serve
from simulators.trailer import Trailer
from stackdaq.simulation import rack_tables
from tests.daemon.appliance.systemd import NotifySocket
from tests.running import until

STACKDAQ = (sys.executable, "-m", "stackdaq")


@pytest.fixture
async def site(tmp_path):
    trailer = Trailer(time.time, "clean")
    async with serve(trailer, tmp_path) as rig:
        tables = rack_tables(rig, listen="127.0.0.1:0")
        (tmp_path / "rack.toml").write_text(tomli_w.dumps(tables))
        yield SimpleNamespace(trailer=trailer, rig=rig, tables=tables, folder=tmp_path, rack=tmp_path / "rack.toml")


@asynccontextmanager
async def gas_flowing(site):
    with NotifySocket(site.folder / "notify") as systemd, (site.folder / "journal").open("w") as journal:
        stream = os.fstat(journal.fileno())
        variables = {"NOTIFY_SOCKET": systemd.address, "JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"}
        daemon = subprocess.Popen([*STACKDAQ, "run", site.rack], env=os.environ | variables, stderr=journal)
        try:
            await until(lambda: systemd.status)
            headers = {"Authorization": f"Bearer {(site.folder / 'data/operator.token').read_text()}"}
            url = systemd.status.split()[-1]
            async with httpx.AsyncClient(base_url=url, headers=headers, trust_env=False, timeout=60) as client:
                (
                    await client.post("/api/tests", json=read_plan(site.rig.plan).model_dump(mode="json"))
                ).raise_for_status()
                gas = {"type": "gas", "cylinder": "HIGH", "path": "system"}
                (await client.post("/api/commands", json=gas)).raise_for_status()
                assert site.trailer.open_cylinders == ["HIGH"]
                # A tablet that never hangs up.
                async with client.stream("GET", "/api/stream"):
                    yield daemon, systemd
        finally:
            daemon.kill()
            daemon.wait()


async def close_gas(site):
    command = [*STACKDAQ, "close-gas", site.rack]
    return await asyncio.to_thread(subprocess.run, command, capture_output=True, text=True)


async def test_sigterm_stops_the_daemon_promptly_with_the_gas_shut(site):
    # A broker that takes the call and says nothing, as over a dying uplink.
    with socket.create_server(("127.0.0.1", 0)) as silent:
        mqtt = {"broker": f"mqtts://127.0.0.1:{silent.getsockname()[1]}", "trailer": "t1"}
        site.rack.write_text(tomli_w.dumps(site.tables | {"mqtt": mqtt}))
        async with gas_flowing(site) as (daemon, systemd):
            await until(lambda: "WATCHDOG=1" in systemd.said)
            daemon.send_signal(signal.SIGTERM)
            # Half of the unit's TimeoutStopSec.
            await until(lambda: daemon.poll() is not None, 15)
            assert (daemon.returncode, site.trailer.open_cylinders) == (0, [])
            assert (systemd.said[0], systemd.said[-2]) == ("READY=1", "STOPPING=1")
    with Reader(site.folder / "data") as reader:
        assert [each.type for each in reader.events(types=["gas", "sample", "stopped"])] == ["gas", "sample", "stopped"]
    lines = (site.folder / "journal").read_text().splitlines()
    assert lines[0].startswith("<6>recording")
    assert {line[:3] for line in lines} <= {"<6>", "<4>"}


async def test_close_gas_refuses_a_running_daemon_and_shuts_a_killed_ones_valves(site):
    async with gas_flowing(site) as (daemon, _):
        refused = await close_gas(site)
        assert (refused.returncode, site.trailer.open_cylinders) == (2, ["HIGH"])
        assert "a daemon is recording here" in refused.stderr
        daemon.kill()
    assert site.trailer.open_cylinders == ["HIGH"]
    # Only the plan, which is still in the killed daemon's WAL, now names the cylinder's valve.
    site.tables["manifold"]["valves"] = []
    site.rack.write_text(tomli_w.dumps(site.tables))
    done = await close_gas(site)
    assert (done.returncode, site.trailer.open_cylinders) == (0, [])
    assert "read back as shut" in done.stderr


async def test_close_gas_fails_on_a_stuck_valve_and_needs_no_sound_record(site):
    async with gas_flowing(site):
        pass
    for path in (site.folder / "data").glob("journal.sqlite*"):
        path.write_bytes(b"torn" * 1000)
    site.rig.inject("gas_panel", "stuck_relay")
    stuck = await close_gas(site)
    assert (stuck.returncode, site.trailer.open_cylinders) == (1, ["HIGH"])
    assert "did not close. Gas may be flowing" in stuck.stderr

    site.rig.heal("gas_panel")
    done = await close_gas(site)
    assert (done.returncode, site.trailer.open_cylinders) == (0, [])
    assert "only the rack file's valves" in done.stderr
