"""Register images of Advantech ADAM modules. Inputs are the readings "0" to "7", in their range's unit."""

from collections.abc import Callable, Sequence

from simulators.instruments.adam_ranges import INPUTS, RANGES, TYPE_J, TYPE_K, for_each_input
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register, RegisterTable, setting
from simulators.instruments.relays import Relays
from simulators.wire.instrument import Source

FULL_SCALE = 0xFFFF


def adam_411x(
    model: str,
    inputs: Sequence[Source],
    *,
    ranges: int | Sequence[int] = TYPE_K,
    enabled: int = 0xFF,
    address: int = 1,
    framing: str = "rtu",
) -> ModbusDevice:
    """A 4117 or 4118. A disabled input reads 0000, which scales to the bottom of its range."""
    codes = for_each_input(ranges)
    layout = [_input("holding", n, code) if enabled >> n & 1 else setting(n, "zero") for n, code in enumerate(codes)]
    layout += [setting(200 + n, f"range_{n}") for n in range(INPUTS)]
    layout += [setting(210, "name"), setting(211, "zero"), setting(212, "firmware"), setting(213, "zero")]
    layout += [setting(220, "enabled")]
    readings = _readings(inputs, codes) | {"name": int(model, 16), "firmware": 0xA106, "enabled": enabled}
    return ModbusDevice(layout, readings, address=address, framing=framing)


def adam_6018(inputs: Sequence[Source], *, ranges: int | Sequence[int] = TYPE_K, address: int = 1) -> ModbusDevice:
    """`ranges` are given as for the 4000 series, and go on the wire in this module's own codes."""
    codes = for_each_input(ranges)
    layout: list[Register] = []
    for n, code in enumerate(codes):
        layout += [_input("input", n, code), setting(200 + n, f"range_{n}", table="input")]
        layout += [_input("holding", n, code), setting(200 + n, f"range_{n}")]
    own_codes = [0x400 + 0x20 * (code - TYPE_J) for code in codes]
    return ModbusDevice(layout, _readings(inputs, own_codes), address=address)


def adam_6060(*, on_switch: Callable[[int, bool], None] | None = None, address: int = 1) -> ModbusDevice:
    return ModbusDevice(address=address, relays=Relays(6, on_switch), first_relay_coil=16)


def _input(table: RegisterTable, n: int, range_code: int) -> Register:
    low, high, *_ = RANGES[range_code]
    scale = (high - low) / FULL_SCALE
    return Register(table, n, str(n), "uint16", scale=scale, offset=low, no_reading=FULL_SCALE)


def _readings(inputs: Sequence[Source], codes: Sequence[int]) -> dict[str, Source]:
    return {str(n): each for n, each in enumerate(inputs)} | {f"range_{n}": code for n, code in enumerate(codes)}
