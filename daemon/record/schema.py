"""The journal's tables, as the newest migration leaves them."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Column, Connection, Float, Integer, LargeBinary, MetaData, Table, Text, inspect, text

from methods.schema import InputError

FILE_NAME = "journal.sqlite"
LOCK_NAME = "lock"
# Every migration, oldest first.
FORMATS = ("0001",)

_OF_THE_DISK = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)

metadata = MetaData()

# Frames and events share one sequence, which is the order of the chain.
frames = Table(
    "frames",
    metadata,
    Column("seq", Integer, primary_key=True, autoincrement=False),
    Column("time", Float, nullable=False, index=True),
    Column("layout", Integer, nullable=False),
    Column("readings", LargeBinary, nullable=False),
    Column("hash", LargeBinary, nullable=False),
)
events = Table(
    "events",
    metadata,
    Column("seq", Integer, primary_key=True, autoincrement=False),
    Column("time", Float, nullable=False),
    Column("type", Text, nullable=False, index=True),
    Column("test", Integer, index=True),
    Column("actor", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("hash", LargeBinary, nullable=False),
)
minutes = Table(
    "minutes",
    metadata,
    Column("time", Float, primary_key=True),
    Column("layout", Integer, primary_key=True),
    Column("readings", LargeBinary, nullable=False),
)


def stored_format(connection: Connection, path: Path) -> str | None:
    """None for an empty file. Refuses one that this version cannot read."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if "alembic_version" not in tables:
        raise InputError("is not a stackdaq record. Choose another data directory.", source=str(path))
    found = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if not str(found).isdigit():
        raise Damaged(path, "it does not say which format it has")
    if found not in FORMATS:
        detail = f"has format {found}, from a newer stackdaq; this one reads up to {FORMATS[-1]}. Upgrade stackdaq."
        raise InputError(detail, source=str(path))
    return str(found)


class Damaged(InputError):
    def __init__(self, path: Path, cause: object) -> None:
        cure = "Nothing was changed. Keep the directory as it is, and record into a new one or restore a backup."
        super().__init__(f"cannot be opened: {cause}. {cure}", source=str(path))


def unreadable(path: Path, error: Exception) -> InputError:
    """Tells a damaged record from a sound one on a disk that is full, failing or forbidden."""
    cause = getattr(error, "orig", error)
    if getattr(cause, "sqlite_errorcode", 0) & 0xFF not in _OF_THE_DISK:
        return Damaged(path, cause)
    cure = "Check that its disk has room and is sound, and that you may write to its directory."
    return InputError(f"cannot be opened: {cause}. {cure}", source=str(path))


def read_only_uri(directory: Path) -> str:
    path = (directory / FILE_NAME).resolve()
    # On a disk that cannot be written to, SQLite has nowhere to put the index of a WAL that is not even there.
    frozen = not os.access(directory, os.W_OK) and not Path(f"{path}-wal").exists()
    return f"{path.as_uri()}?mode=ro{'&immutable=1' * frozen}"


def seal(directory: Path) -> None:
    """Makes one file of a copy that no daemon will add to. It then opens anywhere, and leaves nothing behind."""
    (directory / LOCK_NAME).unlink(missing_ok=True)
    with closing(sqlite3.connect(directory / FILE_NAME)) as db:
        db.execute("PRAGMA journal_mode=DELETE")


def migrate(connection: Connection) -> None:
    # Alembic is heavy, and a daemon seldom needs it.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "daemon.record:migrations")
    command.upgrade(config, "head")
