"""Walks a record's chain from its first row to its head."""

import heapq
import json
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from daemon.clock import stamp
from daemon.record import chain
from daemon.record.reader import read_only_uri
from reports.package.extract import ENDINGS, SKIPPED, STOPPED, WITHHELD
from reports.verify.fault import Fault


@dataclass
class Walk:
    # The one test of a package's record. None for a whole record, from which nothing may be left out.
    only_test: int | None
    seq: int = 0
    head: bytes = chain.START
    frames: int = 0
    events: int = 0
    # Where the head that was looked for stands.
    known_at: int | None = None
    _layouts: dict[int, bytes] = field(default_factory=dict)
    _test_heads: dict[int, bytes] = field(default_factory=dict)
    _ended: bool = False
    # Only while the test cannot have had readings: before it opened, while the daemon was stopped, once it ended.
    _may_skip: bool = True

    def frame(self, seq: int, time: float, layout: int, readings: bytes) -> bytes:
        if layout not in self._layouts:
            raise Fault(f"The channels of entry {seq}, the readings of {stamp(time)}, are not on record.")
        self.frames += 1
        self._may_skip = False
        return chain.frame_link(self.head, seq, time, self._layouts[layout], readings)

    def event(self, seq: int, time: float, kind: str, test: int | None, by: str, body: str) -> bytes:
        if kind == WITHHELD and self.only_test:
            held = json.loads(body)
            if held["test"] in (self.only_test, None, 0):
                raise Fault(f"Entry {seq}, an event at {stamp(time)}, has been withheld, and is not of another test.")
            parts = bytes.fromhex(held["test_head"]), bytes.fromhex(held["digest"])
            return chain.event_link(self.head, seq, time, held["test"], *parts)
        self.events += 1
        if kind == "layout":
            self._layouts[json.loads(body)["id"]] = chain.layout_digest(body)
        test_head = self._test_heads.get(test or 0, chain.START)
        link = chain.event_link(self.head, seq, time, test, test_head, chain.event_digest(kind, by, body))
        if test:
            self._test_heads[test] = link
            self._ended = self._ended or kind in ENDINGS
            self._may_skip = self._ended or kind == STOPPED
        return link

    def skip(self, seq: int) -> None:
        if not (self.only_test and self._may_skip):
            raise Fault(f"Entries {self.seq + 1} to {seq} have been left out, where the test was recording.")


def walk(directory: Path, only_test: int | None = None, known_head: bytes | None = None) -> Walk:
    """`known_head` may be only the start of a hash. Raises Fault."""
    state, skipped = Walk(only_test), False
    for seq, kind, time, stored, *content in _rows(directory):
        skipped = kind == SKIPPED
        try:
            if skipped:
                state.skip(seq)
            elif seq != state.seq + 1:
                raise Fault(_missing(state.seq + 1, seq, time))
            elif stored != (state.event(seq, time, kind, *content) if kind else state.frame(seq, time, *content)):
                what = f"the {kind!r:.40} event" if kind else "the readings"
                raise Fault(f"Entry {seq}, {what} of {stamp(time)}, does not match its hash: it was changed or moved.")
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, OSError, struct.error):
            raise Fault(f"Entry {seq} is damaged.") from None
        state.seq, state.head = seq, stored
        # A mark's hash is taken on trust, and so vouches for nothing.
        if known_head and not skipped and stored.startswith(known_head):
            state.known_at = seq
    if skipped:
        raise Fault(f"The record ends in the mark of a gap, at entry {state.seq}.")
    return state


def _missing(expected: int, found: int, time: float) -> str:
    if found < expected:
        return f"There are two entries numbered {found}."
    which = f"Entry {expected} is" if found == expected + 1 else f"Entries {expected} to {found - 1} are"
    return f"{which} missing, just before {stamp(time)}."


def _rows(directory: Path) -> Iterator[tuple[Any, ...]]:
    with closing(sqlite3.connect(read_only_uri(directory), uri=True)) as db:
        # One moment of a record that may be growing.
        db.execute("BEGIN")
        # Queries go by the indexes, so those have to agree with the rows that the chain covers.
        if (verdict := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise Fault(f"The database is damaged: {verdict}")
        frames = db.execute("SELECT seq, NULL, time, hash, layout, readings FROM frames ORDER BY seq")
        events = db.execute("SELECT seq, type, time, hash, test, actor, body FROM events ORDER BY seq")
        yield from heapq.merge(frames, events, key=lambda row: row[0])
