import ssl
import subprocess
import time

import httpx
import pytest

from api import access
from api.app import build_app
from api.guard import LARGEST_BODY_BYTES
from daemon.clock import SteppedClock
from daemon.rack import build_rack
from daemon.station import running as station_running
from stackdaq.demo import demo
from stackdaq.service import service
from tests.running import client_of, program

DEVICE = {
    "relays": {
        "model": "modbus",
        "link": "serial:///nonexistent",
        "channel": {"CO": {"table": "input", "register": 0, "type": "uint16"}},
    }
}


async def paired(running, client, role, name):
    reply = await client.post(
        "/api/pair", json={"code": access.issue_code(running.station.rack.data, role), "name": name}
    )
    return {"Authorization": f"Bearer {reply.json()['token']}"}


async def test_every_write_needs_an_operator():
    async with demo(speed=20) as running, client_of(running) as client:
        paths = (await client.get("/openapi.json")).json()["paths"]
        writes = [(method, path) for path in paths for method in paths[path] if method != "get" and path != "/api/pair"]
        observer = await paired(running, client, "observer", "witness")
        del client.headers["Authorization"]
        assert len(writes) > 8
        for method, path in writes:
            senders = ({}, {"Authorization": "Bearer wrong"}, observer)
            codes = [
                (await client.request(method, path.replace("{id}", "1"), headers=each)).status_code for each in senders
            ]
            assert codes == [401, 401, 403], path
        assert (await client.get("/api/status")).status_code == 200


async def test_reads_need_a_token_off_loopback(tmp_path):
    rack = build_rack({"server": {"listen": "0.0.0.0:8470"}, "device": DEVICE}, tmp_path)
    # The application is called in-process. Nothing listens.
    async with station_running(rack, SteppedClock(time.time(), 1)) as station:
        transport = httpx.ASGITransport(build_app(station))
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8470") as client:
            token = {"Authorization": f"Bearer {(rack.data / 'operator.token').read_text()}"}
            replies = [
                await client.get("/api/status"),
                await client.get("/api/status", headers=token),
                await client.get("/"),
            ]
    assert [reply.status_code for reply in replies] == [401, 200, 200]


async def test_a_device_is_named_in_the_record_outlives_a_restart_and_can_be_revoked(tmp_path):
    async with demo(speed=20, data=tmp_path) as running, client_of(running) as client:
        tablet = await paired(running, client, "operator", "Platform tablet")
    async with demo(speed=20, data=tmp_path) as running, client_of(running) as client:
        await running.open_test()
        await client.post("/api/commands", json={"type": "note", "text": "rain"}, headers=tablet)
        assert [entry.by for entry in running.station.reader.events(types=["note"])] == ["Platform tablet"]
        async with client.stream("GET", "/api/stream", headers=tablet) as stream:
            await client.delete("/api/access/1")
            await stream.aread()
        assert (await client.get("/api/status", headers=tablet)).status_code == 401


async def test_a_code_is_short_lived_and_single_use_and_guessing_is_limited(monkeypatch):
    async with demo(speed=20) as running, client_of(running) as client:

        async def pair(code, name="tablet"):
            return (await client.post("/api/pair", json={"code": code, "name": name})).status_code

        code = access.issue_code(running.station.rack.data, "operator")
        assert [await pair(code, "autopilot"), await pair(code), await pair(code, "another")] == [422, 201, 403]
        monkeypatch.setattr(access, "CODE_LIFE_S", -1)
        assert await pair(access.issue_code(running.station.rack.data, "operator"), "late") == 403
        assert [await pair("guess") for _ in range(4)] == [403, 403, 403, 429]


@pytest.mark.parametrize(
    "headers", [{"Host": "rebound.example"}, {"Origin": "http://other.example"}, {"Origin": "null"}]
)
async def test_another_host_or_origin_is_refused(headers):
    async with demo(speed=20) as running, client_of(running) as client:
        assert (await client.get("/api/status", headers=headers)).status_code == 403


async def test_an_oversized_body_is_refused_with_or_without_its_length():
    async def chunks():
        for _ in range(3):
            yield b" " * (LARGEST_BODY_BYTES // 2)

    async with demo(speed=20) as running, client_of(running) as client:
        for content in (b" " * (LARGEST_BODY_BYTES + 1), chunks()):
            assert (await client.post("/api/tests", content=content)).status_code == 413


async def test_tls(tmp_path):
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=stackdaq"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([program("openssl"), *request.split(), *names], cwd=tmp_path, check=True, capture_output=True)
    server = {"listen": "127.0.0.1:0", "tls": {"certificate": "cert.pem", "key": "key.pem"}}
    trusted = ssl.create_default_context(cafile=tmp_path / "cert.pem")
    async with (
        service(build_rack({"server": server, "device": DEVICE}, tmp_path), SteppedClock(time.time(), 1)) as (_, url),
        httpx.AsyncClient(verify=trusted, trust_env=False) as client,
    ):
        assert url.startswith("https://")
        assert (await client.get(f"{url}api/status")).status_code == 200
