"""All that did not go to plan: failed checks, invalid runs, corrections, alarms and gaps."""

from collections.abc import Iterator, Sequence

import numpy as np

from daemon.record.entries import Entry, usable
from daemon.train.fold import PREFIX as TRAIN
from reports.package.dossier import Dossier
from reports.package.pdf.document import NOTHING, Document, clock, moment, number
from reports.package.pdf.sections import alternatives

# Past this the rest are counted, and can be found in seconds.csv.
MOST_GAPS_LISTED = 200

_RATA_CHANGES = {
    "cems_values": "A plant's value replaced",
    "plant_clock": "The plant's clock corrected",
    "correct_cems": "A CEMS's terms corrected",
    "drop_runs": "The runs to drop chosen",
}

Rows = Iterator[list[object]]


def section(document: Document, dossier: Dossier) -> None:
    document.section("Failures, corrections, alarms and gaps")
    gaps = sorted(_gaps(dossier))
    tables: dict[str, tuple[Sequence[str], Rows]] = {
        "Invalid runs": (("Run", "Rule", "Why"), _invalid_runs(dossier)),
        "Failed checks": (("Ended", "Of", "Check", "Cylinder", "Found"), _failed_checks(dossier)),
        "Corrections and adjustments": (("Time", "By", "What", "Reason"), _changes(dossier)),
        "Alarms": (("Raised", "Alarm", "Cleared", "Acknowledged by"), _alarms(dossier)),
        "Gaps in the readings": (
            ("From", "Seconds", "Of"),
            ([moment(dossier.stamp(start)), number(seconds, 0), of] for start, seconds, of in gaps[:MOST_GAPS_LISTED]),
        ),
        "Restarts and clock steps": (("Time", "What"), _restarts(dossier)),
        "Notes": (("Time", "By", "Note"), _notes(dossier)),
    }
    listed = {title: (headings, list(rows)) for title, (headings, rows) in tables.items()}
    if none := [title.lower() for title, (_, rows) in listed.items() if not rows]:
        document.text(f"None of these: {'; '.join(none)}.")
    for title, (headings, rows) in listed.items():
        if rows:
            document.heading(title)
            document.table(headings, rows)
    if more := gaps[MOST_GAPS_LISTED:]:
        document.text(
            f"There are {len(more)} more gaps, of up to {max(each[1] for each in more):.0f} s: see seconds.csv."
        )
    if warnings := dossier.results["warnings"]:
        document.heading("Warnings")
        for warning in warnings:
            document.text(warning)


def _invalid_runs(dossier: Dossier) -> Rows:
    for run in dossier.results["runs"]:
        reasons = (reason for each in run["analytes"].values() for reason in each["reasons"])
        for rule, why in dict.fromkeys((each["rule"], each["detail"].removesuffix(each["cure"])) for each in reasons):
            yield [run["number"], rule, why]
    for name, train in dossier.results["trains"].items():
        for run in train["runs"]:
            for each in run["reasons"]:
                yield [f"{name} {run['number']}", each["rule"], each["detail"].removesuffix(each["cure"])]


def _failed_checks(dossier: Dossier) -> Rows:
    found = []
    for name, analyte in dossier.results["analytes"].items():
        for key, kind in (("calibration_tests", "calibration error"), ("bias_checks", "bias")):
            responses = (each for check in analyte[key] for each in check["responses"].items())
            for level, each in responses:
                if not each["passed"]:
                    found.append((each, name, f"{level} {kind}", f"{number(each['error_pct'], 2)} % of span"))
        failed = (each for each in analyte["converter_tests"] if not each["passed"])
        found += [(each, name, "converter", f"{number(each['efficiency_pct'], 1)} %") for each in failed]
        found += [(each, name, each["path"], "never settled") for each in analyte["unsettled"]]
        found += alternatives.failures(name, analyte)
    for run in dossier.results["runs"]:
        by_range = (each.get("ranges", {name: each}) for name, each in run["analytes"].items())
        for name, each in (part for parts in by_range for part in parts.items()):
            if each["drift_passed"] is False:
                worst = number(max(filter(None, each["drift_pct"].values())), 2)
                found.append((run | {"cylinder": NOTHING}, name, f"drift of run {run['number']}", f"{worst} % of span"))
    for name, train in dossier.results["trains"].items():
        for run in train["runs"]:
            failed = (each for each in run["criteria"] if not each["passed"])
            found += [
                (run | {"cylinder": NOTHING}, name, each["name"], each["detail"]) for each in failed if run["end"]
            ]
    for each, name, check, value in sorted(found, key=lambda failure: failure[0]["end"]):
        yield [moment(each["end"]), name, check, each["cylinder"], value]


def _changes(dossier: Dossier) -> Rows:
    corrections = dossier.judge.logbook.corrections
    for entry in dossier.entries:
        when, body = [moment(dossier.stamp(entry.time)), entry.by], entry.body
        if entry.type == "adjust":
            yield [*when, f"{body['analyte']} analyzer adjusted", body["text"]]
        elif entry.type == "void_run":
            yield [*when, f"Run {body['run']} voided" if body["run"] else "Latest run voided", body["reason"]]
        elif entry.type == "correct_cylinder":
            made = (entry.time, body["cylinder"], body["reason"])
            for each in (each for each in corrections if (each.time, each.cylinder, each.reason) == made):
                old = "none" if each.old is None else each.old
                yield [*when, f"Cylinder {each.cylinder}, {each.key}: {old} corrected to {each.new}", each.reason]
        elif entry.type.startswith(TRAIN) and body.get("reason"):
            yield from ([*when, what, body["reason"]] for what in _train_changes(dossier, entry))
        elif entry.type in _RATA_CHANGES and (body.get("reason") or entry.type == "drop_runs"):
            yield [*when, f"{_RATA_CHANGES[entry.type]}: see the RATA's section", body["reason"]]


def _train_changes(dossier: Dossier, entry: Entry) -> list[str]:
    name, made = entry.body["train"], (entry.time, entry.body["reason"])
    found = (each for each in dossier.test.trains.by_name[name].corrections if (each.time, each.reason) == made)
    step = f"{name} run {entry.body.get('run', '(latest)')}: {entry.type.removeprefix(TRAIN).replace('_', ' ')}"
    return [f"{name} run {each.run}, {each.key}: {each.old} corrected to {each.new}" for each in found] or [step]


def _alarms(dossier: Dossier) -> Rows:
    later = {(each.type, each.body["id"]): each for each in dossier.entries if each.type.startswith("alarm_")}
    for entry in (each for each in dossier.entries if each.type == "alarm"):
        cleared, seen = (later.get((kind, entry.body["id"])) for kind in ("alarm_cleared", "alarm_acknowledged"))
        yield [
            *(moment(dossier.stamp(entry.time)), entry.body["text"]),
            clock(dossier.stamp(cleared.time)) if cleared else NOTHING,
            seen.by if seen else NOTHING,
        ]


def _gaps(dossier: Dossier) -> Iterator[tuple[float, float, str]]:
    """Start, length and subject, for the record as a whole and for each channel that a result rests on."""
    block, row_s = dossier.judged, dossier.row_s
    steps = np.diff(block.times)
    for row in np.flatnonzero(steps > 1.5 * row_s):
        yield block.times[row] + row_s, steps[row] - row_s, "all: nothing was recorded"
    together: dict[tuple[int, int], list[str]] = {}
    for channel, missing in zip(dossier.judged_channels, np.isnan(usable(block.values, block.flags)).T, strict=True):
        edges = np.flatnonzero(np.diff(missing, prepend=False, append=False))
        for first, end in edges.reshape(-1, 2).tolist():
            together.setdefault((first, end), []).append(channel)
    for (first, end), channels in together.items():
        yield block.times[first], block.times[end - 1] + row_s - block.times[first], ", ".join(channels)


def _restarts(dossier: Dossier) -> Rows:
    for entry in dossier.entries:
        if entry.type in ("started", "stopped"):
            yield [moment(dossier.stamp(entry.time)), f"The daemon {entry.type}."]
        elif entry.type == "clock":
            ahead = number(entry.body["wall_ahead_s"], 0)
            yield [moment(dossier.stamp(entry.time)), f"The PC's clock stepped, to {ahead} s from the record's."]


def _notes(dossier: Dossier) -> Rows:
    for entry in dossier.entries:
        if entry.type == "note":
            yield [moment(dossier.stamp(entry.time)), entry.by, entry.body["text"]]
