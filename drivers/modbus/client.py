"""Reads a fixed set of points from one Modbus address, and writes its coils."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from drivers.errors import Refused
from drivers.links.bus import Station
from drivers.modbus.framing import ILLEGAL_ADDRESS, ILLEGAL_VALUE, ModbusRequest
from drivers.modbus.registers import Block, Point, plan_blocks


@dataclass(frozen=True)
class Client:
    station: Station
    framing: type[ModbusRequest]
    address: int
    max_registers: int
    max_gap: int

    async def write_coil(self, coil: int, on: bool) -> None:
        await self.station.ask(self.framing.write_coil(self.address, coil, on))


Read = tuple[Block, ModbusRequest]


class Scan:
    """The reads that fetch `points`, worked out once."""

    def __init__(self, client: Client, points: Sequence[Point]) -> None:
        self._client, self._size = client, len(points)
        self._reads = [self._read(block) for block in plan_blocks(points, client.max_registers, client.max_gap)]

    async def run(self) -> tuple[NDArray[np.float64], dict[int, Refused]]:
        """The number at each point, and the refusal for each that is NaN because it could not be read."""
        numbers = np.full(self._size, np.nan)
        refusals: dict[int, Refused] = {}
        reads = []
        for read in self._reads:
            reads += await self._fetch(read, numbers, refusals)
        self._reads = reads
        return numbers, refusals

    def _read(self, block: Block) -> Read:
        return block, self._client.framing.read(self._client.address, block.function, block.start, block.count)

    async def _fetch(self, read: Read, numbers: NDArray[np.float64], refusals: dict[int, Refused]) -> list[Read]:
        """Returns the reads to use next time. One bad register must not cost its neighbours their values."""
        block, request = read
        try:
            block.decode(await self._client.station.ask(request), numbers)
        except Refused as refusal:
            halves = block.halves() if refusal.code in (ILLEGAL_ADDRESS, ILLEGAL_VALUE) else []
            if not halves:
                refusals.update(dict.fromkeys(block.points, refusal))
            parts = [part for half in halves for part in await self._fetch(self._read(half), numbers, refusals)]
            if not refusals.keys() >= block.points.keys():
                return parts
        return [read]
