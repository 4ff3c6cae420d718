"""Where numbers sit in a device's tables, the fewest reads that fetch them, and their decoding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from drivers.modbus.framing import BIT_TABLES, READ_FUNCTIONS, TableName

NumberType = Literal["uint16", "int16", "uint32", "int32", "float32", "float64"]
# The bytes as they cross the wire, A being the most significant. CDAB is "low word first".
ByteOrder = Literal["ABCD", "CDAB", "BADC", "DCBA"]

_MOST_BITS = 2000  # in one read, by the specification


@dataclass(frozen=True)
class Point:
    """One number in a device. In a table of bits its type and order mean nothing."""

    table: TableName
    register: int
    type: NumberType = "uint16"
    order: ByteOrder = "ABCD"

    @property
    def end(self) -> int:
        return self.register + (1 if self.table in BIT_TABLES else np.dtype(self.type).itemsize // 2)

    def as_decoded(self, number: float) -> float:
        """A number from a manual as this point would give it: 0x8003 in an int16 is -32765."""
        dtype = np.dtype(self.type)
        if dtype.kind == "i" and number > np.iinfo(dtype).max:
            return number - 2.0 ** (8 * dtype.itemsize)
        if dtype.kind == "u" and number < 0:
            return number + 2.0 ** (8 * dtype.itemsize)
        return float(dtype.type(number)) if dtype.kind == "f" else number

    def offsets(self, start: int) -> list[int]:
        """Where its bytes are, most significant first, in a reply that begins at register `start`."""
        words = range(self.register - start, self.end - start)
        low_word_first, bytes_swapped = self.order in ("CDAB", "DCBA"), self.order in ("BADC", "DCBA")
        return [
            2 * word + byte
            for word in (reversed(words) if low_word_first else words)
            for byte in ((1, 0) if bytes_swapped else (0, 1))
        ]


class Block:
    """The points that one read fetches, each by its slot in the device's array of numbers."""

    def __init__(self, points: Mapping[int, Point]) -> None:
        self.points = dict(points)
        self.table = next(iter(points.values())).table
        self.function = READ_FUNCTIONS[self.table]
        self.start = min(point.register for point in points.values())
        self.count = max(point.end for point in points.values()) - self.start
        # For each type, the slots that it fills and the bytes that fill them: one gather decodes them all.
        self._gathers = []
        for kind in {point.type for point in points.values()}:
            alike = {slot: point for slot, point in points.items() if point.type == kind}
            places = [place for point in alike.values() for place in self._places(point)]
            self._gathers.append((np.array(list(alike)), np.array(places), np.dtype(kind).newbyteorder(">")))

    def _places(self, point: Point) -> list[int]:
        return [point.register - self.start] if self.table in BIT_TABLES else point.offsets(self.start)

    def decode(self, data: bytes, numbers: NDArray[np.float64]) -> None:
        octets = np.frombuffer(data, np.uint8)
        for slots, places, dtype in self._gathers:
            if self.table in BIT_TABLES:
                numbers[slots] = np.unpackbits(octets, bitorder="little")[places]
            else:
                with np.errstate(invalid="ignore"):  # a signalling NaN
                    numbers[slots] = octets[places].view(dtype)

    def halves(self) -> list["Block"]:
        """Two smaller blocks, or none if all its points start at one register."""
        starts = sorted({point.register for point in self.points.values()})
        if len(starts) == 1:
            return []
        middle = starts[len(starts) // 2]
        return [
            Block({slot: point for slot, point in self.points.items() if (point.register < middle) == lower})
            for lower in (True, False)
        ]


def plan_blocks(points: Sequence[Point], max_registers: int, max_gap: int) -> list[Block]:
    """Merges neighbours into the fewest reads. No number is split, since its halves could differ in age."""
    groups: list[dict[int, Point]] = []
    table, start, end = "", 0, 0
    # Registers come before bits, so that a status is never older than the values that it vouches for.
    for slot, point in sorted(enumerate(points), key=lambda each: _place(each[1])):
        longest, gap = (_MOST_BITS, 16 * max_gap) if point.table in BIT_TABLES else (max_registers, max_gap)
        if point.table != table or point.register - end > gap or point.end - start > longest:
            groups.append({})
            table, start, end = point.table, point.register, point.end
        groups[-1][slot] = point
        end = max(end, point.end)
    return [Block(group) for group in groups]


def _place(point: Point) -> tuple[int, int]:
    return -READ_FUNCTIONS[point.table], point.register
