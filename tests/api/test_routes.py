import json
import stat
from datetime import datetime

import pytest

from stackdaq.demo import demo
from tests.running import client_of, seconds_pass

GAS = {"type": "gas", "cylinder": "MID", "path": "direct"}


@pytest.fixture
async def running():
    async with demo(speed=200) as running:
        yield running


@pytest.fixture
async def client(running):
    async with client_of(running) as client:
        yield client


async def open_test(running, client, **changes):
    return await client.post("/api/tests", json=running.plan.model_dump(mode="json") | changes)


async def test_readings_by_the_second_and_the_minute(running, client):
    await seconds_pass(running.station, 130)
    nox = (await client.get("/api/status")).json()["channels"]["NOx"]
    assert (nox["value"], nox["unit"], nox["flags"]) == (pytest.approx(22, abs=3), "ppm", [])

    minute = (await client.get("/api/averages?channel=NOx")).json()[1]
    assert (await client.get("/api/averages?channel=NOx&since=&until=")).json()[1] == minute
    start = datetime.fromisoformat(minute["time"])
    # The + of the offset is left unescaped, as people do.
    seconds = (await client.get(f"/api/samples?channel=NOx&since={minute['time']}")).json()[:60]
    assert (start.second, minute["count"], minute["flags"]) == (0, 60, [])
    assert [(datetime.fromisoformat(each["time"]) - start).seconds for each in seconds] == list(range(60))
    assert minute["value"] == pytest.approx(sum(each["value"] for each in seconds) / 60)

    chart = (await client.get("/api/chart?channel=NOx&channel=O2&buckets=10")).json()
    assert max(chart["channels"]["NOx"]["highest"]) >= max(each["value"] for each in seconds)


async def test_a_silent_device_gives_null_and_says_why(running, client):
    await running.rig.ports["nox"].unplug()
    await seconds_pass(running.station, 5)
    channels = (await client.get("/api/status")).json()["channels"]
    assert (channels["NOx"]["value"], channels["NOx"]["flags"], channels["CO"]["flags"]) == (None, ["no-reply"], [])


async def test_a_refusal_gives_its_rule_section_and_cure(running, client):
    assert (await client.post("/api/commands", json=GAS)).json()["rule"] == "no-test"
    assert (await open_test(running, client)).status_code == 201
    refusal = await client.post("/api/commands", json={"type": "start_run"})
    assert (refusal.status_code, refusal.json()["rule"]) == (409, "calibration-error")
    assert "7E 8.2.3" in refusal.json()["detail"] and "low, mid and high" in refusal.json()["detail"]


async def test_a_retry_or_a_second_tablet_issues_no_second_command(running, client):
    await open_test(running, client)
    replies = [
        await client.post("/api/commands?revision=0", json=GAS, headers={"Idempotency-Key": key}) for key in "aab"
    ]
    assert [reply.status_code for reply in replies] == [200, 200, 409]
    gases = [event for event in (await client.get("/api/tests/1/events")).json() if event["type"] == "gas"]
    assert [event["by"] for event in gases] == ["local script"]


async def test_a_new_test_waits_for_the_gas_and_inherits_the_purge(running, client):
    await open_test(running, client)
    await client.post("/api/commands", json=GAS)
    assert (await open_test(running, client)).json()["rule"] == "gas-flowing"
    await client.post("/api/gas/close")
    assert (await open_test(running, client)).json()["id"] == 2
    await seconds_pass(running.station, 2)
    assert (await client.get("/api/status")).json()["channels"]["NOx"]["flags"] == ["purge"]

    assert (await client.post("/api/tests/1/commands", json={"type": "note", "text": "later"})).status_code == 200
    assert (await client.post("/api/tests/1/commands", json=GAS)).json()["rule"] == "test-closed"
    results = (await client.get("/api/tests/1/results")).json()
    assert (results["closed"], results["source"], results["notes"][0]["text"]) == (True, "simulated", "later")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"type": "start-run"}, "Did you mean 'start_run'?"),
        (GAS | {"path": "sytem"}, "Did you mean 'system'?"),
        ({"type": "void_run", "reason": " "}, "reason"),
        ([], "JSON object"),
    ],
)
async def test_a_bad_command_is_explained(client, body, words):
    reply = await client.post("/api/commands", json=body)
    assert (reply.status_code, words in reply.json()["detail"]) == (422, True)


async def test_a_plan_must_fit_the_rack(running, client):
    reply = await open_test(running, client, sample_flow_channel="sample_flw")
    assert (reply.status_code, reply.json()["mistakes"][0]["key"]) == (422, "sample_flow_channel")


async def test_a_plan_survives_export_and_import(running, client):
    plan = running.plan.model_dump(mode="json", exclude_defaults=True)
    text = (await client.post("/api/plans/export", json=plan)).text
    assert (await client.post("/api/plans/import", content=text.encode("utf-16"))).json() == plan


async def test_the_stream_gives_the_status(client):
    async with client.stream("GET", "/api/stream") as stream:
        times = set()
        async for line in stream.aiter_lines():
            times |= {json.loads(line.removeprefix("data: "))["time"]} if line else set()
            if len(times) == 3:
                break
    assert len(times) == 3


async def test_the_docs_need_no_internet(client):
    assert "/api/commands" in (await client.get("/openapi.json")).json()["paths"]
    page = (await client.get("/docs")).text
    assert "swagger" in page and "https://" not in page


async def test_the_token_is_for_its_owner_alone(running):
    assert stat.S_IMODE((running.station.rack.data / "operator.token").stat().st_mode) == 0o600
