"""The sheet of 1-minute data, and the formulas that average a run's minutes or some of them."""

from dataclasses import dataclass
from datetime import datetime

from calibration.logbook import Run
from calibration.trace import Trace
from reports.package.dossier import Dossier
from reports.package.run_minutes import run_minutes
from reports.package.workbook.pages import Page
from reports.package.workbook.term import Term


@dataclass(frozen=True)
class MinuteCells:
    """Consecutive minutes of one channel. Their counts are in the column after their means."""

    page: Page
    column: int
    first_row: int
    # The start of each row's minute.
    starts: range
    readings: Trace

    def between(self, start: int, end: int) -> "MinuteCells":
        """Both are the starts of minutes."""
        row, starts = self.first_row + self.starts.index(start), range(start, end, 60)
        return MinuteCells(self.page, self.column, row, starts, self.readings.between(start, end))

    def mean(self) -> Term:
        means, counts = self._address(self.column), self._address(self.column + 1)
        formula = means if len(self.starts) == 1 else f"SUMPRODUCT({means},{counts})/SUM({counts})"
        return Term(float(self.readings.values.mean()), formula)

    def count(self) -> Term:
        return Term(len(self.readings), f"SUM({self._address(self.column + 1)})")

    def _address(self, column: int) -> str:
        last_row = self.first_row + len(self.starts) - 1
        return self.page.address(self.first_row, column, last_row if last_row > self.first_row else None)


def add_minutes(page: Page, dossier: Dossier, run: Run) -> dict[str, MinuteCells]:
    """Gives the cells of each channel that has a reading."""
    table, unit = run_minutes(dossier.judge, run), dossier.judged_unit
    page.headings("Run", "Minute", *(each for name in table.channels for each in (f"{name}, {unit(name)}", "Readings")))
    first_row, rows = page.next_row, list(table.rows())
    for minute, cells in rows:
        start = datetime.fromtimestamp(minute, dossier.judge.zone)
        page.row(str(run.number), start, *(each for value, count in cells for each in (value, count)))
    starts = range(int(rows[0][0]), int(rows[-1][0]) + 60, 60) if rows else range(0)
    return {
        channel: MinuteCells(page, 2 + 2 * index, first_row, starts, trace)
        for index, (channel, trace) in enumerate(table.channels.items())
        if len(trace)
    }
