"""What several commands take."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

RackPath = Annotated[Path, typer.Argument(metavar="RACK", help="The rack file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print unrounded JSON in place of tables.")]


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
