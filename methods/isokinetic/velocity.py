"""Method 2: velocity and flow from a Type S pitot tube."""

from collections.abc import Iterable

from methods.arithmetic import mean, root
from methods.constants import STANDARD_PRESSURE_INHG, STANDARD_TEMP_F, WATER_PER_MERCURY, rankine

PITOT_CONSTANT = 85.49  # 12.1, Kp
PITOT_CHECK_INH2O = 3  # 8.1
PITOT_CHECK_S = 15  # 8.1
SENSOR_TOLERANCE_PCT = 1.5  # 10.3, of the absolute temperature


def absolute_inhg(barometric_inhg: float, gauge_inh2o: float) -> float:
    """The pressure in the stack from its static pressure, or in the meter from ΔH."""
    return barometric_inhg + gauge_inh2o / WATER_PER_MERCURY


def mean_root(heads_inh2o: Iterable[float]) -> float:
    """The mean of the square roots, which is less than the root of the mean."""
    return mean([root(head) for head in heads_inh2o])


def velocity_fps(pitot_cp: float, sqrt_dp: float, stack_f: float, stack_inhg: float, wet_mol_weight: float) -> float:
    """Eq. 2-7."""
    return PITOT_CONSTANT * pitot_cp * sqrt_dp * root(rankine(stack_f) / (stack_inhg * wet_mol_weight))


def flow_acfm(velocity_fps: float, area_ft2: float) -> float:
    return 60 * velocity_fps * area_ft2


def to_standard(actual: float, temp_f: float, inhg: float, standard_temp_f: float = STANDARD_TEMP_F) -> float:
    """A volume or a flow, at standard conditions."""
    return actual * rankine(standard_temp_f) / rankine(temp_f) * inhg / STANDARD_PRESSURE_INHG


def flow_dscfm(
    acfm: float, stack_f: float, stack_inhg: float, moisture_pct: float, standard_temp_f: float = STANDARD_TEMP_F
) -> float:
    """Eq. 2-8, by the minute."""
    return to_standard(acfm, stack_f, stack_inhg, standard_temp_f) * (1 - moisture_pct / 100)


def temperature_error_pct(sensor_f: float, reference_f: float) -> float:
    """10.3."""
    return (sensor_f - reference_f) / rankine(reference_f) * 100
