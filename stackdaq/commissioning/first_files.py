"""A rack file and a plan to start from."""

from importlib.resources import files
from pathlib import Path

from daemon.files import write_new
from methods.schema import InputError
from stackdaq.tables import say

RACK, PLAN = "rack.toml", "plan.toml"


def write_first_files(folder: Path) -> None:
    """Writes whichever is missing: a trailer keeps its rack file, and needs a plan for each job."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        missing = [name for name in (RACK, PLAN) if not (folder / name).exists()]
    except OSError as error:
        raise InputError(f"cannot be used: {error.strerror}. Give another folder.", source=str(folder)) from None
    if not missing:
        raise InputError(f"has a {RACK} and a {PLAN}, which are left alone. Give another folder.", source=str(folder))
    for name in RACK, PLAN:
        if name in missing:
            write_new(folder / name, files(__package__).joinpath("templates", name).read_text("utf-8"))
        say(f"Wrote {folder / name}." if name in missing else f"Left {folder / name} as it is.")
    say(f"Edit them, then check them with: stackdaq probe {folder / RACK} --plan {folder / PLAN}")
