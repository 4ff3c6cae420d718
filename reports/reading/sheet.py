"""Reads a worksheet, in which a list of rows may be the name of a CSV or xlsx file beside it."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from daemon.files import read_bytes, read_toml
from methods.schema import InputError, Mistake
from methods.worksheets.registry import kinds
from reports.reading.point_table import LARGEST_TABLE_BYTES, read_rows


def read_sheet(path: Path, warn: Callable[[str], None] = lambda _: None) -> dict[str, Any]:
    """The sheet as if its rows had been typed in it. `warn` is told of each row or column that is left out.

    `points = "run1.xlsx#Traverse"` names a tab too.
    """
    tables = read_toml(path)
    kind = kinds().get(str(tables.get("kind")).strip())
    if kind is None:
        return tables
    # A kind whose fields take their unit from another key says so.
    units = kind.column_units(tables) if hasattr(kind, "column_units") else {}
    for key, field in kind.model_fields.items():
        row = next(_row_types(field.annotation), None)
        if row and isinstance(name := tables.get(key), str):
            file, tab = _locate(path, key, name)
            data = read_bytes(file, LARGEST_TABLE_BYTES)
            with InputError.about(file):
                tables[key], warnings = read_rows(data, row, tab=tab, units=units)
            for warning in warnings:
                warn(f"{file}: {warning}")
    return tables


def _locate(sheet: Path, key: str, name: str) -> tuple[Path, str | None]:
    stem, mark, tab = name.replace("\\", "/").partition(".xlsx#")
    relative = Path(stem + mark.removesuffix("#"))
    if relative.is_absolute() or ".." in relative.parts or not name.isprintable() or not 0 < len(name) < 250:
        detail = f"{name[:80]!r} is not in the sheet's folder. Put the file there, so that the two stay together."
        raise InputError(Mistake(key, detail), source=str(sheet))
    return sheet.parent / relative, tab or None


def _row_types(annotation: Any, in_list: bool = False) -> Iterator[type[BaseModel]]:
    origin = get_origin(annotation)
    if origin is None and in_list and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    elif origin is not dict:
        for member in get_args(annotation):
            yield from _row_types(member, in_list or origin in (list, tuple))
