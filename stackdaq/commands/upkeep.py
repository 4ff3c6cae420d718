"""Commands that look after a field PC."""

from pathlib import Path
from typing import Annotated

import typer

from stackdaq.commands.options import RackPath

app = typer.Typer()

FOUND_A_FAULT = 1


@app.command()
def backup(
    data: Annotated[Path, typer.Argument(metavar="DIR", help="A data directory. The daemon may be running.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="A new folder.")],
) -> None:
    """Copy the record and its certificates, and verify the copy."""
    from daemon.appliance.backup import back_up, unverified
    from reports.verify.fault import Fault
    from reports.verify.verify import verify
    from stackdaq.tables import say

    try:
        findings = back_up(data, output, verify)
    except Fault as fault:
        say(f"FAULT: {fault}\nThe copy is kept as {unverified(output)}. Run `stackdaq verify` on {data} too.")
        raise typer.Exit(FOUND_A_FAULT) from None
    say(f"{output} is a verified copy. Its head is entry {findings.head_entry}: {findings.head}")


@app.command()
def close_gas(rack: RackPath) -> None:
    """Shut every valve and read it back, when no daemon is running."""
    import asyncio
    import logging

    from daemon.appliance import close_gas, logs
    from daemon.gas.manifold import ValveError
    from daemon.rack import read_rack

    logs.start_logging()
    try:
        asyncio.run(close_gas.close_gas(read_rack(rack)))
    except ValveError as error:
        logging.critical("%s. Gas may be flowing: shut the cylinders by hand.", str(error).rstrip("."))
        raise typer.Exit(FOUND_A_FAULT) from None
