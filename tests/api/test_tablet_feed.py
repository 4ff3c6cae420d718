"""What the daemon does for the dashboard's sake."""

import json
from random import Random

import numpy as np
import pytest

from api.trends import Trends
from calibration import events
from daemon.rack import Band
from daemon.record.entries import Frame, Layout
from drivers.reading import Channel, Flag
from stackdaq.demo import demo
from tests.running import client_of, seconds_pass, short_plan, until


async def streamed(client):
    async with client.stream("GET", "/api/stream", headers={"Accept-Encoding": "gzip"}) as stream:
        return json.loads((await anext(stream.aiter_lines())).removeprefix("data: "))


def test_a_trend_is_a_slope_that_stands_out_of_the_noise():
    layout = Layout(1, tuple(Channel(name, "ppm") for name in ("rising", "noisy", "flat", "broken")), "simulated")
    trends, random = Trends(), Random(1)
    for second in range(90):
        values = np.array([second / 20 + random.gauss(0, 0.02), 20 + random.gauss(0, 0.5), 7.1, 1])
        trends.add(Frame(1.8e9 + second, layout, values, np.array([0, 0, 0, Flag.FAULT * (second == 80)], np.uint16)))
    assert trends.per_minute() == {"rising": pytest.approx(3, abs=0.1), "noisy": 0, "flat": 0}


async def test_the_stream_tells_the_tests_zone_the_gas_and_what_is_switched_by_hand():
    async with demo(manifold=False) as running, client_of(running) as client:
        await running.station.open_test(short_plan(running, "NOx", timezone="Asia/Kolkata"), "tester")
        await running.station.command(events.Gas(cylinder="MID", path="direct"), "tester")
        await seconds_pass(running.station, 60)
        news = await streamed(client)
        bands = (await client.get("/api/tests/1/bands")).json()
    nox = news["test"]["injection"]["analytes"]["NOx"]
    assert (news["utc_offset_s"], "MID" in news["hand_switched"]) == (5.5 * 3600, True)
    # 7E 13.1: 2 % of the span of 50.4, either side of 25.3.
    assert (nox["pass_from"], nox["pass_to"], nox["within"]) == (pytest.approx(24.292), pytest.approx(26.308), True)
    assert [(band["label"], band["end"]) for band in bands] == [("MID direct", None)]


async def test_a_late_retry_of_start_does_not_undo_an_abort():
    async with demo(speed=20) as running, client_of(running) as client:
        await running.open_test()
        orders = [("start", "a"), ("abort", "b"), ("start", "a"), ("start", "c")]
        replies = [
            await client.post("/api/autopilot", json={"action": action}, headers={"Idempotency-Key": key})
            for action, key in orders
        ]
        timeline = (await client.get("/api/tests/1/timeline")).json()
    assert [reply.json()["state"] for reply in replies] == ["running", "off", "off", "running"]
    assert (timeline[-1]["type"], timeline[-1]["body"]) == ("test_opened", {})


async def test_a_limit_of_the_rack_file_and_a_low_disk_are_kept_in_the_history():
    async with demo() as running, client_of(running) as client:
        alarms, settings = running.station.alarms, running.station.rack.settings.alarms
        settings.limit["stack_temp"] = Band(high=300)
        vars(settings)["least_disk_mb"] = 1e15
        await until(lambda: alarms.active_keys == {"limit:stack_temp", "disk-low"})
        settings.limit.clear()
        await until(lambda: alarms.active_keys == {"disk-low"})
        limit = next(alarm for alarm in alarms.listed.values() if not alarm.active)
        await client.post(f"/api/alarms/{limit.id}/acknowledge")
        history = (await client.get("/api/alarms")).json()
    assert {each["key"]: (each["active"], bool(each["cleared"]), each["acknowledged_by"]) for each in history} == {
        "limit:stack_temp": (False, True, "local script"),
        "disk-low": (True, False, None),
    }
