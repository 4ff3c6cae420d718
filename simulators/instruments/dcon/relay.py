"""ADAM-4060 and 4068 relay modules, with their communication watchdog."""

import re
import time
from collections.abc import Callable
from typing import Literal

from simulators.instruments.dcon.module import DconModule
from simulators.instruments.relays import Relays
from simulators.instruments.watchdog import Watchdog
from simulators.wire.faults import Fault

RELAY_COUNTS = {"4060": 4, "4068": 8}


class RelayModule(DconModule):
    """The watchdog is looked at with each request and each `tick`."""

    def __init__(
        self,
        model: str = "4068",
        *,
        address: int = 1,
        checksum: bool = False,
        on_switch: Callable[[int, bool], None] | None = None,
        timeout_base: Literal[10, 16] = 16,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        """The manual leaves open whether the time-out is decimal or hex, so `timeout_base` plays either."""
        super().__init__(model, {}, address, checksum)
        self.relays = Relays(RELAY_COUNTS[model], on_switch)
        self.watchdog = Watchdog(now, on_trip=lambda: self.relays.switch_all(int(self._fail_safe[4:], 16)))
        self._fail_safe = "00000000"  # TTTTDDDD: tenths of a second, then the relays to leave closed
        self._timeout_base = timeout_base

    def tick(self) -> bytes:
        self.watchdog.check()
        return b""

    def _perform(self, command: str) -> str | None:
        self.watchdog.feed()
        if every := re.fullmatch("#00([0-9A-F]{2})", command):
            return self._write(int(every[1], 16))
        if one := re.fullmatch("#1([0-9A-F])0([01])", command):
            bit = 1 << int(one[1], 16)
            if bit >> self.relays.count:
                return self._refused
            return self._write(self.relays.mask | bit if one[2] == "1" else self.relays.mask & ~bit)
        if fail_safe := re.fullmatch(r"\$X0([0-9A-F]{8})", command):
            return self._set_fail_safe(fail_safe[1])
        return {
            "$6": f"!{self.relays.mask:02X}0000",
            "$X1": f"!{self._fail_safe}",
            "$X2": f"!{self.watchdog.tripped:02d}",
        }.get(command)

    def _write(self, mask: int) -> str:
        if mask >> self.relays.count:
            return self._refused
        if self.fault is not Fault.STUCK_RELAY:
            self.relays.switch_all(mask)
        return ">"

    def _set_fail_safe(self, setting: str) -> str:
        if self._timeout_base == 10 and not setting[:4].isdigit():
            return self._refused
        self._fail_safe = setting
        self.watchdog.arm(int(setting[:4], self._timeout_base) / 10)
        return ">"
