"""A rule's table of limits, which may be interpolated but never extrapolated (Chapter X, 11)."""

from collections.abc import Sequence
from itertools import pairwise

from methods.units import Linear
from methods.working import Working
from methods.worksheets.sheet import impossible


def check_rising(rows: Sequence[tuple[float, float]], column: str) -> None:
    for number, ((earlier, _), (later, _)) in enumerate(pairwise(rows), 2):
        if later <= earlier:
            raise impossible(f"limits.{number}.{column}", "is not above the row before. List the rows in rising order.")


def show_limit(working: Working, source: str, rows: Sequence[tuple[float, float]], x: float, unit: str) -> float:
    for (x1, y1), (x2, y2) in pairwise(rows):
        if x1 <= x <= x2:
            limit, equation = (
                Linear.between((x1, x2), (y1, y2))(x),
                "{y1} + ({x} − {x1}) × ({y2} − {y1}) / ({x2} − {x1})",
            )
            return working.show("Limit, from the table", source, equation, limit, unit, x=x, x1=x1, y1=y1, x2=x2, y2=y2)
    end, (nearest, limit) = ("first", rows[0]) if x <= rows[0][0] else ("last", rows[-1])
    if x != nearest:
        working.warn(
            f"This is outside the table, so its {end} row applies. Check that the rule's own table ends there."
        )
    return working.show(f"Limit, from the table's {end} row", source, "{y}", limit, unit, y=limit)
