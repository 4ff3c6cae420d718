"""Finds the table in a file, under its titles and above its totals, and takes columns from it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, zip_longest

from methods.schema import InputError, suggest
from reports.tables.headings import Heading
from reports.tables.page import LARGEST_BYTES, MOST_COLUMNS, Cell, Page, Row, text_of
from reports.tables.text import text_pages
from reports.tables.workbook import COMPOUND_MARK, ZIP_MARK, workbook_pages

# The header is looked for this far down.
HEADER_WITHIN_ROWS = 100
_MOST_ROWS_UNDER_HEADER = 3
_FIGURE = re.compile(r"[-+−<>]?[.,]?\d(?!\d*[ -]?min)|.*\d:\d\d", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(run |test |grand )?(totals?|sum|averages?|avg|mean|min(imum)?|max(imum)?|count|std\.? ?dev)\W*", re.IGNORECASE
)

# How well a row would do for the header. Zero is not at all.
Score = Callable[[Sequence[Heading]], int]


@dataclass
class Body:
    """Some columns of the rows under the header, by column number."""

    lines: list[int]
    cells: dict[int, list[Cell]]
    # Whether the last row has fewer cells than any other.
    ends_short: bool = False
    # Where the file stops with no line end after the last row: the column that it stops in.
    open_column: int | None = None

    def texts(self, heading: Heading) -> list[str]:
        return [text_of(cell) for cell in self.cells[heading.column]]

    def keep_first(self, count: int) -> None:
        del self.lines[count:]
        for each in self.cells.values():
            del each[count:]
        self.open_column = None


@dataclass
class Grid:
    page: Page
    header: list[Row]
    headings: list[Heading]
    # Every cell of the first rows, to show how the file writes its numbers.
    sample: list[Cell]
    warnings: list[str] = field(default_factory=list)

    @property
    def line(self) -> int:
        return self.header[0][0]

    @contextmanager
    def at_header(self) -> Iterator[None]:
        """Gives the header's line to whatever mistake is raised inside."""
        try:
            yield
        except InputError as error:
            raise self.page.mistake(self.line, str(error)) from None

    def warn(self, line: int, text: str) -> None:
        self.warnings.append(f"{self.page.place(line)}: {text}")

    def take(self, headings: Iterable[Heading | None], *, has_totals: bool = True) -> Body:
        body = Body([], {heading.column: [] for heading in headings if heading})
        width, shortest = len(self.headings), MOST_COLUMNS
        for line, cells in self._rows(has_totals):
            body.ends_short = bool(body.lines) and len(cells) < shortest
            body.open_column = len(cells) - 1 if self.page.ends_in_mid_line else None
            shortest = min(shortest, len(cells))
            if len(cells) > width:
                self._check_overflow(line, cells, shortest)
            cells += [""] * (width - len(cells))
            body.lines.append(line)
            for column, taken in body.cells.items():
                taken.append(cells[column])
        return body

    def _rows(self, has_totals: bool) -> Iterator[Row]:
        """Without blank rows, comments, totals, or the header again at the top of each printed page."""
        headers, last = [cells for _, cells in self.header], self.header[-1][0]
        for line, cells in self.page.rows():
            first = next(filter(None, map(text_of, cells)), "")
            if line <= last or not first:
                continue
            if not first[0].isdigit():
                if cells in headers or (len(cells) == 1 and first.startswith(("# ", "```"))):
                    continue
                if has_totals and _SUMMARY.fullmatch(first):
                    self.warn(line, f"the {first!r} row is left out.")
                    continue
            yield line, cells

    def _check_overflow(self, line: int, cells: list[Cell], usual: int) -> None:
        width = len(self.headings)
        # A number split in two pushes its neighbours along, even if only a blank falls off the end.
        pushed = len(cells) > usual and _FIGURE.match(text_of(cells[width - 1]))
        if pushed or any(map(text_of, cells[width:])):
            raise self.page.mistake(
                line,
                f"{len(cells)} cells under {width} headings. "
                f"Put quotes around any number or text that holds a {self.page.separator!r}.",
            )


def find_grid(data: bytes, score: Score, tab: str | None = None) -> Grid:
    """The table whose header scores best. Where none scores, the likeliest, so that errors can list its headings."""
    if len(data) > LARGEST_BYTES:
        raise InputError(f"is over the limit of {LARGEST_BYTES // 2**20} MiB. Export only the day of the test.")
    warnings: list[str] = []
    pages = workbook_pages(data) if data.startswith((ZIP_MARK, COMPOUND_MARK)) else text_pages(data, warnings)
    tabs = [page.tab for page in pages if page.tab is not None]
    if tab is not None and tabs:
        pages = [page for page in pages if (page.tab or "").casefold() == tab.casefold()]
        if not pages:
            raise InputError(f"has no tab {tab!r}. {suggest(tab, tabs)}")
    found = sorted(_candidates(pages, score), key=lambda each: each[0], reverse=True)
    if not found:
        raise InputError("is empty. Export it again.")
    (best, _), grid = found[0]
    rivals = [repr(each.page.tab) for (points, _), each in found if points == best and each.page.tab is not None]
    if best and len(rivals) > 1:
        cure = f"Name the tab (--tab {rivals[0]}; in a worksheet, FILE.xlsx#TAB)."
        raise InputError(f"has such a table on tabs {' and '.join(rivals[:8])}. {cure}")
    if len(grid.headings) > MOST_COLUMNS:
        raise grid.page.mistake(grid.line, f"is over the limit of {MOST_COLUMNS:,} columns. Export fewer.")
    grid.warnings += warnings
    return grid


def _candidates(pages: list[Page], score: Score) -> Iterator[tuple[tuple[int, int], Grid]]:
    """The best header of each page."""
    errors: list[InputError] = []
    for page in pages:
        head: list[Row] = []
        try:
            for line, cells in islice(page.rows(), HEADER_WITHIN_ROWS):
                if any(map(text_of, cells)):
                    head.append((line, cells[: MOST_COLUMNS + 1]))
        except InputError as error:
            # It may come of the wrong separator. If not, it comes again when the rows are taken.
            errors.append(error)
        if head:
            ranks = [_rank(cells, score) for _, cells in head]
            yield max(ranks), _grid(page, head, ranks.index(max(ranks)), score)
        elif len(errors) == len(pages) or (errors and page.tab is not None):
            raise errors[0]


def _rank(cells: list[Cell], score: Score) -> tuple[int, int]:
    labels = [_heading(column, text) for column, text in enumerate(map(text_of, cells)) if _is_label(text)]
    return score(labels), len(labels)


@lru_cache(maxsize=1024)
def _heading(column: int, text: str) -> Heading:
    return Heading.parse(column, text)


def _is_label(text: str) -> bool:
    # A tag such as "1_NOX" starts with a digit too.
    return bool(text) and (not _FIGURE.match(text) or bool(re.match(r"\d+[_ -]?[A-Za-z]{2}(?!.*\d:\d\d)", text)))


def _grid(page: Page, head: list[Row], at: int, score: Score) -> Grid:
    header = [head[at]]
    for row in head[at + 1 : at + 1 + _MOST_ROWS_UNDER_HEADER]:
        labels = [text for text in map(text_of, row[1]) if text]
        is_units = len(labels) > 1 or not _heading(0, labels[0]).words
        if not is_units or any(map(_FIGURE.match, labels)):
            break
        header.append(row)
    above = _names_above(head[at - 1][1], head[at][1]) if at else {}
    headings = []
    for column, cells in enumerate(zip_longest(*(cells for _, cells in header), fillvalue="")):
        text, *below = map(text_of, cells)
        if column in above and not score([_heading(column, text)]):
            text, below = above[column], [text, *below]
        headings.append(Heading.parse(column, text, below))
    return Grid(page, header, headings, [cell for _, cells in head[at + len(header) :] for cell in cells])


def _names_above(above: list[Cell], header: list[Cell]) -> dict[int, str]:
    """A name over a unit is one heading, even where the row of units scored better, for holding "Date/Time"."""
    names = {column: text for column, text in enumerate(map(text_of, above)) if _is_label(text)}
    under = (_heading(column, text_of(cell)) for column, cell in enumerate(header) if column in names)
    return names if any(each.text and not each.words for each in under) else {}
