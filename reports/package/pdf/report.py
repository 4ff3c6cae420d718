"""Puts the report's sections in order."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version

from reports.package.dossier import Dossier
from reports.package.pdf.document import Document
from reports.package.pdf.sections import (
    alternatives,
    checks,
    equipment,
    examples,
    exceptions,
    rata,
    readings,
    summary,
    trains,
    worksheets,
)

PDF = "report.pdf"

_SECTIONS: tuple[Callable[[Document, Dossier], None], ...] = (
    summary.job,
    rata.results,
    summary.results,
    trains.results,
    worksheets.summary,
    exceptions.section,
    equipment.section,
    checks.calibration_error,
    checks.bias_and_drift,
    checks.system_records,
    alternatives.section,
    alternatives.interference_checks,
    examples.section,
    rata.records,
    readings.strip_charts,
    readings.minute_data,
    trains.records,
    worksheets.section,
    summary.provenance,
    equipment.certificates,
)


def compose(dossier: Dossier) -> Callable[[], bytes]:
    """Gives what sets it in type, which needs nothing more of the dossier and so can run beside other work."""
    document = Document()
    for section in _SECTIONS:
        section(document, dossier)
    return partial(
        document.compile,
        title=dossier.title,
        running_title=dossier.title if len(dossier.title) < 70 else f"{dossier.title[:68]}…",
        warning=dossier.warning,
        software=f"stackdaq {version('stackdaq')} · test {dossier.test.id} · journal head at entry {dossier.head_seq}:",
        head=" ".join(dossier.head[start : start + 16] for start in range(0, 64, 16)),
    )
