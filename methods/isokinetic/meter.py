"""Method 5's metering system: its calibration, and the orifice that checks it."""

from methods.arithmetic import root
from methods.constants import rankine
from methods.isokinetic.velocity import absolute_inhg

# ΔH@ passes 0.75 cfm of air at 68 °F and 29.92 in. Hg (9.2.1), so this is 0.75² × 29.92 / 528.
ORIFICE_CONSTANT = 0.0319
AIR_MOL_WEIGHT = 29

LEAST_SETTINGS = 3  # 10.3.1
LEAST_SETTING_FT3 = 5  # 10.3.1
Y_TOLERANCE = 0.02  # Figure 5-5
DH_AT_TOLERANCE_INH2O = 0.20  # Figure 5-5
POST_TEST_Y_PCT = 5  # 10.3.2, 10.3.3 and 16.3
LEAST_YQA_RUNS = 3  # 16.3


def meter_y(
    reference_ft3: float, reference_f: float, meter_ft3: float, meter_f: float, barometric_inhg: float, dh_inh2o: float
) -> float:
    """Figure 5-5."""
    meter_inhg = absolute_inhg(barometric_inhg, dh_inh2o)
    return reference_ft3 * barometric_inhg * rankine(meter_f) / (meter_ft3 * meter_inhg * rankine(reference_f))


def dh_at_inh2o(
    reference_ft3: float, reference_f: float, minutes: float, meter_f: float, barometric_inhg: float, dh_inh2o: float
) -> float:
    """Figure 5-5."""
    slowness = rankine(reference_f) * minutes / reference_ft3
    return ORIFICE_CONSTANT * dh_inh2o / (barometric_inhg * rankine(meter_f)) * slowness**2


def orifice_cfm(sqrt_dh: float, dh_at: float, meter_f: float, meter_inhg: float, dry_mol_weight: float) -> float:
    """The true flow through the orifice, at the meter's temperature and pressure."""
    return sqrt_dh * root(ORIFICE_CONSTANT * rankine(meter_f) / (dh_at * meter_inhg) * AIR_MOL_WEIGHT / dry_mol_weight)


def yqa(orifice_cfm: float, minutes: float, meter_ft3: float) -> float:
    """Eq. 5-15: the Y that the orifice implies."""
    return orifice_cfm * minutes / meter_ft3


def y_change_pct(later_y: float, y: float) -> float:
    return (later_y - y) / y * 100
