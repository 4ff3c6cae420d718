"""Setting the sampling rate: the nozzle, the ΔH to hold, and the time at each point."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import ceil, log, sqrt

from methods.constants import STANDARD_TEMP_F
from methods.isokinetic import meter, molecular_weight, sampling, velocity

# What a meter box is built around (Method 5, 9.2.1).
USUAL_RATE_DSCFM = 0.75
# The usual set, from 1/8 to 1/2 in. in steps of 1/16 (Method 5, 6.1.1.1).
USUAL_NOZZLES_IN = tuple(sixteenths / 16 for sixteenths in range(2, 9))
NOZZLE_SPREAD_IN = 0.004  # Method 5, 10.1


@dataclass(frozen=True)
class Conditions:
    """All that the isokinetic rate depends on, but the velocity head."""

    nozzle_in: float
    pitot_cp: float
    dh_at_inh2o: float
    barometric_inhg: float
    static_inh2o: float
    stack_f: float
    meter_f: float
    moisture_pct: float
    dry_mol_weight: float
    standard_temp_f: float = STANDARD_TEMP_F

    @property
    def stack_inhg(self) -> float:
        return velocity.absolute_inhg(self.barometric_inhg, self.static_inh2o)

    @property
    def wet_mol_weight(self) -> float:
        return molecular_weight.wet_mol_weight(self.dry_mol_weight, self.moisture_pct)

    def velocity_fps(self, dp_inh2o: float) -> float:
        return velocity.velocity_fps(self.pitot_cp, sqrt(dp_inh2o), self.stack_f, self.stack_inhg, self.wet_mol_weight)

    def isokinetic_dscfm(self, dp_inh2o: float) -> float:
        stack = (self.stack_f, self.stack_inhg, self.moisture_pct, self.standard_temp_f)
        return sampling.isokinetic_dscfm(self.velocity_fps(dp_inh2o), self.nozzle_in, *stack)

    def orifice_dscfm(self, dh_inh2o: float) -> float:
        meter_inhg = velocity.absolute_inhg(self.barometric_inhg, dh_inh2o)
        cfm = meter.orifice_cfm(sqrt(dh_inh2o), self.dh_at_inh2o, self.meter_f, meter_inhg, self.dry_mol_weight)
        return velocity.to_standard(cfm, self.meter_f, meter_inhg, self.standard_temp_f)

    def dh_for(self, dscfm: float) -> float:
        """The orifice's flow squared goes as ΔH × (Pbar + ΔH / 13.6). This is the root of that quadratic."""
        per_inch = velocity.absolute_inhg(0, 1)
        product = (dscfm / self.orifice_dscfm(1)) ** 2 * (self.barometric_inhg + per_inch)
        return 2 * product / (self.barometric_inhg + sqrt(self.barometric_inhg**2 + 4 * per_inch * product))

    def target_dh_inh2o(self, dp_inh2o: float) -> float:
        return self.dh_for(self.isokinetic_dscfm(dp_inh2o))

    def k_factor(self, dp_inh2o: float) -> float:
        """ΔH over ΔP. It hardly depends on ΔP, which enters only through the meter's pressure."""
        dp_inh2o = max(dp_inh2o, 1e-6)
        return self.target_dh_inh2o(dp_inh2o) / dp_inh2o

    def ideal_nozzle_in(self, dp_inh2o: float, dscfm: float) -> float:
        return sqrt(dscfm / replace(self, nozzle_in=1).isokinetic_dscfm(dp_inh2o))


def nearest_nozzle_in(ideal_in: float, nozzles_in: Iterable[float]) -> float:
    """By ratio, as the rate goes."""
    return min(nozzles_in, key=lambda nozzle: abs(log(nozzle / ideal_in)))


def least_point_minutes(points: int, least_minutes: float, least_dscf: float = 0, dscfm: float = 1) -> float:
    """Method 5, 8.2.4: at least 2 minutes, in whole or half minutes, and enough for the permit's time and volume."""
    minutes = max(least_minutes, least_dscf / dscfm) / points
    return max(sampling.LEAST_POINT_MINUTES, ceil(round(2 * minutes, 9)) / 2)
