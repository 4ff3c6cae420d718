"""Comparisons with a limit, in which a value that is exactly on it is not at the mercy of binary fractions."""

from math import isclose


def _on(value: float, limit: float) -> bool:
    # Far finer than any instrument, far coarser than the rounding of a few operations.
    return isclose(value, limit, rel_tol=1e-9, abs_tol=1e-12)


def at_most(value: float, limit: float) -> bool:
    return value < limit or _on(value, limit)


def at_least(value: float, limit: float) -> bool:
    return value > limit or _on(value, limit)


def less_than(value: float, limit: float) -> bool:
    return value < limit and not _on(value, limit)


def between(value: float, low: float, high: float) -> bool:
    return at_least(value, low) and at_most(value, high)
