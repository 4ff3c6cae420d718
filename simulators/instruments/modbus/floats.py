"""A device of no particular make that holds its readings as floats, and the rack table that reads it."""

from collections.abc import Mapping
from typing import Any

from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register
from simulators.wire.instrument import Readings


def float_device(readings: Readings, *, address: int = 1, framing: str = "tcp") -> ModbusDevice:
    """Input registers from 0, in the order of `readings`, high word first."""
    layout = [Register("input", 2 * index, name) for index, name in enumerate(readings)]
    return ModbusDevice(layout, readings, address=address, framing=framing)


def float_channels(device: ModbusDevice, units: Mapping[str, str]) -> dict[str, Any]:
    return {
        name: {"table": "input", "register": 2 * index, "type": "float32", "unit": units[name]}
        for index, name in enumerate(device.readings)
    }
