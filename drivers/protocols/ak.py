"""The AK protocol of CAI 600 and 700 analyzers. It sends only `A` codes, which read and never set."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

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
from methods.schema import Name

T = TypeVar("T")

_REPLY = rb"(?s)\x02.(?P<code>%s|\?{4}) (?P<status>\d)(?P<data>(?: [ -~]*)?)\x03"
_NUMBER = r"[-+]?\d+(?:\.\d*)?(?:[Ee][-+]?\d{1,2})?"
_ERRORS = {
    "OF": "it is in manual mode",
    "BS": "it is busy",
    "SE": "syntax error",
    "NA": "no such channel",
    "DF": "bad data",
}
_MODES = {
    "SNGA": (Flag.ANALYZER_CALIBRATING, "The analyzer is on its zero gas. Set it to measure."),
    "SEGA": (Flag.ANALYZER_CALIBRATING, "The analyzer is on its span gas. Set it to measure."),
    "STBY": (Flag.FAULT, "The analyzer is in standby. Set it to measure."),
}
_ACCESS = ("SREM", "SMAN")  # the running function follows one of these
_MEASURING = ("SMGA", "SNOX", "SENO", "SNO2", "SARE", "SARA", "SDRY", "SWET")
# A CLD keeps its NO, NO2 and NOx fields live only while it switches. Held in one mode, it has one reading.
_HELD_ON = {"SNOX": "nox", "SENO": "no"}
_SWITCHED = ("no", "no2", "nox")


def request(
    code: str, decode: Callable[[list[str]], T], fences: Sequence[Request[Any]] = ()
) -> Request[tuple[bool, T]]:
    """The answer is whether the analyzer has a fault, and the decoded words."""

    def checked(reply: re.Match[bytes]) -> tuple[bool, T]:
        words = reply["data"].decode().split()
        # The status digit of an error reply stays 0.
        if reply["code"] == b"????":
            raise Refused(f"The analyzer did not understand `{code}`. Check the baud rate and parity.")
        if words and words[-1] in _ERRORS:
            raise Refused(f"The analyzer refused `{code}`: {_ERRORS[words[-1]]}. Check its front panel.")
        return reply["status"] != b"0", decode(words)

    text = code.encode()
    return TextRequest(f"`{code}`", b"\x02 %s K0\x03" % text, _REPLY % text, checked, shape=("ak", code), fences=fences)


def concentrations(words: list[str]) -> list[float | None]:
    """The fields of `AKON` without its closing timestamp. None is one that the analyzer marks as invalid."""
    if len(words) < 2 or not all(re.fullmatch(f"#|#?{_NUMBER}", word) for word in words):
        raise Garbled("not a list of numbers")
    return [None if word.startswith("#") else float(word) for word in words[:-1]]


def _modes(words: list[str]) -> list[str]:
    if not all(re.fullmatch(r"S[A-Z0-9]{3}|[KM]\d", word) for word in words):
        raise Garbled("not a list of modes")
    return words


def _fault_numbers(words: list[str]) -> set[int]:
    if not all(word.isdigit() for word in words):
        raise Garbled("not a list of fault numbers")
    return set(map(int, words)) - {0}


@dataclass(frozen=True)
class _Detector:
    fields: Mapping[str, int]  # the place of each reading in `AKON`
    unit: str | None  # AK sends none
    harmless: frozenset[int] = field(default_factory=frozenset)  # `ASTF` numbers that are no fault


class Analyzer(Device):
    def __init__(
        self, name: str, model: str, station: Station, detector: _Detector, channels: Mapping[str, tuple[str, Scale]]
    ) -> None:
        super().__init__(name, model, station.link, (Channel(key, s.unit) for key, (_, s) in channels.items()))
        self._station, self._detector, self._readings = station, detector, list(channels.values())
        fences = [request("AKEN", list), request("AEMB", list)]
        self._concentrations = request("AKON", concentrations, fences)
        self._modes = StatusQuery(station, request("ASTZ", _modes, fences))
        self._faults = StatusQuery(station, request("ASTF", _fault_numbers, fences))

    async def _poll(self, poll: Poll) -> None:
        try:
            faulty, numbers = await self._station.ask(self._concentrations)
        except NoReply:
            self._modes.reconsider()
            self._faults.reconsider()
            raise
        _, modes = await self._modes.ask() or (False, [])
        for index, (reading, scale) in enumerate(self._readings):
            try:
                number = self._pick(reading, numbers, modes)
                poll.values[index] = scale.value(number, scale.device_unit or self._detector.unit)
            except BadValue as error:
                poll.reject(index, error)
        for mode in _MODES.keys() & modes:
            poll.flag_all(*_MODES[mode])
        for before, function in pairwise(modes):
            if before in _ACCESS and function not in (*_MEASURING, *_MODES):
                poll.flag_all(Flag.FAULT, f"The analyzer is running {function}, not sample gas. Set it to measure.")
        if faulty:
            _, faults = await self._faults.ask() or (True, set())
            if not faults or not faults <= self._detector.harmless:
                listed = f" {', '.join(map(str, sorted(faults)))}" if faults else ""
                poll.flag_all(Flag.FAULT, f"The analyzer reports fault{listed}. Check its alarm screen.")

    def _pick(self, reading: str, numbers: list[float | None], modes: list[str]) -> float:
        place = self._detector.fields[reading]
        held_on = next((_HELD_ON[mode] for mode in modes if mode in _HELD_ON), None)
        if held_on and reading in _SWITCHED:
            if reading != held_on:
                raise BadValue(f"The analyzer is measuring only {held_on}. Set it to switch between NO and NOx.")
            place = 0
        elif "SNO2" in modes:
            if reading == "present":
                raise BadValue("The analyzer is switching between NO and NOx, so `present` may be either. Read `nox`.")
        elif reading in _SWITCHED and numbers[0] and numbers[1:4] == [0, 0, 0]:
            raise BadValue(f"The analyzer is not switching, so its {reading} field is not live. Read `present`.")
        if place >= len(numbers):
            raise BadValue(f"The analyzer sends no {reading}. Check the model, and the channel's reading.")
        if (number := numbers[place]) is None:
            raise BadValue("The analyzer marks this value as invalid. Check its range and its alarm screen.")
        return number


class Settings(DeviceSettings):
    timeout_s: Timeout = 2.0
    channel: dict[Name, NamedChannel] = Field(min_length=1)

    def can_share_with(self, other: DeviceSettings) -> bool:
        return False  # AK has no address


def _build(detector: _Detector, name: str, settings: Settings, link: Link) -> Analyzer:
    channels = {}
    for key, channel in settings.channel.items():
        reading = choose({each: each for each in detector.fields}, channel.reading, f"channel.{key}")
        channels[key] = reading, channel.settled(detector.unit, detector.unit, f"channel.{key}")
    return Analyzer(name, settings.model, Station(link, "ak", settings.timeout_s), detector, channels)


_DETECTORS = {
    # 20 and 21 are the user's low and high concentration alarms. To drop those readings would bias a run.
    "cld": _Detector({"present": 0, "no": 1, "no2": 2, "nox": 3}, "ppm", frozenset({20, 21})),
    "hfid": _Detector({"present": 0}, "ppm"),
    "ndir": _Detector({"K1": 0, "K2": 1, "K3": 2}, None, frozenset({34})),  # 34 is "in remote"
}

MODELS = {
    f"cai-{series}-{name}": Model(
        Settings, partial(_build, detector), f"CAI {series} {name.upper()}, in AK", list(detector.fields)
    )
    for series in (600, 700)
    for name, detector in _DETECTORS.items()
}
