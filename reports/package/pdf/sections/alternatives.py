"""The records of the alternative procedures that a test used. Failed attempts are in them."""

from collections.abc import Iterator

from calibration.alternatives import converter_bag, interference, reference_point, spike_recovery
from reports.package.dossier import Dossier, Json
from reports.package.pdf.document import NOTHING, Document, as_given, clock, moment, number, outcome


def converter_bags(document: Document, analytes: Json) -> None:
    limit = f"a decrease of at most {converter_bag.DECREASE_PCT:g} %"
    document.heading(f"NO2 converter, by the bag procedure (7E 16.2.2): {limit}")
    document.table(
        ("Analyte", "Filled from", "Attached", "Ended", "Peak, ppm", "Final, ppm", "Decrease, %", "Result"),
        (
            [
                *(name, each["cylinder"], moment(each["start"]), clock(each["end"])),
                *(number(each["peak"], 3), number(each["final"], 3), number(each["decrease_pct"], 2)),
                outcome(each["passed"]),
            ]
            for name, analyte in analytes.items()
            for each in analyte.get("converter_bags", ())
        ),
        empty="No test was made.",
    )


def south_coast(document: Document, test: Json) -> None:
    found = test["south_coast"]
    document.heading(f"Stratification (South Coast Chapter X, 13): at most {reference_point.LIMIT_PCT:g} %")
    pct = found["stratification_pct"]
    document.text(
        f"{'Not measured' if pct is None else f'Measured: {number(pct, 2)} %'}. The test takes "
        f"{found['least_points']} points. Points required in each run: {test['points_required']}."
    )
    for count, survey in enumerate(found["surveys"], 1):
        standing = "in force" if survey["in_force"] else "not in force"
        checked = outcome(survey["calibrated"], "passed", "did not pass", "lacks")
        when = f"{moment(survey['start'])} to {clock(survey['end'])}"
        document.caption(f"Traverse {count}, of {test['analyte']}, {when}: {standing}. It {checked} its bias checks.")
        document.table(
            ("Point", "Reference before", "Value", "Reference after", "Normalized"),
            (
                [each["point"], *(number(each[key]) for key in ("before", "value", "after", "normalized"))]
                for each in survey["points"]
            ),
        )


def interference_checks(document: Document, dossier: Dossier) -> None:
    analytes = dossier.results["analytes"]
    checked = {name: each for name, each in analytes.items() if "interference" in each}
    if not checked:
        return
    document.section("Interference checks (7E 8.2.7 and 13.4)")
    if lacking := [name for name, each in analytes.items() if name not in checked and "spike_checks" not in each]:
        document.text(f"No record is kept here for {', '.join(lacking)}.")
    for name, analyte in checked.items():
        check, unit = analyte["interference"], analyte["unit"]
        document.heading(f"{name}: checked on {check['date']} by {check['by']}")
        document.table(
            ("Interferent", "Concentration", f"Response alone, {unit}", f"With the pollutant, {unit}"),
            (
                [each["gas"], each["concentration"], as_given(each["alone"]), as_given(each["with_pollutant"])]
                for each in check["gases"]
            ),
        )
        document.facts(
            {
                "Analyzer checked": check["serial"],
                "Span in the check": f"{as_given(check['span'])} {unit}",
                "Sum of the larger responses": f"{number(check['total'], 3)} {unit}, {number(check['total_pct'], 2)} %",
                "Limit": f"{interference.LIMIT_PCT:g} % of span (or 0.5 ppm up to a span of 10, and 0.2 ppm under 5)",
                "Result": outcome(check["passed"]),
            }
        )


def section(document: Document, dossier: Dossier) -> None:
    for name, analyte in dossier.plan.analyte.items():
        runs = [(run["number"], run["analytes"][name]) for run in dossier.results["runs"] if name in run["analytes"]]
        if analyte.low_range:
            _ranges(document, name, runs)
        if analyte.spike:
            _spikes(document, name, analyte.spike.procedure, dossier.results["analytes"][name]["spike_checks"])
        if analyte.integrated:
            _bags(document, name, runs)


def failures(name: str, analyte: Json) -> Iterator[tuple[Json, str, str, str]]:
    """Each as the injection, the analyte, the check and what was found."""
    for each in analyte.get("converter_bags", ()):
        if not each["passed"]:
            yield each, name, "converter bag", f"{number(each['decrease_pct'], 2)} % decrease"
    for check in analyte.get("spike_checks", ()):
        for level, each in check["spikes"].items():
            if not each["passed"]:
                yield each, name, f"{level} spike", f"{number(each['recovery_pct'], 1)} % recovery"
    for each in analyte.get("uncounted", ()):
        yield each, name, each["path"], f"not counted: {each['why']}"


def _ranges(document: Document, name: str, runs: list[tuple[int, Json]]) -> None:
    document.section(f"{name} on two ranges (7E 6.2.8.1)")
    document.caption(
        "A reading under the low range's span belongs to that range, and any other to the high range. Each range's "
        "average is corrected by its own checks. The run's value weights the two by their readings."
    )
    document.table(
        ("Run", "Range", "Readings", "Average", "Corrected", "Run, corrected"),
        (
            [
                *(run, "high" if part == name else "low", each["count"]),
                *(number(value) for value in (each["average"], each["corrected"], verdict["corrected"])),
            ]
            for run, verdict in runs
            for part, each in verdict["ranges"].items()
        ),
        empty="No run was made.",
    )


def _spikes(document: Document, name: str, procedure: str, checks: list[Json]) -> None:
    document.section(f"Dynamic spiking of {name} (7E 16.1)")
    document.text(f"Procedure: {procedure}")
    document.caption(
        f"Recovery must be 100 ± {spike_recovery.RECOVERY_WITHIN_PCT:g} %, or the spike measured within "
        f"{spike_recovery.ALTERNATIVE_PPM:g} ppm of the calculated. Run averages are not corrected. All is in ppm."
    )
    spikes = [(count, level, each) for count, check in enumerate(checks, 1) for level, each in check["spikes"].items()]
    document.table(
        (
            *("Check", "Level", "Ended", "Spike\ngas", "Spike,\nL/min", "Total,\nL/min", "Native", "Spiked"),
            *("Calculated", "Measured", "Recovery,\n%", "Result"),
        ),
        (
            [
                *(count, level, clock(each["end"])),
                *(as_given(each[key]) for key in ("certified", "spike_lpm", "total_lpm")),
                *(number(each[key], 3) for key in ("native", "spiked", "calculated", "measured")),
                *(number(each["recovery_pct"], 1), outcome(each["passed"])),
            ]
            for count, level, each in spikes
        ),
        empty="No spike was made.",
    )
    document.table(
        ("Check", "Level", "Cylinder", "1-minute averages of the spiked sample"),
        (
            [count, level, each["cylinder"], "; ".join(number(minute, 3) for minute in each["minutes"])]
            for count, level, each in spikes
        ),
    )


def _bags(document: Document, name: str, runs: list[tuple[int, Json]]) -> None:
    document.section(f"Integrated samples of {name} (Method 10, 8.4.2 and Table 10-1)")
    document.table(
        ("Run", "Bag", "Leak test", "Analyzed", "Response, ppm", "Corrected, ppm", "CO2, %"),
        (
            [
                *(run, bag["label"] or NOTHING, outcome(bag["leak_tested"], pending="not recorded")),
                moment(bag["analysis"] and bag["analysis"]["end"]),
                *(number(verdict["average"]), number(verdict["corrected"]), as_given(bag["co2_pct"])),
            ]
            for run, verdict in runs
            for bag in [verdict["bag"]]
        ),
        empty="No run was made.",
    )
    document.table(
        ("Run", "Time", "Rate, L/min", "ΔP, in. H2O"),
        (
            [run, clock(each["time"]), as_given(each["rate_lpm"]), as_given(each["dp_inh2o"])]
            for run, verdict in runs
            for each in verdict["bag"]["flows"]
        ),
    )
