"""Servomex continuous frames, built field by field from the manual's layout."""

import pytest

from tests.drivers.bench import CALIBRATING, FAULT, NO_REPLY, WARM_UP, read, streamed

TABLE = {"model": "servomex-4000", "channel": {"O2": "I1", "CO": "I2"}}


def frame(o2="06.512; % ;    ;  ; ; ", state="  ", groups="S1S1S1S1", count="04", start=b" ", error=0):
    body = (
        f"21-03-27;14:00:05;{state};{groups};{count};I1;Oxygen;{o2};I2;CO    ; 0.004; % ;    ;  ; ; ;"
        "E1;||||||;   0.0; mA;    ;  ; ; ;E2;||||||;   0.0; mA;    ;  ; ; ;"
    ).encode()
    return start + body + b"%04X;\r\n" % (sum(body) + error)


@pytest.mark.parametrize(
    ("line", "o2", "co"),
    [
        (frame(), 6.512, 40),
        (frame(start=b"\x01"), 6.512, 40),
        (frame(start=b""), 6.512, 40),
        (frame("06.512; % ;1 3 ;  ; ; "), 6.512, 40),  # concentration alarms
        (frame("00.000; % ;    ;F ; ; "), FAULT, 40),
        (frame("06.512; % ;    ; M; ; "), FAULT, 40),
        (frame("06.512; % ;    ;  ; ;W"), WARM_UP, 40),
        (frame("20.950; % ;    ;  ;C; ", groups="C1S1S1S1"), CALIBRATING, 40),
        (frame(groups="S1C2S1S1"), CALIBRATING, CALIBRATING),
        (frame("******; % ;    ;  ; ; "), FAULT, 40),
        (frame("06.512; mA;    ;  ; ; "), FAULT, 40),
        (frame(state="F "), FAULT, FAULT),
        (frame(error=1), NO_REPLY, NO_REPLY),
        (frame(count="05"), NO_REPLY, NO_REPLY),
    ],
)
async def test_frames(line, o2, co):
    assert await read(streamed(TABLE, line)) == {"O2": o2, "CO": co}


async def test_a_frame_is_used_once():
    device = streamed(TABLE, frame())
    assert [(await read(device))["O2"] for _ in range(2)] == [6.512, NO_REPLY]


async def test_a_channel_that_is_not_fitted_lists_those_that_are():
    device = streamed(TABLE | {"channel": {"CO2": "I3"}}, frame())
    assert await read(device) == {"CO2": FAULT}
    assert "I1, I2, E1, E2" in device.problems["CO2"]
