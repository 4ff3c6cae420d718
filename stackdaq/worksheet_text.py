"""Worksheets for a terminal."""

from itertools import groupby
from typing import Any

from methods.rounding import significant
from methods.worksheets.registry import COMMON_KEYS, group_of, kinds, sheet_of, title_of
from stackdaq.tables import print_table, say

# A wider table is split, so that no number is folded over two lines.
_TABLE_WIDTH = 78


def print_kinds() -> None:
    width = max(map(len, kinds()))
    for group, sheets in groupby(kinds().values(), group_of):
        say("\n".join([group, *(f"  {sheet.kind:<{width}}  {title_of(sheet)}" for sheet in sheets), ""]))
    say("For a sheet to start from: stackdaq calc --example KIND > sheet.toml")


def print_worksheet(worked: dict[str, Any]) -> None:
    """The working, then the results, and the verdicts last, where the eye lands."""
    lines = [title_of(sheet_of(worked["kind"])), ""]
    for line in worked["working"]:
        lines += [f"{line['name']} ({line['source']})", f"    = {line['symbols']}", f"    = {line['numbers']}"]
        lines += [f"    = {_cell(line['value'])} {line['unit']}".rstrip(), ""]
    say("\n".join(lines))
    _print_results("Results", {key: value for key, value in worked.items() if key not in COMMON_KEYS})
    for each in worked["criteria"]:
        say(f"{'pass' if each['passed'] else 'FAIL'}  {each['name']} ({each['source']}): {each['detail']}")
    for warning in worked["warnings"]:
        say(f"Warning: {warning}")
    if criteria := worked["criteria"]:
        failed = sum(not each["passed"] for each in criteria)
        say(f"\nCriteria NOT MET: {failed} of {len(criteria)}." if failed else "\nEvery criterion is met.")


def _print_results(title: str, results: dict[str, Any]) -> None:
    tables = {key: value for key, value in results.items() if _is_rows(value)}
    figures = _flattened({key: value for key, value in results.items() if key not in tables and value != []})
    if figures:
        width = max(map(len, figures))
        say("\n".join([title, *(f"  {key:<{width}}  {_cell(value)}" for key, value in figures.items()), ""]))
    for key, rows in tables.items():
        _print_rows(key, [_flattened(row) for row in rows])


def _print_rows(title: str, rows: list[dict[str, Any]]) -> None:
    keys = dict.fromkeys(key for row in rows for key in row)
    label, *others = ([key, *(_cell(row.get(key)) for row in rows)] for key in keys)
    parts = [[label]]
    for column in others:
        if len(parts[-1]) > 1 and sum(max(map(len, each)) + 3 for each in [*parts[-1], column]) > _TABLE_WIDTH:
            parts.append([label])
        parts[-1].append(column)
    for number, part in enumerate(parts):
        headings, *cells = zip(*part, strict=True)
        print_table(f"{title}, continued" if number else title, headings, cells)


def _is_rows(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, dict) and row for row in value)


def _flattened(table: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": each for inner, each in _flattened(value).items()}
        else:
            flat[key] = value
    return flat


def _cell(value: object) -> str:
    match value:
        case None:
            return "–"
        case bool():
            return "yes" if value else "no"
        case float() if 0 < abs(value) < 1e-4:
            return f"{value:.4e}"
        case float():
            text = significant(value, 5)
            return text.rstrip("0").rstrip(".") if "." in text else text
        case list() | tuple():
            return ", ".join(map(_cell, value))
        case _:
            return str(value)
