"""The ADAM-4080's two pulse counters."""

import math
from collections.abc import Sequence

from simulators.instruments.dcon.module import DconModule
from simulators.wire.instrument import Source


class CounterModule(DconModule):
    """Readings "0" and "1" are all the pulses that ever came. The counters roll over past `maximum`."""

    def __init__(
        self, pulses: Sequence[Source], *, address: int = 1, checksum: bool = False, maximum: int = 0xFFFFFFFF
    ) -> None:
        super().__init__("4080", {str(n): each for n, each in enumerate(pulses)}, address, checksum)
        self._maximum = maximum
        self._cleared_at = {"0": 0, "1": 0}
        self._rollovers_told = {"0": 0, "1": 0}

    def power_cycle(self) -> None:
        for counter in self._cleared_at:
            self._clear(counter)

    def _perform(self, command: str) -> str | None:
        action, counter = command[:-1], command[-1]
        if action not in ("#", "$3", "$6", "$7"):
            return None
        if counter not in self._cleared_at or math.isnan(self.read(counter)):
            return self._refused
        rollovers, count = divmod(int(self.read(counter)) - self._cleared_at[counter], self._maximum + 1)
        match action:
            case "#":
                return f">{count:08X}"
            case "$3":
                return f"{self._accepted}{self._maximum:08x}"  # Lower case, as the manual has it.
            case "$6":
                self._clear(counter)
                return self._accepted
            case _:
                overflowed = rollovers > self._rollovers_told[counter]
                self._rollovers_told[counter] = rollovers
                return f"{self._accepted}{overflowed:d}"

    def _clear(self, counter: str) -> None:
        self._cleared_at[counter] = int(self.setting(counter))
        self._rollovers_told[counter] = 0
