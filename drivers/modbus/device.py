"""A Modbus device: its channels as points with a meaning, and its coils as relays."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from drivers.device import Device, Poll, require_relay
from drivers.errors import BadValue, Refused
from drivers.modbus.client import Client, Scan
from drivers.modbus.meaning import Meaning
from drivers.modbus.registers import ByteOrder, Point
from drivers.reading import Channel


@dataclass(frozen=True)
class Coils:
    """Relay 0 is the coil `first`."""

    first: int = 0
    count: int = 0x10000
    read_together: bool = False  # all `count` exist, so they can be fetched in one read


class ModbusDevice(Device):
    def __init__(self, name: str, model: str, client: Client, meanings: Mapping[str, Meaning]) -> None:
        channels = (Channel(channel, meaning.scale.unit) for channel, meaning in meanings.items())
        super().__init__(name, model, client.station.link, channels)
        self._client = client
        self._meanings = list(meanings.values())
        # The channels' own points come first, so that a channel's index is also its slot.
        points = [meaning.point for meaning in self._meanings]
        points += dict.fromkeys(point for meaning in self._meanings for point in meaning.supporting_points)
        self._slots = {point: slot for slot, point in enumerate(points)}
        self._scan = Scan(client, points)
        self._plain = _PlainChannels(self._meanings)

    async def _poll(self, poll: Poll) -> None:
        numbers, refusals = await self._scan.run()

        def number_at(point: Point) -> float:
            slot = self._slots[point]
            if slot in refusals:
                raise refusals[slot]
            return float(numbers[slot])

        for index in self._plain.convert(numbers, poll.values):
            meaning = self._meanings[index]
            try:
                poll.values[index] = meaning.value(number_at)
            except BadValue as error:
                poll.reject(index, error)
            except Refused as error:
                poll.fail([index], error)
            for flag, why in meaning.states(number_at):
                poll.flag(index, flag, why)

    async def floats_in_every_order(self) -> dict[str, dict[str, float]]:
        """For each float channel, its registers read in all four byte orders, unscaled."""
        cases = [
            (channel.name, replace(meaning.point, order=order))
            for channel, meaning in zip(self.channels, self._meanings, strict=True)
            if meaning.point.type.startswith("float")
            for order in get_args(ByteOrder)
        ]
        numbers, refusals = await Scan(self._client, [point for _, point in cases]).run()
        floats: dict[str, dict[str, float]] = {}
        for slot, (name, point) in enumerate(cases):
            if slot not in refusals:
                floats.setdefault(name, {})[point.order] = float(numbers[slot])
        return floats


class _PlainChannels:
    """Converts in one step all the channels that are no more than a line and two limits."""

    def __init__(self, meanings: Sequence[Meaning]) -> None:
        transfers = [meaning.plain_transfer() for meaning in meanings]
        rows = [(t.line.scale, t.line.offset, t.low, t.high) if t else (1, 0, 0, 0) for t in transfers]
        self._scale, self._offset, self._low, self._high = np.array(rows, float).reshape(-1, 4).T.copy()

    def convert(self, numbers: NDArray[np.float64], values: NDArray[np.float64]) -> list[int]:
        """Fills in `values`, and returns the channels that need a closer look."""
        numbers = numbers[: len(values)]
        with np.errstate(all="ignore"):
            values[:] = numbers * self._scale + self._offset
        sound = (self._low < numbers) & (numbers < self._high)
        return [] if sound.all() else np.flatnonzero(~sound).tolist()


class ModbusRelays(ModbusDevice):
    def __init__(self, name: str, model: str, client: Client, meanings: Mapping[str, Meaning], coils: Coils) -> None:
        super().__init__(name, model, client, meanings)
        self._coils = coils
        self._relay_scans: dict[tuple[int, ...], Scan] = {}

    async def _poll(self, poll: Poll) -> None:
        if self.channels:
            await super()._poll(poll)
        elif self._coils.read_together:
            await self.read_relays([0])
        else:
            # It may have no such coil, but even a refusal shows that it is there.
            with suppress(Refused):
                await self.read_relays([0])

    async def read_relays(self, numbers: Collection[int]) -> set[int]:
        wanted = {self._coil(number) for number in numbers}
        if not wanted:
            return set()
        first = self._coils.first
        span = range(first, first + self._coils.count) if self._coils.read_together else sorted(wanted)
        coils = tuple(span)
        if coils not in self._relay_scans:
            # Reading a coil has no side effect, so gaps are bridged; a refusal splits the read again.
            client = replace(self._client, max_gap=max(self._client.max_gap, 2))
            self._relay_scans[coils] = Scan(client, [Point("coil", coil) for coil in coils])
        states, refusals = await self._relay_scans[coils].run()
        for slot, refusal in refusals.items():
            if coils[slot] in wanted:
                raise refusal
        return {coil - first for coil, state in zip(coils, states, strict=True) if coil in wanted and state}

    async def write_relay(self, number: int, on: bool) -> None:
        await self._client.write_coil(self._coil(number), on)

    def _coil(self, number: int) -> int:
        require_relay(self, number, self._coils.count)
        return self._coils.first + number
