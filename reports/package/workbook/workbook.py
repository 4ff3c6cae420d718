"""Puts the workbook's sheets in order."""

from datetime import UTC, datetime

from reports.package.dossier import Dossier
from reports.package.workbook.gas_runs import add_gas_runs, gas_results
from reports.package.workbook.pages import Book
from reports.package.workbook.rata import add_rata
from reports.package.workbook.summary import add_results
from reports.package.workbook.trains import add_trains, train_results

WORKBOOK = "workbook.xlsx"


def workbook(dossier: Dossier) -> bytes:
    book = Book(dossier.warning, datetime.fromtimestamp(dossier.entries[-1].time, UTC))
    remark = "Blue numbers are data, and black ones are formulas. Nothing is rounded, except for display."
    summary = book.page("Summary", dossier.title, remark, [14, 36, *[12] * 110])
    gas_sheets = add_gas_runs(book, dossier) if dossier.plan.analyte else None
    trains = add_trains(book, dossier, gas_sheets)
    if gas_sheets:
        from_trains = dossier.test.trains.stack_of_gas_runs(trains)
        add_results(summary, gases := list(gas_results(gas_sheets, from_trains)))
        add_rata(book, dossier, gases, from_trains)
    if trains:
        add_results(summary, train_results(dossier, trains))
    summary.row()
    summary.row(f"Journal head, entry {dossier.head_seq}: {dossier.head}")
    return book.close()
