"""Tables 7E-1 and 7E-2, and the converter, response time and stratification records. Failed attempts are in them."""

from collections.abc import Iterator

from calibration import limits
from calibration.checks.stability import WINDOW_S
from calibration.results import BIAS_LEVELS
from reports.package.dossier import Dossier, Json
from reports.package.pdf.document import NOTHING, Document, as_given, clock, moment, number, outcome
from reports.package.pdf.sections import alternatives


def calibration_error(document: Document, dossier: Dossier) -> None:
    if dossier.plan.analyte:
        document.section("Calibration error (Table 7E-1)")
        document.caption(
            f"Response less certified value. It is limited to {_limit(limits.CALIBRATION_ERROR_PCT)}. Here and below, "
            f"a response is the mean over the last third of its injection, but at least {WINDOW_S[0]:g} s and at most "
            f"{WINDOW_S[1]:g} s. Where rows are far apart, it is of the last few."
        )
    for name, analyte in dossier.results["analytes"].items():
        document.heading(_titled(name, analyte))
        document.table(
            ("Test", "Level", "Cylinder", "Ended", "Certified", "Response", "Difference", "Error, % of span", "Result"),
            (
                [
                    *(count, level, each["cylinder"], moment(each["end"]), as_given(each["certified"])),
                    *(_reading(value, analyte) for value in (each["response"], each["response"] - each["reference"])),
                    *(number(each["error_pct"], 2), outcome(each["passed"])),
                ]
                for count, test in enumerate(analyte["calibration_tests"], 1)
                for level, each in test["responses"].items()
            ),
            empty="No test was made.",
        )


def bias_and_drift(document: Document, dossier: Dossier) -> None:
    analytes = {name: each for name, each in dossier.results["analytes"].items() if "spike_checks" not in each}
    if analytes:
        document.section("System bias and drift (Table 7E-2)")
        document.caption(f"Bias is limited to {_limit(limits.BIAS_PCT)}, and drift to {_limit(limits.DRIFT_PCT)}.")
    for name, analyte in analytes.items():
        document.heading(_titled(name, analyte))
        held, error = ("Certified", "error") if "dilution_factor" in analyte else ("Direct response", "bias")
        document.table(
            (
                *("Run", "Level", "Certified", "Initial\nresponse", f"Initial\n{error}, %", "Final\nresponse"),
                *(f"Final\n{error}, %", "Drift, %", "Drift", "Run\naverage", "Corrected", "Run"),
            ),
            (row for run in dossier.results["runs"] for row in _run_rows(dossier, name, run)),
            empty="No run used it." if dossier.results["runs"] else "No run was made.",
        )
        document.table(
            ("Check", "Level", "Cylinder", "Ended", held, "System response", f"{error.title()}, % of span", "Result"),
            (
                [
                    *(count, level, each["cylinder"], moment(each["end"])),
                    *(_reading(each[key], analyte) for key in ("reference", "response")),
                    *(number(each["error_pct"], 2), outcome(each["passed"])),
                ]
                for count, check in enumerate(analyte["bias_checks"], 1)
                for level, each in check["responses"].items()
            ),
        )


def system_records(document: Document, dossier: Dossier) -> None:
    analytes = dossier.results["analytes"]
    if not analytes:
        return
    document.section("Converter, response time and stratification")
    if any("converter_bags" in each for each in analytes.values()):
        alternatives.converter_bags(document, analytes)
    if any(each.method == "7E" and not each.converter_bag for each in dossier.plan.analyte.values()):
        document.heading(f"NO2 converter efficiency (7E 8.2.4): at least {limits.CONVERTER_EFFICIENCY_PCT:g} %")
        document.table(
            ("Analyte", "Cylinder", "Ended", "Certified NO2, ppm", "Response, ppm", "Efficiency, %", "Result"),
            (
                [
                    *(name, each["cylinder"], moment(each["end"]), as_given(each["certified"])),
                    *(_reading(each["response"], analyte), number(each["efficiency_pct"], 1), outcome(each["passed"])),
                ]
                for name, analyte in analytes.items()
                for each in analyte["converter_tests"]
            ),
            empty="No test was made.",
        )
    document.heading("System response time (7E 8.2.6)")
    document.table(
        ("Analyte", "Ended", "Rise, s", "Fall, s", "Response time, s"),
        (
            [name, moment(check["end"]), *(number(check[key], 0) for key in ("rise_s", "fall_s", "response_time_s"))]
            for name, analyte in analytes.items()
            for check in analyte["bias_checks"]
            if "response_time_s" in check
        ),
        empty="None was measured in a bias check.",
    )
    for name, each in analytes.items():
        if "spike_checks" in each:
            document.text(f"{name}: {as_given(each['response_time_s'])} s, as timed by the tester.")
    test = dossier.results["stratification"]
    (alternatives.south_coast if "south_coast" in test else _stratification)(document, test)


def _stratification(document: Document, test: Json) -> None:
    document.heading("Stratification (7E 8.1.2)")
    found = (
        f"Waived: {test['waived']}" if test["waived"] else "Measured" if test["mean"] is not None else "Not measured"
    )
    document.text(f"{found.removesuffix('.')}. Points required in each run: {test['points_required']}.")
    for count, traverse in enumerate(test["traverses"], 1):
        mean = test["mean"] if traverse["in_force"] else None
        standing = "not in force" if mean is None else f"mean {number(mean)}, nearest at point {test['nearest_point']}"
        document.caption(f"Traverse {count}, of {test['analyte']}: {standing}.")
        document.table(
            ("Point", "Start", "End", "Value", "From the mean", "From the mean, %"),
            (
                [each["point"], clock(each["start"]), clock(each["end"]), *_from_mean(each["value"], mean)]
                for each in traverse["points"]
            ),
        )


def _from_mean(value: float | None, mean: float | None) -> list[str]:
    if value is None or not mean:
        return [number(value), NOTHING, NOTHING]
    return [number(value), number(value - mean, 2), number((value - mean) / mean * 100, 1)]


def _run_rows(dossier: Dossier, name: str, run: Json) -> Iterator[list[object]]:
    """`name` may be one of two ranges, which has rows only in the runs that used it."""
    analyte, verdict = dossier.results["analytes"][name], run["analytes"].get(dossier.plan.analyte_of(name))
    if (each := verdict and verdict.get("ranges", {name: verdict}).get(name)) is None:
        return
    for level in BIAS_LEVELS:
        row: list[object] = [run["number"], level, as_given(dossier.plan.gas(name, level))]
        for when in ("pre", "post"):
            row += [_reading(each[f"response_{when}"][level], analyte), number(each[f"bias_{when}_pct"][level], 2)]
        row.append(number(each["drift_pct"][level], 2))
        if level == "low":
            yield [*row, "", "", "", ""]
        else:
            averages = (_reading(each[key], analyte) for key in ("average", "corrected"))
            valid = outcome(verdict["valid"], "valid", "INVALID", "pending")
            yield [*row, outcome(each["drift_passed"], pending=NOTHING), *averages, valid]


def _titled(name: str, analyte: Json) -> str:
    title = f"{name}, Method {analyte['method']}: span {as_given(analyte['span'])} {analyte['unit']}"
    factor = analyte.get("dilution_factor")
    return f"{title}. Dilution system: responses are C_S × {as_given(factor)} (Eq. 7E-3)" if factor else title


def _limit(pct: float) -> str:
    return f"{pct:g} % of span (or {limits.ALTERNATIVE:g} ppm or % O2 or CO2)"


def _reading(value: float | None, analyte: Json) -> str:
    return number(value, places_for(analyte["span"]))


def places_for(span: float) -> int:
    """Enough to redo a percent of span to two places."""
    return 3 if span < 100 else 2 if span < 1000 else 1
