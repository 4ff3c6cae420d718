"""Analyzers, cylinders and their certificates."""

import logging
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from calibration.plan import LEVELS, Plan
from reports.package.certificates import attached, of_cylinder
from reports.package.dossier import Dossier
from reports.package.pdf.document import NOTHING, Alert, Document, as_given

MOST_CERTIFICATE_PAGES = 10


def section(document: Document, dossier: Dossier) -> None:
    plan = dossier.plan
    if not plan.analyte:
        return
    document.section("Analyzers and cylinders")
    document.table(
        ("Analyte", "Method", "Model", "Serial number", "Basis", "Span", *map(str.title, LEVELS), "Upscale"),
        (
            [
                *(name, each.method, each.model or NOTHING, each.serial or NOTHING, each.basis),
                f"{as_given(plan.span(name))} {each.unit}",
                *map(each.cylinder, LEVELS),
                each.upscale,
            ]
            for name in plan.ranges
            for each in [plan.settings(name)]
        ),
    )
    document.table(
        ("Cylinder", "Serial number", "Certified", "Expires", "Certificate"),
        (
            [
                *(name, each.serial or NOTHING, ", ".join(_contents(plan, name)) or "zero gas"),
                each.expires or NOTHING,
                "attached" if of_cylinder(dossier, name) else "not attached",
            ]
            for name, each in plan.cylinder.items()
        ),
    )


def certificates(document: Document, dossier: Dossier) -> None:
    found = [(name, path) for name in dossier.plan.cylinder for path in of_cylinder(dossier, name)]
    lost = attached(dossier).keys() - {path.name for _, path in found}
    if found or lost:
        document.section("Gas certificates", new_page=True)
    for name in sorted(lost):
        document.text(Alert(f"{name} was attached, and is no longer in the data directory."))
    for name, path in found:
        content, pages = path.read_bytes(), _pages(path)
        for page in range(1, min(pages, MOST_CERTIFICATE_PAGES) + 1):
            document.caption(f"Cylinder {name}: {path.name}, page {page} of {pages}")
            document.picture(content, path.suffix[1:], page=page, full_page=True)
        if not pages:
            document.text(f"Cylinder {name}: {path.name} cannot be shown here. It is in the folder certificates.")


def _contents(plan: Plan, cylinder: str) -> Iterator[str]:
    for component, value in plan.cylinder[cylinder].certified.items():
        unit = plan.analyte[component].unit if component in plan.analyte else "ppm" * (component == "NO2")
        yield " ".join(filter(None, (as_given(value), unit, component)))


def _pages(path: Path) -> int:
    """None, for a file that is locked or damaged, since that must not cost the tester the whole report."""
    import pypdf
    import typst

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    content, trial = path.read_bytes(), Document()
    try:
        pages = len(pypdf.PdfReader(BytesIO(content)).pages) if path.suffix == ".pdf" else 1
    except Exception:  # pypdf raises all kinds
        return 0
    for page in range(1, min(pages, MOST_CERTIFICATE_PAGES) + 1):
        trial.picture(content, path.suffix[1:], page=page, full_page=True)
    try:
        trial.compile()
    except typst.TypstError:
        return 0
    return pages
