"""Shown work: each equation in symbols and with its numbers filled in, as a reviewer's hand check would."""

from dataclasses import dataclass, field

from methods.rounding import significant


@dataclass(frozen=True)
class Line:
    name: str
    source: str
    symbols: str
    numbers: str
    value: float
    unit: str


@dataclass(frozen=True)
class Criterion:
    name: str
    source: str
    passed: bool
    detail: str


@dataclass
class Working:
    lines: list[Line] = field(default_factory=list)
    criteria: list[Criterion] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def show(self, name: str, source: str, equation: str, value: float, unit: str, /, **numbers: float) -> float:
        """`equation` has each of `numbers` in braces. It describes `value`, and is never evaluated."""
        symbols = equation.format_map({symbol: symbol for symbol in numbers})
        filled = equation.format_map({symbol: _written(number) for symbol, number in numbers.items()})
        self.lines.append(Line(name, source, symbols, filled, value, unit))
        return value

    def check(self, name: str, source: str, passed: bool, detail: str) -> bool:
        self.criteria.append(Criterion(name, source, passed, detail))
        return passed


def _written(number: float) -> str:
    text = significant(number, 6)
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return f"({text})" if number < 0 else text
