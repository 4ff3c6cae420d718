"""Shown work: each equation in symbols and with its numbers filled in, as a reviewer's hand check would."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import fsum

from methods import limits
from methods.rounding import significant

_MOST_TERMS_WRITTEN = 8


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
    subject: str = ""

    def about(self, subject: str) -> "Working":
        """The same pages, on which each entry is said of one flask, point or compound."""
        return replace(self, subject=self._named(subject))

    def show(self, name: str, source: str, equation: str, value: float, unit: str, /, **numbers: float) -> float:
        """`equation` has each of `numbers` in braces. It describes `value`, and is never evaluated."""
        symbols = equation.format_map({symbol: symbol for symbol in numbers})
        filled = equation.format_map({symbol: _written(number) for symbol, number in numbers.items()})
        self.lines.append(Line(self._named(name), source, symbols, filled, value, unit))
        return value

    def check(self, name: str, source: str, passed: bool, detail: str) -> bool:
        self.criteria.append(Criterion(self._named(name), source, passed, detail))
        return passed

    def total(self, name: str, source: str, values: Sequence[float], unit: str) -> float:
        total = fsum(values)
        if len(values) > 1:
            self.lines.append(Line(self._named(name), source, "Σx", _terms(values), total, unit))
        return total

    def mean(self, name: str, source: str, values: Sequence[float], unit: str) -> float:
        mean = fsum(values) / len(values)
        if len(values) > 1:
            filled = f"({_terms(values)}) / {len(values)}"
            self.lines.append(Line(self._named(name), source, "Σx / n", filled, mean, unit))
        return mean

    def at_most(self, name: str, source: str, value: float, limit: float, unit: str = "") -> bool:
        return self.check(name, source, limits.at_most(value, limit), _against(value, "at most", limit, unit))

    def at_least(self, name: str, source: str, value: float, limit: float, unit: str = "") -> bool:
        return self.check(name, source, limits.at_least(value, limit), _against(value, "at least", limit, unit))

    def less_than(self, name: str, source: str, value: float, limit: float, unit: str = "") -> bool:
        return self.check(name, source, limits.less_than(value, limit), _against(value, "under", limit, unit))

    def more_than(self, name: str, source: str, value: float, limit: float, unit: str = "") -> bool:
        return self.check(name, source, limits.less_than(limit, value), _against(value, "over", limit, unit))

    def warn(self, warning: str) -> None:
        self.warnings.append(self._named(warning))

    def _named(self, text: str) -> str:
        return f"{self.subject}: {text}" if self.subject else text


class Unshown(Working):
    """For a figure whose working nobody will read. Writing it out costs far more than the arithmetic."""

    def show(self, name: str, source: str, equation: str, value: float, unit: str, /, **numbers: float) -> float:
        return value


def _terms(values: Sequence[float]) -> str:
    return " + ".join(map(_written, values)) if len(values) <= _MOST_TERMS_WRITTEN else _written(fsum(values))


def _against(value: float, relation: str, limit: float, unit: str) -> str:
    """With as many digits as it takes to tell the value from its limit."""
    digits = next((n for n in range(4, 10) if _trimmed(value, n) != _trimmed(limit, n)), 4)
    shown, needed = (f"{_trimmed(number, digits)} {unit}".strip().replace(" °", "°") for number in (value, limit))
    return f"{shown}; must be {relation} {needed}"


def _trimmed(number: float, digits: int) -> str:
    text = significant(number, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def _written(number: float) -> str:
    text = f"{number:.6g}" if 0 < abs(number) < 1e-6 else _trimmed(number, 6)
    return f"({text})" if number < 0 else text
