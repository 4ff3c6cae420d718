"""Looks a record over, read-only, before anything is added to it.

It has to be quick however long the record is, so it covers what a restart reads. `stackdaq verify` covers all.
"""

import sqlite3
import struct
from contextlib import closing
from pathlib import Path

from sqlalchemy import create_engine
from sqlalchemy.exc import DBAPIError

from daemon.record import chain, schema

# Every page of a file up to this size is checked. It is a day and a half of 40 channels.
WHOLLY_CHECKED_BYTES = 64 * 2**20
# This many of the latest frames, and of the latest events, are held against their hashes.
HASHED_ROWS = 3600

_PREVIOUS = """coalesce(
    (SELECT hash FROM frames WHERE seq = row.seq - 1), (SELECT hash FROM events WHERE seq = row.seq - 1), :start
)"""
_TEST_HEAD = (
    "coalesce((SELECT hash FROM events WHERE test = row.test AND seq < row.seq ORDER BY seq DESC LIMIT 1), :start)"
)
_LATEST = "AS row ORDER BY seq DESC LIMIT :rows"


def require_sound(directory: Path) -> None:
    """Raises InputError. A writer could not do the looking, since on closing it folds the WAL into the file."""
    path = directory / schema.FILE_NAME
    if not _size(path):
        # SQLite would take this for a new record, and delete the WAL.
        if _size(Path(f"{path}-wal")):
            raise schema.Damaged(path, "it is missing or empty, and its -wal file is not")
        return
    # Left by a death while the file was being made. Only a writer can roll it back.
    if _size(Path(f"{path}-journal")):
        return
    try:
        with closing(sqlite3.connect(schema.read_only_uri(directory), uri=True)) as db:
            with create_engine("sqlite://", creator=lambda: db).connect() as connection:
                if schema.stored_format(connection, path) is None:
                    return
            if flaw := _flawed_page(db, whole=_size(path) <= WHOLLY_CHECKED_BYTES) or _flawed_link(db):
                raise schema.Damaged(path, flaw)
    except (DBAPIError, sqlite3.Error, UnicodeError) as error:
        raise schema.unreadable(path, error) from None


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _flawed_page(db: sqlite3.Connection, *, whole: bool) -> str | None:
    verdict = db.execute(f"PRAGMA quick_check({1 if whole else 'events'})").fetchone()[0]
    return None if verdict == "ok" else f"its pages are damaged ({verdict.splitlines()[-1]})"


def _flawed_link(db: sqlite3.Connection) -> str | None:
    terms = {"start": chain.START, "rows": HASHED_ROWS}
    events = f"SELECT seq, time, hash, {_PREVIOUS}, test, {_TEST_HEAD}, type, actor, body FROM events {_LATEST}"
    frames = f"SELECT seq, time, hash, {_PREVIOUS}, layout, readings FROM frames {_LATEST}"
    layouts = "SELECT json_extract(body, '$.id'), body FROM events WHERE type = 'layout'"
    try:
        for seq, time, stored, previous, test, test_head, *content in db.execute(events, terms):
            if stored != chain.event_link(previous, seq, time, test, test_head, chain.event_digest(*content)):
                return f"entry {seq} does not match its hash"
        digests = {layout: chain.layout_digest(body) for layout, body in db.execute(layouts)}
        for seq, time, stored, previous, layout, readings in db.execute(frames, terms):
            if stored != chain.frame_link(previous, seq, time, digests[layout], readings):
                return f"entry {seq} does not match its hash"
    except (TypeError, KeyError, struct.error):
        return "one of its latest entries is damaged"
    return None
