"""Results as tables for a terminal."""

from collections.abc import Iterable, Iterator
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from calibration.figures import FIGURE_NAMES
from methods.rounding import fixed, significant
from methods.schema import Mistake
from reports import rata_tables, train_tables
from reports.worksheet_tables import standing

Json = dict[str, Any]

_VERDICTS = {True: "valid", False: "INVALID", None: "pending"}


def say(text: str) -> None:
    Console(soft_wrap=True).print(_plain(text))


def print_table(title: str, headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    table = Table(title=_plain(title), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        # A number is never cut short to fit.
        table.add_column(_plain(heading), overflow="fold")
    for row in rows:
        table.add_row(*map(_plain, row))
    if table.row_count:
        console = Console()
        Console(width=console.width if console.is_terminal else 160).print(table)


def number(value: float | None, places: int | None = None) -> str:
    return "–" if value is None else significant(value) if places is None else fixed(value, places)


def print_results(results: Json) -> None:
    if results["source"] != "measured":
        say(f"{results['source'].upper()} DATA\n")
    if results["analytes"]:
        _print_gas_runs(results)
    for name, train in results["trains"].items():
        print_table(f"Train {name}", train_tables.headings(train), train_tables.rows(train, results.get("true_train")))
        for remark in train_tables.remarks(name, train):
            say(remark)
    for name, rata in results["rata"].items():
        _print_rata(name, rata)
    _print_worksheets(results["worksheets"])
    for warning in results["warnings"]:
        say(f"Warning: {warning}")
    if "autopilot" in results:
        say(f"Autopilot: {results['autopilot']}.")


def _print_gas_runs(results: Json) -> None:
    print_table(
        "Calibration error, % of span",
        ("Analyte", "Span", "Low", "Mid", "High", "Response, s", "Converter, %"),
        (
            (
                name,
                f"{each['span']:g} {each['unit']}",
                *(number(error, 2) for error in each["calibration_error_pct"].values()),
                number(each["response_time_s"], 0),
                number(each["converter_pct"], 1),
            )
            for name, each in results["analytes"].items()
        ),
    )
    say(f"Points required in each run: {results['stratification']['points_required']}\n")
    truth = results.get("true_stack")
    print_table(
        "Runs. Bias and drift are low / upscale, in % of span",
        (
            "Run",
            "Analyte",
            "Average",
            "Bias before",
            "Bias after",
            "Drift",
            "Corrected",
            *["True"] * bool(truth),
            "Verdict",
        ),
        _run_rows(results["runs"], truth),
    )
    print_table(
        "Mean of the valid runs", ("Analyte", "Figure", "Runs", "Mean", "Limit", ""), _mean_rows(results["mean"])
    )
    for run in results["runs"]:
        for detail in dict.fromkeys(
            each["detail"] for verdict in run["analytes"].values() for each in verdict["reasons"]
        ):
            say(f"Run {run['number']} is invalid. {detail}")


def _print_rata(name: str, rata: Json) -> None:
    print_table(f"RATA of {rata_tables.title(name, rata)}", rata_tables.RUN_HEADINGS, rata_tables.run_rows(rata))
    for remark in (*rata_tables.run_remarks(rata), *rata["warnings"], f"{name}: {rata_tables.summary(rata)}\n"):
        say(remark)
    print_table(f"{name}: runs that could be dropped", rata_tables.CHOICE_HEADINGS, rata_tables.choice_rows(rata))


def _print_worksheets(attached: list[Json]) -> None:
    rows = ((each["number"], each["title"], each["inputs"].get("kind", "–"), standing(each)) for each in attached)
    print_table("Worksheets", ("No.", "Title", "Kind", "Standing"), rows)
    for each in (each for each in attached if not each["superseded_by"]):
        worked = each["results"] or {"criteria": [], "warnings": []}
        failures = (f"{one['name']} fails: {one['detail']}" for one in worked["criteria"] if not one["passed"])
        mistakes = (str(Mistake(**one)) for one in each["mistakes"])
        for remark in (*mistakes, *failures, *worked["warnings"]):
            say(f"Worksheet {each['number']}. {remark}")


def _run_rows(runs: list[Json], truth: Json | None) -> Iterator[list[object]]:
    for run in runs:
        for name, each in run["analytes"].items():
            checks = (each[key].values() for key in ("bias_pre_pct", "bias_post_pct", "drift_pct"))
            pairs = [" / ".join(number(pct, 2) for pct in pair) for pair in checks]
            true = [number(truth.get(str(run["number"]), {}).get(name))] if truth else []
            remarks = each["broken"] or each["awaiting"] or ["drift failed"] * (each["drift_passed"] is False)
            verdict = _VERDICTS[each["valid"]] + (f": {', '.join(remarks)}" if remarks else "")
            yield [run["number"], name, number(each["average"]), *pairs, number(each["corrected"]), *true, verdict]


def _mean_rows(means: Json) -> Iterator[list[object]]:
    for name, mean in means.items():
        for key, figure in mean["figures"].items():
            verdict = {True: "within", False: "OVER", None: f"needs {figure['lacks']}" if figure["lacks"] else ""}
            limit = "" if figure["limit"] is None else f"{figure['limit']:g}"
            runs = ", ".join(map(str, figure["runs"]))
            yield [name, FIGURE_NAMES[key], runs, number(figure["value"]), limit, verdict[figure["within_limit"]]]


def _plain(cell: object) -> Text:
    """Users' text is neither markup nor an escape sequence."""
    return Text(
        "".join(char if char.isprintable() or char == "\n" else "\N{REPLACEMENT CHARACTER}" for char in str(cell))
    )
