"""Every kind of worksheet. A module in this package that defines a Sheet is found without being listed."""

import importlib
import inspect
import pkgutil
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from typing import Any

from methods import worksheets
from methods.schema import InputError, Mistake, parse, suggest
from methods.working import Working
from methods.worksheets.sheet import Sheet


@cache
def kinds() -> dict[str, type[Sheet]]:
    found = pkgutil.walk_packages(worksheets.__path__, f"{worksheets.__name__}.")
    classes = (
        each
        for module in found
        for _, each in inspect.getmembers(importlib.import_module(module.name), inspect.isclass)
    )
    sheets = {each.kind: each for each in classes if issubclass(each, Sheet) and "kind" in vars(each)}
    return dict(sorted(sheets.items()))


def calculate(tables: Mapping[str, Any]) -> dict[str, Any]:
    """The sheet's results, with its `working`, `criteria` and `warnings`."""
    kind = str(tables.get("kind", ""))[:64]
    if kind not in kinds():
        cause = f"{kind!r} is not a kind of worksheet." if kind else "this key is missing."
        raise InputError(Mistake("kind", f"{cause} {suggest(kind, kinds())}"))
    sheet, working = parse(kinds()[kind], {key: value for key, value in tables.items() if key != "kind"}), Working()
    results = sheet.work_out(working)
    shown = asdict(working)
    return {
        "kind": kind,
        **results,
        "working": shown["lines"],
        "criteria": shown["criteria"],
        "warnings": working.warnings,
    }
