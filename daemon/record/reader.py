"""Reads the record, on read-only connections, from any thread or process."""

import json
import sqlite3
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, Self

import numpy as np
from sqlalchemy import ColumnElement, Connection, Table, create_engine, false, func, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import QueuePool

from daemon.record import schema
from daemon.record.entries import Entry, Flags, Floats, Frame, Layout
from daemon.record.journal import chain_head
from daemon.record.schema import read_only_uri as read_only_uri
from drivers.reading import Flag
from methods.schema import InputError
from methods.units import alike, canonical, conversion

_ROWS_AT_A_TIME = 500
_CACHE_KIB = 256
# Made once, since it comes before every query of readings.
_LAST_LAYOUT = select(func.max(schema.events.c.seq)).where(schema.events.c.type == "layout")


@dataclass(frozen=True)
class Block:
    """A row for each frame or minute, and a column for each channel asked for. Only minutes have counts."""

    times: Floats
    values: Floats
    flags: Flags
    counts: Flags


class Reader:
    def __init__(self, directory: Path) -> None:
        self._path = path = directory / schema.FILE_NAME
        # Replaced whole, so that threads can share it: every layout, and the place of the last.
        self._layouts: tuple[list[Layout], int] = [], 0
        if not path.is_file():
            raise InputError("holds no record. Name the data directory of a rack file.", source=str(directory))
        uri = read_only_uri(directory)
        self._engine = create_engine(
            "sqlite://", creator=lambda: _connect(uri), poolclass=QueuePool, pool_size=2, max_overflow=-1
        )
        with self._connected() as connection:
            if schema.stored_format(connection, path) is None:
                raise InputError("is empty. Run the daemon first.", source=str(path))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()

    def head(self) -> tuple[int, bytes]:
        with self._connected() as connection:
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
        with self._connected() as connection:
            rows = connection.execute(query).all()
        return [Entry(row.time, row.type, json.loads(row.body), row.test, row.actor, row.seq) for row in rows]

    def last_event(self, *types: str) -> Entry | None:
        table = schema.events.c
        with self._connected() as connection:
            seq = connection.scalar(select(func.max(table.seq)).where(table.type.in_(types)))
        return self.events(after=seq - 1, limit=1)[0] if seq else None

    def layouts(self, imported_test: int | None = None) -> dict[int, Layout]:
        """Those of the live record, or else of one imported test."""
        return {layout.id: layout for layout in self._every_layout() if layout.test == imported_test}

    def layouts_between(self, since: float, until: float) -> list[Layout]:
        """Those of the live frames in that time, oldest first."""
        table, live = schema.frames.c, self.layouts()
        with self._connected() as connection:
            used = set(connection.scalars(select(table.layout).where(table.time >= since, table.time < until)))
        return [layout for layout in live.values() if layout.id in used]

    def next_layout_id(self) -> int:
        return len(self._every_layout()) + 1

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
        with self._connected() as connection:
            rows = connection.execute(query.order_by(table.seq).limit(limit)).all()
        return {row.seq: Frame.unpack(row.time, layouts[row.layout], row.readings) for row in rows}

    def frames(self, channels: Sequence[str], since: float, until: float, imported_test: int | None = None) -> Block:
        time = schema.frames.c.time
        return self._block(schema.frames, channels, (time >= since) & (time < until), time, imported_test)

    def minutes(self, channels: Sequence[str], since: float, until: float, imported_test: int | None = None) -> Block:
        time = schema.minutes.c.time
        return self._block(schema.minutes, channels, (time >= since) & (time < until), time, imported_test)

    def history(
        self, table: Table, units: Mapping[str, str | None], since: float, until: float, imported_test: int | None
    ) -> Block:
        """Frames or minutes for show, each channel in one unit: that given, or else its last in that time."""
        time, channels = table.c.time, list(units)
        parts = self._parts(table, channels, (time >= since) & (time < until), time, imported_test)
        wanted = {name: unit for name, unit in units.items() if unit}
        for layout, block in reversed(parts):
            for column, place in enumerate(layout.columns(channels)):
                if place >= 0:
                    name, stored = channels[column], layout.channels[place].unit
                    _convert(block.values[:, column], stored, wanted.setdefault(name, stored))
        return _joined(parts, len(channels))

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (DBAPIError, sqlite3.Error) as error:
            raise schema.unreadable(self._path, error) from None

    def _every_layout(self) -> list[Layout]:
        known, last = self._layouts
        with self._connected() as connection:
            newest = connection.scalar(_LAST_LAYOUT) or 0
        if newest > last:
            new = self.events(types=["layout"], after=last)
            known = [*known, *(Layout.from_json(entry.body) for entry in new)]
            self._layouts = known, new[-1].seq
        return known

    def _time_at_end(
        self, table: Table, order: ColumnElement[Any], imported_test: int | None, *where: ColumnElement[bool]
    ) -> float | None:
        ours: ColumnElement[bool] = table.c.layout.in_(self.layouts(imported_test))
        if imported_test is not None and table is schema.frames:
            # Or the search would pass over every second of the live record on its way.
            own = [entry.time for entry in self.events(types=["test_opened", "end_of_log"], test=imported_test)]
            ours &= table.c.time.between(own[0], own[1] if own[1:] else np.inf) if own else false()
        query = select(table.c.time).where(ours, *where).order_by(order).limit(1)
        with self._connected() as connection:
            return connection.execute(query).scalar()

    def _block(
        self,
        table: Table,
        channels: Sequence[str],
        where: ColumnElement[bool],
        order: ColumnElement[Any],
        imported_test: int | None,
    ) -> Block:
        return _joined(self._parts(table, channels, where, order, imported_test), len(channels))

    def _parts(
        self,
        table: Table,
        channels: Sequence[str],
        where: ColumnElement[bool],
        order: ColumnElement[Any],
        imported_test: int | None,
    ) -> list[tuple[Layout, Block]]:
        layouts, parts = self.layouts(imported_test), []
        query = select(table.c.time, table.c.layout, table.c.readings).where(where, table.c.layout.in_(layouts))
        with self._connected() as connection, connection.execute(query.order_by(order)) as result:
            # The driver's own tuples, as making a Row of each would double the time.
            while rows := result.cursor.fetchmany(_ROWS_AT_A_TIME):
                for layout_id, of_layout in groupby(rows, key=itemgetter(1)):
                    layout = layouts[layout_id]
                    parts.append((layout, _unpack(list(of_layout), layout, channels, table is schema.minutes)))
        return parts


def _connect(uri: str) -> sqlite3.Connection:
    connection = sqlite3.connect(uri, uri=True, check_same_thread=False)
    # Each commit of the daemon's empties a reader's cache, so a large one is only more memory to fill.
    connection.execute(f"PRAGMA cache_size=-{_CACHE_KIB}")
    return connection


def _joined(parts: Sequence[tuple[Layout, Block]], width: int) -> Block:
    nothing = np.empty((0, width), np.uint16)
    blocks = [Block(np.empty(0), nothing.astype(np.float64), nothing, nothing), *(block for _, block in parts)]
    return Block(*(np.concatenate([getattr(block, name) for block in blocks]) for name in Block.__annotations__))


def _convert(values: Floats, stored: str, wanted: str) -> None:
    """In place. Where two units do not convert, the channel has only been given another label."""
    if wanted != stored and canonical(wanted) in alike(stored):
        line = conversion(stored, wanted)
        values[:] = values * line.scale + line.offset


def _unpack(rows: Sequence[Sequence[Any]], layout: Layout, channels: Sequence[str], counted: bool) -> Block:
    width = len(layout.channels)
    fields = [("values", "<f8", (width,)), ("flags", "<u2", (width,)), ("counts", "<u2", (width * counted,))]
    times, _, readings = zip(*rows, strict=True)
    packed = np.frombuffer(b"".join(readings), dtype=np.dtype(fields)) if width else None
    shape, columns = (len(rows), len(channels)), np.array(layout.columns(channels), dtype=int)
    block = Block(
        np.array(times),
        np.full(shape, np.nan),
        np.full(shape, Flag.NO_REPLY, np.uint16),
        np.zeros(shape, np.uint16),
    )
    if packed is not None:
        present = columns >= 0
        for name in ("values", "flags", "counts") if counted else ("values", "flags"):
            getattr(block, name)[:, present] = packed[name][:, columns[present]]
    return block
