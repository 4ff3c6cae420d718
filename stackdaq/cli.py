"""The `stackdaq` command."""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from methods.schema import InputError
from stackdaq.commands import calc, commissioning, field, package, replay, simulation, upkeep

BAD_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for commands in (simulation, commissioning, field, replay, calc, package, upkeep):
    app.add_typer(commands.app)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"stackdaq {version('stackdaq')}")
        raise typer.Exit


@app.callback()
def _about(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Data acquisition and EPA Method 7E sequencing for a stack-testing trailer."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe may come with an encoding that has no − or √.
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        app()
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
