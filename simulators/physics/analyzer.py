"""How an analyzer's reading follows the gas at its inlet."""

import math
from collections import deque
from dataclasses import dataclass

DAY_S = 86_400


@dataclass(frozen=True)
class Character:
    """What sets one analyzer apart. Noise and zero are fractions of span."""

    span: float
    dead_time_s: int
    lag_s: float
    gain: float
    zero: float
    noise: float = 0.0004
    # Zero follows the trailer's temperature through the day, so it stays bounded however long we run.
    daily_drift: float = 0.004


CHARACTERS = {
    "NOx": Character(span=50.4, dead_time_s=5, lag_s=6.5, gain=1.005, zero=0.001),
    "NO": Character(span=50.4, dead_time_s=5, lag_s=6.5, gain=1.005, zero=0.001),
    "CO": Character(span=99.2, dead_time_s=6, lag_s=6.5, gain=0.994, zero=0.002),
    "O2": Character(span=20.9, dead_time_s=4, lag_s=6.0, gain=1.002, zero=0.001),
    "CO2": Character(span=19.7, dead_time_s=5, lag_s=6.0, gain=0.996, zero=0.001),
}


class Analyzer:
    """A dead time, then a first-order lag."""

    def __init__(self, character: Character, settled_at: float) -> None:
        self.character = character
        self._tubing = deque([settled_at] * character.dead_time_s)
        self._cell = settled_at
        self._exchange = 1 - math.exp(-1 / character.lag_s)

    def draw(self, concentration: float) -> None:
        """Takes in one second of gas."""
        self._tubing.append(concentration)
        self._cell += (self._tubing.popleft() - self._cell) * self._exchange

    def reading(self, second: int, jitter: float) -> float:
        """`jitter` is this second's draw from the standard normal distribution."""
        own = self.character
        drift = own.daily_drift * math.sin(math.tau * second / DAY_S)
        return self._cell * own.gain + (own.zero + drift + own.noise * jitter) * own.span
