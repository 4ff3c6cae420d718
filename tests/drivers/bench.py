"""What the driver tests share: devices on virtual links or simulated ports, and readings by name."""

import math
from contextlib import asynccontextmanager

from drivers.catalog import build_devices
from drivers.links.virtual import VirtualLink
from drivers.reading import Flag

SERIAL, TCP = "serial:///dev/none", "tcp://127.0.0.1:9"  # only ever given to virtual links
PATIENT_S = 5.0  # a time-out that a loaded machine does not reach


def virtual(*tables, profiles=None):
    """Devices that share one virtual link."""
    named = {f"d{number}": {"link": SERIAL, **table} for number, table in enumerate(tables)}
    return build_devices(named, profiles or {}, make_link=VirtualLink)


def scripted(table, script, profiles=None):
    """A device that gets literal replies to literal requests. `device.sent` lists what it asked."""
    (device,) = virtual(table, profiles=profiles)
    device.sent = []

    def answer(request):
        device.sent.append(request)
        if request in script:
            device.link.arrive(script[request], 0.01)

    device.link.on_send = answer
    return device


def streamed(table, *lines):
    """A device that hears one of these lines at each poll."""
    (device,) = virtual(table)
    for number, line in enumerate(lines, 1):
        device.link.arrive(line, 0.1 * number)
    return device


def answered(table, instrument, profiles=None):
    """A device that a simulated instrument answers with no port between them."""
    (device,) = virtual(table, profiles=profiles)
    device.sent = []

    def answer(request):
        device.sent.append(request)
        if instrument.is_addressed(request) and (reply := instrument.answer(request)):
            device.link.arrive(reply, 0.01)

    device.link.on_send = answer
    return device


@asynccontextmanager
async def connected(port, *tables):
    """Devices on a simulator's real socket or pseudo-terminal."""
    async with port:
        named = {f"d{n}": {"link": port.link, "timeout_s": PATIENT_S, **each} for n, each in enumerate(tables)}
        devices = build_devices(named)
        try:
            yield devices
        finally:
            await devices[0].link.close()


async def read(device):
    """By channel: the value if it is unflagged, and otherwise its flags."""
    readings = await device.read()
    result = {}
    for channel, value, flags in zip(device.channels, readings.values, readings.flags, strict=True):
        assert flags or math.isfinite(value)
        assert bool(flags) == (channel.name in device.problems)
        result[channel.name] = Flagged(flags) if flags else float(value)
    return result


class Flagged:
    """Flags that never equal a number, as an IntFlag would."""

    def __init__(self, flags):
        self.flags = Flag(int(flags))

    def __eq__(self, other):
        return isinstance(other, Flagged) and self.flags == other.flags

    def __repr__(self):
        return repr(self.flags)


NO_REPLY, FAULT = Flagged(Flag.NO_REPLY), Flagged(Flag.FAULT)
WARM_UP, CALIBRATING = Flagged(Flag.WARM_UP), Flagged(Flag.ANALYZER_CALIBRATING)


def register(number, type="float32", table="input", **keys):
    return {"table": table, "register": number, "type": type, **keys}


def rtu(message):
    """A frame from hex, with the CRC of the Modbus specification worked out bit by bit."""
    data, crc = bytes.fromhex(message), 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + crc.to_bytes(2, "little")
