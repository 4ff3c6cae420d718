"""A LabJack T7: analog inputs, thermocouples, digital lines and the watchdog."""

import math
import time
from collections.abc import Callable
from functools import partial

from methods.units import convert
from simulators.instruments.modbus.device import DEVICE_FAILURE, ModbusDevice, Refusal
from simulators.instruments.modbus.registers import Register, setting
from simulators.instruments.relays import Relays
from simulators.instruments.watchdog import Watchdog
from simulators.wire.faults import Fault
from simulators.wire.instrument import Readings

INPUTS, LINES = 14, 20
THERMOCOUPLE_FEATURES = (20, 21, 22, 23, 24, 25, 27, 28, 30)
TEMPERATURE_UNITS = ("K", "degC", "degF")
OUT_OF_RANGE = -9999.0

LAYOUT = [
    setting(55100, "self_check", "uint32"),
    setting(60000, "model", "float32"),
    setting(2800, "line_states", "uint32"),
    setting(61600, "watchdog_enable", "uint32"),
    setting(61604, "watchdog_seconds", "uint32"),
    setting(61630, "watchdog_acts_on_lines", "uint32"),
    setting(61632, "watchdog_states", "uint32"),
    setting(61634, "watchdog_directions", "uint32"),
    setting(61636, "watchdog_inhibit", "uint32"),
    *(setting(2000 + n, f"line {n}") for n in range(LINES)),
    *(
        register
        for n in range(INPUTS)
        for register in (
            Register("holding", 2 * n, f"AIN{n}"),
            Register("holding", 7000 + 2 * n, f"temperature_{n}", no_reading=OUT_OF_RANGE),
            setting(9000 + 2 * n, f"feature_{n}", "uint32"),
            setting(9300 + 2 * n, f"temperature_unit_{n}", "uint32"),
            setting(9600 + 2 * n, f"cold_junction_{n}", "uint32"),
            setting(10200 + 2 * n, f"cold_junction_slope_{n}", "float32"),
            setting(10500 + 2 * n, f"cold_junction_offset_{n}", "float32"),
            setting(40000 + 2 * n, f"range_{n}", "float32"),
            setting(41000 + n, f"negative_input_{n}"),
        )
    ),
]


class LabJackT7(ModbusDevice):
    """Readings are `AIN0` to `AIN13` in volts, and `TC0` to `TC13` in °C.

    A thermocouple cannot be read until it has been set up, and then reads kelvin unless told otherwise.
    """

    def __init__(
        self,
        readings: Readings | None = None,
        *,
        on_switch: Callable[[int, bool], None] | None = None,
        address: int = 1,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        super().__init__(LAYOUT, readings, address=address)
        self.relays = Relays(LINES, on_switch)
        self.watchdog = Watchdog(now, on_trip=self._fail_safe)
        self.readings |= {"self_check": 0x00112233, "model": 7, "line_states": lambda: self.relays.mask}
        self.readings |= {f"temperature_{n}": partial(self._temperature, n) for n in range(INPUTS)}
        self.readings |= {f"line {n}": partial(self._read_line, n) for n in range(LINES)}

    def answer(self, request: bytes) -> bytes:
        self.watchdog.feed()
        return super().answer(request)

    def tick(self) -> bytes:
        self.watchdog.check()
        return b""

    def _store(self, name: str, value: float) -> None:
        if name.startswith("line "):
            if self.fault is not Fault.STUCK_RELAY:
                self.relays.switch(int(name.split()[1]), bool(value))
            return
        is_read_only = name in ("self_check", "model", "line_states")
        is_locked = name.startswith("watchdog") and name != "watchdog_enable" and self.watchdog.timeout_s
        if is_read_only or is_locked:
            raise Refusal(DEVICE_FAILURE)
        super()._store(name, value)
        if name == "watchdog_enable":
            self.watchdog.arm(self.setting("watchdog_seconds") if value else 0)

    def _temperature(self, n: int) -> float:
        unit = int(self.setting(f"temperature_unit_{n}"))
        if self.setting(f"feature_{n}") not in THERMOCOUPLE_FEATURES or unit >= len(TEMPERATURE_UNITS):
            raise Refusal(DEVICE_FAILURE)
        celsius = self.read(f"TC{n}") if f"TC{n}" in self.readings else math.nan
        return convert(celsius, "degC", TEMPERATURE_UNITS[unit])

    def _read_line(self, n: int) -> float:
        """Reading a line here makes it an input, which lets go of its valve."""
        self.relays.switch(n, False)
        return 0

    def _fail_safe(self) -> None:
        if self.setting("watchdog_acts_on_lines"):
            spared = int(self.setting("watchdog_inhibit"))
            driven = int(self.setting("watchdog_states")) & int(self.setting("watchdog_directions"))
            self.relays.switch_all(self.relays.mask & spared | driven & ~spared)
