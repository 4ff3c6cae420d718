import tomllib

import pytest

from methods.worksheets.registry import calculate
from stackdaq.demo import demo
from tests.running import client_of, seconds_pass

COMMANDS = "/api/trains/commands"
SETUP = {"type": "setup", "barometric_inhg": 29.92, "static_inh2o": -0.4, "nozzle_in": 0.25}


@pytest.fixture
async def running():
    async with demo(speed=200) as running:
        yield running


@pytest.fixture
async def client(running):
    async with client_of(running) as client:
        yield client


async def test_refusals_mistakes_and_retries(running, client):
    assert (await client.post(COMMANDS, json=SETUP)).json()["rule"] == "no-test"
    await running.open_test()
    refused = await client.post(COMMANDS, json={"type": "start_run"})
    assert (refused.status_code, refused.json()["rule"]) == (409, "not-set-up")
    for body, key in (({"type": "setup", "nozzle_in": 6.35}, "nozzle_in"), ({"type": "begin"}, "type")):
        mistaken = await client.post(COMMANDS, json=body)
        assert (mistaken.status_code, mistaken.json()["mistakes"][0]["key"]) == (422, key)
    replies = [(await client.post(COMMANDS, json=SETUP, headers={"Idempotency-Key": "a"})).json() for _ in range(2)]
    assert replies == [{"test": 1, "train": "PM", "revision": 1, "findings": []}] * 2
    assert (await client.post(f"{COMMANDS}?revision=0", json=SETUP)).json()["rule"] == "stale"
    # A train's steps do not put the gas operator's tablet out of step.
    assert (await client.get("/api/status")).json()["test"]["revision"] == 0


async def test_the_demos_train_by_hand(running, client):
    await running.open_test()
    await client.post(COMMANDS, json=SETUP)
    await seconds_pass(running.station, 5)
    await client.post(COMMANDS, json={"type": "start_run"})
    await seconds_pass(running.station, 5)
    await client.post(COMMANDS, json={"type": "readings", "dh_inh2o": 2.2, "dp_inh2o": 0.5})
    await seconds_pass(running.station, 90)
    now = (await client.get("/api/status")).json()
    assert now["trains"]["PM"]["run"]["so_far"]["isokinetic_pct"] > 110
    assert "train-isokinetic:PM" in [alarm["key"] for alarm in now["alarms"]]

    sheet = "/api/tests/1/trains/runs/1/sheet?train=PM"
    assert (await client.get(sheet)).status_code == 404
    await client.post("/api/tests/1/trains/commands", json={"type": "void_run", "reason": "too fast"})
    await seconds_pass(running.station, 2)
    (run,) = (await client.get("/api/tests/1/results")).json()["trains"]["PM"]["runs"]
    assert (
        calculate(tomllib.loads((await client.get(sheet)).text))["isokinetic_pct"] == run["results"]["isokinetic_pct"]
    )


async def test_every_key_that_a_step_asks_for_has_a_label(running, client):
    await running.open_test()
    step = (await client.get("/api/trains")).json()["PM"]["next"]
    forms = (await client.get("/api/trains/forms")).json()
    assert step["ask"] == ["barometric_inhg", "static_inh2o"]
    for form in forms.values():
        assert [key for key, field in form["properties"].items() if "description" not in field] == ["type"]
