"""A train's results as the rows of a table, in the units of its plan."""

from collections.abc import Iterator
from typing import Any

from methods.isokinetic.run.emissions import FIGURES, PARTS
from methods.isokinetic.run.metric import metric_of
from methods.rounding import significant

Json = dict[str, Any]

_FIELD_ROWS = {
    "minutes": ("Sampling time", "min"),
    "vm_std_dscf": ("Sample volume", "dscf"),
    "stack_f": ("Stack temperature", "°F"),
    "moisture_pct": ("Moisture", "%"),
    "o2_pct": ("O2", "%"),
    "co2_pct": ("CO2", "%"),
    "excess_air_pct": ("Excess air", "%"),
    "velocity_fps": ("Velocity", "ft/s"),
    "flow_acfm": ("Actual flow", "acfm"),
    "flow_dscfm": ("Dry standard flow", "dscfm"),
    "isokinetic_pct": ("Isokinetic", "%"),
    "yqa": ("Yqa", ""),
}
_CATCH_ROWS = {f"{part}_{figure}": (name, unit) for part, name in PARTS.items() for figure, unit in FIGURES.items()}
_VERDICTS = {True: "valid", False: "INVALID", None: "pending"}


def headings(train: Json) -> list[str]:
    return ["", "", *(f"Run {run['number']}" for run in train["runs"]), "Mean", "Limit"]


def rows(train: Json, truth: Json | None = None) -> Iterator[list[str]]:
    """`truth` has, by run, what the simulator knows to be so."""
    runs, mean, metric = train["runs"], train["mean"], train["units"] == "metric"
    found = [run["results"] or {} for run in runs]
    one_half = all(each.get("back_mg") is None for each in found)
    for key, (name, unit) in (_FIELD_ROWS | _CATCH_ROWS).items():
        limit = mean["limits"].get(key)
        repeated = (one_half and key.startswith("total")) or (metric and key.endswith("mg_dscm"))
        if not limit and (repeated or all(each.get(key) is None for each in found)):
            continue
        values = [*(each.get(key) for each in found), mean["results"].get(key), limit and limit["limit"]]
        cells, unit = _cells(key, values, unit, metric)
        cells[-1] = cells[-1] + {True: ", within", False: ", OVER", None: ""}[limit["within_limit"]] if limit else ""
        yield [name, unit, *cells]
        if truth and key in ("isokinetic_pct", "flow_dscfm", "front_mg_dscm"):
            true, _ = _cells(key, [truth.get(str(run["number"]), {}).get(key) for run in runs], unit, metric)
            yield ["  true", unit, *true, "", ""]
    if runs:
        yield ["Verdict", "", *(_VERDICTS[run["valid"]] for run in runs), "", ""]


def remarks(name: str, train: Json) -> Iterator[str]:
    for run in train["runs"]:
        about = f"{name} run {run['number']}"
        yield from (f"{about} is invalid. {reason['detail']}" for reason in run["reasons"])
        if run["valid"] is None:
            yield f"{about} is waiting for: {', '.join(run['awaiting'])}."
        if run["results"] and (estimated := [key for key, source in run["sources"].items() if source == "estimate"]):
            yield f"{about} rests on estimates of: {', '.join(_FIELD_ROWS[key][0] for key in estimated)}."
        yield from (f"Warning: {about}: {warning}" for warning in run["warnings"])
    yield from (f"Warning: {name}: {warning}" for warning in train["warnings"])


def _cells(key: str, values: list[float | None], unit: str, metric: bool) -> tuple[list[str], str]:
    if metric and (found := metric_of(key)):
        values = [None if value is None else found[1].convert(value) for value in values]
        unit = " ".join([found[1].unit, *unit.split()[1:]])
    return ["–" if value is None else significant(value) for value in values], unit
