"""The sheets of the gas runs: the working from their 1-minute data to the permit's units."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from calibration import limits
from calibration.checks.records import RunChecks
from calibration.checks.verdict import Verdict
from calibration.figures import FIGURE_NAMES, Quantity, StackFigures, run_figures
from calibration.logbook import Run
from calibration.plan import Plan
from reports.package.dossier import Dossier
from reports.package.workbook.alternatives import add_alternatives
from reports.package.workbook.checks import DUST, Responses, plan_in_cells
from reports.package.workbook.minutes import MinuteCells, add_minutes
from reports.package.workbook.pages import Book, Choice, Ledger, WorkingInCells, verdict_words
from reports.package.workbook.summary import Result
from reports.package.workbook.term import written


@dataclass
class GasSheets:
    dossier: Dossier
    plan: Plan
    responses: Responses
    ledger: Ledger
    # By run, then by channel.
    minutes: dict[int, dict[str, MinuteCells]]
    # By run, then by analyte, with their numbers standing for their cells.
    verdicts: dict[int, dict[str, Verdict]] = field(default_factory=dict)


def add_gas_runs(book: Book, dossier: Dossier) -> GasSheets:
    """As far as the averages and checks. A train needs those, and the results need the train's flow."""
    judge, runs = dossier.judge, dossier.judge.logbook.runs
    remark = "Which runs are valid depends on the order of events, and is not recalculated here."
    page = book.page("Gas runs", "From run averages to results", remark, [*Ledger.WIDTHS, *[13] * len(runs)])
    remark = "The stack gas within each run, by clock minute. A run's average weights each minute by its readings."
    minutes = book.page(
        "1-minute data", "1-minute data", remark, [6, 19, *[11] * 2 * len({*judge.plan.channels, *judge.plan.ranges})]
    )
    plan = plan_in_cells(book, judge.plan)
    ledger = Ledger(page, (f"Run {run.number}" for run in runs))
    cells = {run.number: add_minutes(minutes, dossier, run) for run in runs}
    sheets = GasSheets(dossier, plan, Responses(book, judge, plan), ledger, cells)
    add_alternatives(book, judge, plan)
    sheets.verdicts = {run.number: _add_verdicts(sheets, run) for run in runs}
    return sheets


def gas_results(sheets: GasSheets, from_trains: Mapping[int, StackFigures]) -> Iterator[Result]:
    runs = sheets.dossier.judge.logbook.runs
    figures = {run.number: _add_figures(sheets, run, from_trains.get(run.number)) for run in runs}
    for name, mean in sheets.dossier.results["mean"].items():
        for key, figure in mean["figures"].items():
            by_run = {number: each[name][key] for number, each in figures.items() if key in each.get(name, ())}
            values = {number: each.value for number, each in by_run.items() if each.value is not None}
            yield Result(name, FIGURE_NAMES[key], values, figure["runs"], figure["limit"])


def _add_verdicts(sheets: GasSheets, run: Run) -> dict[str, Verdict]:
    ledger, column, minutes = sheets.ledger, run.number - 1, sheets.minutes[run.number]
    verdicts = {}
    for name, verdict in sheets.dossier.judge.verdicts(run).items():
        words = verdict_words(verdict.valid, (each.rule.code for each in verdict.breaches))
        ledger.page.put(*ledger.place(column, f"{name}: verdict"), words)
        verdicts[name] = live = _in_cells(sheets, name, verdict, column, minutes)
        for part, checks in ({part: each.checks for part, each in live.shares.items()} or {name: live.checks}).items():
            _add_drift(ledger, column, part, checks)
    return verdicts


def _add_figures(sheets: GasSheets, run: Run, from_trains: StackFigures | None) -> dict[str, dict[str, Quantity]]:
    ledger, column, verdicts = sheets.ledger, run.number - 1, sheets.verdicts[run.number]
    measured: dict[str, Any] = {
        key: ledger.number(column, f"Stack {label} in this run", value, unit)
        for key, label, unit in (("flow_dscfm", "flow", "dscfm"), ("moisture_pct", "moisture", "%"))
        if (value := getattr(run, key)) is not None
    }
    return run_figures(
        sheets.plan, replace(run, **measured), verdicts, from_trains, WorkingInCells(ledger=ledger, run=column)
    )


def _add_drift(ledger: Ledger, column: int, name: str, checks: RunChecks) -> None:
    for level, drift in checks.drift.items():
        pct = ledger.number(column, f"{name}: {level} drift", drift.pct, "% of span", "Eq. 7E-4", "|SB_final − SB_i|")
        near = f"{written(abs(drift.after.value - drift.before.value))}<={limits.ALTERNATIVE}+{DUST}"
        passed = Choice(f"OR({written(pct)}<={limits.DRIFT_PCT}+{DUST},{near})", drift.passed)
        ledger.page.put(*ledger.place(column, f"{name}: {level} drift, result", "7E 13.3"), passed)


def _in_cells(sheets: GasSheets, name: str, verdict: Verdict, column: int, minutes: dict[str, MinuteCells]) -> Verdict:
    plan, responses, analyte = sheets.plan, sheets.responses, sheets.plan.analyte[name]

    def cell(label: str, value: float, unit: str, *about: str) -> Any:
        return sheets.ledger.number(column, f"{name}: {label}", value, unit, *about)

    def average(label: str, channel: str | None) -> Any:
        equation = "Σ(minute × readings) / Σ readings"
        return cell(label, minutes[channel].mean(), analyte.unit, "7E 12.6", equation) if channel in minutes else None

    def bracket(part: str, checks: RunChecks) -> RunChecks:
        return replace(checks, pre=responses.check(part, checks.pre), post=responses.check(part, checks.post))

    checks = replace(
        verdict.checks,
        converter_before=responses.converter_test(name, verdict.checks.converter_before),
        converter_after=responses.converter_test(name, verdict.checks.converter_after),
    )
    if analyte.low_range:
        shares = {}
        for part, share in verdict.shares.items():
            read = plan.channel(name) if part == name else part
            mean = average(f"{share.label}: average", read)
            count = cell(f"{share.label}: readings", minutes[read].count(), "")
            shares[part] = replace(share, checks=bracket(part, share.checks), average=mean, count=count)
        return replace(verdict, checks=checks, shares=shares)
    if analyte.integrated:
        found = (("the bag's response", verdict.average, "ppm"), ("the bag's CO2", verdict.co2_pct, "%"))
        response, co2 = (None if value is None else cell(label, value, unit) for label, value, unit in found)
        return replace(verdict, checks=bracket(name, checks), average=response, co2_pct=co2)
    return replace(
        verdict,
        average=average("run average", plan.channel(name)),
        no_average=average("run average of NO", analyte.no_channel),
        checks=bracket(name, checks),
    )
