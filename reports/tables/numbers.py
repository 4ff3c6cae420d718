"""A column of numbers: decimal commas, thousands separators, and the many ways of saying that there is none."""

import re
import unicodedata
from collections.abc import Iterable
from math import nan

import numpy as np

from calibration.trace import Floats
from reports.tables.grid import Body, Grid
from reports.tables.headings import Heading, split_unit, words_of
from reports.tables.hints import NO_HINTS, Hints
from reports.tables.page import Cell, quoted, text_of
from reports.tables.status import CALIBRATING, NOT_VALID
from reports.tables.units import conversion

LARGEST = 1e15

_NOTHING = re.compile(r"[-–—*?#. ]*|[-+]?nan|n[./]?a\.?|null|none|#[a-z/0]+[!?]?|no ?data")
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(rf"[-+]?(?=[{mark}]?\d)([1-9]\d{{0,2}}([{other} '’]\d{{3}})+|\d*)([{mark}]\d*)?(e[-+]?\d+)?")
    for mark, other in _OTHER_MARK.items()
}
# What only a decimal mark can be: not before just three digits, or after four, or after a lone zero.
_DECIMAL = {
    mark: re.compile(rf"[{mark}](?=\d)(?:(?!\d{{3}}(?![\deE]))|(?<=\d{{4}}.)|(?<![1-9].)(?<![1-9]\d.)(?<![1-9]\d\d.))")
    for mark in _OTHER_MARK
}
# What only a thousands separator can be: followed by another mark.
_GROUPING = {mark: re.compile(rf"[{mark}]\d{{3}}[.,]\d") for mark in _OTHER_MARK}
_NINES = [
    sign * float("9" * whole + "." + "9" * part) for sign in (1, -1) for whole in range(3, 8) for part in range(4)
]
_CODES = np.array([*_NINES, -99, -99.9, -99.99, 6999, -6999, 7999, -7999, 32767, -32767, -32768, 65535])


class NumberReader:
    """Reads the columns of one table, which are taken to share a decimal mark unless one shows otherwise."""

    def __init__(self, grid: Grid, body: Body, hints: Hints | None) -> None:
        """`hints` is None where the user has no way to give any, and so is offered none."""
        self._grid, self._body, self._takes_hints = grid, body, hints is not None
        hints = hints or NO_HINTS
        self._decimal = {"point": ".", "comma": ",", None: None}[hints.decimal]
        self._missing = {_plain(each) for each in hints.missing}

    def read(self, heading: Heading, unit: str = "") -> Floats:
        """As written, in `unit`, which a cell may repeat. NaN where a cell says that there is no number."""
        cells = self._body.cells[heading.column]
        mark, sure = self._mark(cells)
        values, other = np.empty(len(cells)), _OTHER_MARK[mark]
        unusual: dict[str, list[int]] = {}
        for row, cell in enumerate(cells):
            try:
                if not isinstance(cell, str):
                    values[row] = cell
                elif other in cell or "_" in cell or (not sure and mark in cell):
                    unusual.setdefault(cell, []).append(row)
                else:
                    values[row] = float(cell.replace(",", ".")) if cell else nan
            except ValueError:
                unusual.setdefault(str(cell), []).append(row)
        for cell, rows in unusual.items():
            values[rows] = self._unusual(heading, rows, _without_unit(_plain(cell), unit), mark if sure else None)
        two_ways = (cell for cell in unusual if other in cell and _parse(_plain(cell), other) is not None)
        self._check_thousands(heading, values, [row for cell in two_ways for row in unusual[cell]])
        return values

    def readings(self, heading: Heading, unit: str = "") -> Floats:
        """Also NaN where a data system has written a code such as -9999 for no reading."""
        values = self.read(heading, unit)
        coded = np.abs(values) > LARGEST
        if self._missing:
            coded |= np.isin(values, [value for each in self._missing if (value := _parse(each, ".")) is not None])
        else:
            # An analyzer that really reads 9999 has read something near it on the way.
            suspect = np.isin(values, _CODES)
            others = values[~suspect & ~coded & np.isfinite(values)]
            coded |= suspect & ((values > 3 * others.max(initial=0)) | (values < 3 * others.min(initial=0)))
        if len(rows := np.flatnonzero(coded)):
            self._warn(heading, rows.tolist())
        return np.where(coded, nan, values)

    def _mark(self, cells: list[Cell]) -> tuple[str, bool]:
        """The column's decimal mark, and whether that is sure enough to read 1.234 or 1,234 by."""
        if self._decimal:
            return self._decimal, True
        marks = _proven(cells) or _proven(cell for cell in self._grid.sample if _is_number(_plain(cell)))
        if marks:
            return max(marks), len(marks) == 1
        # Semicolons come from where the decimal mark is a comma.
        commas = self._grid.page.separator == ";" or any(isinstance(cell, str) and "," in cell for cell in cells)
        return ".", not commas

    def _unusual(self, heading: Heading, rows: list[int], text: str, mark: str | None) -> float:
        if _NOTHING.fullmatch(text):
            return nan
        if text in NOT_VALID or text in CALIBRATING or (text in self._missing and not _is_number(text)):
            self._warn(heading, rows)
            return nan
        readings = {each: value for each in self._decimal or ".," if (value := _parse(text, each)) is not None}
        if mark in readings:
            return readings[mark]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if readings:
            raise self._ambiguous(heading, rows[0])
        cell = quoted(self._body.cells[heading.column][rows[0]])
        raise self._grid.page.mistake(
            self._body.lines[rows[0]],
            f"{heading.text} is {cell}, which is not a number. "
            f"Mend it, or empty the cell if there is no reading{self._or('name the word (--missing WORD)')}.",
        )

    def _check_thousands(self, heading: Heading, values: Floats, grouped: list[int]) -> None:
        """Among 0.74 and 1.16, a 1,200 is likelier a slip of the finger than twelve hundred."""
        if grouped and not self._decimal:
            rest = np.abs(np.delete(values, grouped))
            largest, sizes = rest[np.isfinite(rest)].max(initial=0), np.abs(values[grouped])
            odd = (sizes >= 1000) & (sizes > 100 * largest) & ~np.isin(values[grouped], _CODES)
            if largest and odd.any():
                raise self._ambiguous(heading, grouped[int(odd.argmax())])

    def _ambiguous(self, heading: Heading, row: int) -> Exception:
        return self._grid.page.mistake(
            self._body.lines[row],
            f"{heading.text} is {quoted(self._body.cells[heading.column][row])}, where the mark may be for decimals "
            "or for thousands. Save it as xlsx, with numbers in its cells"
            f"{self._or('give the decimal mark (--decimal point or comma)')}.",
        )

    def _or(self, cure: str) -> str:
        return f", or {cure}" if self._takes_hints else ""

    def _warn(self, heading: Heading, rows: list[int]) -> None:
        cell = quoted(self._body.cells[heading.column][rows[0]])
        more = f", here and in {len(rows) - 1} more rows" if len(rows) > 1 else ""
        self._grid.warn(self._body.lines[rows[0]], f"{heading.text} is {cell}, which is taken for no reading{more}.")


def in_unit(values: Floats, source: str, target: str) -> Floats:
    line = conversion(source, target)
    assert line is not None, "a column is found only if its unit converts"
    return values if (line.scale, line.offset) == (1, 0) else values * line.scale + line.offset


def holds_numbers(cells: Iterable[Cell]) -> bool:
    return any(_is_number(_plain(cell)) for cell in cells if cell != "")


def _plain(cell: Cell) -> str:
    return unicodedata.normalize("NFKC", text_of(cell)).replace("−", "-").casefold().strip()


def _without_unit(text: str, unit: str) -> str:
    match = re.fullmatch(r"(.*?\d) ?([^\d.,].{0,12})", text[:60])
    return match[1] if match and unit and split_unit(words_of(match[2])) == ([], unit) else text


def _is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def _parse(text: str, mark: str) -> float | None:
    if not _NUMBER[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[{_OTHER_MARK[mark]} '’]", "", text).replace(",", "."))


def _proven(cells: Iterable[Cell]) -> set[str]:
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    decimal = {mark for mark in _OTHER_MARK if mark in text and _DECIMAL[mark].search(text)}
    return decimal | {other for mark, other in _OTHER_MARK.items() if mark in text and _GROUPING[mark].search(text)}
