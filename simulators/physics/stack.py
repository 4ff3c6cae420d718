"""The stack of a natural-gas boiler at steady load. Time is in seconds from the start of the day."""

import math
from bisect import bisect_right
from random import Random

from simulators.physics.gas import AIR, Gas

NOX_PPM = 22.0
NO2_FRACTION = 0.05
CO_PPM = 34.0
O2_PCT = 6.5
TEMPERATURE_F = 342.0
DP_INH2O = 0.62
# Natural gas burned with no excess air.
ULTIMATE_CO2_PCT = 11.7

# How far each point lies from the mean, as a share of the spread. Points take their places in the order
# that the probe first visits them, so that any three differ, whatever they are named.
PROFILE = (-1.0, 0.1, 0.9, -0.6, 0.8, -0.2)


class Stack:
    def __init__(self, spread: float, seed: int) -> None:
        """`spread` is how far NOx and CO at the worst point lie from the mean, as a fraction of it."""
        self._spread = spread
        self._phase = Random(f"{seed}/stack").uniform(0, math.tau)
        self._places: dict[str, float] = {}
        self._moved_at = [-math.inf]
        self._richness = [1.0]

    def move_probe(self, point: str, second: int) -> None:
        place = self._places.setdefault(point, PROFILE[len(self._places) % len(PROFILE)])
        self._moved_at.append(second)
        self._richness.append(1 + self._spread * place)

    def gas_at_probe(self, second: int) -> Gas:
        richness = self._richness[bisect_right(self._moved_at, second) - 1]
        swing = self._swing(second)
        nox = NOX_PPM * (1 + 0.02 * swing) * richness
        o2 = O2_PCT + 0.15 * swing
        return Gas(
            no_ppm=nox * (1 - NO2_FRACTION),
            no2_ppm=nox * NO2_FRACTION,
            co_ppm=CO_PPM * (1 - 0.04 * swing) * richness,
            o2_pct=o2,
            co2_pct=ULTIMATE_CO2_PCT * (1 - o2 / AIR.o2_pct),
        )

    def temperature_f(self, second: int) -> float:
        return TEMPERATURE_F + 3 * self._swing(second)

    def dp_inh2o(self, second: int) -> float:
        return DP_INH2O * (1 + 0.03 * self._swing(second))

    def _swing(self, second: int) -> float:
        """Excess air hunts between -1 and 1. More air makes more NOx and less CO."""
        slow = math.sin(math.tau * second / 1730 + self._phase)
        quick = math.sin(math.tau * second / 310 + 2 * self._phase)
        return 0.75 * slow + 0.25 * quick
