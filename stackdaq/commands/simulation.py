"""Commands that need no hardware."""

from pathlib import Path
from typing import Annotated

import typer

from methods.schema import InputError, Mistake, suggest
from simulators.scenarios import SCENARIOS
from stackdaq.commands.options import AsJson

app = typer.Typer()


def _known_scenario(name: str) -> str:
    if name not in SCENARIOS:
        raise InputError(Mistake("--scenario", f"{name!r} is not known. {suggest(name, SCENARIOS)}"))
    return name


Scenario = Annotated[str, typer.Option(callback=_known_scenario, help=f"One of: {', '.join(SCENARIOS)}.")]


@app.command()
def demo(
    speed: Annotated[
        float | None,
        typer.Option(min=0.1, help="Simulated seconds to a real one. By default 10; headless, as fast as it goes."),
    ] = None,
    headless: Annotated[bool, typer.Option("--headless", help="Run a whole test, print its results and exit.")] = False,
    data: Annotated[Path | None, typer.Option(help="Keep the record here. By default it is thrown away.")] = None,
    scenario: Scenario = "clean",
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="By default 8470, or any free port.")] = None,
    as_json: AsJson = False,
) -> None:
    """Run a simulated trailer, the daemon and the dashboard in one."""
    from stackdaq import demo
    from stackdaq.process import run_until_stopped

    if headless:
        run_until_stopped(demo.headless(scenario, speed, data, as_json))
    else:
        run_until_stopped(demo.interactive(scenario, speed or 10, data, port))


@app.command()
def simulate(
    folder: Annotated[Path, typer.Option(help="Where to write rack.toml and plan.toml.")] = Path("simulated"),
    scenario: Scenario = "clean",
) -> None:
    """Run the simulated trailer alone, on real ports, for `stackdaq run` or any other program."""
    from stackdaq.process import run_until_stopped
    from stackdaq.simulation import simulate

    run_until_stopped(simulate(folder, scenario))
