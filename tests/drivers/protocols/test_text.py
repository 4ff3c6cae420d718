"""The generic text driver, on lines in the formats of some instruments' manuals."""

import pytest

from tests.drivers.bench import FAULT, NO_REPLY, read, scripted, streamed

MINIMP = {"model": "text", "separator": ";", "fields": 5, "channel": {"O2": {"field": 4, "unit": "%"}}}


@pytest.mark.parametrize(
    ("line", "o2"),
    [
        (b"19/01/05 ; 14:50:25 ; O2 ; 20.3 ; %\r\n", 20.3),
        (b"19/01/05 ; 14:50:25 ; O2 ; 20.3 ; %\n", 20.3),
        (b"19/01/05 ; 14:50:25 ; O2 ; nan ; %\r\n", FAULT),
        (b"19/01/05 ; 14:50:25 ; O2 ; 20,3 ; %\r\n", FAULT),
        (b"19/01/05 ; 14:50:25 ; O2 ; 1e999 ; %\r\n", FAULT),
        (b"19/01/05 ; 14:50:25 ; O2 ; 2\xff.3 ; %\r\n", NO_REPLY),
        (b"14:50:25 ; O2 ; 20.3 ; %\r\n", NO_REPLY),
    ],
)
async def test_a_stream(line, o2):
    assert await read(streamed(MINIMP, b"\n" + line)) == {"O2": o2}


async def test_a_stream_that_is_joined_in_the_middle_of_a_number_waits_for_a_whole_line():
    table = {"model": "text", "fields": 1, "channel": {"x": {"field": 1}}}
    assert await read(streamed(table, b"3.4\r\n", b"123.4\r\n")) == {"x": 123.4}


@pytest.mark.parametrize(
    ("reply", "flow"),
    [
        (b"A +014.70 +025.00 +002.10 +002.00 +002.00 Air\r", 2),
        (b"A +014.70 +025.00 +002.10 +002.00 +002.00 Air MOV\r", FAULT),
        (b"B +014.70 +025.00 +002.10 +002.00 +002.00 Air\r", NO_REPLY),
    ],
)
async def test_a_polled_flow_controller(reply, flow):
    keys = {"command": "A", "terminator": "\r", "prefix": "A ", "fields": 7, "fault_words": ["MOV"]}
    device = scripted({"model": "text", **keys, "channel": {"flow": {"field": 5}}}, {b"A\r": reply})
    assert await read(device) == {"flow": flow}


@pytest.mark.parametrize(("reply", "grams"), [(b"ST,+001234.5  g\r\n", 1234.5), (b"OL,+999999.9  g\r\n", NO_REPLY)])
async def test_a_pattern_takes_only_a_stable_weight(reply, grams):
    table = {"model": "text", "command": "Q", "pattern": "ST,(.{9})  g", "channel": {"water": {"field": 1}}}
    assert await read(scripted(table, {b"Q\r\n": reply})) == {"water": grams}
