"""A worksheet's inputs or results, whatever its kind, as figures and tables for a terminal or a page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from methods.rounding import significant

Json = dict[str, Any]
Writer = Callable[[object], str]

# A longer list of numbers has a table of its own, with this many to a row.
_NUMBERS_ACROSS = 12


@dataclass(frozen=True)
class Grid:
    title: str
    headings: list[str]
    rows: list[list[str]]


def rounded(value: object) -> str:
    """For what was worked out."""
    match value:
        case float() if 0 < abs(value) < 1e-4:
            return f"{value:.4e}"
        case float():
            text = significant(value, 5)
            return text.rstrip("0").rstrip(".") if "." in text else text
        case list() | tuple():
            return ", ".join(map(rounded, value))
        case _:
            return exact(value)


def exact(value: object) -> str:
    """For what was typed."""
    match value:
        case None:
            return "–"
        case bool():
            return "yes" if value else "no"
        case float():
            return repr(value).removesuffix(".0")
        case list() | tuple():
            return ", ".join(map(exact, value))
        case _:
            return str(value)


def figures(keys: Json, write: Writer) -> dict[str, str]:
    """All that `grids` leaves, by dotted key."""
    return {key: write(value) for key, value in _flattened(keys).items() if not _needs_grid(value) and value != []}


def grids(keys: Json, write: Writer, width: int, at: str = "") -> Iterator[Grid]:
    """A table of more than `width` characters is split, so that no number is folded over two lines."""
    for key, value in _flattened(keys).items():
        if _is_rows(value):
            yield from _split(at + key, [figures(row, write) for row in value], width)
            for number, row in enumerate(value, 1):
                yield from grids(row, write, width, f"{at}{key}.{number}.")
        elif _needs_grid(value):
            yield _numbers(at + key, [write(each) for each in value])


def standing(attached: Json) -> str:
    """Of an entry under a test's `worksheets`, in a few words."""
    if attached["superseded_by"]:
        return f"superseded by no. {attached['superseded_by']}"
    if attached["withheld"]:
        return "confidential: left out"
    if attached["mistakes"]:
        return "CANNOT BE WORKED OUT"
    return {True: "criteria met", False: "criteria NOT MET", None: "no criteria"}[attached["results"]["criteria_met"]]


def _split(title: str, rows: list[dict[str, str]], width: int) -> Iterator[Grid]:
    keys = dict.fromkeys(key for row in rows for key in row)
    columns = [[key, *(row.get(key, "–") for row in rows)] for key in keys]
    # Each part repeats the first column, if that tells the rows apart.
    named = bool(columns) and len(set(columns[0][1:])) == len(rows)
    label = columns.pop(0) if named else ["row", *map(str, range(1, len(rows) + 1))]
    parts = [[label]]
    for column in columns:
        if len(parts[-1]) > 1 and sum(max(map(len, each)) + 3 for each in [*parts[-1], column]) > width:
            parts.append([label])
        parts[-1].append(column)
    for number, part in enumerate(parts if keys else []):
        headings, *cells = map(list, zip(*part, strict=True))
        yield Grid(f"{title}, continued" if number else title, headings, cells)


def _numbers(title: str, cells: list[str]) -> Grid:
    rows = [
        [str(first + 1), *[*cells[first : first + _NUMBERS_ACROSS], *[""] * _NUMBERS_ACROSS][:_NUMBERS_ACROSS]]
        for first in range(0, len(cells), _NUMBERS_ACROSS)
    ]
    return Grid(title, ["from no.", *(f"+{step}" for step in range(_NUMBERS_ACROSS))], rows)


def _is_rows(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, dict) for row in value)


def _needs_grid(value: object) -> bool:
    return _is_rows(value) or (isinstance(value, list) and len(value) > _NUMBERS_ACROSS)


def _flattened(table: Json) -> Json:
    flat: Json = {}
    for key, value in table.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": each for inner, each in _flattened(value).items()}
        else:
            flat[key] = value
    return flat
