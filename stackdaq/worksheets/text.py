"""Worksheets for a terminal."""

from itertools import groupby
from typing import Any

from methods.worksheets.registry import COMMON_KEYS, group_of, kinds, sheet_of, title_of
from reports.worksheet_tables import figures, grids, rounded
from stackdaq.tables import print_table, say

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
        lines += [f"    = {rounded(line['value'])} {line['unit']}".rstrip(), ""]
    say("\n".join(lines))
    _print_results({key: value for key, value in worked.items() if key not in COMMON_KEYS})
    for each in worked["criteria"]:
        say(f"{'pass' if each['passed'] else 'FAIL'}  {each['name']} ({each['source']}): {each['detail']}")
    for warning in worked["warnings"]:
        say(f"Warning: {warning}")
    if criteria := worked["criteria"]:
        failed = sum(not each["passed"] for each in criteria)
        say(f"\nCriteria NOT MET: {failed} of {len(criteria)}." if failed else "\nEvery criterion is met.")


def _print_results(results: dict[str, Any]) -> None:
    if plain := figures(results, rounded):
        width = max(map(len, plain))
        say("\n".join(["Results", *(f"  {key:<{width}}  {text}" for key, text in plain.items()), ""]))
    for grid in grids(results, rounded, _TABLE_WIDTH):
        print_table(grid.title, grid.headings, grid.rows)
