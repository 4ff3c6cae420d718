"""The ASCII framing of ADAM-4000 and other DCON modules."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from drivers.errors import Garbled, Refused
from drivers.links.bus import Station
from drivers.links.link import Link
from drivers.links.request import Request, TextRequest
from drivers.settings import Byte, DeviceSettings, Switch, Timeout

T = TypeVar("T")

_REPLY = rb"([>!?][ +\-.0-9A-Za-z]*)\r"

HEX = "[0-9A-F]"
NAME = "$AAM", r"!AA([47]\d{3}[A-Z+]{0,2})"
CONFIGURATION = "$AA2", f"!AA(?P<range>{HEX}{{2}}){HEX}{{2}}(?P<format>{HEX}{{2}})"


class DconSettings(DeviceSettings):
    address: Byte = 1
    checksum: Switch = False  # a module is silent unless this matches its own setting
    timeout_s: Timeout = 0.5


class Module:
    """Makes the requests of one module. In commands and patterns, `AA` stands for its address."""

    def __init__(self, link: Link, settings: DconSettings) -> None:
        self.station = Station(link, ("dcon", settings.address), settings.timeout_s)
        self._address, self._checksum = f"{settings.address:02X}", settings.checksum

    def query(self, command: str, pattern: str, decode: Callable[[re.Match[str]], T]) -> Request[T]:
        # Data replies carry no address, but those of these two do.
        fences = [self._request(*fence, str) for fence in (NAME, CONFIGURATION) if fence[0] != command]
        return self._request(command, pattern, decode, fences=fences)

    def command(self, command: str) -> Request[None]:
        def acknowledged(reply: re.Match[str]) -> None:
            if reply[0] != ">":
                raise Refused("The module ignored a command. Check whether its watchdog has tripped.")

        return self._request(command, "[>!?]", acknowledged, is_command=True)

    def _request(self, command: str, pattern: str, decode: Callable[[re.Match[str]], T], **options: Any) -> Request[T]:
        command, pattern = (text.replace("AA", self._address, 1) for text in (command, pattern))
        expected = re.compile(pattern, re.IGNORECASE)

        def checked(line: re.Match[bytes]) -> T:
            text = line[1].decode()
            if self._checksum:
                text, checksum = text[:-2], text[-2:]
                if checksum.upper() != _checksum(text):
                    raise Garbled("bad checksum")
            if text.upper() == f"?{self._address}":
                raise Refused(f"The module refused `{command}`. Check the model and the input's number.")
            if not (reply := expected.fullmatch(text)):
                raise Garbled("not the reply to this request")
            return decode(reply)

        frame = f"{command}{_checksum(command) if self._checksum else ''}\r".encode()
        return TextRequest(f"`{command}`", frame, _REPLY, checked, shape=("dcon", pattern), **options)


def _checksum(text: str) -> str:
    return f"{sum(text.encode()) & 0xFF:02X}"
