"""The tabs of an xlsx workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from typing import TYPE_CHECKING

from methods.schema import InputError
from reports.tables.page import LARGEST_BYTES, Cell, Page, Row

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MOST_CELLS = 12_000_000
MOST_PARTS = 2_000

ZIP_MARK = b"PK\x03\x04"
# The old .xls format, and also an xlsx with a password.
COMPOUND_MARK = b"\xd0\xcf\x11\xe0"

_SAVE_AGAIN = "Save it again as CSV, or as xlsx with no password."
# The address of a cell that holds something. One that is only formatted closes its own tag.
_COLUMN = re.compile(rb"""r\s*=\s*["']([A-Za-z]{1,9})\d+["'](?![^>]{0,60}/>)""")
_ROW = re.compile(rb"""r\s*=\s*["'][A-Za-z]{1,9}0*(\d{1,18})\d*["'](?![^>]{0,60}/>)""")
_UNADDRESSED = re.compile(rb"""c(?<=[<:]c)(?:>|\s(?!r="[A-Z]))""")


def workbook_pages(data: bytes) -> list[Page]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if data.startswith(COMPOUND_MARK):
        raise InputError(f"is an old .xls workbook, or has a password. {_SAVE_AGAIN}")
    with _damage():
        _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    load = cache(book.get_sheet_by_name)

    def rows(name: str) -> Iterator[Row]:
        with _damage():
            yield from _rows(load(name))

    return [
        Page(partial(rows, tab.name), tab=tab.name)
        for tab in book.sheets_metadata
        if tab.typ == SheetTypeEnum.WorkSheet and tab.visible == SheetVisibleEnum.Visible
    ]


@contextmanager
def _damage() -> Iterator[None]:
    from python_calamine import CalamineError

    unreadable = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
    try:
        yield
    except BaseException as error:
        # A panic in the library has no class that can be imported.
        if isinstance(error, (*unreadable, OverflowError)) or type(error).__name__ == "PanicException":
            raise InputError(f"is a damaged workbook. {_SAVE_AGAIN}") from None
        raise


def _check_size(archive: zipfile.ZipFile) -> None:
    """The library lays out every cell up to the farthest, each with its own copy of its text, so look first."""
    parts, names = archive.infolist(), set(archive.namelist())
    if "xl/workbook.xml" not in names or names & {"content.xml", "xl/workbook.bin"}:
        raise InputError(f"is not an xlsx workbook. {_SAVE_AGAIN}")
    too_large = InputError(f"unpacks to over the limit of {LARGEST_BYTES // 2**20} MiB. Save the data alone as CSV.")
    if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > LARGEST_BYTES:
        raise too_large
    cells = text_cells = longest_text = 0
    for part in parts:
        with archive.open(part) as file:
            xml = file.read(part.file_size + 1)
        if b"sheetData" in xml:
            cells += _extent(xml)
            text_cells += xml.count(b'"s"') + xml.count(b"'s'")
        if part.filename.casefold().endswith("sharedstrings.xml"):
            longest_text = max(map(len, re.split(rb"</(?:\w+:)?si>", xml)))
        if cells > MOST_CELLS:
            raise InputError(
                f"spans over the limit of {MOST_CELLS:,} cells. "
                "Delete stray cells far from the table, or save the data alone as CSV."
            )
    if text_cells * longest_text > 4 * LARGEST_BYTES:
        raise too_large


def _extent(xml: bytes) -> int:
    """Rows times columns, from A1."""
    letters = max(set(_COLUMN.findall(xml)), key=lambda each: (len(each), each.upper()), default=b"")
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1]))
    height = max(map(int, set(_ROW.findall(xml))), default=0)
    if _UNADDRESSED.search(xml):
        # A cell with no address follows the one before it.
        rows = re.split(rb"<(?:\w+:)?row\b", xml)
        numbered = (int(match[1]) for row in rows if (match := re.match(rb"""[^>]*?\br=["'](\d{1,18})""", row)))
        width += max(len(_UNADDRESSED.findall(row)) for row in rows)
        height = max(height, len(rows), *numbered)
    return width * height


def _rows(tab: "CalamineSheet") -> Iterator[Row]:
    if tab.start is not None:
        for line, cells in enumerate(tab.iter_rows(), start=1):
            yield line, [cell if isinstance(cell, float | str) else _cell(cell) for cell in cells]


def _cell(value: int | date | time | timedelta) -> Cell:
    """Times become ISO text, and are then read as any other."""
    if isinstance(value, int):
        return str(value) if isinstance(value, bool) else float(value)
    if isinstance(value, date) and value.year <= 1900:
        # A time of day that has run past 24:00.
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - datetime.fromisoformat("1899-12-31")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value.isoformat()
