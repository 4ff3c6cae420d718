"""In plain operators, which the workbook can follow into formulas as it cannot follow `math` and `statistics`."""

from collections.abc import Sequence


def root(value: float) -> float:
    if value < 0:
        raise ValueError(f"{value} has no square root")
    result: float = value**0.5
    return result


def mean(values: Sequence[float]) -> float:
    return sum(values) / len(values)
