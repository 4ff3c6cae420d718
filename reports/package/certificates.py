"""The gas certificates that go into a package (7E 10.0)."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from daemon.record.certificates import ATTACHED, FOLDER, LARGEST_BYTES, keep, prefix
from methods.schema import InputError
from reports.package.dossier import Dossier


def gather(dossier: Dossier, data: Path, more: Iterable[tuple[str, Path]]) -> None:
    """Those attached to the test, and `more` by cylinder."""
    for name in attached(dossier):
        # A package keeps them beside its record, and not in it.
        for path in (data / FOLDER / name, data.parent / FOLDER / name):
            if path.is_file():
                (dossier.folder / FOLDER).mkdir(exist_ok=True)
                shutil.copyfile(path, dossier.folder / FOLDER / name)
    for cylinder, path in more:
        with InputError.about(path):
            try:
                with path.open("rb") as file:
                    content = file.read(LARGEST_BYTES + 1)
            except OSError as error:
                raise InputError(f"cannot be read: {error.strerror}. Check its name.") from None
            keep(dossier.folder, dossier.plan, cylinder, content)


def attached(dossier: Dossier) -> dict[str, str]:
    """The hash of each file that the record names."""
    return {Path(each.body["file"]).name: each.body["sha256"] for each in dossier.entries if each.type == ATTACHED}


def of_cylinder(dossier: Dossier, cylinder: str) -> list[Path]:
    return sorted((dossier.folder / FOLDER).glob(f"{prefix(dossier.plan, cylinder)}*"))
