"""A mistake in a device's table names its key and its cure."""

import pytest

from drivers.catalog import build_devices
from methods.schema import InputError
from tests.drivers.bench import SERIAL, register

NOX = {"model": "thermo-42i", "link": SERIAL, "channel": {"NOx": "nox"}}
MODBUS, ADAM = {"model": "modbus"}, {"model": "adam-4018"}


@pytest.mark.parametrize(
    ("keys", "key", "cure"),
    [
        ({"model": "termo-42i"}, "model", "'thermo-42i'"),
        ({"adress": 42}, "adress", "'address'"),
        ({"address": 128}, "address", "127"),
        ({"link": "COM3"}, "link", "serial:///dev/ttyUSB0"),
        ({"link": f"{SERIAL}?buad=9600"}, "link", "'baud'"),
        ({"channel": {"NOx": "noxx"}}, "channel.NOx", "'nox'"),
        ({"channel": {"NOx": {"reading": "nox", "unit": "ppn"}}}, "channel.NOx.unit", "'ppm'"),
        ({"channel": {"NOx": {"reading": "nox", "units": "ppm"}}}, "channel.NOx.units", "'unit'"),
        ({"model": "thermo-42i-modbus"}, "channel.NOx.device_unit", "display"),
        (ADAM | {"channel": {"t": {"input": 0, "unit": "degFF"}}}, "channel.t.unit", "'degF'"),
        (ADAM | {"channel": {"t": {"input": 8}}}, "channel.t.input", "0 to 7"),
        ({"model": "waveshare-analog", "channel": {"t": {"input": 0, "unit": "ppm"}}}, "channel.t.unit", "`signal`"),
        (MODBUS | {"channel": {"x": register(0, "float")}}, "channel.x.type", "Did you mean 'float"),
        (MODBUS | {"channel": {"x": register(0, table="holdings")}}, "channel.x.table", "'holding'"),
        (MODBUS | {"channel": {"x": register(65535)}}, "channel.x.register", "0 to 65535"),
        (MODBUS | {"channel": {"x": register(0, signal="4-20 mA")}}, "channel.x", "range = [0, 100]"),
        (MODBUS | {"channel": {}, "framing": "tcp"}, "framing", '"rtu"'),
        ({"model": "text", "channel": {"x": {"field": 1}}}, "", "`fields`"),
    ],
)
def test_mistakes(keys, key, cure):
    with pytest.raises(InputError) as raised:
        build_devices({"d": NOX | keys})
    (mistake,) = raised.value.mistakes
    assert mistake.key == f"device.d.{key}".rstrip(".")
    assert cure in mistake.detail


@pytest.mark.parametrize(
    ("other", "cure"),
    [({"link": f"{SERIAL}?baud=19200"}, "same settings"), ({"model": "cai-600-cld"}, "link of its own")],
)
def test_devices_that_cannot_share_a_link(other, cure):
    with pytest.raises(InputError, match=cure):
        build_devices({"first": NOX, "second": NOX | other})
