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
_AGAINST_LIMIT = {True: ", within", False: ", OVER", None: ""}
_VERDICTS = {True: "valid", False: "INVALID", None: "pending"}


def headings(train: Json) -> list[str]:
    return ["", "", *(f"Run {run['number']}" for run in train["runs"]), "Mean", "Limit"]


def shown_figures(train: Json) -> Iterator[tuple[str, str, str]]:
    """The key, name and unit of each figure that has a limit, or a value that says something new."""
    found, metric = [run["results"] or {} for run in train["runs"]], train["units"] == "metric"
    one_half = all(each.get("back_mg") is None for each in found)
    for key, (name, unit) in (_FIELD_ROWS | _CATCH_ROWS).items():
        repeated = (one_half and key.startswith("total")) or (metric and key.endswith("mg_dscm"))
        if key in train["mean"]["limits"] or not (repeated or all(each.get(key) is None for each in found)):
            converted = metric_of(key) if metric else None
            yield key, name, " ".join([converted[1].unit, *unit.split()[1:]]) if converted else unit


def shown_value(train: Json, key: str, value: float | None) -> float | None:
    converted = metric_of(key) if train["units"] == "metric" else None
    return converted[1].convert(value) if converted and value is not None else value


def rows(train: Json, truth: Json | None = None) -> Iterator[list[str]]:
    """`truth` has, by run, what the simulator knows to be so."""
    runs, mean = train["runs"], train["mean"]
    for key, name, unit in shown_figures(train):
        cells = _cells(train, key, [*((run["results"] or {}).get(key) for run in runs), mean["results"].get(key)])
        held = ""
        if limit := mean["limits"].get(key):
            held = _cells(train, key, [limit["limit"]])[0] + _AGAINST_LIMIT[limit["within_limit"]]
        yield [name, unit, *cells, held]
        if truth and key in ("isokinetic_pct", "flow_dscfm", "front_mg_dscm"):
            true = [truth.get(str(run["number"]), {}).get(key) for run in runs]
            yield ["  true", unit, *_cells(train, key, true), "", ""]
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


def _cells(train: Json, key: str, values: list[float | None]) -> list[str]:
    shown = (shown_value(train, key, value) for value in values)
    return ["–" if value is None else significant(value) for value in shown]
