"""The first sheet: each result by run, its mean, and its limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from methods.limits import at_most
from reports.package.workbook.checks import DUST
from reports.package.workbook.pages import Choice, Page
from reports.package.workbook.term import call, written


@dataclass(frozen=True)
class Result:
    subject: str
    figure: str
    # By run number.
    values: dict[int, float]
    valid_runs: Sequence[int]
    limit: float | None


def add_results(page: Page, results: Sequence[Result]) -> None:
    runs = sorted({number for result in results for number in result.values})
    page.headings("Of", "Figure", "Mean of valid runs", "Limit", "Result", "Valid runs", *(f"Run {n}" for n in runs))
    for result in results:
        row = page.row(result.subject, result.figure).index
        cells = {n: page.number(row, 6 + runs.index(n), value) for n, value in result.values.items()}
        page.put(row, 3, result.limit)
        page.put(row, 5, ", ".join(map(str, result.valid_runs)) or "none")
        if valid := [cells[number] for number in result.valid_runs]:
            mean = page.number(row, 2, call("AVERAGE", fmean(valid), valid))
            if result.limit is not None:
                within = f"{written(mean)}<={page.address(row, 3)}*(1+{DUST})"
                page.put(row, 4, Choice(within, at_most(mean, result.limit), "within", "OVER"))
