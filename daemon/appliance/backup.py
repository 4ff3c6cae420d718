"""Copies a data directory while the daemon goes on writing to it."""

import os
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from daemon.record import certificates, schema
from daemon.record.reader import Reader
from methods.schema import InputError

Checked = TypeVar("Checked")


def unverified(target: Path) -> Path:
    """Where the copy is until it has been verified."""
    return target.with_name(f"{target.name}.unverified")


def back_up(data: Path, target: Path, verify: Callable[[Path], Checked]) -> Checked:
    """The journal and the certificates, and nothing else: no token, and no pairing code.

    A copy that `verify` rejects stays where it is, since even a damaged record may be the only one.
    """
    if target.resolve().is_relative_to(data.resolve()):
        raise InputError("is inside the data directory. Name a folder on another disk.", source=str(target))
    if os.path.lexists(target):
        raise _taken(target)
    copy = unverified(target)
    try:
        with Reader(data):
            copy.mkdir()
    except FileExistsError:
        raise _taken(copy) from None
    except OSError as error:
        cure = "Is the disk mounted, and may you read the data directory and write here?"
        raise InputError(f"{error.strerror}. {cure}", source=str(error.filename)) from None
    try:
        _copy(data, copy)
    except BaseException as error:
        shutil.rmtree(copy, ignore_errors=True)
        if isinstance(error, OSError | sqlite3.Error):
            cure = "Nothing was kept. Check the room on that disk, and the record with `stackdaq verify`."
            raise InputError(f"cannot be written: {error}. {cure}", source=str(target)) from None
        raise
    checked = verify(copy)
    try:
        # This fails on a file, or a folder with anything in it.
        copy.rename(target)
        _sync(target.parent)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}. The copy is {copy}.", source=str(target)) from None
    return checked


def _copy(data: Path, copy: Path) -> None:
    with (
        closing(sqlite3.connect(schema.read_only_uri(data), uri=True)) as source,
        closing(sqlite3.connect(copy / schema.FILE_NAME)) as journal,
    ):
        # In one step, and so of one moment. A reader of a WAL holds up no writer.
        source.backup(journal)
    schema.seal(copy)
    # Afterwards, since a certificate is on disk before the event that names it.
    (copy / certificates.FOLDER).mkdir()
    for path in (data / certificates.FOLDER).glob("*"):
        if path.is_file() and path.suffix != ".partial":
            shutil.copyfile(path, copy / certificates.FOLDER / path.name)
    for path in [*copy.rglob("*"), copy]:
        _sync(path)


def _sync(path: Path) -> None:
    handle = os.open(path, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def _taken(path: Path) -> InputError:
    return InputError("is there already, and is left alone. Name a new folder.", source=str(path))
