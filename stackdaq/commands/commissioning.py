"""Commands for setting up a rack."""

from pathlib import Path
from typing import Annotated

import typer

from methods.schema import InputError
from stackdaq.commands.options import AsJson

FOUND_A_FAULT = 1

app = typer.Typer()


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where to write them.")] = Path()) -> None:
    """Write a commented rack file and plan to start from."""
    from stackdaq.commissioning.first_files import write_first_files

    write_first_files(folder)


@app.command()
def probe(
    rack: Annotated[Path | None, typer.Argument(metavar="[RACK]", help="The rack file.")] = None,
    as_json: AsJson = False,
    device: Annotated[str | None, typer.Option(metavar="NAME", help="Read only this device.")] = None,
    plan: Annotated[Path | None, typer.Option(help="Also check this plan against the rack.")] = None,
    trace: Annotated[Path | None, typer.Option(help="Write the bytes of one device to this new file.")] = None,
    polls: Annotated[int, typer.Option(min=1, max=1000, help="How many polls to trace.")] = 10,
    replay: Annotated[Path | None, typer.Option(help="Play a trace through its driver, and compare.")] = None,
    ports: Annotated[bool, typer.Option("--ports", help="List the serial ports by stable name.")] = False,
    models: Annotated[bool, typer.Option("--models", help="List the models and their readings.")] = False,
) -> None:
    """Read every channel once, and explain each that fails. No valve is switched."""
    from daemon.rack import read_rack
    from stackdaq.commissioning import listings, rack_check, tracing

    if sum(map(bool, (trace, replay, ports, models))) > 1:
        raise InputError("Give only one of --trace, --replay, --ports and --models.")
    all_well = True
    if ports:
        listings.list_ports(as_json)
    elif models:
        listings.list_models(read_rack(rack) if rack else None, as_json)
    elif replay:
        all_well = tracing.replay_trace(replay)
    elif rack is None:
        raise InputError("Name the rack file, as in `stackdaq probe rack.toml`. `stackdaq init` writes one.")
    else:
        loaded = read_rack(rack)
        if plan:
            rack_check.check_plan_file(plan, loaded)
        if trace:
            all_well = tracing.write_trace(loaded, device, trace, polls)
        else:
            all_well = rack_check.check_rack(loaded, device, as_json)
    if not all_well:
        raise typer.Exit(FOUND_A_FAULT)
