"""The RATA's sheets: from the gas runs' cells and the plant's minutes to relative accuracy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from calibration.figures import FIGURE_NAMES, StackFigures, stack_figures
from calibration.rata.audit import Audit, AuditRun, audits
from calibration.rata.plant import PlantValue, plant_zone
from calibration.rata.reference import in_plant_terms
from methods.rata.assessment import LEAST_RUNS, Assessment
from methods.rata.specification import PART_75_ALTERNATIVES, Comparison
from methods.rata.statistics import MOST_RUNS, Statistics
from methods.working import Unshown
from reports import rata_tables
from reports.package.dossier import Dossier
from reports.package.workbook.checks import DUST
from reports.package.workbook.pages import Book, Choice, Page
from reports.package.workbook.summary import Result
from reports.package.workbook.term import Term, written

_RUN_HEADINGS = (
    "Reference",
    "CEMS",
    "Difference",
    "Used (1 or 0)",
    "Our figure",
    "Moisture, %",
    "CEMS value",
    "Remark",
)
_REFERENCE, _CEMS, _DIFFERENCE, _USED, _FIGURE, _MOISTURE, _SOURCE, _REMARK = range(1, 9)


@dataclass
class _Sheets:
    book: Book
    dossier: Dossier
    page: Page
    gases: Sequence[Result]
    from_trains: Mapping[int, StackFigures]

    @cached_property
    def minutes(self) -> Page:
        remark = "The plant's values within each run, by its own clock if imported. Each weighs the seconds it shares."
        page = self.book.page("Plant minutes", "The plant's minutes", remark, [24, 6, 19, 14, 14])
        page.headings("CEMS", "Run", "Minute", "Value", "Seconds in the run", freeze=True)
        return page


def add_rata(book: Book, dossier: Dossier, gases: Sequence[Result], from_trains: Mapping[int, StackFigures]) -> None:
    """`gases` and `from_trains` hold the cells of the other sheets."""
    if not dossier.plan.cems:
        return
    remark = "Set a run's Used to 0 or 1 to try another choice. Which limits apply is not recalculated."
    page = book.page("RATA", "Relative accuracy", remark, [50, *[14] * 7, 60])
    sheets = _Sheets(book, dossier, page, gases, from_trains)
    for audit in audits(dossier.judge, dossier.test.trains.stack_of_gas_runs()):
        rata = dossier.results["rata"][audit.name]
        page.headings(rata_tables.title(audit.name, rata), *_RUN_HEADINGS)
        first = page.next_row
        for each in audit.runs:
            _add_run(sheets, audit, each)
        if found := audit.assessment.statistics:
            _add_verdict(page, audit.assessment, _add_statistics(page, found, first))
        page.row(f"As reported: {rata_tables.summary(rata)}")


def _add_run(sheets: _Sheets, audit: Audit, each: AuditRun) -> None:
    """A run with no pair has no `Used`, so no sum can take it in."""
    page, cems, found = sheets.page, audit.papers.cems, each.reference
    row = page.row(f"Run {each.run.number}: {each.status}").index
    page.put(row, _REMARK, each.why)
    reference = plant = None
    if found.value is not None and found.figure is not None:
        figure = page.number(row, _FIGURE, _cell_of(sheets, audit, each, cems.figure, found.figure))
        moisture = found.moisture_pct if cems.basis == "wet" else None
        if moisture is not None:
            moisture = page.number(row, _MOISTURE, _cell_of(sheets, audit, each, "moisture_pct", moisture))
        value = in_plant_terms(Unshown(), cems, figure, moisture, sheets.dossier.plan.standard_temp_f)
        reference = page.number(row, _REFERENCE, value)
    if each.cems is not None:
        plant = page.number(row, _CEMS, _plant_average(sheets, audit, each, each.cems))
        page.put(row, _SOURCE, each.plant[0].source)
    if each.pair and reference is not None and plant is not None:
        page.number(row, _DIFFERENCE, reference - plant)
        page.number(row, _USED, int(each.status == "used"))


def _cell_of(sheets: _Sheets, audit: Audit, each: AuditRun, key: str, otherwise: float) -> float:
    number, dossier = each.run.number, sheets.dossier
    if key not in FIGURE_NAMES:
        return stack_figures(dossier.plan, each.run, sheets.from_trains.get(number))[key].quantity.value or otherwise
    wanted = dossier.results["rata"][audit.name]["analyte"], FIGURE_NAMES[key]
    return next(result.values[number] for result in sheets.gases if (result.subject, result.figure) == wanted)


def _plant_average(sheets: _Sheets, audit: Audit, each: AuditRun, average: float) -> float:
    if each.plant[0].rows is None:
        return average
    page, standard_time = sheets.minutes, audit.papers.standard_time and each.plant[0].source == "imported"
    first, zone = page.next_row, plant_zone(sheets.dossier.judge.zone, each.run.start, standard_time)
    for start, value, seconds in _by_minute(each.plant[0]):
        page.row(audit.name, str(each.run.number), datetime.fromtimestamp(start, zone), value, seconds)
    values, weights = (page.address(first, column, page.next_row - 1) for column in (3, 4))
    return Term(average, f"SUMPRODUCT({values},{weights})/SUM({weights})", 1)


def _by_minute(plant: PlantValue) -> list[tuple[float, float, float]]:
    if (rows := plant.rows) is None:
        return []
    valid = np.isfinite(rows.values)
    starts = rows.starts[valid] if plant.export else rows.starts[valid] // 60 * 60
    minutes, places = np.unique(starts, return_inverse=True)
    seconds = np.bincount(places, rows.seconds[valid])
    means = rows.values[valid] if plant.export else np.bincount(places, (rows.values * rows.seconds)[valid]) / seconds
    return list(zip(minutes.tolist(), means.tolist(), seconds.tolist(), strict=True))


@dataclass(frozen=True)
class _Cells:
    mean_reference: Term
    mean_cems: Term
    mean_difference: Term
    confidence: Term


def _add_statistics(page: Page, found: Statistics, first: int) -> _Cells:
    used, *columns = (page.address(first, each, page.next_row - 1) for each in (_USED, _REFERENCE, _CEMS, _DIFFERENCE))

    def line(name: str, value: float, formula: str) -> Term:
        return page.row(name).number(Term(value, formula))

    n = written(line("Runs used, n", found.runs, f"SUM({used})"))
    page.row(
        f"At least {LEAST_RUNS} runs used", Choice(f"{n}>={LEAST_RUNS}", found.runs >= LEAST_RUNS, "met", "NOT MET")
    )
    named = {
        "Mean reference": found.mean_reference,
        "Mean CEMS": found.mean_cems,
        "Mean difference, d": found.mean_difference,
    }
    reference, cems, difference = (
        line(name, value, f"SUMPRODUCT({used},{column})/{n}")
        for (name, value), column in zip(named.items(), columns, strict=True)
    )
    squares = f"SUMPRODUCT({used},({columns[-1]}-{written(difference)})^2)"
    deviation = line("Standard deviation, Sd", found.standard_deviation, f"SQRT({squares}/({n}-1))")
    t = line(
        "t, to the three decimals of the rule's table", found.t_value, f"ROUND(TINV(0.05,MIN({n},{MOST_RUNS})-1),3)"
    )
    confidence = f"{written(t)}*{written(deviation)}/SQRT({n})"
    return _Cells(
        reference, cems, difference, line("Confidence coefficient, CC", found.confidence_coefficient, confidence)
    )


def _add_verdict(page: Page, rata: Assessment, cells: _Cells) -> None:
    for name, comparisons in (("to pass", rata.to_pass), ("for annual testing", rata.for_annual)):
        conditions = [_add_comparison(page, rata, cells, each, name) for each in comparisons]
        if conditions:
            met = Choice(f"OR({','.join(conditions)})", any(each.met for each in comparisons), "met", "NOT MET")
            page.row(f"Any one limit {name}", met)
    if rata.bias_passed is not None:
        unbiased = f"{written(cells.mean_difference)}<={written(cells.confidence)}*(1+{DUST})"
        page.row("Bias test, d ≤ |CC|", Choice(unbiased, rata.bias_passed))
        if rata.calculated_baf is not None:
            factor = f"IF({unbiased},1,ROUND({written(1 + cells.mean_difference / (cells.mean_cems or 1))},3))"
            page.row("Bias adjustment factor by Eq. A-12", Term(rata.calculated_baf, factor))


def _add_comparison(page: Page, rata: Assessment, cells: _Cells, comparison: Comparison, purpose: str) -> str:
    """Gives the condition on which it is met."""
    specification, difference = rata.specification, abs(cells.mean_difference)
    error = difference + cells.confidence
    row = page.row(f"{comparison.name}, {comparison.unit}, {purpose}")
    match comparison.name:
        case "Relative accuracy":
            value = row.number(error / cells.mean_reference * 100)
        case "Relative accuracy by the standard":
            value = row.number(error / (specification.emission_standard or 1) * 100)
        case "Mean difference" if specification.system == "flow":
            value = row.number(difference / cells.mean_reference * (specification.velocity_fps or 0))
        case _:
            value = row.number(difference if comparison.name == "Mean difference" else error)
    compared = written(value)
    if specification.rule == "part-75":
        places = PART_75_ALTERNATIVES[specification.system].places
        compared = f"ROUND(ROUND({compared},9),{places})" if comparison.absolute else f"ROUND(ROUND({compared},2),1)"
    row.add("at most")
    condition = f"{compared}<={written(row.number(comparison.limit))}*(1+{DUST})"
    row.add(Choice(condition, comparison.met, "within", "over"))
    return condition
