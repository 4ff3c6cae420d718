"""Copies one test out of a record, into a small record of its own that has nothing of any other job.

Rows keep their places and hashes. Two kinds of mark stand for what is left out, and `verify` knows where each may be.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from pathlib import Path

from daemon.record import chain, schema
from daemon.record.journal import Journal
from daemon.record.reader import read_only_uri
from daemon.record.recorded_test import END_OF_LOG

# Carries the hash of the last of some rows that are left out.
SKIPPED = "skipped"
# Carries what the chain needs of another test's event.
WITHHELD = "withheld"

ENDINGS = ("close_test", END_OF_LOG)
STOPPED = "stopped"

Span = tuple[int, int]


def extract(source: Path, test_id: int, target: Path) -> None:
    with Journal(target):
        pass
    schema.seal(target)
    with closing(sqlite3.connect((target / schema.FILE_NAME).resolve().as_uri(), uri=True)) as db:
        db.execute("ATTACH ? AS whole", [read_only_uri(source)])
        with db:
            spans = list(_spans(db, test_id))
            for first, last in spans:
                db.execute("INSERT INTO frames SELECT * FROM whole.frames WHERE seq BETWEEN ? AND ?", (first, last))
            spans = sorted([*spans, *_layouts_outside(db, spans)])
            for (_, done), (first, last) in pairwise([(0, 0), *spans]):
                if first > done + 1:
                    _mark_skipped(db, first - 1)
                _copy_events(db, test_id, first, last)


def _spans(db: sqlite3.Connection, test_id: int) -> Iterator[Span]:
    """All that was recorded while the test was open, and what was added to it afterwards."""
    own = db.execute("SELECT seq, type FROM whole.events WHERE test = ? ORDER BY seq", [test_id]).fetchall()
    first, ended = own[0][0], False
    for (seq, kind), (following, _) in pairwise([*own, (0, "")]):
        ended = ended or kind in ENDINGS
        if ended or kind == STOPPED:
            yield first, seq
            first = following
    if first:
        ends = "SELECT max(seq) AS seq FROM whole.frames UNION SELECT max(seq) FROM whole.events"
        yield first, db.execute(f"SELECT max(seq) FROM ({ends})").fetchone()[0]


def _layouts_outside(db: sqlite3.Connection, spans: list[Span]) -> list[Span]:
    used = "type = 'layout' AND json_extract(body, '$.id') IN (SELECT layout FROM frames)"
    found = [seq for (seq,) in db.execute(f"SELECT seq FROM whole.events WHERE {used}")]
    return [(seq, seq) for seq in found if not any(first <= seq <= last for first, last in spans)]


def _mark_skipped(db: sqlite3.Connection, seq: int) -> None:
    row = "SELECT time, hash FROM whole.frames WHERE seq = ?1 UNION SELECT time, hash FROM whole.events WHERE seq = ?1"
    db.execute(f"INSERT INTO events SELECT ?1, time, ?2, NULL, '', '{{}}', hash FROM ({row})", (seq, SKIPPED))


def _copy_events(db: sqlite3.Connection, test_id: int, first: int, last: int) -> None:
    rows = db.execute("SELECT * FROM whole.events WHERE seq BETWEEN ? AND ?", (first, last)).fetchall()
    for seq, time, kind, test, by, body, link in rows:
        if test not in (None, test_id):
            earlier = "SELECT hash FROM whole.events WHERE test = ? AND seq < ? ORDER BY seq DESC LIMIT 1"
            (test_head,) = db.execute(earlier, (test, seq)).fetchone() or (chain.START,)
            digest = chain.event_digest(kind, by, body)
            body = chain.compact({"test": test, "test_head": test_head.hex(), "digest": digest.hex()})
            kind, test, by = WITHHELD, None, ""
        db.execute("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?)", (seq, time, kind, test, by, body, link))
