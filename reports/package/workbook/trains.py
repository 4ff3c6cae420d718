"""The sheets of a train: its field sheets and laboratory data, and the working from there to its results."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from methods.concentration import dry
from methods.isokinetic.run.field_sheet import FieldSheet, Row
from methods.isokinetic.run.reduction import reduce_run
from methods.train.sheet import GASES
from methods.train.verdict import Verdict
from reports.package.dossier import Dossier
from reports.package.workbook.gas_runs import GasSheets
from reports.package.workbook.pages import Book, Ledger, Page, WorkingInCells, verdict_words
from reports.package.workbook.summary import Result
from reports.package.workbook.term import call
from reports.package.workbook.train_gases import TrainGases
from reports.train_tables import shown_figures, shown_value

# What a run is held against is no input to its figures.
_NOT_INPUTS = ("points", "least_minutes", "least_dscf", "most_impinger_exit_f")


def add_trains(book: Book, dossier: Dossier, gas_sheets: GasSheets | None) -> dict[str, list[Verdict]]:
    """Gives each train's verdicts, with their results standing for their cells."""
    trains, live = dossier.test.trains, {}
    for number, (name, train) in enumerate(trains.by_name.items(), 1):
        verdicts = trains.verdicts(train)
        remark = "Where the method takes the lower of two figures, the formula is that of the one that applied."
        widths = [*Ledger.WIDTHS, *[13] * len(verdicts)]
        page = book.page(f"Train {number}", f"Train {name}: from the field sheet to results", remark, widths)
        ledger = Ledger(page, (f"Run {each.run.number}" for each in verdicts))
        remark = "Each gauge is its mean at the point, or else what was typed."
        points = book.page(f"Train {number} points", f"Train {name}: field sheets", remark, [6, *[13] * 20])
        gases = TrainGases(book, gas_sheets, ledger, f"Train {number}") if gas_sheets else None
        live[name] = [_add_run(ledger, points, gases, each) for each in verdicts]
    return live


def train_results(dossier: Dossier, verdicts: dict[str, list[Verdict]]) -> list[Result]:
    results = []
    for name, train in dossier.results["trains"].items():
        found = {each.run.number: each.worked.results for each in verdicts[name] if each.worked.results}
        for key, label, unit in shown_figures(train):
            values = {number: shown_value(train, key, each[key]) for number, each in found.items()}
            known = {number: value for number, value in values.items() if value is not None}
            limit = shown_value(train, key, train["mean"]["limits"].get(key, {}).get("limit"))
            valid = train["mean"]["runs"] if train["mean"]["results"].get(key) is not None else []
            results.append(Result(name, f"{label}, {unit}".removesuffix(", "), known, valid, limit))
    return results


def _add_run(ledger: Ledger, points: Page, gases: TrainGases | None, verdict: Verdict) -> Verdict:
    column = verdict.run.number - 1
    broken = (each.rule.code for each in verdict.breaches)
    ledger.page.put(*ledger.place(column, "Verdict"), verdict_words(verdict.valid, broken))
    if not verdict.worked.results:
        return verdict
    for key, label in (("moisture_pct", "Moisture"), ("o2_pct", "O2"), ("co2_pct", "CO2")):
        ledger.page.put(*ledger.place(column, f"{label} is from"), verdict.source(key))
    analyzed = {key: gases.mean(verdict.run, GASES[key]) for key in verdict.analyzed} if gases else {}
    cells = {}

    def place(key: str, about: str, value: float) -> float:
        cells[key] = ledger.place(column, key, equation=about)
        return ledger.page.number(*cells[key], value)

    sheet = _in_cells(FieldSheet.model_validate(verdict.worked.tables), "", place)
    sheet = sheet.model_copy(update={"points": _add_points(points, verdict.run.number, sheet.points)})
    results = reduce_run(sheet, WorkingInCells(ledger=ledger, run=column))
    # Only now, since drying takes the moisture's cell. That does not depend on the gases, so there is no circle.
    for key, pct in analyzed.items():
        dried = dry(pct, results["moisture_pct"]) if verdict.analyzed[key].wet else pct
        ledger.page.put(*cells[key], call("MAX", getattr(sheet, key), [dried, 0]))
    return replace(verdict, worked=replace(verdict.worked, results=results))


def _in_cells(table: Any, at: str, place: Callable[[str, str, float], float]) -> Any:
    """The same table, with each number that was given standing for its cell."""
    cells: dict[str, object] = {}
    for key, field in type(table).model_fields.items():
        value = getattr(table, key)
        if key not in table.model_fields_set or key in _NOT_INPUTS:
            continue
        if isinstance(value, BaseModel):
            cells[key] = _in_cells(value, f"{at}{key}.", place)
        elif isinstance(value, list):
            names = (getattr(each, "name", None) or number for number, each in enumerate(value, 1))
            cells[key] = [_in_cells(each, f"{at}{key}.{name}.", place) for name, each in zip(names, value, strict=True)]
        elif type(value) in (int, float):
            cells[key] = place(at + key, field.description or "", value)
    return table.model_copy(update=cells)


def _add_points(page: Page, run: int, rows: list[Row]) -> list[Row]:
    keys = [key for key in Row.model_fields if key != "point" and any(getattr(row, key) is not None for row in rows)]
    page.headings("Run", "Point", *keys)
    live = []
    for row in rows:
        index = page.row(str(run), row.point).index
        given = {key: value for key in keys if (value := getattr(row, key)) is not None}
        live.append(row.model_copy(update={key: page.number(index, 2 + keys.index(key), given[key]) for key in given}))
    return live
