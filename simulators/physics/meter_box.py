"""A Method 5 meter box: a pump, a dry gas meter and an orifice."""

import math

BAROMETRIC_INHG = 29.92
METER_Y = 0.998
DH_AT_INH2O = 1.84
INLET_F, OUTLET_F = 82.0, 76.0
PROBE_F, FILTER_F, IMPINGER_EXIT_F = 250.0, 248.0, 56.0

# ΔH@ passes 0.75 cfm of air at 68 °F and 29.92 in. Hg, which is the 0.0319 of Method 5, Figure 5-5.
ORIFICE_CONSTANT = 0.75**2 * 29.92 / 527.67


class MeterBox:
    def __init__(self, dh_inh2o: float = 1.5, dial_ft3: float = 412.0) -> None:
        self.dh_inh2o = dh_inh2o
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
        """True flow at the meter's temperature and pressure."""
        meter_r = (INLET_F + OUTLET_F) / 2 + 459.67
        meter_inhg = BAROMETRIC_INHG + self.dh_inh2o / 13.6
        return math.sqrt(ORIFICE_CONSTANT * self.dh_inh2o / DH_AT_INH2O * meter_r / meter_inhg)

    @property
    def vacuum_inhg(self) -> float:
        # The filter's drop grows with flow, and the impingers' with its square.
        return 3.5 * self.flow_cfm + 4.0 * self.flow_cfm**2

    def volume_ft3(self, second: int) -> float:
        """What the dial shows. Times Y, it is the true volume."""
        return self._dial_ft3 + self.flow_cfm / METER_Y * (second - self._set_at) / 60
