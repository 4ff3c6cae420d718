"""ADAM-4060 and 4068 relays and the ADAM-4080 counter, over DCON."""

from collections.abc import Collection
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from drivers.device import Device, Poll, require_relay
from drivers.errors import DeviceError, Refused
from drivers.links.link import Link
from drivers.protocols.dcon import HEX, DconSettings, Module
from drivers.reading import Channel, Flag
from drivers.settings import Model, Unit
from methods.schema import Name, Positive, Table


class RelaySettings(DconSettings):
    # Sources do not say whether the module takes its time as decimal or hex. Two decimal digits are safe
    # either way: at worst it waits 1.6 times as long.
    watchdog_s: Annotated[float, Field(strict=True, ge=0, le=9.9)] = 5.0


class RelayModule(Device):
    def __init__(self, count: int, name: str, settings: RelaySettings, link: Link) -> None:
        super().__init__(name, settings.model, link, ())
        self._count, self._module = count, Module(link, settings)
        self._read = self._module.query("$AA6", f"!({HEX}{{2}})0000", lambda reply: int(reply[1], 16))
        self._watchdog_tenths = max(round(10 * settings.watchdog_s), 1) if settings.watchdog_s else 0
        self._armed = False

    async def _poll(self, poll: Poll) -> None:
        await self.read_relays(())

    async def read_relays(self, numbers: Collection[int]) -> set[int]:
        for number in numbers:
            require_relay(self, number, self._count)
        try:
            mask = await self._module.station.ask(self._read)
        except DeviceError:
            self._armed = False  # it may come back as another module
            raise
        return {number for number in numbers if mask >> number & 1}

    async def write_relay(self, number: int, on: bool) -> None:
        require_relay(self, number, self._count)
        if on and self._watchdog_tenths and not self._armed:
            await self._arm_watchdog()
        await self._module.station.ask(self._module.command(f"#AA1{number}{on:02d}"))

    async def _arm_watchdog(self) -> None:
        """From now on the module opens every relay by itself if we stop talking to it."""
        try:
            await self._module.station.ask(self._module.command(f"$AAX0{self._watchdog_tenths:04d}0000"))
        except DeviceError as error:
            cure = "If the module has no watchdog, set watchdog_s = 0."
            raise Refused(f"Its watchdog could not be set, so no relay is switched on. {error} {cure}") from None
        self._armed = True


class CounterInput(Table):
    input: Literal[0, 1]
    scale: Positive = 1.0  # units for each pulse
    unit: Unit = "count"


class CounterSettings(DconSettings):
    channel: dict[Name, CounterInput] = Field(min_length=1)


class Counter(Device):
    def __init__(self, name: str, settings: CounterSettings, link: Link) -> None:
        super().__init__(name, settings.model, link, (Channel(key, c.unit) for key, c in settings.channel.items()))
        module = Module(link, settings)
        self._station, self._inputs = module.station, list(settings.channel.values())
        self._counts: dict[int, int] = {}
        self._reads = {
            each.input: module.query(f"#AA{each.input:d}", f">({HEX}{{8}})", lambda reply: int(reply[1], 16))
            for each in self._inputs
        }

    async def _poll(self, poll: Poll) -> None:
        counts: dict[int, int] = {number: await self._station.ask(read) for number, read in self._reads.items()}
        for index, each in enumerate(self._inputs):
            poll.values[index] = counts[each.input] * each.scale
            if counts[each.input] < self._counts.get(each.input, 0):
                why = "The count went backwards, so a difference across this moment is wrong. Check the module's power."
                poll.flag(index, Flag.FAULT, why)
        self._counts = counts


MODELS = {
    "adam-4060": Model(RelaySettings, partial(RelayModule, 4), "Advantech ADAM-4060, 4 relays, in ASCII"),
    "adam-4068": Model(RelaySettings, partial(RelayModule, 8), "Advantech ADAM-4068, 8 relays, in ASCII"),
    "adam-4080": Model(CounterSettings, Counter, "Advantech ADAM-4080 pulse counters, in ASCII"),
}
