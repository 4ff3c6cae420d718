"""The command that judges another system's log."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from methods.schema import InputError, Mistake, parse
from stackdaq.commands.options import AsJson, print_json

if TYPE_CHECKING:
    from reports.tables.hints import Hints

app = typer.Typer()


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@app.command()
def replay(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="Times, readings and events: CSV, TSV or xlsx.")],
    plan: Annotated[Path, typer.Option(help="The test plan.")],
    as_json: AsJson = False,
    data: Annotated[Path | None, typer.Option(help="Also store it here, as an imported test.")] = None,
    events: Annotated[Path | None, typer.Option(help="A file of events: time, event, and who did it (by).")] = None,
    timezone: Annotated[str | None, _option("ZONE", "Of times with no offset: America/Chicago, or -06:00.")] = None,
    date_order: Annotated[str | None, _option("mdy|dmy|ymd", "How to read a date like 06/09/2026.")] = None,
    day: Annotated[str | None, _option("YYYY-MM-DD", "The date of the first row, if rows have only a time.")] = None,
    stamps: Annotated[str | None, _option("start|end", "Which end of its interval a row's time names.")] = None,
    decimal: Annotated[str | None, _option("point|comma", "The decimal mark.")] = None,
    column: Annotated[
        list[str] | None, _option("NAME=HEADING", "The column of a channel, time, date or event; #3 is the third.")
    ] = None,
    missing: Annotated[list[str] | None, _option("CODE", "A number or word that means no reading.")] = None,
    good_status: Annotated[list[str] | None, _option("CODE", "A status that marks a good reading.")] = None,
    tab: Annotated[str | None, _option("NAME", "The workbook's tab.")] = None,
) -> None:
    """Judge a log by Method 7E. --column, --missing and --good-status may be repeated."""
    from calibration.plan_check import read_plan
    from daemon.files import read_toml
    from reports import replay
    from reports.reading.log import read_log
    from stackdaq.tables import print_results

    hints = _hints(
        timezone=timezone,
        date_order=date_order,
        day=day,
        stamps=stamps,
        decimal=decimal,
        columns=dict(map(_pair, column or [])),
        missing=missing,
        good_status=good_status,
        tab=tab,
    )
    tables = read_toml(plan)
    with InputError.about(plan):
        checked = read_plan(tables)
    rows = read_log(log, checked, events_path=events, hints=hints)
    test = replay.store(rows, checked, data) if data else replay.replay(rows, checked)
    (print_json if as_json else print_results)(test.results())
    for warning in rows.warnings:
        print("Warning:", "".join(filter(str.isprintable, warning)), file=sys.stderr)


def _pair(text: str) -> tuple[str, str]:
    name, _, heading = text.partition("=")
    if not name.strip() or not heading.strip():
        raise InputError(Mistake("--column", f"{text[:80]!r} is not NAME=HEADING. Write it like 'NOx=Analyzer 1'."))
    return name, heading


def _hints(**flags: object) -> "Hints":
    from reports.tables.hints import Hints

    try:
        return parse(Hints, {key: value for key, value in flags.items() if value})
    except InputError as error:
        named = (Mistake("--" + each.key.split(".")[0].replace("_", "-"), each.detail) for each in error.mistakes)
        raise InputError(*named) from None
