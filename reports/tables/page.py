"""Rows of cells, from whatever kind of file, and the limits on their number."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from methods.schema import InputError, Mistake

# A day of seconds with 40 channels is 86,400 rows, and 25 to 65 MiB.
LARGEST_BYTES = 512 * 2**20
MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000

# Only a workbook has cells that are numbers already.
Cell = str | float
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Page:
    """A tab of a workbook, or a text file as one separator would split it. `rows` come with their line numbers."""

    rows: Callable[[], Iterator[Row]]
    tab: str | None = None
    separator: str | None = None
    ends_in_mid_line: bool = False

    def place(self, line: int) -> str:
        return f"line {line}" if self.tab is None else f"tab {self.tab!r}, row {line}"

    def mistake(self, line: int, detail: str) -> InputError:
        return InputError(Mistake(self.place(line), detail))


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else repr(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    """For a message."""
    return repr(text_of(cell)[:60])
