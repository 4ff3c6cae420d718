"""The sheets of the gas runs: their 1-minute data, and the working from there to the permit's units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from calibration import limits
from calibration.checks.verdict import Verdict
from calibration.figures import FIGURE_NAMES, Quantity, run_figures
from calibration.logbook import Run
from calibration.plan import Plan
from reports.package.dossier import Dossier
from reports.package.run_minutes import run_minutes
from reports.package.workbook.checks import DUST, Responses, plan_in_cells
from reports.package.workbook.pages import Book, Choice, Ledger, Page, WorkingInCells
from reports.package.workbook.summary import Result
from reports.package.workbook.term import Term, written


@dataclass
class _Sheets:
    dossier: Dossier
    plan: Plan
    responses: Responses
    minutes: Page
    ledger: Ledger


def gas_results(book: Book, dossier: Dossier) -> Iterator[Result]:
    judge, runs = dossier.judge, dossier.judge.logbook.runs
    remark = "Which runs are valid depends on the order of events, and is not recalculated here."
    page = book.page("Gas runs", "From run averages to results", remark, [*Ledger.WIDTHS, *[13] * len(runs)])
    remark = "The stack gas within each run, by clock minute. A run's average weights each minute by its readings."
    minutes = book.page("1-minute data", "1-minute data", remark, [6, 19, *[11] * 2 * len(judge.plan.channels)])
    plan = plan_in_cells(book, judge.plan)
    ledger = Ledger(page, (f"Run {run.number}" for run in runs))
    sheets = _Sheets(dossier, plan, Responses(book, judge, plan), minutes, ledger)
    figures = {run.number: _add_run(sheets, run) for run in runs}
    for name, mean in dossier.results["mean"].items():
        for key, figure in mean["figures"].items():
            by_run = {number: each[name][key] for number, each in figures.items() if key in each.get(name, ())}
            values = {number: each.value for number, each in by_run.items() if each.value is not None}
            yield Result(name, FIGURE_NAMES[key], values, figure["runs"], figure["limit"])


def _add_run(sheets: _Sheets, run: Run) -> dict[str, dict[str, Quantity]]:
    ledger, column, averages = sheets.ledger, run.number - 1, _add_minutes(sheets, run)
    verdicts = {}
    for name, verdict in sheets.dossier.judge.verdicts(run).items():
        broken = ", ".join(dict.fromkeys(each.rule.code for each in verdict.breaches))
        words = {True: "valid", None: "pending", False: f"INVALID: {broken}"}[verdict.valid]
        ledger.page.put(*ledger.place(column, f"{name}: verdict"), words)
        verdicts[name] = live = _in_cells(sheets, name, verdict, column, averages)
        for level, drift in live.checks.drift.items():
            pct = ledger.number(
                column, f"{name}: {level} drift", drift.pct, "% of span", "Eq. 7E-4", "|SB_final − SB_i|"
            )
            near = f"{written(abs(drift.after.value - drift.before.value))}<={limits.ALTERNATIVE}+{DUST}"
            passed = Choice(f"OR({written(pct)}<={limits.DRIFT_PCT}+{DUST},{near})", drift.passed)
            ledger.page.put(*ledger.place(column, f"{name}: {level} drift, result", "7E 13.3"), passed)
    measured: dict[str, Any] = {
        key: ledger.number(column, f"Stack {label} in this run", value, unit)
        for key, label, unit in (("flow_dscfm", "flow", "dscfm"), ("moisture_pct", "moisture", "%"))
        if (value := getattr(run, key)) is not None
    }
    return run_figures(
        sheets.plan, replace(run, **measured), verdicts, working=WorkingInCells(ledger=ledger, run=column)
    )


def _in_cells(sheets: _Sheets, name: str, verdict: Verdict, column: int, averages: dict[str, Term]) -> Verdict:
    plan, responses, checks = sheets.plan, sheets.responses, verdict.checks

    def average(label: str, channel: str | None) -> Term | None:
        if channel not in averages:
            return None
        unit, equation = plan.analyte[name].unit, "Σ(minute × readings) / Σ readings"
        return sheets.ledger.number(column, f"{name}: {label}", averages[channel], unit, "7E 12.6", equation)

    return replace(
        verdict,
        average=average("run average", plan.channel(name)),
        no_average=average("run average of NO", plan.analyte[name].no_channel),
        checks=replace(
            checks,
            pre=responses.check(name, checks.pre),
            post=responses.check(name, checks.post),
            converter_before=responses.converter_test(name, checks.converter_before),
            converter_after=responses.converter_test(name, checks.converter_after),
        ),
    )


def _add_minutes(sheets: _Sheets, run: Run) -> dict[str, Term]:
    """Gives the run's average of each channel."""
    page, table = sheets.minutes, run_minutes(sheets.dossier.judge, run)
    units = sheets.dossier.units
    page.headings(
        "Run", "Minute", *(each for name in table.channels for each in (f"{name}, {units[name]}", "Readings"))
    )
    first = page.next_row
    for minute, cells in table.rows():
        start = datetime.fromtimestamp(minute, sheets.dossier.judge.zone)
        page.row(str(run.number), start, *(each for value, count in cells for each in (value, count)))
    averages = {}
    for index, (channel, trace) in enumerate(table.channels.items()):
        values, counts = (page.address(first, 2 * index + offset, page.next_row - 1) for offset in (2, 3))
        if trace.mean is not None:
            averages[channel] = Term(trace.mean, f"SUMPRODUCT({values},{counts})/SUM({counts})")
    return averages
