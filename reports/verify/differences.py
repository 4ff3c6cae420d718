"""Finds the first difference between a file of a package and what its record gives."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from math import isclose
from pathlib import Path
from typing import Any

from reports.verify.fault import Fault

# Keys of the results whose words, and not only whose presence, a later version must reproduce.
_CODES = {"broken", "awaiting", "rule", "source", "purpose", "method", "unit", "opened", "start", "end", "time"}
_CODES |= {"analyte", "cylinder", "path", "point", "nearest_point", "void_reason"}
# Keys that every version writes, and the tables whose keys are the plan's own.
_ALWAYS = {"runs", "analytes", "mean", "figures", "valid", "broken", "average", "corrected", "value", "within_limit"}
_BY_NAME = (".analytes", ".mean", ".figures")


def compare_csv(path: Path, recomputed: Iterable[str]) -> None:
    """`recomputed` comes in pieces of whole rows. Only a piece that is not the same text is parsed."""
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        header, line = None, 1
        for piece in recomputed:
            header = header or next(csv.reader(io.StringIO(piece)))
            found = file.read(len(piece))
            if found != piece:
                try:
                    _name_cell(path.name, header, found + file.readline(), piece, line)
                except csv.Error as error:
                    raise Fault(f"{path.name} is damaged at line {line} or after: {error}.") from None
            line += piece.count("\n")
        if file.read(1):
            raise Fault(f"{path.name}, line {line}: there are more rows than the record has.")


def _name_cell(name: str, header: list[str], found: str, recomputed: str, first_line: int) -> None:
    right, line = csv.reader(io.StringIO(recomputed, newline="")), first_line
    given = csv.reader(io.StringIO(found.removeprefix("\ufeff"), newline=""))
    for expected, row in zip_longest(right, given, fillvalue=list[str]()):
        if row[:1] != expected[:1]:
            raise Fault(f"{name}, line {line}: the row is {_first(row)}, where the record has {_first(expected)}.")
        for column, wanted, cell in zip_longest(header, expected, row, fillvalue=""):
            if cell != wanted:
                raise Fault(
                    f"{name}, line {line} ({row[0]}): {column} is {cell!r:.200}, and the record has {wanted!r:.200}."
                )
        line = first_line + right.line_num
    raise Fault(f"{name}: its values are right from line {first_line}, but it has been saved again in another form.")


def _first(row: list[str]) -> str:
    return f"that of {row[0]!r:.60}" if row else "missing"


def compare_tree(name: str, found: Any, recomputed: Any, *, same_build: bool) -> None:
    for path, given, wanted in _tree_differences("", found, recomputed, same_build):
        raise Fault(f"{name}: {path.lstrip('.') or 'it'} is {given!r:.200}, and the record gives {wanted!r:.200}.")


def _tree_differences(path: str, found: Any, wanted: Any, same_build: bool) -> Iterator[tuple[str, Any, Any]]:
    """Another build may have added keys, and put things in other words."""
    if isinstance(found, dict) and isinstance(wanted, dict):
        for key in found | wanted:
            held = key in found or key in _ALWAYS or path.endswith(_BY_NAME)
            if same_build or (held and key not in ("warnings", "working", "rules")):
                yield from _tree_differences(f"{path}.{key}", found.get(key), wanted.get(key), same_build)
    elif isinstance(found, list) and isinstance(wanted, list):
        for index, pair in enumerate(zip_longest(found, wanted)):
            yield from _tree_differences(f"{path}[{index}]", pair[0], pair[1], same_build)
    elif type(found) in (int, float) and type(wanted) in (int, float):
        if not isclose(found, wanted, rel_tol=1e-9, abs_tol=1e-12):
            yield path, found, wanted
    elif found != wanted:
        prose = isinstance(found, str) and isinstance(wanted, str) and path.split(".")[-1].split("[")[0] not in _CODES
        if same_build or not prose:
            yield path, found, wanted


def compare_workbook(path: Path, recomputed: bytes) -> None:
    from python_calamine import CalamineError, CalamineWorkbook
    from xlsxwriter.utility import xl_rowcol_to_cell

    try:
        with zipfile.ZipFile(path) as found, zipfile.ZipFile(io.BytesIO(recomputed)) as wanted:
            sizes = [{each.filename: each.file_size for each in book.infolist()} for book in (found, wanted)]
            if sizes[0] == sizes[1] and all(found.read(part) == wanted.read(part) for part in sizes[1]):
                return
        if sum(sizes[0].values()) < 10 * sum(sizes[1].values()):
            given, right = CalamineWorkbook.from_path(path), CalamineWorkbook.from_filelike(io.BytesIO(recomputed))
            for sheet in right.sheet_names:
                tables = (book.get_sheet_by_name(sheet).to_python(skip_empty_area=False) for book in (given, right))
                for row, rows in enumerate(zip_longest(*tables, fillvalue=[])):
                    for column, (cell, value) in enumerate(zip_longest(*rows, fillvalue="")):
                        place = f"{sheet}!{xl_rowcol_to_cell(row, column)}"
                        compare_tree(path.name, {place: cell}, {place: value}, same_build=True)
    except (zipfile.BadZipFile, CalamineError) as error:
        raise Fault(f"{path.name} is not the workbook that the record gives: {error}.") from None
    raise Fault(f"{path.name} is not the workbook that the record gives, though no value was found to differ.")
