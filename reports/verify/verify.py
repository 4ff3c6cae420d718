"""Verifies whatever it is given: a data directory, a package, or a package's zip."""

import sqlite3
import zipfile
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy.exc import DBAPIError

from daemon.record import schema
from methods.schema import InputError
from reports.package import manifest
from reports.package.dossier import RECORD
from reports.verify.fault import Fault
from reports.verify.findings import Findings
from reports.verify.package import verify_package
from reports.verify.record import verify_record

# A month of 40 channels is about 3 GiB.
LARGEST_UNZIPPED_BYTES = 8 * 2**30
MOST_ZIPPED_FILES = 1000


def verify(path: Path, known_head: bytes | None = None) -> Findings:
    """Raises Fault for what differs, and InputError for what is not ours to check."""
    try:
        if path.is_file() and path.suffix.lower() == ".zip":
            with TemporaryDirectory(prefix="stackdaq-verify-") as scratch:
                return verify_package(_unzipped(path, Path(scratch)), known_head)
        if (path / manifest.FILE_NAME).is_file() or (path / RECORD / schema.FILE_NAME).is_file():
            return verify_package(path, known_head)
        if (path / schema.FILE_NAME).is_file():
            return verify_record(path, known_head)
    except schema.Damaged as error:
        raise Fault(str(error)) from None
    except (sqlite3.DatabaseError, DBAPIError) as error:
        raise Fault(f"The database is damaged: {getattr(error, 'orig', error)}.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check its permissions.", source=str(path)) from None
    detail = "is neither a data directory nor a package. Name the folder that holds journal.sqlite or manifest.json."
    raise InputError(detail, source=str(path))


def _unzipped(path: Path, folder: Path) -> Path:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if len(members) > MOST_ZIPPED_FILES or sum(each.file_size for each in members) > LARGEST_UNZIPPED_BYTES:
                limits = f"{MOST_ZIPPED_FILES} files or {LARGEST_UNZIPPED_BYTES // 2**30} GiB"
                raise InputError(f"holds more than {limits}. Unzip it, and name the folder.", source=str(path))
            archive.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise Fault(f"{path.name} cannot be unzipped: {error}.") from None
    # Someone who zips the folder puts it one level down.
    return next((found.parent for found in folder.glob(f"*/{manifest.FILE_NAME}")), folder)
