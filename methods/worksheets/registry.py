"""Every kind of worksheet. A module in this package that defines a Sheet is found without being listed."""

import importlib
import inspect
import pkgutil
import sys
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import cache
from math import isfinite, log10
from textwrap import dedent
from typing import Any

from pydantic_core import to_jsonable_python

from methods import worksheets
from methods.schema import InputError, Mistake, parse, suggest
from methods.working import Working
from methods.worksheets.sheet import Sheet

# What `calculate` gives beside a sheet's own results.
COMMON_KEYS = ("kind", "criteria_met", "working", "criteria", "warnings")

# No reading of a stack test is this many powers of ten from 1.
_ABSURD_DECADES = 9


@cache
def kinds() -> dict[str, type[Sheet]]:
    """By group, and by name within one."""
    found = pkgutil.walk_packages(worksheets.__path__, f"{worksheets.__name__}.")
    classes = (
        each
        for module in found
        for _, each in inspect.getmembers(importlib.import_module(module.name), inspect.isclass)
    )
    sheets = {each for each in classes if issubclass(each, Sheet) and "kind" in vars(each)}
    in_order = sorted(sheets, key=lambda sheet: (group_of(sheet), sheet.kind))
    by_kind = {sheet.kind: sheet for sheet in in_order}
    if len(by_kind) < len(sheets):
        raise TypeError("Two worksheets have the same `kind`.")
    return by_kind


def sheet_of(kind: object) -> type[Sheet]:
    name = str(kind).strip()[:64]
    if name not in kinds():
        cause = f"{name!r} is not a kind of worksheet." if name else "this key is missing."
        raise InputError(Mistake("kind", f"{cause} {suggest(name, kinds())}"))
    return kinds()[name]


def title_of(sheet: type[Sheet]) -> str:
    return _first_line(sheet.__doc__)


def group_of(sheet: type[Sheet]) -> str:
    """The first line of the docstring of its folder, or of its module if it stands alone."""
    folder = sys.modules[sheet.__module__.rpartition(".")[0]]
    return _first_line((sys.modules[sheet.__module__] if folder is worksheets else folder).__doc__)


def example_of(sheet: type[Sheet]) -> str:
    """A whole file that runs."""
    return f'kind = "{sheet.kind}"\n{dedent(sheet.example).strip()}\n'


def describe(sheet: type[Sheet]) -> dict[str, Any]:
    """All that a form needs. The schema is of the keys beside `kind`."""
    return {
        "kind": sheet.kind,
        "title": title_of(sheet),
        "group": group_of(sheet),
        "schema": sheet.model_json_schema(),
        "example": to_jsonable_python(tomllib.loads(example_of(sheet))),
    }


def calculate(tables: Mapping[str, Any]) -> dict[str, Any]:
    """The sheet's results, with its `working`, `criteria` and `warnings`. Every number in them is finite.

    `criteria_met` is null for a sheet that had nothing to judge.
    """
    keys = {key: value for key, value in tables.items() if key != "kind"}
    sheet, working = sheet_of(tables.get("kind", "")), Working()
    try:
        results = parse(sheet, keys).work_out(working)
    except (ArithmeticError, ValueError) as error:
        # ValueError is a root or logarithm of what has none, or a NaN on its way into the working.
        raise _incomputable(keys) from error
    worked = {
        "kind": sheet.kind,
        **results,
        "criteria_met": all(each.passed for each in working.criteria) if working.criteria else None,
        "working": [asdict(line) for line in working.lines],
        "criteria": [asdict(each) for each in working.criteria],
        "warnings": working.warnings,
    }
    if any(isinstance(number, complex) or not isfinite(number) for _, number in _numbers(worked)):
        raise _incomputable(keys)
    return worked


def _incomputable(keys: Mapping[str, Any]) -> InputError:
    """For what a sheet's own checks let through. It points at the likeliest key."""
    cause = "the equations have no finite answer"
    numbers = [(key, number) for key, number in _numbers(keys) if not isinstance(number, complex)]
    absurd = [(abs(log10(abs(number))), key) for key, number in numbers if number]
    decades, key = max(absurd, default=(0, ""))
    if decades >= _ABSURD_DECADES:
        return InputError(Mistake(key, f"is so large or so small that {cause}. Check the value and its unit."))
    zeros = ", ".join([key for key, number in numbers if not number][:6])
    cure = "Look for a zero, or for two readings that are equal or in the wrong order."
    return InputError(f"With these figures {cause}. {cure}" + (f" These are zero: {zeros}." if zeros else ""))


def _numbers(value: object, at: str = "") -> Iterator[tuple[str, float | complex]]:
    """Each number inside, with its dotted key."""
    if isinstance(value, Mapping | list | tuple):
        for key, each in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _numbers(each, f"{at}.{key}" if at else str(key))
    elif isinstance(value, int | float | complex) and not isinstance(value, bool):
        yield at, value


def _first_line(docstring: str | None) -> str:
    return (docstring or "").strip().partition("\n")[0].removesuffix(".")
