"""A particulate train in the stack. It is worked out in moles and SI units, and uses none of the methods' equations."""

import math
from dataclasses import dataclass

from methods.units import convert
from simulators.physics import stack as flue
from simulators.physics.gas import WATER_G_PER_MOL, moles_per_m3
from simulators.physics.meter_box import BAROMETRIC_INHG, MeterBox
from simulators.physics.stack import Stack

PITOT_CP = 0.84
# The rest of the dust stays in the nozzle and the probe.
FILTER_SHARE = 0.7

_STACK_INHG = BAROMETRIC_INHG + convert(flue.STATIC_INH2O, "inH2O", "inHg")
_DRY_SHARE = 1 - flue.MOISTURE_PCT / 100
_WET_KG_PER_MOL = (flue.DRY_G_PER_MOL * _DRY_SHARE + WATER_G_PER_MOL * (1 - _DRY_SHARE)) / 1000
_STANDARD_MOLES_PER_M3 = moles_per_m3(68, 29.92)


@dataclass(frozen=True)
class Sample:
    """What a train holds after a run, and how it was truly taken."""

    water_g: float
    filter_mg: float
    rinse_mg: float
    isokinetic_pct: float
    flow_dscfm: float


class SamplingTrain:
    def __init__(self, stack: Stack) -> None:
        self._stack = stack
        self.box = MeterBox(flue.DRY_G_PER_MOL)
        self.nozzle_in = 0.25
        self._from_wall_in = flue.DIAMETER_IN / 7
        self._second = 0
        self._empty()

    def dp_inh2o(self, second: int) -> float:
        """Bernoulli, and the Type S tube's wake."""
        density = _WET_KG_PER_MOL * moles_per_m3(self._stack.temperature_f(second), _STACK_INHG)
        velocity = self._stack.velocity_m_s(second, self._from_wall_in)
        return convert(density * (velocity / PITOT_CP) ** 2 / 2, "Pa", "inH2O")

    def operate(self, second: int, dh_inh2o: float | None = None, from_wall_in: float | None = None) -> None:
        self._draw_until(second)
        if dh_inh2o is not None:
            self.box.set_dh(dh_inh2o, second)
        if from_wall_in is not None:
            self._from_wall_in = from_wall_in

    def recover(self, second: int) -> Sample | None:
        """Empties the train. None if it has drawn nothing."""
        self._draw_until(second)
        dry_mol, ideal_mol, stack_mol, seconds = self._dry_mol, self._ideal_mol, self._stack_mol, self._seconds
        self._empty()
        if not seconds:
            return None
        dust_mg = flue.DUST_MG_DSCM * dry_mol / _STANDARD_MOLES_PER_M3
        return Sample(
            water_g=dry_mol * (1 / _DRY_SHARE - 1) * WATER_G_PER_MOL,
            filter_mg=dust_mg * FILTER_SHARE,
            rinse_mg=dust_mg * (1 - FILTER_SHARE),
            isokinetic_pct=100 * dry_mol / ideal_mol,
            flow_dscfm=convert(stack_mol / _STANDARD_MOLES_PER_M3, "m3", "ft3") / seconds * 60,
        )

    def _empty(self) -> None:
        self._dry_mol = self._ideal_mol = self._stack_mol = 0.0
        self._seconds = 0

    def _draw_until(self, until: int) -> None:
        for second in range(self._second, until) if self.box.dh_inh2o else ():
            dry_mol_per_m3 = _DRY_SHARE * moles_per_m3(self._stack.temperature_f(second), _STACK_INHG)
            at_nozzle, mean = self._stack.velocity_m_s(second, self._from_wall_in), self._stack.velocity_m_s(second)
            self._dry_mol += self.box.dry_mol_per_s
            self._ideal_mol += dry_mol_per_m3 * at_nozzle * _circle_m2(self.nozzle_in)
            self._stack_mol += dry_mol_per_m3 * mean * _circle_m2(flue.DIAMETER_IN)
            self._seconds += 1
        self._second = until


def _circle_m2(diameter_in: float) -> float:
    return math.pi * (diameter_in * 0.0254 / 2) ** 2
