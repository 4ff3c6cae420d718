"""The model `text`: anything that prints numbers, when asked or by itself."""

import re
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from drivers.device import Device, Poll
from drivers.errors import BadValue, Garbled
from drivers.links.bus import Station
from drivers.links.link import Link
from drivers.links.request import TextRequest
from drivers.links.stream import Stream
from drivers.reading import Channel
from drivers.scaling import RawScaling
from drivers.settings import DeviceSettings, Model, Timeout
from methods.schema import InputError, Mistake, Name

# Spaces and control characters matter here. Each character is one byte on the wire.
Verbatim = Annotated[
    str, StringConstraints(strip_whitespace=False, min_length=1, max_length=200, pattern=r"^[\x00-\xff]*$")
]
Count = Annotated[int, Field(strict=True, ge=1, le=200)]

_NUMBER = re.compile(r"[-+]? *(\d+\.?\d*|\.\d+)([Ee][-+]?\d{1,3})?", re.ASCII)
_NOISE = re.compile(r"[^\t -~°µ³Â]")  # Â is the first byte of those three signs in UTF-8


class TextChannel(RawScaling):
    field: Count  # from 1, as columns are counted


class Settings(DeviceSettings):
    command: Verbatim | None = None  # without one, the device is taken to talk by itself
    terminator: Verbatim = "\r\n"
    prefix: Verbatim | None = None
    separator: Verbatim | None = None
    fields: Count | None = None
    pattern: Verbatim | None = None
    fault_words: tuple[Verbatim, ...] = ()
    timeout_s: Timeout = 1.5
    channel: dict[Name, TextChannel] = Field(min_length=1)

    @model_validator(mode="after")
    def _has_one_layout(self) -> Self:
        if (self.fields is None) == (self.pattern is None) or (self.pattern and self.separator):
            raise ValueError(
                "give either `fields`, the number of fields in a line, or a `pattern` whose groups are the fields. "
                "Without one, a damaged line would shift its numbers to other channels."
            )
        try:
            re.compile(self.pattern or "")
        except re.error as error:
            raise ValueError(f"`pattern` is not a regular expression: {error}.") from None
        return self

    def can_share_with(self, other: DeviceSettings) -> bool:
        if not (self.command and self.prefix):
            return False
        return not (isinstance(other, Settings) and self.prefix.startswith(other.prefix or ""))

    @property
    def endings(self) -> bytes:
        """A device that ends its lines in CR or LF may send either or both."""
        return self.terminator[-1].encode("latin-1") if self.terminator.strip("\r\n") else b"\r\n"

    def split(self, raw: bytes) -> list[str] | str:
        """The fields of a line, or the fault word that it holds."""
        line = raw.decode("latin-1").removesuffix(self.terminator[:-1]).strip("\r\n")
        if line.startswith(self.prefix or ""):
            if word := next((word for word in self.fault_words if word in line), None):
                return word
            if self.pattern:
                if match := re.fullmatch(self.pattern, line):
                    return [group.strip() for group in match.groups("")]
            elif len(fields := line.split(self.separator)) == self.fields and not _NOISE.search(line):
                return [field.strip() for field in fields]
        raise Garbled(f"The line {raw[:60]!r} does not fit. Check `fields`, `separator`, `prefix` and `pattern`.")


class TextDevice(Device):
    def __init__(self, name: str, settings: Settings, link: Link) -> None:
        count = settings.fields or re.compile(settings.pattern or "").groups
        self._fields = []
        for key, channel in settings.channel.items():
            if channel.field > count:
                raise InputError(Mistake(f"channel.{key}.field", f"a line has only {count} fields, counted from 1."))
            self._fields.append((channel, channel.settled("", None, f"channel.{key}")))
        super().__init__(name, settings.model, link, map(Channel, settings.channel, (s.unit for _, s in self._fields)))
        self._next_line = _line_source(settings, link)

    async def _poll(self, poll: Poll) -> None:
        fields = await self._next_line()
        if isinstance(fields, str):
            raise BadValue(f"The device sent {fields!r}, which `fault_words` lists. Check its display.")
        for index, (channel, scale) in enumerate(self._fields):
            text = fields[channel.field - 1]
            try:
                if not _NUMBER.fullmatch(text):
                    raise BadValue(
                        f"Field {channel.field} is {text!r:.40}, not a number. Check `field`, and the device."
                    )
                raw = float(text.replace(" ", ""))
                if fault := channel.fault_messages().get(raw):
                    raise BadValue(fault)
                poll.values[index] = scale.value(channel.line(raw))
            except BadValue as error:
                poll.reject(index, error)


def _line_source(settings: Settings, link: Link) -> Callable[[], Awaitable[list[str] | str]]:
    if settings.command is None:
        return Stream(link, settings.endings, settings.split, settings.timeout_s, checksummed=False).newest
    ends = re.escape(settings.endings)
    identity = "text", settings.prefix
    request = TextRequest(
        repr(settings.command),
        (settings.command + settings.terminator).encode("latin-1"),
        rb"(?<=[\r\n%s])([^%s]+)[%s]" % (ends, ends, ends),
        lambda line: settings.split(line[1]),
        shape=identity,
    )
    return partial(Station(link, identity, settings.timeout_s).ask, request)


MODELS = {"text": Model(Settings, TextDevice, "Anything that prints numbers")}
