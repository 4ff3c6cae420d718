"""Rounding for display. Nothing that is stored or computed with is ever rounded."""

from decimal import ROUND_HALF_UP, Context, Decimal
from math import floor, log10

_HALF_AWAY_FROM_ZERO = Context(prec=400, rounding=ROUND_HALF_UP)


def fixed(value: float, places: int) -> str:
    # Fourteen digits drop binary dust, so that 2.675 rounds as it is written.
    rounded = _HALF_AWAY_FROM_ZERO.quantize(Decimal(f"{value:.14g}"), Decimal(1).scaleb(-places))
    return f"{rounded.copy_abs() if rounded.is_zero() else rounded:f}"


def significant(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, with no exponent."""
    return fixed(value, min(12, max(0, digits - 1 - floor(log10(abs(value))))) if value else 0)
