"""The command that works out a worksheet."""

from pathlib import Path
from typing import Annotated

import typer

from methods.schema import InputError
from stackdaq.commands.options import AsJson, print_json

app = typer.Typer()


@app.command()
def calc(
    sheet: Annotated[Path, typer.Argument(metavar="SHEET", help="A worksheet. Its `kind` selects the method.")],
    as_json: AsJson = False,
) -> None:
    """Work out a worksheet."""
    from daemon.files import read_toml
    from methods.worksheets.registry import calculate
    from stackdaq.tables import print_worksheet

    tables = read_toml(sheet)
    with InputError.about(sheet):
        worked = calculate(tables)
    (print_json if as_json else print_worksheet)(worked)
