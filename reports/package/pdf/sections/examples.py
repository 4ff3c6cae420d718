"""One worked example of every equation, with its numbers."""

from collections.abc import Iterable, Iterator, Mapping

from calibration.alternatives.reference_point import ReferenceStratification
from calibration.figures import StackFigures, run_figures
from calibration.judge import Judge
from methods.working import Line, Working
from reports.package.dossier import Dossier
from reports.package.pdf.document import Document, number


def section(document: Document, dossier: Dossier) -> None:
    if lines := list(_gas_lines(dossier.judge, dossier.test.trains.stack_of_gas_runs())):
        document.section("Worked examples: gases")
        document.caption("Numbers are shown to six figures, and carried unrounded. The workbook has every run.")
        show_first_of_each(document, lines)


def show_first_of_each(document: Document, lines: Iterable[Line]) -> None:
    firsts: dict[tuple[str, str], Line] = {}
    for line in lines:
        firsts.setdefault((line.source, line.symbols), line)
    show(document, firsts.values())


def show(document: Document, lines: Iterable[Line]) -> None:
    for line in lines:
        result = f"{number(line.value, digits=5)} {line.unit}"
        document.equation(line.name, line.source, [line.symbols, line.numbers, result])


def _gas_lines(judge: Judge, from_trains: Mapping[int, StackFigures]) -> Iterator[Line]:
    """Valid runs first, so that the examples are of figures that count."""
    runs = sorted(judge.logbook.runs, key=lambda run: not all(each.valid for each in judge.verdicts(run).values()))
    for run in runs:
        working, verdicts = Working(subject=f"Run {run.number}"), judge.verdicts(run)
        for name, verdict in verdicts.items():
            for part, share in verdict.shares.items():
                share.checks.show(working.about(part))
            verdict.checks.show(working.about(name))
        run_figures(judge.plan, run, verdicts, from_trains.get(run.number), working)
        yield from working.lines
    test = judge.standing.stratification
    if isinstance(test, ReferenceStratification) and (survey := test.survey_in_force()):
        survey.show(working := Working(subject=test.analyte))
        yield from working.lines
