"""The job, its results against the limits, and where the figures came from."""

from collections.abc import Iterator
from importlib.metadata import version

from calibration.figures import FIGURE_NAMES
from reports.package.dossier import Dossier, Json
from reports.package.manifest import build
from reports.package.pdf.document import NOTHING, Alert, Document, as_given, clock, moment, number, outcome

_PURPOSES = {"compliance": "Compliance test", "rata": "Relative accuracy test", "part-75-rata": "Part 75 RATA"}
_SOURCES = {
    "simulated": "These readings came from a simulator. They describe no real source.",
    "imported": "These readings were imported from another data system's log. The chain starts at the import.",
}
_RUNS_TO_A_TABLE = 6


def job(document: Document, dossier: Dossier) -> None:
    plan, opened = dossier.plan, dossier.results["opened"]
    if dossier.test.source in _SOURCES:
        document.text(Alert(_SOURCES[dossier.test.source]))
    if not dossier.results["closed"] and not dossier.test.imported_id:
        document.text(Alert("This test was still open when the package was made."))
    if dossier.public:
        left_out = ", ".join([*dossier.public["left_out"], "notes and worksheets marked confidential"])
        document.text(
            f"This public copy leaves out confidential production data: {left_out}. "
            "Every reading and result of its runs is here."
        )
    references = [
        f"{as_given(pct)} % {gas}"
        for gas, pct in (("O2", plan.reference_o2_pct), ("CO2", plan.reference_co2_pct))
        if pct is not None
    ]
    document.facts(
        {
            "Client": plan.job.client,
            "Site": plan.job.site,
            "Source": plan.job.source,
            "Permit": plan.job.permit,
            "Test personnel": ", ".join(plan.job.crew),
            "Purpose": _PURPOSES[plan.purpose],
            "Opened": moment(opened),
            "Times are in": plan.timezone or f"UTC{opened[-6:]}",
            "Standard conditions": f"{plan.standard_temp_f} °F and 29.92 in. Hg",
            "Reference": ", ".join(references),
            "Fuel": plan.stack.fuel,
        }
    )
    document.facts(plan.production)


def results(document: Document, dossier: Dossier) -> None:
    runs, means = dossier.results["runs"], dossier.results["mean"]
    if not means:
        return
    document.section("Gas results")
    side_by_side = runs if len(runs) <= _RUNS_TO_A_TABLE - 2 else []
    document.table(
        ("Analyte", "Figure", *(f"Run {run['number']}" for run in side_by_side), "Mean", "Of runs", "Limit", "Result"),
        (
            [*_by_run(name, key, side_by_side), *_mean(figure)]
            for name, mean in means.items()
            for key, figure in mean["figures"].items()
        ),
        empty="No run was made.",
    )
    for first in range(len(side_by_side), len(runs), _RUNS_TO_A_TABLE):
        some = runs[first : first + _RUNS_TO_A_TABLE]
        rows = (_by_run(name, key, some) for name, mean in means.items() for key in mean["figures"])
        document.table(("Analyte", "Figure", *(f"Run {run['number']}" for run in some)), rows)
    if any(
        not figure["valid"] for run in runs for each in run["analytes"].values() for figure in each["figures"].values()
    ):
        document.text("* Not valid, or still waiting for a check, and left out of the mean.")
    document.table(("Run", "Start", "End", "Minutes sampled", "Points", "Verdict"), map(_run_row, runs))
    document.table(
        ("Run", "Stack flow, dscfm", "From", "Moisture, %", "From"),
        (
            [
                run["number"],
                *(
                    cell
                    for each in run["stack"].values()
                    for cell in (number(each["value"]), each["source"] or NOTHING)
                ),
            ]
            for run in runs
            if any(each["source"] for each in run["stack"].values())
        ),
    )
    production = ([run["number"], *field] for run in runs for field in run["production"].items())
    document.table(("Run", "Production data", "Value"), production)


def provenance(document: Document, dossier: Dossier) -> None:
    recorded = dossier.results["recorded_by"]
    document.section("The record")
    document.facts(
        {
            "Recorded by": f"stackdaq {recorded['version']}, rules {recorded['rules']}",
            "Reported by": f"stackdaq {version('stackdaq')}, build {build()}, rules {dossier.results['rules']}",
            "Journal head": f"entry {dossier.head_seq}: {dossier.head}",
            "Made from the head": dossier.public and dossier.public["of_head"],
        }
    )
    document.text(
        "Every figure is computed from the readings and events in this package, and is rounded only for display, half "
        "away from zero. They form a SHA-256 chain that ends in the head above. Against a head that was kept "
        "elsewhere, such as on a printed copy of this page, any later change shows. To check the package and "
        "recompute it:"
    )
    document.text(f"stackdaq verify FOLDER --head {dossier.head[:24]}")


def _by_run(name: str, key: str, runs: list[Json]) -> list[str]:
    figures = (run["analytes"].get(name, {}).get("figures", {}).get(key) for run in runs)
    return [name, FIGURE_NAMES[key], *map(_starred, figures)]


def _starred(figure: Json | None) -> str:
    if figure is None or figure["value"] is None:
        return number(None)
    return number(figure["value"]) if figure["valid"] else Alert(f"*{number(figure['value'])}")


def _mean(figure: Json) -> Iterator[str]:
    yield number(figure["value"])
    yield ", ".join(map(str, figure["runs"])) or "none"
    yield as_given(figure["limit"])
    yield outcome(figure["within_limit"], "within", "OVER", "" if figure["limit"] is None else "not judged")


def _run_row(run: Json) -> list[object]:
    by_verdict: dict[bool | None, list[str]] = {}
    for name, each in run["analytes"].items():
        by_verdict.setdefault(each["valid"], []).append(name)
    words = {True: "valid", False: "INVALID", None: "pending"}
    verdict = "; ".join(f"{words[valid]} for {', '.join(names)}" for valid, names in by_verdict.items())
    when = moment(run["start"]), clock(run["end"]), number(run["sampled_minutes"], 1)
    return [run["number"], *when, len(run["points"]), Alert(verdict) if False in by_verdict else verdict]
