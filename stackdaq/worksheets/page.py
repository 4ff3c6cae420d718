"""Writes docs/worksheets.md from the registry."""

import json
import sys
from collections.abc import Iterator
from inspect import cleandoc
from itertools import groupby
from typing import Any

from methods.worksheets.registry import COMMON_KEYS, calculate, describe, example_of, group_of, kinds, title_of
from methods.worksheets.sheet import Sheet

Schema = dict[str, Any]

_OPENING = """\
# Worksheets

<!-- Generated. Change the worksheet, then run: python -m stackdaq.worksheets.page > docs/worksheets.md -->

A worksheet is a TOML file whose `kind` selects a calculation. Each shows its working and judges its method's criteria.

```sh
stackdaq calc --list                         # every kind
stackdaq calc --example titration > so2.toml # a sheet that runs: type your figures over it
stackdaq calc so2.toml                       # add --json for unrounded numbers
```

A table of rows may be the name of a CSV or xlsx file in the sheet's folder, as in `points = "run1.csv"`. A key that is
unknown, missing or impossible ends the command with status 2, naming the key; rows count from 1. A failed criterion is
a result, and the status is 0.

| Beside its own results, every sheet gives | Which holds |
|---|---|
| `working` | each step's `name`, `source`, `symbols`, `numbers`, `value` and `unit` |
| `criteria` | each limit's `name`, `source`, `passed` and `detail` |
| `criteria_met` | whether all passed, or `null` when there was none to judge |
| `warnings` | what deserves a look but fails nothing |

| Route | Gives |
|---|---|
| `GET /api/worksheets` | each `kind`, with its `title`, `group`, JSON `schema` and `example` |
| `GET /api/worksheets/{kind}` | the same for one |
| `POST /api/worksheets/calculate` | a JSON sheet's results, or 422 with `mistakes` by key. It reads no file |

To add a kind, put a subclass of `Sheet` in a folder of `methods/worksheets/`. The command, the routes, this page and
the tests of every kind find it there.
"""

_TYPE_NAMES = {"number": "number", "integer": "whole number", "string": "text", "boolean": "true or false"}


def page() -> str:
    groups = [(group, list(sheets)) for group, sheets in groupby(kinds().values(), group_of)]
    index = [f"| [`{each.kind}`](#{each.kind}) | {title_of(each)} |" for each in kinds().values()]
    blocks = [_OPENING.rstrip(), "\n".join(["| Kind | Works out |", "|---|---|", *index])]
    for group, sheets in groups:
        blocks += [f"## {group}", *(block for sheet in sheets for block in _section(sheet))]
    return "\n\n".join(blocks) + "\n"


def _section(sheet: type[Sheet]) -> Iterator[str]:
    described = describe(sheet)
    schema, results = described["schema"], calculate(described["example"])
    yield f"### {sheet.kind}"
    yield cleandoc(sheet.__doc__ or "")
    yield "\n".join(
        ["| Key | Takes | Default | Meaning |", "|---|---|---|---|", *_rows(schema, schema.get("$defs", {}))]
    )
    yield f"```toml\n{example_of(sheet)}```"
    yield f"This gives {', '.join(f'`{key}`' for key in results if key not in COMMON_KEYS)}."


def _rows(table: Schema, definitions: Schema, prefix: str = "") -> Iterator[str]:
    for key, field in table.get("properties", {}).items():
        default = "required" if key in table.get("required", ()) else _default(field.get("default"))
        meaning = " ".join(field.get("description", "").split()).replace("|", "\\|")
        yield f"| `{prefix}{key}` | {_takes(field, definitions)} | {default} | {meaning} |"
        for inner in _tables_in(field, definitions):
            yield from _rows(inner, definitions, f"{prefix}{key}.")


def _default(value: object) -> str:
    return "" if value in (None, [], {}) else f"`{json.dumps(value, ensure_ascii=False)}`"


def _choices(field: Schema, definitions: Schema) -> list[Schema]:
    choices = [each for each in field.get("anyOf", [field]) if each.get("type") != "null"]
    return [definitions[each["$ref"].rpartition("/")[2]] if "$ref" in each else each for each in choices]


def _tables_in(field: Schema, definitions: Schema) -> Iterator[Schema]:
    for choice in _choices(field, definitions):
        if "items" in choice:
            yield from _tables_in(choice["items"], definitions)
        elif "properties" in choice:
            yield choice


def _takes(field: Schema, definitions: Schema) -> str:
    return " or ".join(dict.fromkeys(_type_name(each, definitions) for each in _choices(field, definitions)))


def _type_name(choice: Schema, definitions: Schema) -> str:
    if "enum" in choice or "const" in choice:
        return ", ".join(f"`{each}`" for each in choice.get("enum") or [choice["const"]])
    if "items" in choice:
        each = _takes(choice["items"], definitions)
        return {"table": "rows", "number": "numbers"}.get(each, f"list of {each}")
    return str(choice.get("format") or _TYPE_NAMES.get(choice.get("type", ""), "table"))


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
