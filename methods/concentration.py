"""From an analyzer's run average to a concentration that can be held against a permit."""

from methods.constants import AIR_O2_PCT, GRAINS_PER_LB, M3_PER_FT3, MG_PER_GRAIN, STANDARD_TEMP_F, rankine

_SCF_PER_LB_MOLE_AT_68_F = 385.3


def bias_corrected(
    average: float, *, low_response: float, upscale_response: float, low_gas: float, upscale_gas: float
) -> float:
    """Eq. 7E-5a, or with a zero gas as the low gas, Eq. 7E-5b."""
    if not low_gas:
        return (average - low_response) * upscale_gas / (upscale_response - low_response)
    return (average - upscale_response) * (upscale_gas - low_gas) / (upscale_response - low_response) + upscale_gas


def converter_corrected(nox: float, no: float, efficiency_pct: float) -> float:
    """Eq. 7E-8."""
    return no + (nox - no) / efficiency_pct * 100


def dry(wet: float, moisture_pct: float) -> float:
    """Eq. 7E-10."""
    return wet / (1 - moisture_pct / 100)


def with_co2_restored(co_ppm: float, co2_pct: float) -> float:
    """Eq. 10-1, for a sample whose CO2 was scrubbed out ahead of the analyzer."""
    return co_ppm * (1 - co2_pct / 100)


def at_reference_o2(concentration: float, o2_pct: float, reference_o2_pct: float) -> float:
    return concentration * (AIR_O2_PCT - reference_o2_pct) / (AIR_O2_PCT - o2_pct)


def at_reference_co2(concentration: float, co2_pct: float, reference_co2_pct: float) -> float:
    return concentration * reference_co2_pct / co2_pct


def molar_volume_scf(standard_temp_f: float = STANDARD_TEMP_F) -> float:
    """Of a pound-mole of ideal gas at 29.92 in. Hg."""
    return _SCF_PER_LB_MOLE_AT_68_F * rankine(standard_temp_f) / rankine(STANDARD_TEMP_F)


def mg_m3(lb_ft3: float) -> float:
    return lb_ft3 * GRAINS_PER_LB * MG_PER_GRAIN / M3_PER_FT3
