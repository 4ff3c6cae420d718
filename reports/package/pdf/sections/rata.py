"""The RATA: each CEMS's verdict, every run whether or not it counts, and the working."""

from calibration.rata.audit import Audit, audits
from calibration.rata.reference import in_plant_terms
from methods.rata.working import show_rata
from methods.working import Working
from reports import rata_tables
from reports.package.dossier import Dossier, Json
from reports.package.pdf.document import Alert, Document, as_given, moment, number, outcome
from reports.package.pdf.sections.examples import show


def results(document: Document, dossier: Dossier) -> None:
    if by_cems := dossier.results["rata"]:
        document.section("Relative accuracy")
        headings = ("CEMS", "Runs used", "Dropped", "RA, %", "Result", "Bias test")
        document.table(headings, (_summary_row(name, rata) for name, rata in by_cems.items()))


def records(document: Document, dossier: Dossier) -> None:
    for audit in audits(dossier.judge, dossier.test.trains.stack_of_gas_runs()):
        rata = dossier.results["rata"][audit.name]
        document.section(f"RATA of {rata_tables.title(audit.name, rata)}", new_page=True)
        _facts(document, audit, rata)
        document.table(rata_tables.RUN_HEADINGS, map(_run_row, rata_tables.run_rows(rata)), empty="No run was made.")
        for remark in [*rata_tables.run_remarks(rata), *rata["warnings"]]:
            document.text(remark)
        document.table(
            ("Criterion", "Source", "Found", "Result"),
            ([each["name"], each["source"], each["detail"], _outcome(each, rata)] for each in rata["criteria"]),
        )
        document.table(
            ("Time", "By", "What was given or changed", "Reason"),
            (
                [moment(each["time"]), _who(dossier, audit, place), rata_tables.change_words(each), each["reason"]]
                for place, each in enumerate(rata["changes"])
            ),
        )
        _working(document, dossier, audit)


def _summary_row(name: str, rata: Json) -> list[object]:
    verdict, dropped = rata_tables.verdict(rata), ", ".join(map(str, rata["dropped"])) or "none"
    figures = rata["runs_used"], dropped, number(rata["relative_accuracy_pct"], 2)
    bias = rata_tables.adjustment(rata) or "does not apply"
    return [rata_tables.title(name, rata), *figures, verdict if rata["passed"] else Alert(verdict), bias]


def _run_row(row: list[str]) -> list[str]:
    *cells, status = (cell.replace("-", "−") for cell in row)
    return [*cells, status if status == "used" else Alert(status)]


def _facts(document: Document, audit: Audit, rata: Json) -> None:
    cems, offset_s = audit.papers.cems, audit.papers.cems.clock_offset_s
    zone = "standard time" if audit.papers.standard_time else "local time"
    ahead = f"{as_given(abs(offset_s))} s {'ahead of' if offset_s > 0 else 'behind'} ours" if offset_s else "no offset"
    exports = (each.plant[0].export for each in audit.runs if each.cems is not None)
    files = {f"{each.source.file}, SHA-256 {each.source.sha256[:16] or 'not given'}": None for each in exports if each}
    document.facts(
        {
            "Result": rata_tables.summary(rata),
            "CEMS": ", ".join(filter(None, [cems.model, cems.serial])),
            "Held against": rata["analyte"] or "a train's result, or the conditions typed for the run",
            "Emission standard": cems.emission_standard and f"{as_given(cems.emission_standard)} {cems.unit}",
            "Plant's clock": f"{zone}, {ahead}",
            "Polled as": cems.channel,
            "Imported from": "; ".join(files),
        }
    )


def _outcome(criterion: Json, rata: Json) -> str:
    """Too few runs is no failure while more may come."""
    return outcome(None if rata["provisional"] and criterion["name"] != "Runs dropped" else criterion["passed"])


def _who(dossier: Dossier, audit: Audit, place: int) -> str:
    change = audit.papers.changes[place]
    made = (each for each in dossier.entries if (each.time, each.type) == (change.time, change.event))
    return ", ".join(dict.fromkeys(each.by for each in made))


def _working(document: Document, dossier: Dossier, audit: Audit) -> None:
    working = Working()
    if first := next((each for each in audit.runs if each.status == "used"), None):
        about, found = working.about(f"Run {first.run.number}"), first.reference
        in_plant_terms(about, audit.papers.cems, found.figure or 0, found.moisture_pct, dossier.plan.standard_temp_f)
    show_rata(working, audit.assessment)
    show(document, working.lines)
