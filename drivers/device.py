"""What every device does: turn one poll into flagged readings, whatever goes wrong."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from drivers.errors import DeviceError, Refused
from drivers.links.link import Link
from drivers.reading import Channel, Flag, Readings
from methods.units import alike, convert

_LARGEST = 1e15  # beyond it lie fault markers such as 3.4e38, and floats in the wrong byte order


@dataclass
class Health:
    polls: int = 0
    errors: int = 0  # polls in which the device gave no usable reply, or refused a request
    last_error: str | None = None  # it stays after recovery; `Device.problems` is the present state


class Poll:
    """The readings of one poll while a driver fills them in, by channel index."""

    def __init__(self, channels: int) -> None:
        self.values = np.full(channels, np.nan)
        self.flags = np.zeros(channels, np.uint16)
        self.reasons: dict[int, list[str]] = {}
        self.error: DeviceError | None = None

    def flag(self, index: int, flag: Flag, why: str) -> None:
        """Marks a reading, and keeps its number."""
        self.flags[index] |= flag.value
        if why not in (reasons := self.reasons.setdefault(index, [])):
            reasons.append(why)

    def flag_all(self, flag: Flag, why: str) -> None:
        for index in range(len(self.values)):
            self.flag(index, flag, why)

    def reject(self, index: int, error: DeviceError) -> None:
        """Marks a channel as having no number."""
        self.values[index] = np.nan
        self.flag(index, error.flag, str(error))

    def fail(self, indexes: Iterable[int], error: DeviceError) -> None:
        """The request behind these channels failed."""
        self.error = error
        for index in indexes:
            self.reject(index, error)


class Device(ABC):
    def __init__(self, name: str, model: str, link: Link, channels: Iterable[Channel]) -> None:
        self.name, self.model, self.link = name, model, link
        self.channels = tuple(channels)
        self.health = Health()
        self.problems: dict[str, str] = {}
        self._lowest = np.array([_lowest_possible(channel.unit) for channel in self.channels])

    async def read(self) -> Readings:
        """Reads every channel once. A fault of the wire or the device is flagged, never raised."""
        count = len(self.channels)
        poll = Poll(count)
        try:
            await self._poll(poll)
        except DeviceError as error:
            poll = Poll(count)  # the values read so far lack the status that would vouch for them
            poll.fail(range(count), error)
        if not (possible := (self._lowest < poll.values) & (poll.values < _LARGEST)).all():
            for index in np.flatnonzero(~possible & (poll.flags == 0)).tolist():
                why = f"{poll.values[index]:g} cannot be a reading. Check the sensor, and any `type` and `order`."
                poll.flag(index, Flag.FAULT, why)
            poll.values[~possible] = np.nan
        self.health.polls += 1
        if poll.error:
            self.health.errors += 1
            self.health.last_error = str(poll.error)
        self.problems = {self.channels[index].name: " ".join(why) for index, why in poll.reasons.items()}
        return Readings(poll.values, poll.flags)

    @abstractmethod
    async def _poll(self, poll: Poll) -> None:
        """Fills in `poll`. A DeviceError fails every channel."""


def _lowest_possible(unit: str) -> float:
    """Thermocouple inputs mark a break with such numbers as -9999 and -3276.8."""
    return convert(0, "K", unit) if "K" in alike(unit) else -_LARGEST


@runtime_checkable
class Relays(Protocol):
    """A device that can switch valves. Relays count from 0. Both calls raise DeviceError."""

    async def read_relays(self, numbers: Collection[int]) -> set[int]:
        """Those of `numbers` that the device says are on."""

    async def write_relay(self, number: int, on: bool) -> None:
        """An acknowledgement is no proof that the relay switched: read it back."""


def require_relay(device: Device, number: int, count: int) -> None:
    if not 0 <= number < count:
        raise Refused(f"{device.name} has no relay {number}. Its relays are 0 to {count - 1}.")
