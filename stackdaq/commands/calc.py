"""The command that works out a worksheet."""

from pathlib import Path
from typing import Annotated, Any

import typer

from methods.schema import InputError, parse
from stackdaq.commands.options import AsJson, print_json

app = typer.Typer()


@app.command()
def calc(
    sheet: Annotated[
        Path | None, typer.Argument(metavar="SHEET", help="A worksheet. Its `kind` selects the method.")
    ] = None,
    list_kinds: Annotated[bool, typer.Option("--list", help="Name every kind of worksheet.")] = False,
    example: Annotated[str | None, typer.Option(metavar="KIND", help="Print a sheet of this kind that runs.")] = None,
    attach: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Attach it to a test here. While the daemon runs, give its rack file."),
    ] = None,
    test: Annotated[int | None, typer.Option(metavar="ID", help="Which test; the latest by default.")] = None,
    title: Annotated[
        str | None, typer.Option(help="Its title there; the file's name by default. It supersedes any of that title.")
    ] = None,
    confidential: Annotated[bool, typer.Option("--confidential", help="Leave it out of a public copy.")] = False,
    as_json: AsJson = False,
) -> None:
    """Work out a worksheet."""
    from methods.worksheets.registry import calculate, describe, example_of, kinds, sheet_of
    from reports.reading.sheet import read_sheet
    from stackdaq.worksheets.text import print_kinds, print_worksheet

    if (sheet is not None) + list_kinds + (example is not None) != 1:
        raise InputError("Give one of these: a SHEET to work out, --list for the kinds, or --example KIND.")
    if attach and sheet is None:
        raise InputError("--attach needs a SHEET to attach.")
    if not attach and (test is not None or title is not None or confidential):
        raise InputError("--test, --title and --confidential go with --attach DIR.")
    if sheet is not None:
        left_out: list[str] = []
        tables = read_sheet(sheet, left_out.append)
        with InputError.about(sheet):
            worked = calculate(tables)
        worked["warnings"] = [*left_out, *worked["warnings"]]
        keys = {"title": sheet.stem[:64] if title is None else title, "sheet": tables, "confidential": confidential}
        receipt = _attach(keys, attach, test) if attach else None
        (print_json if as_json else print_worksheet)(worked)
        if receipt:
            typer.echo(receipt, err=True)
    elif example is not None and as_json:
        print_json(describe(sheet_of(example))["example"])
    elif example is not None:
        print(example_of(sheet_of(example)), end="")
    elif as_json:
        print_json([describe(each) for each in kinds().values()])
    else:
        print_kinds()


def _attach(keys: dict[str, Any], place: Path, test_id: int | None) -> str:
    from pydantic_core import to_jsonable_python

    from calibration.worksheet import Worksheet
    from stackdaq.worksheets.attach import attach

    event = parse(Worksheet, to_jsonable_python(keys))
    # As the record will hold it, with its dates as text.
    event.require_computable()
    return f"Attached to test {attach(event, place, test_id)} as {event.title!r}."
