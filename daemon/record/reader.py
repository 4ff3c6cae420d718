"""Reads the record, on read-only connections, from any thread or process."""

import json
import os
import sqlite3
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Self

import numpy as np
from sqlalchemy import ColumnElement, Table, create_engine, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import QueuePool

from daemon.record import schema
from daemon.record.entries import Entry, Flags, Floats, Frame, Layout
from daemon.record.journal import chain_head
from drivers.reading import Flag
from methods.schema import InputError

_ROWS_AT_A_TIME = 500


@dataclass(frozen=True)
class Block:
    """A row for each frame or minute, and a column for each channel asked for. Only minutes have counts."""

    times: Floats
    values: Floats
    flags: Flags
    counts: Flags


def read_only_uri(directory: Path) -> str:
    path = (directory / schema.FILE_NAME).resolve()
    # On a disk that cannot be written to, SQLite has nowhere to put the index of a WAL that is not even there.
    frozen = not os.access(directory, os.W_OK) and not Path(f"{path}-wal").exists()
    return f"{path.as_uri()}?mode=ro{'&immutable=1' * frozen}"


class Reader:
    def __init__(self, directory: Path) -> None:
        path = directory / schema.FILE_NAME
        if not path.is_file():
            raise InputError("holds no record. Name the data directory of a rack file.", source=str(directory))
        uri = read_only_uri(directory)
        self._engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(uri, uri=True, check_same_thread=False),
            poolclass=QueuePool,
            pool_size=2,
            max_overflow=-1,
        )
        try:
            with self._engine.connect() as connection:
                if schema.stored_format(connection, path) is None:
                    raise InputError("is empty. Run the daemon first.", source=str(path))
        except DBAPIError as error:
            raise schema.Damaged(path, error.orig) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()

    def head(self) -> tuple[int, bytes]:
        with self._engine.connect() as connection:
            return chain_head(connection)

    def events(
        self, *, types: Collection[str] = (), test: int | None = None, after: int = 0, limit: int | None = None
    ) -> list[Entry]:
        table = schema.events
        query = select(table).where(table.c.seq > after).order_by(table.c.seq).limit(limit)
        if types:
            query = query.where(table.c.type.in_(types))
        if test is not None:
            query = query.where(table.c.test == test)
        with self._engine.connect() as connection:
            rows = connection.execute(query).all()
        return [Entry(row.time, row.type, json.loads(row.body), row.test, row.actor, row.seq) for row in rows]

    def layouts(self, imported_test: int | None = None) -> dict[int, Layout]:
        """Those of the live record, or else of one imported test."""
        layouts = (Layout.from_json(entry.body) for entry in self.events(types=["layout"]))
        return {layout.id: layout for layout in layouts if layout.test == imported_test}

    def next_layout_id(self) -> int:
        return len(self.events(types=["layout"])) + 1

    def first_time(self, table: Table, imported_test: int | None = None) -> float | None:
        """Of the first frame or minute."""
        return self._time_at_end(table, table.c.time.asc(), imported_test)

    def last_time(self, table: Table, imported_test: int | None = None) -> float | None:
        return self._time_at_end(table, table.c.time.desc(), imported_test)

    def next_frame_time(self, since: float, imported_test: int | None = None) -> float | None:
        time = schema.frames.c.time
        return self._time_at_end(schema.frames, time.asc(), imported_test, time >= since)

    def frames_between(self, channels: Sequence[str], after: int, before: int, imported_test: int | None) -> Block:
        """By place in the chain."""
        seq = schema.frames.c.seq
        return self._block(schema.frames, channels, (seq > after) & (seq < before), seq, imported_test)

    def whole_frames(self, after: int, before: int, limit: int, imported_test: int | None) -> dict[int, Frame]:
        """By place in the chain, each with its own layout."""
        table, layouts = schema.frames.c, self.layouts(imported_test)
        query = select(schema.frames).where(table.seq > after, table.seq < before, table.layout.in_(layouts))
        with self._engine.connect() as connection:
            rows = connection.execute(query.order_by(table.seq).limit(limit)).all()
        return {row.seq: Frame.unpack(row.time, layouts[row.layout], row.readings) for row in rows}

    def frames(self, channels: Sequence[str], since: float, until: float, imported_test: int | None = None) -> Block:
        time = schema.frames.c.time
        return self._block(schema.frames, channels, (time >= since) & (time < until), time, imported_test)

    def minutes(self, channels: Sequence[str], since: float, until: float, imported_test: int | None = None) -> Block:
        time = schema.minutes.c.time
        return self._block(schema.minutes, channels, (time >= since) & (time < until), time, imported_test)

    def _time_at_end(
        self, table: Table, order: ColumnElement[Any], imported_test: int | None, *where: ColumnElement[bool]
    ) -> float | None:
        ours = table.c.layout.in_(self.layouts(imported_test))
        query = select(table.c.time).where(ours, *where).order_by(order).limit(1)
        with self._engine.connect() as connection:
            return connection.execute(query).scalar()

    def _block(
        self,
        table: Table,
        channels: Sequence[str],
        where: ColumnElement[bool],
        order: ColumnElement[Any],
        imported_test: int | None,
    ) -> Block:
        layouts = self.layouts(imported_test)
        query = select(table.c.time, table.c.layout, table.c.readings).where(where, table.c.layout.in_(layouts))
        nothing = np.empty((0, len(channels)), np.uint16)
        parts = [Block(np.empty(0), nothing.astype(np.float64), nothing, nothing)]
        with self._engine.connect() as connection:
            for rows in connection.execute(query.order_by(order)).partitions(_ROWS_AT_A_TIME):
                for layout, alike in groupby(rows, key=lambda row: row[1]):
                    parts.append(_unpack(list(alike), layouts[layout], channels, table is schema.minutes))
        return Block(*(np.concatenate([getattr(part, name) for part in parts]) for name in Block.__annotations__))


def _unpack(rows: Sequence[Sequence[Any]], layout: Layout, channels: Sequence[str], counted: bool) -> Block:
    width = len(layout.channels)
    fields = [("values", "<f8", (width,)), ("flags", "<u2", (width,)), ("counts", "<u2", (width * counted,))]
    packed = np.frombuffer(b"".join(row[2] for row in rows), dtype=np.dtype(fields)) if width else None
    shape, columns = (len(rows), len(channels)), np.array(layout.columns(channels), dtype=int)
    block = Block(
        np.array([row[0] for row in rows]),
        np.full(shape, np.nan),
        np.full(shape, Flag.NO_REPLY, np.uint16),
        np.zeros(shape, np.uint16),
    )
    if packed is not None:
        present = columns >= 0
        for name in ("values", "flags", "counts") if counted else ("values", "flags"):
            getattr(block, name)[:, present] = packed[name][:, columns[present]]
    return block
