"""Shown work for a small difference of large readings, which would not come out if they were shortened."""

from dataclasses import replace

from methods.working import Working


def show_in_full(
    working: Working, name: str, source: str, equation: str, value: float, unit: str, /, **numbers: float
) -> float:
    working.show(name, source, equation, value, unit, **numbers)
    filled = equation.format_map({symbol: f"{number:.10g}" for symbol, number in numbers.items()})
    working.lines[-1] = replace(working.lines[-1], numbers=filled)
    return value
