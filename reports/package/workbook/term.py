"""Numbers that remember how they were worked out.

The methods' own functions, given these in place of floats, write the workbook's formulas. So the workbook has no
second copy of any equation.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, Self

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def _binary(symbol: str, rank: int, operation: Callable[[float, float], float], *, swapped: bool = False) -> Any:
    def method(self: "Term", other: object) -> "Term":
        if not isinstance(other, int | float):
            return NotImplemented  # type: ignore[no-any-return]
        left, right = (other, self) if swapped else (self, other)
        # Python's `sum` starts from 0.
        if symbol == "+" and type(left) is int and left == 0:
            return self
        formula = f"{written(left, rank + (rank == _POWER))}{symbol}{written(right, rank + 1)}"
        return Term(operation(float(left), float(right)), formula, rank)

    return method


class Term(float):
    formula: str
    rank: int

    def __new__(cls, value: float, formula: str, rank: int = _ATOM) -> Self:
        term = super().__new__(cls, value)
        term.formula, term.rank = formula, rank
        return term

    __add__, __radd__ = _binary("+", _SUM, operator.add), _binary("+", _SUM, operator.add, swapped=True)
    __sub__, __rsub__ = _binary("-", _SUM, operator.sub), _binary("-", _SUM, operator.sub, swapped=True)
    __mul__, __rmul__ = _binary("*", _PRODUCT, operator.mul), _binary("*", _PRODUCT, operator.mul, swapped=True)
    __truediv__ = _binary("/", _PRODUCT, operator.truediv)
    __rtruediv__ = _binary("/", _PRODUCT, operator.truediv, swapped=True)
    __pow__, __rpow__ = _binary("^", _POWER, operator.pow), _binary("^", _POWER, operator.pow, swapped=True)

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __neg__(self) -> "Term":
        return Term(-float(self), f"(-{written(self, _ATOM)})")

    def __abs__(self) -> "Term":
        return call("ABS", abs(float(self)), [self])


def written(number: float, rank: int = _SUM) -> str:
    """As part of a formula, in brackets if it binds more loosely than `rank`."""
    if isinstance(number, Term):
        return number.formula if number.rank >= rank else f"({number.formula})"
    text = f"{number:.15g}".upper()
    return f"({text})" if number < 0 else text


def call(function: str, value: float, arguments: Sequence[float]) -> Term:
    return Term(value, f"{function}({','.join(map(written, arguments))})")
