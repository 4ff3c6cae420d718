"""A RATA's results in words and rows, for the terminal and the PDF alike."""

from collections.abc import Iterator
from typing import Any

from methods.rounding import fixed, significant

Json = dict[str, Any]

RUN_HEADINGS = ("Run", "Plant's clock", "Reference", "CEMS", "Difference", "RA so far, %", "CEMS value", "Status")
CHOICE_HEADINGS = ("Runs dropped", "RA, %", "Result", "")
_SETTINGS = {
    "clock_offset_s": "clock offset, s",
    "standard_time": "plant on standard time",
    "emission_standard": "emission standard",
    "velocity_fps": "velocity, ft/s",
    "take_default_baf": "default bias adjustment factor",
}
_NOTHING = "–"


def title(name: str, rata: Json) -> str:
    rule = "Part 75" if rata["rule"] == "part-75" else rata["rule"].upper()
    return f"{name} by {rule}, in {rata['terms']}"


def run_rows(rata: Json) -> Iterator[list[str]]:
    for run in rata["runs"]:
        times = f"{run['plant_start'][11:19]} to {(run['plant_end'] or '')[11:19] or 'now'}"
        figures = (_shown(run[key], places(rata)) for key in ("reference", "cems", "difference"))
        so_far = _shown(run["accuracy_so_far_pct"], 2)
        yield [str(run["run"]), times, *figures, so_far, run["source"] or _NOTHING, run["status"]]


def places(rata: Json) -> int:
    """The same for a whole column: five figures of its largest value."""
    largest = max((abs(run[key] or 0) for run in rata["runs"] for key in ("reference", "cems")), default=0)
    return min(len(significant(largest, 5).partition(".")[2]), 6)


def run_remarks(rata: Json) -> Iterator[str]:
    for run in rata["runs"]:
        if run["why"]:
            yield f"Run {run['run']} is not counted. {run['why'].rstrip('.')}."
        if others := [f"{_shown(each['value'], places(rata))} {each['source']}" for each in run["set_aside"]]:
            yield f"Run {run['run']} also has CEMS values that are not used: {', '.join(others)}."


def verdict(rata: Json) -> str:
    if rata["passed"] is None:
        return {True: "no verdict: within the limit so far", False: "no verdict: over the limit so far"}.get(
            rata["within_limit"], "no verdict"
        )
    earned = ["pass", rata["frequency"], rata["by_alternative_limit"] and "by the alternative limit"]
    return ", ".join(filter(None, earned)) if rata["passed"] else "FAIL"


def adjustment(rata: Json) -> str:
    """Only a passed RATA has a factor."""
    if rata["bias_test_passed"] is None:
        return ""
    outcome: str = ("passed" if rata["bias_test_passed"] else "failed") + " so far" * rata["provisional"]
    return outcome + (f", factor {_shown(rata['bias_adjustment_factor'], 3)}" if rata["passed"] else "")


def summary(rata: Json) -> str:
    accuracy, bias = _shown(rata["relative_accuracy_pct"], 2), adjustment(rata)
    return f"Relative accuracy {accuracy} % over {rata['runs_used']} runs; {verdict(rata)}." + (
        f" Bias test {bias}." if bias else ""
    )


def choice_rows(rata: Json) -> Iterator[list[str]]:
    for choice in rata["choices"]:
        dropped, accuracy = _written(choice["dropped"]), _shown(choice["relative_accuracy_pct"], 2)
        yield [dropped, accuracy, verdict(choice), "chosen" * (choice["dropped"] == rata["dropped"])]


def change_words(change: Json) -> str:
    what, new = _SETTINGS.get(change["what"], change["what"]), _written(change["new"])
    return f"{what}: {new}" if change["old"] is None else f"{what}: {_written(change['old'])}, changed to {new}"


def _shown(value: float | None, decimals: int) -> str:
    return _NOTHING if value is None else fixed(value, decimals)


def _written(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case list():
            return ", ".join(map(str, value)) or "none"
        case float():
            return f"{value:.10g}"
    return "none" if value is None else str(value)
