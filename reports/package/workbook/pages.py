"""Sheets to write on. Text goes in as text whatever it starts with, and a number gives back a reference to its cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from io import BytesIO
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from methods.rounding import significant
from methods.working import Working
from reports.package.workbook.term import Term, call

_STYLES: dict[str, dict[str, Any]] = {
    "text": {"valign": "top"},
    "title": {"bold": True, "font_size": 13},
    "warning": {"bold": True, "font_color": "#A3150F"},
    "remark": {"font_color": "#5F5F5F"},
    "heading": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom", "bg_color": "#EEF2F6"},
    "input": {"font_color": "#0B4FC4"},
    "time": {"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"},
}
FIRST_ROW = 3
# Excel refuses a file with a longer one. It takes a run of some 100 points.
_LONGEST_FORMULA = 8192


@dataclass(frozen=True)
class Choice:
    """One of two words, by a condition. `holds` is our own answer, for readers that do not recalculate."""

    condition: str
    holds: bool
    yes: str = "pass"
    no: str = "FAIL"


Cell = str | float | datetime | Choice | None


class Book:
    def __init__(self, warning: str, dated: datetime) -> None:
        self.warning = warning
        self._bytes = BytesIO()
        self._workbook = xlsxwriter.Workbook(self._bytes, {"in_memory": True, "remove_timezone": True})
        self._workbook.set_properties({"created": dated})
        self._formats: dict[tuple[str, str], Any] = {}

    def page(self, name: str, title: str, remark: str, widths: Sequence[float]) -> "Page":
        page = Page(self, self._workbook.add_worksheet(name))
        for column, width in enumerate(widths):
            page.sheet.set_column(column, column, width)
        page.sheet.set_landscape()
        page.sheet.fit_to_pages(1, 0)
        page.sheet.set_header(f"&R{self.warning}")
        page.put(0, 0, title, "title")
        page.put(1, 0, remark, "remark")
        page.put(2, 0, self.warning, "warning")
        return page

    def style(self, name: str, number_format: str = "") -> Any:
        if (name, number_format) not in self._formats:
            settings = _STYLES[name] | ({"num_format": number_format} if number_format else {})
            self._formats[name, number_format] = self._workbook.add_format(settings)
        return self._formats[name, number_format]

    def close(self) -> bytes:
        self._workbook.close()
        return self._bytes.getvalue()


@dataclass
class Page:
    book: Book
    sheet: Any
    next_row: int = FIRST_ROW

    def headings(self, *headings: str, freeze: bool = False) -> None:
        self.next_row += self.next_row > FIRST_ROW
        for column, heading in enumerate(headings):
            self.put(self.next_row, column, heading, "heading")
        self.next_row += 1
        if freeze:
            self.sheet.freeze_panes(self.next_row, 1)
            self.sheet.repeat_rows(self.next_row - 1)

    def row(self, *cells: Cell) -> "Row":
        self.next_row += 1
        row = Row(self, self.next_row - 1)
        for cell in cells:
            row.add(cell)
        return row

    def put(self, row: int, column: int, cell: Cell, style: str = "text") -> None:
        match cell:
            case str() if cell:
                self.sheet.write_string(row, column, cell, self.book.style(style))
            case datetime():
                self.sheet.write_datetime(row, column, cell, self.book.style("time"))
            case Choice():
                formula = f'=IF({self._local(cell.condition)},"{cell.yes}","{cell.no}")'
                self.sheet.write_formula(
                    row, column, formula, self.book.style(style), cell.yes if cell.holds else cell.no
                )
            case Term() if len(self._local(cell.formula)) >= _LONGEST_FORMULA:
                self.put(row, column, float(cell))
            case Term():
                shown = self.book.style(style, _four_figures(cell))
                self.sheet.write_formula(row, column, f"={self._local(cell.formula)}", shown, float(cell))
            case int() | float():
                typed = float(f"{cell:.6g}") == cell
                self.sheet.write_number(
                    row, column, cell, self.book.style("input", "" if typed else _four_figures(cell))
                )

    def number(self, row: int, column: int, value: float) -> Term:
        self.put(row, column, value)
        return Term(value, self.address(row, column))

    def address(self, row: int, column: int, last_row: int | None = None) -> str:
        end = "" if last_row is None else f":{xl_rowcol_to_cell(last_row, column)}"
        return f"'{self.sheet.name}'!{xl_rowcol_to_cell(row, column)}{end}"

    def _local(self, formula: str) -> str:
        return formula.replace(f"'{self.sheet.name}'!", "")


@dataclass
class Row:
    page: Page
    index: int
    column: int = 0

    def add(self, cell: Cell) -> None:
        self.page.put(self.index, self.column, cell)
        self.column += 1

    def number(self, value: float) -> Term:
        self.column += 1
        return self.page.number(self.index, self.column - 1, value)


class Ledger:
    """A page with a row for each quantity and a column for each run."""

    HEADINGS = ("Quantity", "Source", "Equation", "Unit")
    WIDTHS = (44, 15, 52, 10)

    def __init__(self, page: Page, runs: Iterable[str]) -> None:
        self.page = page
        page.headings(*self.HEADINGS, *runs, freeze=True)
        self._rows: dict[tuple[str, str, int], int] = {}
        self._filled: set[tuple[int, int]] = set()

    def place(self, run: int, name: str, source: str = "", equation: str = "", unit: str = "") -> tuple[int, int]:
        """A free cell in the run's column. `run` counts from 0."""
        column, repeat = len(self.HEADINGS) + run, 0
        while (self._rows.get((name, equation, repeat)), column) in self._filled:
            repeat += 1
        if (name, equation, repeat) not in self._rows:
            self._rows[name, equation, repeat] = self.page.row(name, source, equation, unit).index
        self._filled.add(cell := (self._rows[name, equation, repeat], column))
        return cell

    def number(self, run: int, name: str, value: float, unit: str = "", source: str = "", equation: str = "") -> Term:
        return self.page.number(*self.place(run, name, source, equation, unit), value)


@dataclass
class WorkingInCells(Working):
    """Each line of the working becomes a cell, and the lines after it refer to that cell."""

    ledger: Ledger = field(kw_only=True)
    run: int = field(kw_only=True)

    def show(self, name: str, source: str, equation: str, value: float, unit: str, /, **numbers: float) -> float:
        super().show(name, source, equation, value, unit, **numbers)
        line = self.lines[-1]
        return self.ledger.number(self.run, line.name, value, unit, source, line.symbols)

    def total(self, name: str, source: str, values: Sequence[float], unit: str) -> float:
        total = call("SUM", super().total(name, source, values, unit), values)
        return self.ledger.number(self.run, self._named(name), total, unit, source, "Σx")

    def mean(self, name: str, source: str, values: Sequence[float], unit: str) -> float:
        mean = call("AVERAGE", super().mean(name, source, values, unit), values)
        return self.ledger.number(self.run, self._named(name), mean, unit, source, "Σx / n")


def verdict_words(valid: bool | None, broken: Iterable[str]) -> str:
    return {True: "valid", None: "pending", False: f"INVALID: {', '.join(dict.fromkeys(broken))}"}[valid]


def _four_figures(value: float) -> str:
    places = len(significant(value).partition(".")[2]) if abs(value) > 1e-9 else 2
    return f"#,##0{'.' * bool(places)}{'0' * places}"
