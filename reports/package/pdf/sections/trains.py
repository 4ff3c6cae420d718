"""Each isokinetic train: its results, its site, and for each run the field sheet and the laboratory's data."""

from collections.abc import Iterator

from daemon.train.exchange import portions
from methods.train.run import Run
from methods.train.sheet import GASES
from methods.working import Line, Unshown
from reports import train_tables
from reports.package.dossier import Dossier, Json
from reports.package.pdf.document import NOTHING, Alert, Document, as_given, clock, moment, number, outcome
from reports.package.pdf.sections.examples import show_first_of_each

# Heading and decimal places, by a field sheet's key.
_COLUMNS = {
    "minutes": ("Time\nmin", 2),
    "volume_ft3": ("Volume\nft³", 3),
    "dp_inh2o": ("ΔP\nin. H2O", 3),
    "dh_inh2o": ("ΔH\nin. H2O", 3),
    "vacuum_inhg": ("Vacuum\nin. Hg", 1),
    "stack_f": ("Stack\n°F", 1),
    "probe_f": ("Probe\n°F", 0),
    "filter_f": ("Filter\n°F", 0),
    "impinger_exit_f": ("Exit\n°F", 0),
    "meter_in_f": ("Meter\nin, °F", 1),
    "meter_out_f": ("Meter\nout, °F", 1),
    "isokinetic_pct": ("Iso.\n%", 1),
}
_MEANS = (
    ("sqrt_dp_inh2o", "√ΔP", ""),
    ("dh_inh2o", "ΔH", "in. H2O"),
    ("stack_f", "stack", "°F"),
    ("meter_f", "meter", "°F"),
)
_WHEN = {"before": "before the run", "pause": "at a pause", "after-change": "after a change", "after": "after the run"}


def results(document: Document, dossier: Dossier) -> None:
    for name, train in dossier.results["trains"].items():
        document.section(f"Train {name}: results")
        rows = (
            [Alert(cell) if "INVALID" in cell or "OVER" in cell else cell for cell in row]
            for row in train_tables.rows(train)
        )
        document.table(train_tables.headings(train), rows, empty="No run was made.")
        for remark in train_tables.remarks(name, train):
            document.text(remark)


def records(document: Document, dossier: Dossier) -> None:
    for name, train in dossier.results["trains"].items():
        document.section(f"Train {name}: site, field sheets and laboratory data", new_page=True)
        _site(document, train)
        _meter_check(document, train["meter_check"])
        for run, sampled in zip(train["runs"], dossier.test.trains.by_name[name].runs, strict=True):
            _field_sheet(document, run)
            _analyzers(document, dossier, run, sampled)
            _recovery(document, run)
        worked = sorted(train["runs"], key=lambda run: not run["valid"])
        if lines := [
            Line(**line | {"name": f"Run {run['number']}: {line['name']}"}) for run in worked for line in run["working"]
        ]:
            document.section(f"Train {name}: worked examples", new_page=True)
            show_first_of_each(document, lines)


def _site(document: Document, train: Json) -> None:
    stack, survey = train["cross_section"], train["preliminary"]
    size = f"{as_given(stack['width_in'])}" + (
        "" if stack["shape"] == "round" else f" × {as_given(stack['height_in'])}"
    )
    yaw = survey["mean_yaw_deg"]
    document.facts(
        {
            "Stack": f"{stack['shape']}, {size} in., {number(stack['area_ft2'])} ft²",
            "Points": f"{len(stack['points'])}; Method 1 asks for {stack['least_points'] or 'a number not known here'}",
            "Mean yaw angle": "not measured"
            if yaw is None
            else f"{number(yaw, 1)}°" + ", cyclonic" * survey["cyclonic"],
            "Cyclonic flow accepted": survey["approved"],
            "Meter box": train["meter_box"] or "read by hand",
        }
    )
    read = {each["point"]: each for each in survey["points"]}
    document.caption("Traverse points, and the preliminary traverse.")
    document.table(
        ("Point", "Depth, %", "From wall, in.", "From port, in.", "ΔP, in. H2O", "Stack, °F", "Yaw, °"),
        (
            [
                each["point"],
                *(number(each[key], 1) for key in ("pct_of_depth", "from_wall_in", "from_port_in")),
                *(
                    number(read.get(each["point"], {}).get(key), places)
                    for key, places in (("dp_inh2o", 3), ("stack_f", 0), ("yaw_deg", 0))
                ),
            ]
            for each in stack["points"]
        ),
    )


def _field_sheet(document: Document, run: Json) -> None:
    sheet, log, found = run["sheet"] or {}, run["log"], run["results"] or {}
    verdict = outcome(run["valid"], "valid", "INVALID", "pending")
    document.heading(f"Run {run['number']}, {moment(run['start'])} to {clock(run['end'])}: {verdict}", new_page=True)
    if sheet:
        static = as_given(sheet.get("static_inh2o"))
        dial = " to ".join(number(sheet[key], 3) for key in ("meter_start_ft3", "meter_end_ft3"))
        document.facts(
            {
                "Barometric, static": f"{as_given(sheet['barometric_inhg'])} in. Hg, {static} in. H2O",
                "Nozzle, pitot": f"{as_given(sheet['nozzle_in'])} in., Cp {as_given(sheet['pitot_cp'])}",
                "Meter": f"Y {as_given(sheet['meter_y'])}, ΔH@ {as_given(sheet.get('dh_at_inh2o'))} in. H2O",
                "Meter volume": f"{dial} ft³, less {number(sheet['left_out_ft3'], 3)} ft³ turned in pauses",
                "O2 and CO2, dry": "; ".join(_gases(run)),
            }
        )
    isokinetic = {each["point"]: {"isokinetic_pct": each["isokinetic_pct"]} for each in found.get("points", ())}
    rows = [each | isokinetic.get(each["point"], {}) for each in log["points"]]
    keys = [key for key in _COLUMNS if any(row.get(key) is not None for row in rows)]
    document.table(
        ("Point", "Start", *(_COLUMNS[key][0] for key in keys)),
        (
            [
                row["point"],
                clock(row["start"]),
                *("*" * (key in row["typed"]) + number(row.get(key), _COLUMNS[key][1]) for key in keys),
            ]
            for row in rows
        ),
    )
    if found:
        means = (f"{label} {number(found[key], digits=5)} {unit}".strip() for key, label, unit in _MEANS)
        document.text(f"Means of the points: {', '.join(means)}.")
    if any(row["typed"] for row in rows):
        document.text("* Typed, and not read from the meter box.")
    document.table(("Time", "Check or pause", "Found"), sorted(_checks_and_pauses(log)))


def _gases(run: Json) -> Iterator[str]:
    for key in ("o2_pct", "co2_pct"):
        source = run["sources"][key]
        share = f", over {run['analyzers'][key]['share'] * 100:.0f} % of the run" if source == "analyzers" else ""
        yield f"{number(run['sheet'][key], 3)} % ({source}{share})"


def _analyzers(document: Document, dossier: Dossier, run: Json, sampled: Run) -> None:
    """The train's O2 and CO2 differ from the gas run's, and a reviewer will ask why."""
    names = [name for key in run["analyzers"] if (name := dossier.plan.measuring(GASES[key]))]
    rows = [
        [
            *(each.on_range, dossier.plan.analyte[name].basis, each.gas_run, len(each.readings)),
            *(number(pct, 3) for pct in (each.mean, each.correct(each.mean, Unshown()))),
        ]
        for name in names
        for each in portions(dossier.judge, name, sampled)
    ]
    if rows:
        document.caption(
            "The analyzers while both the train and a gas run sampled, corrected by that run's bias checks. "
            "A gas's rows are weighted by their readings, and a wet one is dried by the train's moisture."
        )
        document.table(("Analyzer", "Basis", "Gas run", "Readings", "Average, %", "Corrected, %"), rows)


def _checks_and_pauses(log: Json) -> Iterator[list[str]]:
    for each in log["checks"]:
        if each["type"] == "leak_check":
            what, found = "Train", f"{as_given(each['rate_cfm'])} cfm at {as_given(each['vacuum_inhg'])} in. Hg"
        else:
            held = f"at {as_given(each['pressure_inh2o'])} in. H2O for {as_given(each['held_s'])} s"
            what, found = "Pitot", f"steady {held}" if each["steady"] else Alert(f"NOT steady {held}")
        yield [moment(each["time"]), f"{what} leak check {_WHEN[each['when']]}", found]
    for each in log["pauses"]:
        left_out = f"until {clock(each['end'])}; {number(each['left_out_ft3'], 3)} ft³ left out"
        yield [moment(each["start"]), f"Pause: {each['why'].replace('-', ' ')}", left_out]
    for each in log["counter"]:
        details = ", ".join(f"{key} {value}" for key, value in each.items() if key != "time")
        yield [moment(each["time"]), "The volume counter broke", details]


def _recovery(document: Document, run: Json) -> None:
    sheet = run["sheet"] or {}
    document.table(
        ("Impinger", "Initial, g", "Final, g", "Gain, g"),
        (
            [
                count,
                *(
                    number(grams, 1)
                    for grams in (each["initial_g"], each["final_g"], each["final_g"] - each["initial_g"])
                ),
            ]
            for count, each in enumerate(sheet.get("impingers", ()), 1)
        ),
    )
    document.table(
        ("Fraction", "Half", "Container", "Tare, g", "Final, g", "Blank, mg", "Aliquot", "Net, mg", "Constant weight"),
        (
            [
                *(each["name"], each["half"], each["container"] or NOTHING),
                *(number(each["tare_g"], 5), number(each["final_g"], 5), number(each["blank_mg"], 2)),
                *(as_given(each["aliquot_fraction"]), number(each["net_mg"], 2)),
                outcome(each["constant_weight"], "yes", "NO", "not shown"),
            ]
            for each in (run["results"] or {}).get("catch", ())
        ),
    )
    document.table(
        ("Criterion", "Source", "Found", "Result"),
        ([each["name"], each["source"], each["detail"], outcome(each["passed"])] for each in run["criteria"]),
    )


def _meter_check(document: Document, check: Json) -> None:
    if check["runs"]:
        document.heading("Meter check (Method 5, 16.3)")
        row = [as_given(check["meter_y"]), check["runs"], number(check["yqa"]), number(check["change_pct"], 1)]
        document.table(
            ("Y", "Runs", "Mean Yqa", "Difference, %", "Y after the test", "Result"),
            [[*row, as_given(check["post_test_y"]), outcome(check["passed"], pending="needs three runs")]],
        )
