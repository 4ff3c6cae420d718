"""An Omega iSeries temperature indicator in ASCII mode."""

import math
import re

from simulators.wire.instrument import Instrument, Source

UNKNOWN_COMMAND, BAD_FORMAT = "?43", "?46"


class ISeries(Instrument):
    """Its one reading is named `value`. It has an address only on RS-485."""

    def __init__(
        self,
        value: Source,
        *,
        address: int | None = None,
        echo: bool = True,
        decimals: int = 1,
        unit_suffix: str = "",
        lead: str = "*",
    ) -> None:
        super().__init__({"value": value})
        self._address = "" if address is None else f"{address:02X}"
        self._lead = (lead + self._address).encode()
        self._echo = echo
        self._decimals = decimals
        self._unit_suffix = unit_suffix

    def is_addressed(self, request: bytes) -> bool:
        return request.startswith(self._lead)

    def answer(self, request: bytes) -> bytes:
        command = request.removeprefix(self._lead)[:-1].decode("latin-1")
        if command == "X01":
            reply = (command if self._echo else "") + self._display()
        else:
            reply = UNKNOWN_COMMAND if re.fullmatch("[A-Z][0-9A-F]{2}.*", command) else BAD_FORMAT
        return f"{self._address if self._echo else ''}{reply}\r".encode()

    def _display(self) -> str:
        value = self.read("value")
        if math.isnan(value) or abs(value) * 10**self._decimals >= 9999.5:  # It has four digits.
            return "?+9999"
        width = 5 if self._decimals else 4
        return f"{value:0{width}.{self._decimals}f}{self._unit_suffix}"
