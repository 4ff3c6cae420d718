"""Method 3: molecular weight and excess air, from the dry gas's composition in percent."""

WATER_MOL_WEIGHT = 18.0  # as Eq. 2-6 has it
O2_PER_N2_IN_AIR = 0.264  # Eq. 3B-1


def nitrogen_pct(o2_pct: float, co2_pct: float, co_pct: float = 0) -> float:
    return 100 - o2_pct - co2_pct - co_pct


def dry_mol_weight(o2_pct: float, co2_pct: float) -> float:
    """Eq. 3-1. CO weighs what N2 does."""
    return 0.44 * co2_pct + 0.32 * o2_pct + 0.28 * nitrogen_pct(o2_pct, co2_pct)


def wet_mol_weight(dry: float, moisture_pct: float) -> float:
    """Eq. 2-6."""
    return dry * (1 - moisture_pct / 100) + WATER_MOL_WEIGHT * moisture_pct / 100


def excess_air_pct(o2_pct: float, co2_pct: float, co_pct: float = 0) -> float | None:
    """Eq. 3B-1. None for a gas that is as good as air, in which nothing was burned."""
    spare_o2 = o2_pct - 0.5 * co_pct
    burned_o2 = O2_PER_N2_IN_AIR * nitrogen_pct(o2_pct, co2_pct, co_pct) - spare_o2
    return 100 * spare_o2 / burned_o2 if burned_o2 > 0.1 else None
