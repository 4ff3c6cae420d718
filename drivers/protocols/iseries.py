"""Omega iSeries indicators and controllers, in their ASCII protocol."""

import re
from typing import Annotated

from pydantic import Field

from drivers.device import Device, Poll
from drivers.errors import BadValue, Refused
from drivers.links.bus import Station
from drivers.links.link import Link
from drivers.links.request import Request, TextRequest
from drivers.links.serial_port import Line
from drivers.reading import Channel
from drivers.scaling import Scaling
from drivers.settings import DeviceSettings, Model, Switch, Timeout
from methods.schema import Name

_OUTCOME = (
    rb" *(?:(?P<number>[-+]?\d{1,6}(?:\.\d{0,3})?) ?(?P<unit>[CF]?)|(?P<overflow>\?[-+]9{4,6})|\?(?P<error>\d\d))\r"
)
_ERRORS = {b"43": "unknown command", b"46": "format", b"50": "parity", b"56": "address"}


def request(address: int | None, echo_off: bool) -> Request[tuple[float, str | None] | None]:
    """The answer is the number and the unit if one is sent, or None for an overflow."""
    who = b"" if address is None else b"%02X" % address
    starts = [who + b"X01", who + rb"(?=\?\d)"]
    if echo_off or address is None:
        # A bare number must be a whole line, or it could be the tail of one; and not X01075.4 less its X.
        starts.append(rb"(?<=[\r\n])(?!01[\d.]{4})")
    pattern = b"(?:%s)%s" % (b"|".join(starts), _OUTCOME)
    return TextRequest("`X01`", b"*%sX01\r" % who, pattern, _decode, shape=("iseries", address))


def _decode(reply: re.Match[bytes]) -> tuple[float, str | None] | None:
    if code := reply["error"]:
        meaning = _ERRORS.get(code, "see its manual")
        raise Refused(f"The meter answered with error {code.decode()} ({meaning}). Check its parity and bus format.")
    return None if reply["overflow"] else (float(reply["number"]), reply["unit"].decode() or None)


class Settings(DeviceSettings):
    address: Annotated[int, Field(strict=True, ge=0, le=199)] | None = None  # only on RS-485
    echo_off: Switch = False
    timeout_s: Timeout = 0.5
    channel: dict[Name, Scaling] = Field(min_length=1)

    def can_share_with(self, other: DeviceSettings) -> bool:
        return self.address is not None and not self.echo_off


class Indicator(Device):
    def __init__(self, name: str, settings: Settings, link: Link) -> None:
        scales = {key: each.settled(None, None, f"channel.{key}") for key, each in settings.channel.items()}
        super().__init__(name, settings.model, link, (Channel(key, scale.unit) for key, scale in scales.items()))
        self._scales = list(scales.values())
        self._station = Station(link, ("iseries", settings.address), settings.timeout_s)
        self._request = request(settings.address, settings.echo_off)

    async def _poll(self, poll: Poll) -> None:
        answer = await self._station.ask(self._request)
        for index, scale in enumerate(self._scales):
            try:
                if answer is None:
                    raise BadValue("The meter shows an overflow. Check for an open thermocouple.")
                poll.values[index] = scale.value(*answer)
            except BadValue as error:
                poll.reject(index, error)


MODELS = {"omega-iseries": Model(Settings, Indicator, "Omega iSeries indicator, in ASCII", line=Line(format="7O1"))}
