"""The one connection that writes the record."""

import fcntl
import os
import sqlite3
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Connection, Table, create_engine, event, func, insert, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import NullPool

from daemon.record import chain, schema
from daemon.record.entries import Entry, Frame, Minute
from daemon.record.soundness import require_sound
from methods.schema import InputError

Item = Frame | Minute | Entry

_INSERTS = {table: insert(table) for table in (schema.frames, schema.events, schema.minutes)}
# The WAL grows for as long as a reader, such as a backup, holds it. Afterwards it is cut back to this.
_WAL_BYTES = 8 * 2**20


class DiskError(Exception):
    """Nothing of the batch was written, and it may be tried again."""


class Journal:
    def __init__(self, directory: Path) -> None:
        self.path = directory / schema.FILE_NAME
        self.seq, self.head = 0, chain.START
        self._test_heads: dict[int, bytes] = {}
        with ExitStack() as opened:
            self._lock(directory, opened)
            require_sound(directory)
            engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)
            # sqlite3 would leave a migration's DDL outside the transaction.
            event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN IMMEDIATE"))
            try:
                self._connection = opened.enter_context(engine.connect())
                self._prepare()
            except (DBAPIError, sqlite3.Error) as error:
                raise schema.unreadable(self.path, error) from None
            self._file = self.path.stat()
            self._opened = opened.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def append(self, items: Iterable[Item]) -> None:
        """All or nothing, and synced to disk before it returns."""
        self._require_in_place()
        seq, head, test_heads = self.seq, self.head, dict[int, bytes]()
        rows: dict[Table, list[dict[str, Any]]] = {table: [] for table in _INSERTS}
        for item in items:
            if isinstance(item, Minute):
                rows[schema.minutes].append({"time": item.time, "layout": item.layout.id, "readings": item.pack()})
                continue
            seq += 1
            row: dict[str, Any]
            if isinstance(item, Frame):
                table, row = schema.frames, {"layout": item.layout.id, "readings": item.pack()}
                head = chain.frame_link(head, seq, item.time, item.layout.digest, row["readings"])
            else:
                body = chain.compact(item.body)
                table, row = schema.events, {"type": item.type, "test": item.test, "actor": item.by, "body": body}
                test_head = test_heads.get(item.test or 0) or self._test_heads.get(item.test or 0, chain.START)
                digest = chain.event_digest(item.type, item.by, body)
                head = chain.event_link(head, seq, item.time, item.test, test_head, digest)
                test_heads |= {item.test: head} if item.test else {}
            rows[table].append(row | {"seq": seq, "time": item.time, "hash": head})
        try:
            with self._connection.begin():
                for table, batch in rows.items():
                    if batch:
                        self._connection.execute(_INSERTS[table], batch)
        except DBAPIError as error:
            # A commit that fails can leave SQLite's own transaction open.
            with suppress(sqlite3.Error):
                self._sqlite.rollback()
            raise DiskError(str(error.orig)) from error
        self.seq, self.head = seq, head
        self._test_heads |= test_heads

    def _require_in_place(self) -> None:
        """Writes to a deleted file succeed, and are gone when it is closed."""
        with suppress(OSError):
            if os.path.samestat(self._file, self.path.stat()):
                return
        raise DiskError(f"{self.path.name} has been moved or deleted, or its disk is gone")

    @staticmethod
    def _lock(directory: Path, opened: ExitStack) -> None:
        try:
            directory.mkdir(parents=True, exist_ok=True)
            fcntl.flock(opened.enter_context((directory / schema.LOCK_NAME).open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The directory too, since people delete lock files.
            opened.callback(os.close, folder := os.open(directory, os.O_RDONLY))
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            detail = "another stackdaq is writing here. Stop it first, or choose another data directory."
            raise InputError(detail, source=str(directory)) from None
        except OSError as error:
            detail = f"cannot hold the record: {error.strerror}. Choose a data directory that you may write to."
            raise InputError(detail, source=str(directory)) from None

    def _connect(self) -> sqlite3.Connection:
        self._sqlite = sqlite3.connect(self.path, isolation_level=None, check_same_thread=False)
        # NORMAL would lose the last commits when the generator stops.
        self._sqlite.execute("PRAGMA synchronous=FULL")
        self._sqlite.execute(f"PRAGMA journal_size_limit={_WAL_BYTES}")
        return self._sqlite

    def _prepare(self) -> None:
        with self._connection.begin() as look:
            found = schema.stored_format(self._connection, self.path)
            look.rollback()
        self._sqlite.execute("PRAGMA journal_mode=WAL")
        with self._connection.begin():
            if found != schema.FORMATS[-1]:
                schema.migrate(self._connection)
            self.seq, self.head = chain_head(self._connection)
            events = schema.events.c
            latest = select(func.max(events.seq)).where(events.test.is_not(None)).group_by(events.test)
            heads = self._connection.execute(select(events.test, events.hash).where(events.seq.in_(latest)))
            self._test_heads = {row.test: row.hash for row in heads}


def chain_head(connection: Connection) -> tuple[int, bytes]:
    head = (0, chain.START)
    for table in (schema.frames, schema.events):
        if last := connection.execute(select(table.c.seq, table.c.hash).order_by(table.c.seq.desc()).limit(1)).first():
            head = max(head, (last.seq, last.hash))
    return head
