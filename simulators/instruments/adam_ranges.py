"""The input ranges of ADAM analog modules, which are the same in ASCII and in Modbus."""

from collections.abc import Sequence
from typing import NamedTuple

INPUTS = 8


class InputRange(NamedTuple):
    """In the range's own unit: V, mV, mA or °C."""

    low: float
    high: float
    decimals: int
    is_thermocouple: bool = False


TYPE_J, TYPE_K, TYPE_T = 0x0E, 0x0F, 0x10
TEN_VOLTS = 0x08

RANGES = {
    0x00: InputRange(-15, 15, 3),  # mV
    0x05: InputRange(-2.5, 2.5, 4),  # V
    0x07: InputRange(4, 20, 3),  # mA
    TEN_VOLTS: InputRange(-10, 10, 3),
    0x09: InputRange(-5, 5, 4),  # V
    0x0A: InputRange(-1, 1, 4),  # V
    0x0B: InputRange(-500, 500, 2),  # mV
    0x0C: InputRange(-150, 150, 2),  # mV
    0x0D: InputRange(-20, 20, 3),  # mA
    TYPE_J: InputRange(0, 760, 2, True),
    TYPE_K: InputRange(0, 1370, 1, True),
    TYPE_T: InputRange(-100, 400, 2, True),
    0x11: InputRange(0, 1000, 1, True),  # E
    0x12: InputRange(500, 1750, 1, True),  # R
    0x13: InputRange(500, 1750, 1, True),  # S
    0x14: InputRange(500, 1800, 1, True),  # B
    0x4A: InputRange(0, 1, 4),  # V
    0x4C: InputRange(0, 150, 2),  # mV
    0x4D: InputRange(0, 20, 3),  # mA
}


def for_each_input(ranges: int | Sequence[int]) -> list[int]:
    """One range code serves every input, and the last of a short list serves the rest."""
    codes = [ranges] if isinstance(ranges, int) else list(ranges)
    return codes + codes[-1:] * (INPUTS - len(codes))
