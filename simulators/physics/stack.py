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
DIAMETER_IN = 54
STATIC_INH2O = -0.4
VELOCITY_M_S = 16.9
MOISTURE_PCT = 13.5
# Far more than gas makes, so that a short run has something to weigh.
DUST_MG_DSCM = 25.0
# Natural gas burned with no excess air.
ULTIMATE_CO2_PCT = 11.7
_CO2_PCT = ULTIMATE_CO2_PCT * (1 - O2_PCT / AIR.o2_pct)
DRY_G_PER_MOL = (44.01 * _CO2_PCT + 31.999 * O2_PCT + 28.013 * (100 - _CO2_PCT - O2_PCT)) / 100
# Turbulent flow: the velocity goes as this root of the distance from the wall.
_ROOT = 10
_CENTRE_OVER_MEAN = (_ROOT + 1) * (2 * _ROOT + 1) / (2 * _ROOT**2)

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

    def velocity_m_s(self, second: int, from_wall_in: float | None = None) -> float:
        """At a point, or else the mean over the stack."""
        mean = VELOCITY_M_S * (1 + 0.015 * self._swing(second))
        if from_wall_in is None:
            return mean
        off_wall = max(1 - abs(2 * from_wall_in / DIAMETER_IN - 1), 0.01)
        return mean * _CENTRE_OVER_MEAN * math.pow(off_wall, 1 / _ROOT)

    def _swing(self, second: int) -> float:
        """Excess air hunts between -1 and 1. More air makes more NOx and less CO."""
        slow = math.sin(math.tau * second / 1730 + self._phase)
        quick = math.sin(math.tau * second / 310 + 2 * self._phase)
        return 0.75 * slow + 0.25 * quick
