"""Commands for setting up a rack."""

import typer

app = typer.Typer()
