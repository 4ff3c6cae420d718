"""C-Link, against the bytes and formats of Thermo's manuals."""

import pytest

from simulators.instruments.clink import Thermo
from tests.drivers.bench import CALIBRATING, FAULT, NO_REPLY, answered, read, scripted

NOX, GAS_MODE = bytes.fromhex("AA 6E 6F 78 0D"), b"\xaagas mode\r"
TABLE = {"model": "thermo-42i", "channel": {"NOx": "nox"}}


@pytest.mark.parametrize(
    ("reply", "ppm"),
    [
        (b"nox 1.234E+01 ppm*\nsum 04d5\r", 12.34),
        (b"nox 1.234E+01 ppm*\r", 12.34),
        (b"nox 4.000E+1 ppm\r", 40),
        (b"nox 5.000E+03 ppb\r", 5),
        (b"nox 5057E-1 ppm\r", 505.7),
        (b"nox 0090E+0 ppb\r", 0.09),
        (b"nox 550E-2 ppm\r", 5.5),
        (b"nox -1.200E-01 ppm*\r", -0.12),
        (b"\xff\x80nox 1.234E+01 ppm*\x80sum 04d5\xff\r", 12.34),
        (b"nox 1.234E+01 ppm*\nsum 04d6\r", NO_REPLY),
        (b"no 1.234E+01 ppm\r", NO_REPLY),
        (b"flagsnox 1.234E+01 ppm\r", NO_REPLY),
        (b"nox 1.234E+01\r", NO_REPLY),
        (b"nox 1.234E+01 mg/m\xfc\r", FAULT),
        (b"nox bad cmd*\r", FAULT),
        (b"nox data not valid\r", FAULT),
        (b"nox can't, wrong settings*\r", FAULT),
    ],
)
async def test_replies(reply, ppm):
    device = scripted(TABLE, {NOX: reply, GAS_MODE: b"gas mode sample\r"})
    assert await read(device) == {"NOx": ppm if ppm in (FAULT, NO_REPLY) else pytest.approx(ppm)}


@pytest.mark.parametrize(
    ("table", "request_", "reply", "value"),
    [
        ({"model": "thermo-48C", "channel": {"x": "co"}}, b"\xb0co\r", b"co 9460E-1 ppb\r", 0.946),
        ({"model": "thermo-43i", "channel": {"x": "so2"}}, b"\xabso2\r", b"so2 4.000E+1 ppm\r", 40),
        ({"model": "thermo-410i", "address": 0, "channel": {"x": "o2"}}, b"\x80o2\r", b"o2 15.00 %\r", 15),
        ({"model": "thermo-410i", "address": 1, "channel": {"x": "co2"}}, b"\x81co2\r", b"co2 8.000E+4 ppm\r", 8),
        ({"model": "thermo-48i", "channel": {"x": "pres"}}, b"\xb0pres\r", b"pres 753.4 mm Hg\r", 753.4),
        ({"model": "thermo-48i", "channel": {"x": "flow"}}, b"\xb0flow\r", b"flow 0.503 l/m\r", 0.503),
        ({"model": "thermo-42i", "channel": {"x": "conv temp"}}, b"\xaaconv temp\r", b"conv temp 326.3 deg C\r", 326.3),
    ],
)
async def test_each_model_has_its_id_and_its_readings(table, request_, reply, value):
    assert await read(scripted(table, {request_: reply})) == {"x": pytest.approx(value)}


async def test_the_unit_is_that_of_each_reply():
    analyzer = Thermo("42i", {"nox": 21.5})
    device = answered(TABLE, analyzer)
    for analyzer.unit in "ppm", "ppb", "%":
        assert await read(device) == {"NOx": pytest.approx(21.5)}


@pytest.mark.parametrize("mode", ["zero", "span"])
async def test_the_analyzers_own_calibration_gas_is_flagged(mode):
    device = scripted(TABLE, {NOX: b"nox 4.000E+1 ppm\r", GAS_MODE: f"gas mode {mode}\r".encode()})
    assert await read(device) == {"NOx": CALIBRATING}


@pytest.mark.parametrize("ignores", [False, True])
async def test_an_old_model_that_does_not_know_the_status_query_is_no_fault(ignores):
    device = answered(TABLE, Thermo("42C", {"nox": 21.5}, unknown=["gas mode"], ignores_unknown=ignores))
    assert [await read(device) for _ in range(3)] == [{"NOx": 21.5}] * 3


async def test_a_status_query_that_was_answered_and_is_now_refused_vouches_for_nothing():
    script = {NOX: b"nox 4.000E+1 ppm\r", GAS_MODE: b"gas mode sample\r"}
    device = scripted(TABLE, script)
    assert await read(device) == {"NOx": 40}
    script[GAS_MODE] = b"gas mode bad cmd\r"
    assert await read(device) == {"NOx": FAULT}
    script[GAS_MODE] = b"gas mode sample\r"
    assert await read(device) == {"NOx": 40}
