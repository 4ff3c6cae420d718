"""Tablets at their worst, against a real daemon on the real clock."""

import asyncio
import json
import socket
import time

import numpy as np

from api.feed import MOST_LISTENERS, Feed
from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import Journal
from daemon.record.reader import Reader
from drivers.reading import Channel
from stackdaq.demo import demo
from tests.faults.process import daemon_in
from tests.running import client_of, seconds_pass

DAY_S = 86400


def record_the_past(data):
    """A second of a year ago, and then yesterday's first six hours."""
    layout, now = Layout(1, (Channel("NOx", "ppm"),), "simulated"), int(time.time())
    times = [now - 365 * DAY_S, *range(now - DAY_S, now - DAY_S + 6 * 3600)]
    value, flags = np.array([20.123456789]), np.zeros(1, np.uint16)
    with Journal(data) as journal:
        journal.append([Entry(times[0], "layout", layout.as_json()), *(Frame(t, layout, value, flags) for t in times)])
    return times[1]


async def stall(url):
    """A tablet that asks for the stream and never reads it."""
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
    stalled.connect((url.host, url.port))
    stalled.sendall(b"GET /api/stream HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return stalled


async def seconds_seen(tablet, count):
    seen = set()
    async with tablet.stream("GET", "/api/stream") as stream:
        async for line in stream.aiter_lines():
            seen |= {json.loads(line.removeprefix("data: "))["channels"]["NOx"]["time"]} if line else set()
            if len(seen) == count:
                return len(seen)
    return len(seen)


async def endless_body():
    for _ in range(64):
        yield b" " * 2**16


async def test_polling_misses_no_second_under_fifty_tablets_and_their_worst_requests(tmp_path):
    yesterday = record_the_past(tmp_path / "data")
    async with daemon_in(tmp_path) as daemon:
        await daemon.open_test()
        tablet, began = daemon.tablet, int(time.time())
        year = {"channel": "NOx", "since": "2000-01-01T00:00:00Z"}
        day = {"channel": "NOx", "since": time.strftime("%FT%TZ", time.gmtime(yesterday))}
        day["until"] = time.strftime("%FT%TZ", time.gmtime(yesterday + DAY_S))
        with await stall(tablet.base_url):
            streams = asyncio.gather(*(seconds_seen(tablet, 4) for _ in range(50)))
            replies = await asyncio.gather(
                tablet.post("/api/tests", content=b" " * 2**21),
                tablet.post("/api/tests", content=endless_body()),
                tablet.post("/api/pair", json={f"k{number}": 1 for number in range(75_000)}),
                *(tablet.get(path, params=year) for path in ("/api/samples", "/api/averages", "/api/chart")),
                *(tablet.get("/api/samples", params=day) for _ in range(8)),
            )
            assert await streams == [4] * 50
        ended = int(time.time()) - 1
    assert [reply.status_code for reply in replies] == [413, 413, 413, 422, 200, 422, *[200] * 8]
    assert "limit of 1 MiB" in replies[0].text and "at most 24 hours" in replies[3].text
    with Reader(daemon.data) as reader:
        assert reader.frames(["NOx"], began, ended).times.tolist() == list(range(began, ended))


async def test_a_stalled_tablet_has_nothing_kept_for_it_and_wakes_to_the_present():
    async with demo() as running:
        messages = Feed(running.station).listen(lambda: True)
        await anext(messages)
        await seconds_pass(running.station, 20)
        stored = running.station.recorder.stored_frame.time
        shown = json.loads((await anext(messages)).removeprefix(b"data: "))["channels"]["NOx"]["time"]
        await messages.aclose()
    assert shown >= time.strftime("%FT%T", time.gmtime(stored))


async def test_one_stream_too_many_is_refused_until_another_closes():
    async with demo(speed=1) as running, client_of(running) as client:
        stalled = []
        for _ in range(MOST_LISTENERS):
            stalled.append(await stall(client.base_url))
            await asyncio.sleep(0)

        async def answer_becomes(code):
            while True:
                async with client.stream("GET", "/api/stream") as reply:
                    if reply.status_code == code:
                        return True

        assert await asyncio.wait_for(answer_becomes(429), 30)
        for each in stalled:
            each.close()
        assert await asyncio.wait_for(answer_becomes(200), 30)
