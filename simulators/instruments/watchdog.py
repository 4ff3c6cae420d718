"""The timer with which an output module notices that its host has died."""

import math
from collections.abc import Callable


class Watchdog:
    def __init__(self, now: Callable[[], float], on_trip: Callable[[], None]) -> None:
        self.timeout_s = 0.0  # zero is off
        self.tripped = False
        self._now = now
        self._on_trip = on_trip
        self._due = math.inf

    def arm(self, timeout_s: float) -> None:
        self.timeout_s, self.tripped = timeout_s, False
        self._restart()

    def feed(self) -> None:
        """A request has come, which may be too late."""
        self.check()
        self._restart()

    def check(self) -> None:
        if self._now() >= self._due:
            self.tripped, self._due = True, math.inf
            self._on_trip()

    def _restart(self) -> None:
        self._due = self._now() + (self.timeout_s or math.inf)
