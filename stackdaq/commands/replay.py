"""The command that judges another system's log."""

from pathlib import Path
from typing import Annotated

import typer

from methods.schema import InputError
from stackdaq.commands.options import AsJson, print_json

app = typer.Typer()


@app.command()
def replay(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="Times, readings and events, from any data system.")],
    plan: Annotated[Path, typer.Option(help="The test plan.")],
    as_json: AsJson = False,
    data: Annotated[Path | None, typer.Option(help="Also store it here, as an imported test.")] = None,
) -> None:
    """Judge a log by Method 7E."""
    from calibration.plan_check import read_plan
    from daemon.files import read_toml
    from reports import replay
    from reports.log import read_log
    from stackdaq.tables import print_results

    tables = read_toml(plan)
    with InputError.about(plan):
        checked = read_plan(tables)
    rows = read_log(log, checked)
    test = replay.store(rows, checked, data) if data else replay.replay(rows, checked)
    (print_json if as_json else print_results)(test.results())
