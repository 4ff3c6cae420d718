"""No driver changes an analyzer's calibration: healthy or recovering, it sends nothing but reads."""

import re

import pytest

from drivers.catalog import models
from drivers.device import Relays
from simulators.instruments.ak import AkAnalyzer
from simulators.instruments.clink import Thermo
from simulators.instruments.modbus.device import ModbusDevice
from tests.drivers.bench import virtual

ANALYZERS = {name: m for name, m in models().items() if name.startswith(("thermo", "teledyne", "cai", "servomex"))}
C_LINK_READS = rb"\x81(nox?|no2|so2|o2|(high |low )?co2?|flow|pres|\w+ temp|gas mode|instrument id|date)\r"


def protocol_of(model):
    """An instrument that speaks it, and all that it may be sent."""
    if model.startswith("teledyne") or model.endswith("modbus"):
        return ModbusDevice(framing="rtu", gaps_read_zero=True), rb"(?s)\x01[\x01-\x04].{6}"
    if model.startswith("thermo"):
        return Thermo("42i", address=1), C_LINK_READS
    analyzer = AkAnalyzer({"present": 1})
    analyzer.active_faults = [4]
    return analyzer, rb"\x02 A[A-Z]{3} K0\x03"


@pytest.mark.parametrize("model", ANALYZERS)
async def test_an_analyzer_is_only_ever_read(model):
    instrument, allowed = protocol_of(model)
    keys = {"address": 1} if "address" in ANALYZERS[model].settings.model_fields else {}
    units = {"unit": "ppm"} if model.startswith("cai") else {}
    units |= {"device_unit": "ppm", "unit": "ppm"} if isinstance(instrument, ModbusDevice) else {}
    channels = {reading: {"reading": reading, **units} for reading in ANALYZERS[model].readings}
    (device,) = virtual({"model": model, "channel": channels, **keys})
    sent = []

    def answer(request):
        sent.append(request)
        if not is_silent:
            device.link.arrive(instrument.answer(request), 0.01)

    device.link.on_send = answer
    for is_silent in False, True, True, True, False, False:  # noqa: B007 (`answer` reads it)
        await device.read()
    assert bool(sent) == (model != "servomex-4000")
    assert [request for request in sent if not re.fullmatch(allowed, request)] == []
    assert not isinstance(device, Relays)  # or a manifold could write its calibration coils
