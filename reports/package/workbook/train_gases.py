"""A train's O2 and CO2, from the cells of the gas runs that it sampled beside."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby

import numpy as np

from calibration.trace import Trace
from daemon.train.exchange import Portion, portions
from methods.train.run import Run
from reports.package.workbook.gas_runs import GasSheets
from reports.package.workbook.minutes import MinuteCells
from reports.package.workbook.pages import Book, Ledger, Page, WorkingInCells
from reports.package.workbook.term import Term


@dataclass
class TrainGases:
    book: Book
    sheets: GasSheets
    ledger: Ledger
    # Of the train's own sheet.
    name: str

    @cached_property
    def page(self) -> Page:
        remark = "Where the train sampled for part of a minute, the offset is that part's mean less the whole minute's."
        title, widths = f"{self.name}: the analyzers' minutes that it sampled", [6, 14, 8, 19, *[12] * 5]
        page = self.book.page(f"{self.name} gases", title, remark, widths)
        headings = ("Run", "Gas", "Gas run", "First minute", "Minutes", "Their mean, %", "Offset", "Mean, %")
        page.headings(*headings, "Readings", freeze=True)
        return page

    def mean(self, run: Run, species: str) -> float:
        """The formula of `exchange.analyzed`. The run has readings of this gas."""
        judge, column = self.sheets.dossier.judge, run.number - 1
        name = judge.plan.measuring(species) or ""
        working, found = WorkingInCells(ledger=self.ledger, run=column, subject=species), []
        for portion in portions(judge, name, run):
            self.ledger.page.put(*self.ledger.place(column, f"{species}: gas run"), str(portion.gas_run))
            means, counts = self._add_minutes(run, portion)
            formula, equation = f"SUMPRODUCT({means},{counts})/SUM({counts})", "Σ(mean × readings) / Σ readings"
            label = f"{species}: average while the train sampled"
            mean = self.ledger.number(column, label, Term(portion.mean, formula), "%", "", equation)
            count = self.ledger.number(column, f"{species}: readings", Term(len(portion.readings), f"SUM({counts})"))
            corrected = replace(portion, verdict=self.sheets.verdicts[portion.gas_run][name]).correct(mean, working)
            found.append((mean if corrected is None else corrected, count))
        if len(found) == 1:
            return found[0][0]
        return sum(pct * count for pct, count in found) / sum(count for _, count in found)

    def _add_minutes(self, run: Run, portion: Portion) -> tuple[str, str]:
        """Gives the addresses of their means and of their counts."""
        page, zone, first = self.page, self.sheets.dossier.judge.zone, self.page.next_row
        for cells, own in _pieces(self.sheets.minutes[portion.gas_run][portion.channel], portion.readings):
            start = datetime.fromtimestamp(cells.starts[0], zone)
            row = page.row(str(run.number), portion.on_range, str(portion.gas_run), start, str(len(cells.starts)))
            mean: float = row.number(cells.mean())
            if whole := len(own) == len(cells.readings):
                row.add(None)
            else:
                # Not the part's own mean, which would stay put when the minute's is changed.
                mean += row.number(float(own.values.mean()) - float(mean))
            row.add(mean)
            row.add(cells.count() if whole else len(own))
        means, counts = (page.address(first, column, page.next_row - 1) for column in (7, 8))
        return means, counts


def _pieces(cells: MinuteCells, own: Trace) -> Iterator[tuple[MinuteCells, Trace]]:
    """Each spell of minutes that the train has whole, and each minute that it has part of, with its readings there."""
    edges = np.array([*cells.starts, cells.starts.stop])
    ours, theirs = (np.diff(trace.times.searchsorted(edges)).tolist() for trace in (own, cells.readings))
    for whole, group in groupby(range(len(ours)), lambda index: ours[index] == theirs[index]):
        starts = [cells.starts[index] for index in group if ours[index]]
        for spell in [starts] if whole and starts else ([start] for start in starts):
            yield cells.between(spell[0], spell[-1] + 60), own.between(spell[0], spell[-1] + 60)
