"""The attached worksheets, each with its results, criteria, inputs and working."""

from collections.abc import Iterator
from itertools import zip_longest
from math import ceil
from typing import Any

from daemon.record.worksheets import ATTACHED
from methods.working import Line
from reports.package.dossier import Dossier, Json
from reports.package.pdf.document import NOTHING, Alert, Document, moment, outcome
from reports.package.pdf.sections import examples
from reports.worksheet_tables import Writer, exact, figures, grids, rounded, standing

_TABLE_WIDTH = 120
# Past this many steps, each equation is shown once.
_MOST_STEPS = 40
# Keeps a value from being read with the name to its right.
_GUTTER = " " * 6


def summary(document: Document, dossier: Dossier) -> None:
    attached = dossier.results["worksheets"]
    if not attached:
        return
    by = (entry.by for entry in dossier.entries if entry.type == ATTACHED)
    document.section("Attached worksheets")
    document.caption(
        "Each has a section below, worked out afresh from the inputs on record, which are shown as they were given. "
        "results.json has every sheet unrounded, with all its working, and so too those that were superseded."
    )
    document.table(
        ("No.", "Title", "Kind", "Attached", "By", "Standing"),
        (
            (each["number"], each["title"], each["inputs"].get("kind", "–"), moment(each["time"]), who, _standing(each))
            for each, who in zip(attached, by, strict=True)
        ),
    )


def section(document: Document, dossier: Dossier) -> None:
    attached = dossier.results["worksheets"]
    for each in attached:
        document.section(f"Worksheet {each['number']}: {each['title']}", new_page=each is attached[0])
        if each["superseded_by"]:
            _superseded(document, each, attached[each["superseded_by"] - 1])
        elif each["withheld"]:
            document.text("Confidential: left out of this copy.")
        elif each["mistakes"]:
            document.text(Alert("This sheet cannot be worked out."))
            document.table(("Key", "Mistake"), ((mistake["key"], mistake["detail"]) for mistake in each["mistakes"]))
        else:
            _worked(document, each)


def _standing(attached: Json) -> str:
    failed = attached["mistakes"] or (attached["results"] or {}).get("criteria_met") is False
    return Alert(standing(attached)) if failed and not attached["superseded_by"] else standing(attached)


def _superseded(document: Document, old: Json, new: Json) -> None:
    document.text(f"Superseded by no. {new['number']}, attached {moment(new['time'])}.")
    if not (old["withheld"] or new["withheld"]):
        was, now = dict(_leaves(old["inputs"])), dict(_leaves(new["inputs"]))
        changes = ((key, exact(was.get(key)), exact(now.get(key))) for key in was | now if was.get(key) != now.get(key))
        headings = ("Input", f"In no. {old['number']}", f"In no. {new['number']}")
        document.table(headings, changes, empty="No input was changed.")


def _worked(document: Document, attached: Json) -> None:
    from methods.worksheets.registry import COMMON_KEYS, sheet_of, title_of

    worked = attached["results"]
    sheet = sheet_of(worked["kind"])
    document.caption(f"{title_of(sheet)}." + " Marked confidential." * attached["confidential"])
    for warning in worked["warnings"]:
        document.text(Alert(warning))
    results = {key: value for key, value in worked.items() if key not in COMMON_KEYS}
    found = [(key, text) for key, text in figures(results, rounded).items() if text != NOTHING]
    half = ceil(len(found) / 2)
    side_by_side = zip_longest(found[:half], found[half:], fillvalue=("", ""))
    rows = ((*left, _GUTTER, *right) for left, right in side_by_side)
    document.table(("Result", "Value", "", "Result", "Value"), rows)
    _grids(document, "Results", results, rounded)
    document.table(
        ("Criterion", "Source", "Found", "Outcome"),
        ((each["name"], each["source"], each["detail"], outcome(each["passed"])) for each in worked["criteria"]),
    )

    inputs = {key: value for key, value in attached["inputs"].items() if key != "kind"}
    fields = sheet.model_fields
    meanings = {key: (field.description or "").replace("`", "") for key, field in fields.items()}
    given = [(key, text, meanings.get(key, "")) for key, text in figures(inputs, exact).items()]
    usual = [
        (key, exact(field.default), f"{meanings[key]} (the default)")
        for key, field in fields.items()
        if key not in inputs and isinstance(field.default, int | float | str)
    ]
    document.table(("Input", "Value", "Meaning"), [*given, *usual])
    _grids(document, "Input", inputs, exact)

    lines = [Line(**line) for line in worked["working"]]
    if len(lines) > _MOST_STEPS:
        document.caption("The working, with each equation shown once.")
        examples.show_first_of_each(document, lines)
    else:
        examples.show(document, lines)


def _grids(document: Document, side: str, keys: Json, write: Writer) -> None:
    for grid in grids(keys, write, _TABLE_WIDTH):
        columns = [each for each in zip(grid.headings, *grid.rows, strict=True) if set(each[1:]) != {NOTHING}]
        if len(columns) > 1 or (columns and not grid.title.endswith("continued")):
            headings, *rows = zip(*columns, strict=True)
            document.caption(f"{side}: {grid.title}")
            document.table(headings, rows)


def _leaves(value: Any, at: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _leaves(each, f"{at}.{key}" if at else str(key))
    else:
        yield at, value
