"""A Method 5 meter box: a pump, a dry gas meter and an orifice."""

import math

from methods.units import convert
from simulators.physics.gas import moles_per_m3

BAROMETRIC_INHG = 29.92
METER_Y = 0.998
DH_AT_INH2O = 1.84
INLET_F, OUTLET_F = 82.0, 76.0
PROBE_F, FILTER_F, IMPINGER_EXIT_F = 250.0, 248.0, 56.0

# ΔH@ passes 0.75 cfm of air at 68 °F and 29.92 in. Hg.
RATED_CFM = 0.75
AIR_G_PER_MOL = 28.965
RATED_G_PER_M3 = AIR_G_PER_MOL * moles_per_m3(68, 29.92)


class MeterBox:
    def __init__(self, dry_g_per_mol: float, dh_inh2o: float = 1.5, dial_ft3: float = 412.0) -> None:
        self.dh_inh2o = dh_inh2o
        self._dry_g_per_mol = dry_g_per_mol
        self._dial_ft3 = dial_ft3
        self._set_at = 0

    def set_dh(self, dh_inh2o: float, second: int) -> None:
        """Turns the fine valve until the orifice shows `dh_inh2o`. Zero stops the pump."""
        if not dh_inh2o >= 0:
            raise ValueError(f"ΔH is zero or more, not {dh_inh2o}.")
        self._dial_ft3, self._set_at = self.volume_ft3(second), second
        self.dh_inh2o = dh_inh2o

    @property
    def flow_cfm(self) -> float:
        """True flow at the meter's temperature and pressure. An orifice drops density times flow squared."""
        density = self._dry_g_per_mol * self._moles_per_m3
        return RATED_CFM * math.sqrt(self.dh_inh2o / DH_AT_INH2O * RATED_G_PER_M3 / density)

    @property
    def dry_mol_per_s(self) -> float:
        return convert(self.flow_cfm, "ft3", "m3") / 60 * self._moles_per_m3

    @property
    def vacuum_inhg(self) -> float:
        # The filter's drop grows with flow, and the impingers' with its square.
        return 3.5 * self.flow_cfm + 4.0 * self.flow_cfm**2

    def volume_ft3(self, second: int) -> float:
        """What the dial shows. Times Y, it is the true volume."""
        return self._dial_ft3 + self.flow_cfm / METER_Y * (second - self._set_at) / 60

    @property
    def _moles_per_m3(self) -> float:
        return moles_per_m3((INLET_F + OUTLET_F) / 2, BAROMETRIC_INHG + convert(self.dh_inh2o, "inH2O", "inHg"))
