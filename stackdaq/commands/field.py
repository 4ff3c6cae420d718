"""Commands for the trailer."""

from pathlib import Path
from typing import Annotated

import typer

from stackdaq.commands.options import RackPath

app = typer.Typer()


@app.command()
def run(rack: RackPath) -> None:
    """Poll the rack, record, and serve the dashboard."""
    from stackdaq.process import run_until_stopped, tune_for_service

    tune_for_service()
    from daemon.rack import read_rack
    from stackdaq.service import serve_rack

    run_until_stopped(serve_rack(read_rack(rack)))


@app.command()
def pair(
    rack: RackPath = Path("rack.toml"),
    observer: Annotated[bool, typer.Option("--observer", help="Let the device look, and change nothing.")] = False,
) -> None:
    """Print a QR code that pairs one tablet."""
    from daemon.rack import read_rack
    from stackdaq.pairing import pair

    pair(read_rack(rack), "observer" if observer else "operator")
