"""The `link` key of the rack file: `tcp://HOST:PORT` or `serial://PATH?baud=9600&format=8N1`."""

import re
from dataclasses import dataclass
from urllib.parse import parse_qsl, unquote, urlsplit

from drivers.links.link import Link
from drivers.links.serial_port import Line, SerialLink
from drivers.links.tcp import TcpLink
from methods.schema import suggest

_FORMS = "Write it as tcp://192.168.1.20:502 or serial:///dev/ttyUSB0?baud=9600."
_OPTIONS = {
    "baud": (r"[1-9][0-9]{1,6}", "a whole number such as 9600"),
    "format": (r"[78][NEO][12]", "data bits, parity and stop bits, such as 8N1 or 7E1"),
    "echo": (r"TRUE|FALSE", "true or false"),
}


@dataclass(frozen=True)
class Endpoint:
    """Where a link leads, and how it is set. `line` is None for TCP."""

    url: str
    place: str
    port: int = 0
    line: Line | None = None
    echo: bool = False

    def link(self) -> Link:
        if self.line:
            return SerialLink(self.url, self.place, self.line, self.echo)
        return TcpLink(self.url, self.place, self.port, self.echo)


def parse_url(url: str, usual: Line) -> Endpoint:
    """Raises ValueError with a cure. `usual` supplies the serial settings that the URL leaves out."""
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise ValueError(f"{url!r} is not a link. {_FORMS}") from None
    if parts.scheme == "tcp" and parts.hostname and port and parts.path in ("", "/"):
        options = _options(parts.query, "echo")
        return Endpoint(url, parts.hostname, port, echo=options.get("echo") == "TRUE")
    if parts.scheme == "serial" and parts.path.startswith("/") and not parts.netloc:
        options = _options(parts.query, *_OPTIONS)
        line = Line(int(options.get("baud", usual.baud)), options.get("format", usual.format))
        return Endpoint(url, unquote(parts.path), line=line, echo=options.get("echo") == "TRUE")
    raise ValueError(f"{url!r} is not a link. {_FORMS}")


def _options(query: str, *allowed: str) -> dict[str, str]:
    options = {}
    for key, value in parse_qsl(query, keep_blank_values=True):
        if key not in allowed:
            raise ValueError(f"this link has no option {key!r}. {suggest(key, allowed)}")
        pattern, meaning = _OPTIONS[key]
        if not re.fullmatch(pattern, value.upper()):
            raise ValueError(f"{key} should be {meaning}, not {value!r}.")
        options[key] = value.upper()
    return options
