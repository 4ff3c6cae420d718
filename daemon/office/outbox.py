"""Reads the record as a queue of messages, a few at a time. It blocks, so call it from a thread."""

import heapq
import logging
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from pathlib import Path

import numpy as np

from daemon.office.cursor import Cursor
from daemon.office.messages import Composer, Message
from daemon.office.secrecy import Secrecy
from daemon.record import schema
from daemon.record.entries import Entry, Layout, Minute
from daemon.record.reader import Reader
from daemon.record.recorded_test import END_OF_LOG

log = logging.getLogger(__name__)

AT_A_TIME = 50
# No minute may follow these to vouch for them.
_ENDINGS = ("close_test", END_OF_LOG, "stopped")

# A minute's place in the chain is that of its last second.
_MINUTES = """
    SELECT minutes.rowid, minutes.time, minutes.layout, minutes.readings, frames.seq, frames.hash
    FROM minutes JOIN frames ON frames.seq = (
        SELECT seq FROM frames AS own
        WHERE own.time >= minutes.time AND own.time < minutes.time + 60 AND own.layout = minutes.layout
        ORDER BY own.time DESC LIMIT 1
    )
    WHERE minutes.rowid > ? ORDER BY minutes.rowid LIMIT ?
"""


@dataclass(frozen=True)
class Letter:
    message: Message
    # Where the cursor stands once the broker has this and all before it.
    then: Cursor


@dataclass(frozen=True)
class _MinuteRow:
    row: int
    time: float
    layout: int
    readings: bytes
    seq: int
    link: bytes

    def unpack(self, layout: Layout) -> Minute:
        width = len(layout.channels)
        flags, counts = np.frombuffer(self.readings[8 * width :], "<u2").reshape(2, width)
        return Minute(self.time, layout, np.frombuffer(self.readings[: 8 * width], "<f8"), flags, counts)


class Outbox:
    def __init__(self, data: Path, trailer: str, secrecy: Secrecy, since: float) -> None:
        """`since` is how far back to go if nothing has been sent from this record."""
        self._reader = Reader(data)
        self._db = sqlite3.connect(schema.read_only_uri(data), uri=True, check_same_thread=False)
        self._composer = Composer(trailer, self._reader, secrecy)
        kept = Cursor.load(data)
        if kept and not self._fits(kept):
            log.warning("MQTT: the record is not the one that was being sent, so sending starts afresh")
            kept = None
        # How far it has been read, which is ahead of what has been acknowledged.
        self.taken = kept or self._start(since)
        # Whether the last letters taken left more behind them.
        self.behind = False
        self.read_ahead = self._composer.read_ahead
        self.read_ahead()

    def close(self) -> None:
        with self._reader:
            self._db.close()

    def take(self) -> list[Letter]:
        """The next letters, in the record's order. Empty when there are no more."""
        letters: list[Letter] = []
        self.behind = False
        while not letters and (items := self._next_items()):
            self.read_ahead()
            cursor, self.behind = self.taken, len(items) == AT_A_TIME
            for item in items:
                before = cursor
                if isinstance(item, Entry):
                    link = self._link(item.seq)
                    cursor = replace(cursor, event=item.seq, event_hash=link.hex())
                    message, with_head = self._composer.event(item), item.type in _ENDINGS
                else:
                    link, cursor = item.link, replace(cursor, minute=item.row)
                    message = self._composer.minute(item.unpack(self._composer.layouts[item.layout]), item.seq)
                    # A minute that a stop cut short is stored late, and the retained head must not go back.
                    with_head = item.seq > cursor.event
                if message and with_head:
                    letters += [Letter(message, before), Letter(self._composer.head(message, link), cursor)]
                elif message:
                    letters.append(Letter(message, cursor))
            self.taken = cursor
        return letters

    def _next_items(self) -> list[Entry | _MinuteRow]:
        # The two reads are of different moments, so neither may go past the first.
        head, _ = self._reader.head()
        events = self._reader.events(after=self.taken.event, limit=AT_A_TIME)
        minutes = [_MinuteRow(*row) for row in self._db.execute(_MINUTES, (self.taken.minute, AT_A_TIME)).fetchall()]
        merged: Iterator[Entry | _MinuteRow] = heapq.merge(events, minutes, key=lambda item: item.seq)
        return list(islice(takewhile(lambda item: item.seq <= head, merged), AT_A_TIME))

    def _link(self, event: int) -> bytes:
        found = self._db.execute("SELECT hash FROM events WHERE seq = ?", (event,)).fetchall()
        return bytes(found[0][0]) if found else b""

    def _fits(self, cursor: Cursor) -> bool:
        ((minutes,),) = self._db.execute("SELECT coalesce(max(rowid), 0) FROM minutes").fetchall()
        in_range = 0 <= cursor.minute <= minutes and 0 <= cursor.event <= self._reader.head()[0]
        return in_range and self._link(cursor.event).hex() == cursor.event_hash

    def _start(self, since: float) -> Cursor:
        def before(table: str, time: float) -> int:
            first = f"SELECT min(rowid) FROM {table} WHERE time > ?"
            last = f"SELECT coalesce(max(rowid), 0) FROM {table} WHERE rowid < coalesce(({first}), 1e18)"
            return int(self._db.execute(last, (time,)).fetchall()[0][0])

        event = before("events", since)
        return Cursor(before("minutes", since - 60), event, self._link(event).hex())
