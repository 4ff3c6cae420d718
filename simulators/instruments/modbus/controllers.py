"""Register images of temperature controllers. The temperature is the reading named `value`."""

import math

from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Bit, Register, setting
from simulators.wire.instrument import Source

WATLOW_GOOD, WATLOW_OPEN = 61, 65
WATLOW_UNITS = {"degF": 30, "degC": 15}
LOVE_NO_SENSOR = 0x8003 - 0x10000


def watlow_pm(
    value: Source, *, unit: str = "degF", order: str = "CDAB", address: int = 1, framing: str = "rtu"
) -> ModbusDevice:
    # What the value register holds during a fault is not documented. A believable zero is the harder case.
    layout = [
        Register("holding", 360, "value", order=order, no_reading=0.0),
        setting(362, "sensor_state"),
        setting(2490, "unit"),
    ]
    device = ModbusDevice(layout, {"value": value, "unit": WATLOW_UNITS[unit]}, address=address, framing=framing)
    device.readings["sensor_state"] = lambda: WATLOW_OPEN if math.isnan(device.read("value")) else WATLOW_GOOD
    return device


def love_16b(
    value: Source, *, setpoint: float = 0.0, unit: str = "degC", address: int = 1, framing: str = "rtu"
) -> ModbusDevice:
    """The Omega CN7500 has the same map."""
    layout: list[Register | Bit] = [
        Register("holding", 0x1000, "value", "int16", scale=0.1, no_reading=LOVE_NO_SENSOR),
        Register("holding", 0x1001, "setpoint", "int16", scale=0.1, is_setting=True),
        Bit("discrete", 0x0811, "celsius"),
    ]
    readings = {"value": value, "setpoint": setpoint, "celsius": unit == "degC"}
    return ModbusDevice(layout, readings, address=address, framing=framing, most_registers=8)
