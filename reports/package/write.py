"""Writes a test's data package: whole, or not at all."""

import json
import shutil
import sqlite3
import zipfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy.exc import DBAPIError

from daemon.clock import stamp
from daemon.record.entries import Entry
from daemon.record.journal import DiskError
from daemon.record.reader import Reader
from daemon.record.recorded_test import OPENED
from methods.schema import InputError, Mistake
from reports.package import certificates, manifest
from reports.package.dossier import RECORD, Dossier
from reports.package.extract import extract
from reports.package.pdf.report import PDF, compose
from reports.package.public import redact
from reports.package.text_files import TEXT_FILES
from reports.package.workbook.workbook import WORKBOOK, workbook
from reports.verify.fault import Fault
from reports.verify.links import walk


def write_package(
    data: Path,
    test_id: int | None,
    target: Path,
    *,
    public: bool = False,
    withhold: Collection[str] = (),
    certificate_files: Collection[tuple[str, Path]] = (),
) -> dict[str, object]:
    """`target` is a folder, or a file ending in .zip. Gives the package's description, as its manifest has it."""
    data = data / RECORD if (data / manifest.FILE_NAME).is_file() else data
    opening = _chosen_test(data, test_id)
    test_id = opening.test or 0
    _require_room(target, opening)
    try:
        target.absolute().parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".stackdaq-", dir=target.absolute().parent) as scratch:
            folder, whole = Path(scratch, "package"), Path(scratch, "whole")
            extract(data, test_id, whole if public else folder / RECORD)
            walk(whole if public else folder / RECORD, test_id)
            if public:
                redact(whole, test_id, folder / RECORD, withhold)
            with Reader(folder / RECORD) as reader:
                dossier = Dossier(folder, reader)
                certificates.gather(dossier, data, certificate_files)
                _write_files(dossier)
                _move(folder, target)
                return manifest.describe(dossier)
    except Fault as fault:
        cure = "No package is made from a record that was changed. Restore it from a backup."
        raise InputError(f"{fault} {cure}", source=str(data)) from None
    except (OSError, sqlite3.Error, DBAPIError, DiskError) as error:
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        cure = f"Choose a place with room that you may write to, and run `stackdaq verify {data}`."
        raise InputError(f"cannot be written: {cause}. {cure}", source=str(target)) from None


def _write_files(dossier: Dossier) -> None:
    for name, lines in TEXT_FILES.items():
        with (dossier.folder / name).open("w", encoding="utf-8", newline="") as file:
            file.writelines(lines(dossier))
    (dossier.folder / WORKBOOK).write_bytes(workbook(dossier))
    (dossier.folder / PDF).write_bytes(compose(dossier)())
    manifest.write_manifest(dossier)


def _chosen_test(data: Path, test_id: int | None) -> Entry:
    with Reader(data) as reader:
        known = {entry.test or 0: entry for entry in reader.events(types=[OPENED])}
    if not known:
        raise InputError("holds no test. Open one from the tablet, or import a log with `replay`.", source=str(data))
    if test_id is not None and test_id not in known:
        raise InputError(Mistake("--test", f"there is no test {test_id}. Choose from {min(known)} to {max(known)}."))
    return known[test_id or max(known)]


def _require_room(target: Path, opening: Entry) -> None:
    """Only an untouched package of the same test is ever replaced."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return
    with suppress(OSError, ValueError, KeyError, TypeError):
        earlier = json.loads((target / manifest.FILE_NAME).read_text())
        hashes = {name: manifest.sha256(target / name) for name in manifest.contents(target)}
        if [earlier[key] for key in ("test", "opened", "sha256")] == [opening.test, stamp(opening.time), hashes]:
            return
    raise InputError("is in use, and is left as it is. Name a new folder or zip file.", source=str(target))


def _move(folder: Path, target: Path) -> None:
    if target.suffix.lower() == ".zip" and not target.is_dir():
        packed = folder.with_suffix(".zip")
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
            for name in [manifest.FILE_NAME, *manifest.contents(folder)]:
                archive.write(folder / name, name)
        packed.replace(target)
        return
    # Into the folder and not over it, since it may be where the user is standing.
    target.mkdir(exist_ok=True)
    for old in sorted(target.iterdir(), key=lambda path: path.name != manifest.FILE_NAME):
        shutil.move(old, folder.parent / f"old-{old.name}")
    for new in sorted(folder.iterdir(), key=lambda path: path.name == manifest.FILE_NAME):
        shutil.move(new, target / new.name)
