"""The command that works out a worksheet."""

from pathlib import Path
from typing import Annotated

import typer

from methods.schema import InputError
from stackdaq.commands.options import AsJson, print_json

app = typer.Typer()


@app.command()
def calc(
    sheet: Annotated[
        Path | None, typer.Argument(metavar="SHEET", help="A worksheet. Its `kind` selects the method.")
    ] = None,
    list_kinds: Annotated[bool, typer.Option("--list", help="Name every kind of worksheet.")] = False,
    example: Annotated[str | None, typer.Option(metavar="KIND", help="Print a sheet of this kind that runs.")] = None,
    as_json: AsJson = False,
) -> None:
    """Work out a worksheet."""
    from methods.worksheets.registry import calculate, describe, example_of, kinds, sheet_of
    from reports.sheet import read_sheet
    from stackdaq.worksheet_text import print_kinds, print_worksheet

    if (sheet is not None) + list_kinds + (example is not None) != 1:
        raise InputError("Give one of these: a SHEET to work out, --list for the kinds, or --example KIND.")
    if sheet is not None:
        left_out: list[str] = []
        tables = read_sheet(sheet, left_out.append)
        with InputError.about(sheet):
            worked = calculate(tables)
        worked["warnings"] = [*left_out, *worked["warnings"]]
        (print_json if as_json else print_worksheet)(worked)
    elif example is not None and as_json:
        print_json(describe(sheet_of(example))["example"])
    elif example is not None:
        print(example_of(sheet_of(example)), end="")
    elif as_json:
        print_json([describe(each) for each in kinds().values()])
    else:
        print_kinds()
