"""The list of a package's files and their hashes, and what wrote them."""

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from daemon.clock import stamp
from reports.package.dossier import Dossier, Json

FILE_NAME = "manifest.json"
FORMAT = 1

_WRITERS = ("calibration", "daemon", "methods", "reports")
_LIBRARIES = ("numpy", "pydantic", "typst", "tzdata", "xlsxwriter")


def write_manifest(dossier: Dossier) -> None:
    manifest = describe(dossier) | {
        "written_by": {"version": version("stackdaq"), "build": build()},
        "sha256": {name: sha256(dossier.folder / name) for name in contents(dossier.folder)},
    }
    (dossier.folder / FILE_NAME).write_text(json.dumps(manifest, indent=2) + "\n")


def describe(dossier: Dossier) -> Json:
    """The part that follows from the record."""
    return {
        "format": FORMAT,
        "test": dossier.test.id,
        "opened": stamp(dossier.test.opening.time),
        "source": dossier.test.source,
        "head": dossier.head,
        "head_entry": dossier.head_seq,
        "public": dossier.public,
    }


def contents(folder: Path) -> Iterator[str]:
    names = (path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*")) if path.is_file())
    return (name for name in names if name != FILE_NAME)


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def build() -> str:
    """Tells apart installations that could word or lay out the same record differently."""
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for package in _WRITERS:
        for path in sorted(Path(str(files(package))).rglob("*")):
            if path.suffix in (".py", ".typ"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
