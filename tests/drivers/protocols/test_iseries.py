"""Omega iSeries, against the examples of its manual."""

import pytest

from tests.drivers.bench import FAULT, NO_REPLY, read, scripted


@pytest.mark.parametrize(
    ("keys", "request_", "reply", "value"),
    [
        ({}, b"*X01\r", b"X01075.4\r", 75.4),
        ({}, b"*X01\r", b"X01-12.5\r", -12.5),
        ({}, b"*X01\r", b"075.4\r", 75.4),
        ({}, b"*X01\r", b"0175\r", 175),
        ({}, b"*X01\r", b"X01100.0 C\r", 212),
        ({}, b"*X01\r", b"01075.4\r", NO_REPLY),  # its X was lost
        ({}, b"*X01\r", b"X01?+9999\r", FAULT),
        ({}, b"*X01\r", b"?43\r", FAULT),
        ({"address": 1}, b"*01X01\r", b"01X01075.4\r", 75.4),
        ({"address": 199}, b"*C7X01\r", b"C7X01075.4\r", 75.4),
        ({"address": 1}, b"*01X01\r", b"02X01075.4\r", NO_REPLY),
        ({"address": 1}, b"*01X01\r", b"075.4\r", NO_REPLY),
        ({"address": 1}, b"*01X01\r", b"01?50\r", FAULT),
        ({"address": 1, "echo_off": True}, b"*01X01\r", b"075.4\r", 75.4),
    ],
)
async def test_replies(keys, request_, reply, value):
    device = scripted({"model": "omega-iseries", "channel": {"stack": {"unit": "degF"}}, **keys}, {request_: reply})
    assert await read(device) == {"stack": value}
