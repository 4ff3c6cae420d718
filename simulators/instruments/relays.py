"""A bank of relays, whichever protocol works them."""

from collections.abc import Callable


class Relays:
    def __init__(self, count: int = 8, on_switch: Callable[[int, bool], None] | None = None) -> None:
        """`on_switch` is told each relay that moves, and whether it is now closed."""
        self.count = count
        self.mask = 0
        self._on_switch = on_switch

    def __getitem__(self, relay: int) -> bool:
        return bool(self.mask >> relay & 1)

    @property
    def closed(self) -> list[int]:
        return [relay for relay in range(self.count) if self[relay]]

    def switch(self, relay: int, closed: bool) -> None:
        if self[relay] != closed:
            self.mask ^= 1 << relay
            if self._on_switch:
                self._on_switch(relay, closed)

    def switch_all(self, mask: int) -> None:
        # They move together. Breaking first keeps a change-over from counting as two valves open at once.
        for relay in sorted(range(self.count), key=lambda relay: mask >> relay & 1):
            self.switch(relay, bool(mask >> relay & 1))
