"""ADAM-4017 and 4018 analog inputs, and their relatives with a range for each input."""

import math
from collections.abc import Collection, Sequence

from simulators.instruments.adam_ranges import INPUTS, RANGES, TEN_VOLTS, TYPE_K, for_each_input
from simulators.instruments.dcon.module import DconModule
from simulators.wire.instrument import Source

DATA_FORMATS = ("engineering", "percent", "hex")


class AnalogModule(DconModule):
    """Readings are named "0" to "7", and are in their range's unit: °C for a thermocouple."""

    def __init__(
        self,
        model: str,
        inputs: Sequence[Source],
        *,
        address: int = 1,
        ranges: int | Sequence[int] | None = None,
        checksum: bool = False,
        data_format: str = "engineering",
        disabled: Collection[int] = (),
        no_reading: str = "+9999",
    ) -> None:
        """`model` is the name that it gives: "4017", "4018", "4018+", "4118".

        Inputs beyond `inputs` have nothing wired to them. `no_reading` is what an open one sends.
        """
        if ranges is None:
            ranges = TYPE_K if "18" in model else TEN_VOLTS
        self.ranges = for_each_input(ranges)
        unwired = {str(n): math.nan if RANGES[code].is_thermocouple else 0.0 for n, code in enumerate(self.ranges)}
        super().__init__(model, unwired | {str(n): each for n, each in enumerate(inputs)}, address, checksum)
        self.data_format = data_format
        self.disabled = set(disabled)
        self._no_reading = no_reading

    def _perform(self, command: str) -> str | None:
        is_plain = self.model in ("4017", "4018")
        match list(command):
            case ["#"]:
                return ">" + "".join(self._field(n) for n in range(INPUTS))
            case ["#", n] if n in "0123456789":
                return ">" + self._field(int(n)) if int(n) < INPUTS else self._refused
            case ["$", "2"]:
                return self._configuration(self.ranges[0], DATA_FORMATS.index(self.data_format))
            case ["$", "6"]:
                return self._mask([n not in self.disabled for n in range(INPUTS)])
            case ["$", "8", "C", n] if n in "01234567":
                return self._refused if is_plain else f"{self._accepted}C{n}R{self.ranges[int(n)]:02X}"
            case ["$", "B"]:
                return self._refused if is_plain else self._mask([self._is_bad(n) for n in range(INPUTS)])
        return None

    def _field(self, n: int) -> str:
        value, scale = self.read(str(n)), RANGES[self.ranges[n]]
        is_hex = self.data_format == "hex"
        if n in self.disabled:
            return " " * (4 if is_hex else 7)
        if math.isnan(value):
            return "FFFF" if is_hex else self._no_reading
        # Only a thermocouple has markers. A voltage out of range is sent as it was measured.
        if scale.is_thermocouple and value > scale.high:
            return "FFFF" if is_hex else "+9999"
        if scale.is_thermocouple and value < scale.low:
            return "0000" if is_hex else "-0000"
        if is_hex:
            return f"{min(max(round(value / scale.high * 0x8000), -0x8000), 0x7FFF) & 0xFFFF:04X}"
        if self.data_format == "percent":
            return f"{100 * value / scale.high:+07.2f}"
        return f"{value:+07.{scale.decimals}f}"

    def _is_bad(self, n: int) -> bool:
        scale = RANGES[self.ranges[n]]
        return not scale.low <= self.read(str(n)) <= scale.high

    def _mask(self, bits: Sequence[bool]) -> str:
        return f"{self._accepted}{sum(bit << n for n, bit in enumerate(bits)):02X}"
