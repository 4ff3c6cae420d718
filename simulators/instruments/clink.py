"""Thermo Scientific C-Link, as the i-series and the older C-series speak it."""

import math
from collections.abc import Collection
from typing import Literal

from simulators.wire.instrument import Instrument, Readings

GASES = {"42": ("no", "no2", "nox"), "43": ("so2",), "48": ("co",), "410": ("co2",)}
TEMPERATURES = ("conv temp", "react temp", "pmt temp", "cooler temp", "internal temp")
GAUGES = {"flow": "{:.3f} l/m", "pres": "{:.1f} mmHg", "o2": "{:.2f} %"} | dict.fromkeys(TEMPERATURES, "{:.1f} deg C")
PPB_PER = {"ppb": 1.0, "ppm": 1e3, "%": 1e7}

# 1.234E+01, 1.234E+1 and 1234E-2.
NumberStyle = Literal["i-series", "short-exponent", "c-series"]


class Thermo(Instrument):
    """Readings go by their commands: `nox`, `flow`, `conv temp`. Gases are given in `unit`."""

    def __init__(
        self,
        model: str,
        readings: Readings | None = None,
        *,
        address: int | None = None,
        unit: str = "ppm",
        checksum: bool = True,
        numbers: NumberStyle | None = None,
        unknown: Collection[str] = (),
        ignores_unknown: bool = False,
    ) -> None:
        """`model` is such as "42i" or "48C". An old one may not know the commands in `unknown`."""
        super().__init__(readings)
        number, is_c_series = model[:-1], model[-1] in "cC"
        # The factory id of a 410i is not known, and 410 is out of range.
        self.address = int(number[:2]) if address is None else address
        self.unit = unit
        self.checksum = checksum
        self.flags = 0
        self.mode = "local"
        self.gas_mode = "sample"
        self._gases = GASES[number]
        self._given_unit = unit
        self._star = "" if is_c_series else "*"
        self._numbers = numbers or ("c-series" if is_c_series else "i-series")
        self._unknown = unknown
        self._ignores_unknown = ignores_unknown

    def is_addressed(self, request: bytes) -> bool:
        return request[0] == 128 + self.address or (self.address == 0 and request[0] < 128)

    def answer(self, request: bytes) -> bytes:
        command = request.removeprefix(bytes([128 + self.address]))[:-1].decode("latin-1")
        data = None if command.lower() in self._unknown else self._perform(command.lower())
        if data is None and self._ignores_unknown:
            return b""
        reply = f"{command} {data or 'bad cmd'}{self._star}".encode("latin-1")
        return reply + (f"\nsum {sum(reply) & 0xFFFF:04x}\r".encode() if self.checksum else b"\r")

    def _perform(self, command: str) -> str | None:
        if command.startswith("set "):
            return self._set(command.removeprefix("set "))
        if command in self._gases or command in GAUGES:
            return self._measure(command)
        return {
            "flags": f"{self.flags:08X}",
            "mode": self.mode,
            "gas mode": self.gas_mode,
            "gas unit": self.unit,
            "range mode": "single",
            "instrument id": str(self.address),
        }.get(command)

    def _measure(self, command: str) -> str:
        value = self.read(command)
        if math.isnan(value):
            return "data not valid"
        if command in GAUGES:
            return GAUGES[command].format(value)
        if self.unit != self._given_unit:
            value *= PPB_PER[self._given_unit] / PPB_PER[self.unit]
        return f"{_write_number(value, self._numbers)} {self.unit}"

    def _set(self, setting: str) -> str | None:
        if self.mode == "service":
            return "can't, mode is service"
        match setting.split():
            case ["mode", "local" | "remote" as mode]:
                self.mode = mode
            case _ if self.mode != "remote":
                return "can't, wrong settings"
            case ["sample" | "zero" | "span" as gas_mode]:
                self.gas_mode = gas_mode
            case ["format", "00" | "01" as code]:
                self.checksum = code == "01"
            case ["gas", "unit", unit] if unit in PPB_PER and self._given_unit in PPB_PER:
                self.unit = unit
            case _:
                return None
        return "ok"

    def _end_of_data(self, reply: bytes) -> int:
        return len(reply.partition(b"\nsum")[0])


def _write_number(value: float, style: NumberStyle) -> str:
    mantissa, exponent = f"{value:.3E}".split("E")
    match style:
        case "i-series":
            return f"{mantissa}E{exponent}"
        case "short-exponent":
            return f"{mantissa}E{int(exponent):+d}"
        case "c-series":
            return f"{mantissa.replace('.', '')}E{int(exponent) - 3:+d}"
