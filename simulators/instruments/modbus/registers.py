"""Where a reading lies in a Modbus map, and how it is packed."""

import math
import struct
from dataclasses import dataclass
from typing import Literal

RegisterTable = Literal["input", "holding"]
BitTable = Literal["coil", "discrete"]

FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}


@dataclass(frozen=True)
class Register:
    """The reading is `offset` + `scale` times the number on the wire."""

    table: RegisterTable
    address: int
    name: str
    type: str = "float32"
    # A is the most significant byte: CDAB is low word first.
    order: str = "ABCD"
    scale: float = 1.0
    offset: float = 0.0
    # The number on the wire when there is no reading. Without one a float is NaN, and an integer is refused.
    no_reading: float | None = None
    # A setting can be written, and a failed sensor leaves it alone.
    is_setting: bool = False

    @property
    def words(self) -> int:
        return struct.calcsize(FORMATS[self.type]) // 2

    def pack(self, reading: float) -> bytes | None:
        number = (reading - self.offset) / self.scale
        if math.isnan(number) and self.no_reading is not None:
            number = self.no_reading
        if self.type == "float32":
            return self._reorder(struct.pack(">f", number))
        if not math.isfinite(number):
            return None
        counts = 1 << 16 * self.words
        lowest = 0 if self.type.startswith("u") else -counts // 2
        saturated = min(max(round(number), lowest), lowest + counts - 1)
        return self._reorder(struct.pack(FORMATS[self.type], saturated))

    def unpack(self, data: bytes) -> float:
        number: float = struct.unpack(FORMATS[self.type], self._reorder(data))[0]
        return self.offset + self.scale * number

    def _reorder(self, data: bytes) -> bytes:
        """Each of the four orders is its own inverse."""
        places = ["ABCD".index(letter) for letter in self.order]
        return bytes(data[place] for place in places if place < len(data))


@dataclass(frozen=True)
class Bit:
    """A status bit: set while the setting of this name is not zero."""

    table: BitTable
    address: int
    name: str


def setting(address: int, name: str, type: str = "uint16", table: RegisterTable = "holding") -> Register:
    return Register(table, address, name, type, is_setting=True)
