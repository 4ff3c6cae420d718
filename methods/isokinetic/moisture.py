"""Method 4: moisture, from the water that a train condenses or from saturation."""

from math import exp

from methods.constants import STANDARD_TEMP_F, rankine
from methods.units import convert

VAPOR_SCF_PER_G = 0.04716  # 12.2.2, at 68 °F
WATER_G_PER_ML = 0.9982

# Wagner and Pruss's equation for the vapor pressure of water (IAPWS, 1992): coefficients and exponents.
_CRITICAL_K, _CRITICAL_KPA = 647.096, 22_064
_TERMS = ((-7.85951783, 1), (1.84408259, 1.5), (-11.7866497, 3), (22.6807411, 3.5), (-15.9618719, 4), (1.80122502, 7.5))


def vapor_scf(water_g: float, standard_temp_f: float = STANDARD_TEMP_F) -> float:
    """Eq. 4-2 and 5-2."""
    return VAPOR_SCF_PER_G * water_g * rankine(standard_temp_f) / rankine(STANDARD_TEMP_F)


def moisture_pct(vapor_scf: float, dry_dscf: float) -> float:
    """Eq. 4-4 and 5-3."""
    return 100 * vapor_scf / (vapor_scf + dry_dscf)


def vapor_pressure_inhg(temp_f: float) -> float:
    kelvin = min(convert(temp_f, "degF", "K"), _CRITICAL_K)
    below_critical = 1 - kelvin / _CRITICAL_K
    series = sum(coefficient * below_critical**power for coefficient, power in _TERMS)
    return convert(_CRITICAL_KPA * exp(_CRITICAL_K / kelvin * series), "kPa", "inHg")


def saturation_pct(stack_f: float, stack_inhg: float) -> float:
    """The most vapor that the gas can hold (12.1.7). Water caught beyond it came in as droplets."""
    return min(100 * vapor_pressure_inhg(stack_f) / stack_inhg, 100)
