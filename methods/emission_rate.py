"""Method 19, and mass rates."""

from typing import Literal, NamedTuple

from methods.constants import AIR_O2_PCT, LB_SCF_PER_PPM, STANDARD_TEMP_F, rankine

Fuel = Literal[
    "anthracite", "bituminous", "lignite", "oil", "natural-gas", "propane", "butane", "wood", "bark",
    "municipal-waste",
]  # fmt: skip


class FFactors(NamedTuple):
    """Combustion gas from a million Btu, in scf at 68 °F: all of it, dry, and its CO2."""

    fd: float
    fc: float


# Table 19-2.
F_FACTORS: dict[Fuel, FFactors] = {
    "anthracite": FFactors(10100, 1970),
    "bituminous": FFactors(9780, 1800),
    "lignite": FFactors(9860, 1910),
    "oil": FFactors(9190, 1420),
    "natural-gas": FFactors(8710, 1040),
    "propane": FFactors(8710, 1190),
    "butane": FFactors(8710, 1250),
    "wood": FFactors(9240, 1830),
    "bark": FFactors(9600, 1920),
    "municipal-waste": FFactors(9570, 1820),
}


def lb_scf(ppm: float, species: str, standard_temp_f: float = STANDARD_TEMP_F) -> float:
    return ppm * LB_SCF_PER_PPM[species] * rankine(STANDARD_TEMP_F) / rankine(standard_temp_f)


def lb_mmbtu_by_o2(ppm_dry: float, species: str, fd: float, o2_pct: float) -> float:
    """Eq. 19-1. Density and F factor are both at 68 °F, so the standard temperature cancels."""
    return lb_scf(ppm_dry, species) * fd * AIR_O2_PCT / (AIR_O2_PCT - o2_pct)


def lb_mmbtu_by_co2(ppm_dry: float, species: str, fc: float, co2_pct: float) -> float:
    """Eq. 19-6."""
    return lb_scf(ppm_dry, species) * fc * 100 / co2_pct


def lb_hr(ppm_dry: float, species: str, flow_dscfm: float, standard_temp_f: float) -> float:
    """`flow_dscfm` is at `standard_temp_f`."""
    return lb_scf(ppm_dry, species, standard_temp_f) * flow_dscfm * 60
