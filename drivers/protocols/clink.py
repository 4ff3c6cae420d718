"""Thermo C-Link, as the i-series and C-series speak it over serial and TCP. It only ever reads."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import Field

from drivers.device import Device, Poll
from drivers.errors import BadValue, Garbled, NoReply, Refused
from drivers.links.bus import Station
from drivers.links.link import Link
from drivers.links.request import Request, TextRequest
from drivers.protocols.status import StatusQuery
from drivers.reading import Channel, Flag
from drivers.scaling import NamedChannel, Scale
from drivers.settings import DeviceSettings, Model, Timeout, choose
from methods.schema import InputError, Mistake, Name

T = TypeVar("T")

# What follows the echoed command. Stray 80 and FF bytes occur at the end, and 80 in place of the line feed.
_REPLY = (
    rb"(?i)(?<![ -~])(?P<summed>%s +(?P<data>[ -)+-~\xfc]*)(?P<star>\*?))"
    rb"(?:[\n\x80]sum (?P<sum>[0-9a-f]{4}))?[\x80\xff]*\r"
)
_QUANTITY = re.compile(r"([-+]?\d+(?:\.\d*)?(?:E[-+]?\d{1,2})?) +([a-z%][a-z3/ ]*)(?:,.*)?", re.IGNORECASE)
_REFUSALS = ("bad cmd", "too high", "too low", "invalid string", "data not valid", "can't,")


def request(address: int, command: str, decode: Callable[[str], T], fences: Sequence[Request[Any]] = ()) -> Request[T]:
    def checked(reply: re.Match[bytes]) -> T:
        # It is not settled whether a model that sends no star counts the line feed before `sum`.
        allowed = (0,) if reply["star"] else (0, ord("\n"))
        if reply["sum"] and int(reply["sum"], 16) - sum(reply["summed"]) not in allowed:
            raise Garbled("bad checksum")
        data = reply["data"].replace(b"\xfc", b"3").decode().strip()  # FC is the cube of mg/m3
        if data.lower().startswith(_REFUSALS):
            raise Refused(f"The analyzer answered `{command}` with {data!r}. Check the model and its mode.")
        return decode(data)

    text = command.encode()
    frame = bytes([128 + address]) + text + b"\r"
    return TextRequest(f"`{command}`", frame, _REPLY % text, checked, shape=("c-link", command), fences=fences)


def quantity(data: str) -> tuple[float, str]:
    """`1.234E+01 ppm` from an i-series, or `1234E-2 ppm` from a C-series."""
    if not (match := _QUANTITY.fullmatch(data)):
        raise Garbled("not a number and a unit")
    return float(match[1]), match[2]


def _gas_mode(data: str) -> str:
    if not data.replace(" ", "").isalpha():
        raise Garbled("not a mode")
    return data.lower()


def _fences(address: int) -> list[Request[Any]]:
    def own_id(data: str) -> str:
        # The one reply that names its sender, which matters on a daisy chain.
        if data.isdigit() and int(data) != address:
            raise Garbled("a neighbour's reply")
        return data

    return [request(address, "instrument id", own_id), request(address, "date", str)]


class Analyzer(Device):
    def __init__(
        self, name: str, model: str, station: Station, address: int, channels: Mapping[str, tuple[str, Scale]]
    ) -> None:
        super().__init__(name, model, station.link, (Channel(key, s.unit) for key, (_, s) in channels.items()))
        fences = _fences(address)
        self._station = station
        self._gas_mode = StatusQuery(station, request(address, "gas mode", _gas_mode, fences))
        self._scales: dict[str, dict[int, Scale]] = {}  # by command, then by channel index
        for index, (command, scale) in enumerate(channels.values()):
            self._scales.setdefault(command, {})[index] = scale
        self._requests = {command: request(address, command, quantity, fences) for command in self._scales}

    async def _poll(self, poll: Poll) -> None:
        for command, scales in self._scales.items():
            try:
                number, unit = await self._station.ask(self._requests[command])
            except Refused as refusal:
                poll.fail(scales, refusal)
                continue
            except NoReply:
                self._gas_mode.reconsider()
                raise
            for index, scale in scales.items():
                try:
                    poll.values[index] = scale.value(number, unit)
                except BadValue as error:
                    poll.reject(index, error)
        if (mode := await self._gas_mode.ask()) not in (None, "sample"):
            poll.flag_all(Flag.ANALYZER_CALIBRATING, f"The analyzer is in {mode} mode. Set it to sample.")


class Settings(DeviceSettings):
    address: Annotated[int, Field(strict=True, ge=0, le=127)] | None = None
    timeout_s: Timeout = 2.0
    channel: dict[Name, NamedChannel] = Field(min_length=1)


@dataclass(frozen=True)
class _Family:
    factory_id: int | None
    units: Mapping[str, str]  # the usual unit of each reading, by its command


def _build(family: _Family, name: str, settings: Settings, link: Link) -> Analyzer:
    address = family.factory_id if settings.address is None else settings.address
    if address is None:
        raise InputError(Mistake("address", "this key is missing. Add the instrument id from its menu."))
    channels = {}
    for key, channel in settings.channel.items():
        command = choose({each: each for each in family.units}, channel.reading, f"channel.{key}")
        usual = family.units[command]
        channels[key] = command, channel.settled(usual, usual, f"channel.{key}")
    station = Station(link, ("c-link", address), settings.timeout_s)
    return Analyzer(name, settings.model, station, address, channels)


_COMMON = {"flow": "L/min", "pres": "mmHg", "internal temp": "degC"}
_NOX = _Family(
    42,
    dict.fromkeys(("no", "no2", "nox"), "ppm")
    | dict.fromkeys(("conv temp", "react temp", "pmt temp", "cooler temp"), "degC")
    | _COMMON,
)
_CO = _Family(48, dict.fromkeys(("co", "high co"), "ppm") | _COMMON)
_SO2 = _Family(43, {"so2": "ppm", "react temp": "degC"} | _COMMON)
_CO2 = _Family(None, dict.fromkeys(("co2", "high co2", "low co2", "o2"), "%") | _COMMON)
_FAMILIES = {"42i": _NOX, "42c": _NOX, "48i": _CO, "48c": _CO, "43i": _SO2, "43c": _SO2, "410i": _CO2}

MODELS = {
    f"thermo-{name}": Model(
        Settings, partial(_build, family), f"Thermo {name.replace('c', 'C')}, in C-Link", list(family.units)
    )
    for name, family in _FAMILIES.items()
}
