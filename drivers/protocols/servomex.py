"""The continuous output of a Servomex 4000-series analyzer. Nothing is ever sent to it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import Field

from drivers.device import Device, Poll
from drivers.errors import BadValue, Garbled
from drivers.links.link import Link
from drivers.links.serial_port import Line
from drivers.links.stream import Stream
from drivers.reading import Channel, Flag
from drivers.scaling import NamedChannel, Scale, usual_gas_unit
from drivers.settings import DeviceSettings, Model, Timeout, choose
from methods.schema import Name

# The start byte differs by firmware and is not summed, so a frame is known by its date.
_FRAME = re.compile(
    rb".*(?P<summed>\d\d-\d\d-\d\d;\d\d:\d\d:\d\d;(?P<state>[FM ]{2});(?P<groups>[^;]{8});(?P<count>\d\d);"
    rb"(?P<channels>.*;))(?P<sum>[0-9A-F]{4});",
    re.DOTALL,
)
_FIELDS_PER_CHANNEL, _CALIBRATING_FIELD = 8, 6
_STATES = {
    "F": (Flag.FAULT, "The analyzer reports a failure. Check its display."),
    "M": (Flag.FAULT, "The analyzer reports maintenance. Check its display."),
    "C": (Flag.ANALYZER_CALIBRATING, "The analyzer is calibrating this channel."),
    "W": (Flag.WARM_UP, "The analyzer is warming up."),
}
_IDS = ("I1", "I2", "I3", "I4", "D1", "D2", "D3", "D4", "E1", "E2")


@dataclass(frozen=True)
class Measurement:
    text: str
    unit: str
    states: str  # letters of _STATES: the analyzer's and the channel's

    @property
    def number(self) -> float:
        if not re.fullmatch(r"[-+]?\d+(\.\d*)?", self.text):
            raise BadValue(f"The analyzer shows {self.text!r}, not a number. Check its range and its display.")
        return float(self.text)


def decode(line: bytes) -> dict[str, Measurement]:
    frame = _FRAME.fullmatch(line)
    if not frame:
        raise Garbled(f"{line[:60]!r} is not a continuous frame. Check the baud rate and the output mode.")
    fields = [field.strip() for field in frame["channels"].decode("latin-1").split(";")[:-1]]
    is_whole = len(fields) == _FIELDS_PER_CHANNEL * int(frame["count"])
    if not is_whole or sum(frame["summed"]) & 0xFFFF != int(frame["sum"], 16):
        raise Garbled("A frame failed its checksum. Check the cable for noise.")
    state = frame["state"].decode()
    # A frame does not say which channels are in a group. If none owns up to the calibration gas, any may be on it.
    if b"C" in frame["groups"] and "C" not in fields[_CALIBRATING_FIELD::_FIELDS_PER_CHANNEL]:
        state += "C"
    measurements = {}
    for start in range(0, len(fields), _FIELDS_PER_CHANNEL):
        # Concentration alarms are the user's own limits, and say nothing against the reading.
        channel, _name, text, unit, _alarms, *states = fields[start : start + _FIELDS_PER_CHANNEL]
        measurements[channel] = Measurement(text, unit or "no unit", state + "".join(states))
    return measurements


class Analyzer(Device):
    def __init__(self, name: str, settings: "Settings", link: Link, channels: Mapping[str, tuple[str, Scale]]) -> None:
        super().__init__(name, settings.model, link, (Channel(key, s.unit) for key, (_, s) in channels.items()))
        self._readings = list(channels.values())
        self._stream = Stream(link, b"\r\n", decode, settings.timeout_s, checksummed=True)

    async def _poll(self, poll: Poll) -> None:
        frame = await self._stream.newest()
        for index, (channel, scale) in enumerate(self._readings):
            if not (measurement := frame.get(channel)):
                poll.reject(index, BadValue(f"The analyzer has no {channel}. It sends {', '.join(frame)}."))
                continue
            try:
                poll.values[index] = scale.value(measurement.number, measurement.unit)
            except BadValue as error:
                poll.reject(index, error)
            for letter, state in _STATES.items():
                if letter in measurement.states:
                    poll.flag(index, *state)


class Settings(DeviceSettings):
    timeout_s: Timeout = 1.5
    channel: dict[Name, NamedChannel] = Field(min_length=1)

    def can_share_with(self, other: DeviceSettings) -> bool:
        return False


def _build(name: str, settings: Settings, link: Link) -> Analyzer:
    channels = {}
    for key, channel in settings.channel.items():
        source = choose({each: each for each in _IDS}, channel.reading, f"channel.{key}")
        usual = "mA" if source.startswith("E") else usual_gas_unit(key)
        channels[key] = source, channel.settled(usual, usual, f"channel.{key}")
    return Analyzer(name, settings, link, channels)


MODELS = {"servomex-4000": Model(Settings, _build, "Servomex 4100 or 4900, in continuous mode", _IDS, Line(19200))}
