import hashlib
import json
import sqlite3
import struct
from contextlib import closing

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import create_engine

from daemon.record import schema
from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import DiskError, Journal
from daemon.record.minutes import Averager, resume
from daemon.record.reader import Reader
from drivers.reading import Channel, Flag
from methods.schema import InputError
from reports.verify.record import verify_record

LAYOUT = Layout(1, (Channel("NOx", "ppm"), Channel("stack", "degF")), "measured")
LAYOUT_ENTRY = Entry(0, "layout", LAYOUT.as_json())


def frame(time, nox=1.0, flags=0, layout=LAYOUT):
    return Frame(time, layout, np.array([nox, 300.0]), np.array([flags, 0], np.uint16))


def database(folder):
    return closing(sqlite3.connect(folder / "journal.sqlite", isolation_level=None))


def test_the_chain_is_the_one_that_the_manual_describes(tmp_path):
    note = Entry(5, "note", {"text": "é"}, 1, "tablet")
    for item in (LAYOUT_ENTRY, note, frame(5, 20.5, Flag.PURGE), note):
        with Journal(tmp_path) as journal:
            journal.append([item])

    def sha(*parts):
        return hashlib.sha256(b"".join(parts)).digest()

    content = sha(json.dumps(["note", "tablet", '{"text":"\\u00e9"}'], separators=(",", ":")).encode())
    layout = '{"id":1,"channels":[["NOx","ppm"],["stack","degF"]],"source":"measured","test":null}'
    listed = sha(json.dumps(["layout", "stackdaq", layout], separators=(",", ":")).encode())
    first = sha(bytes(32), b"E", struct.pack("<qdq", 1, 0, 0), bytes(32), listed)
    second = sha(first, b"E", struct.pack("<qdq", 2, 5, 1), bytes(32), content)
    third = sha(second, b"F", struct.pack("<qd", 3, 5), sha(layout.encode()), struct.pack("<ddHH", 20.5, 300, 32, 0))
    fourth = sha(third, b"E", struct.pack("<qdq", 4, 5, 1), second, content)
    with Reader(tmp_path) as reader:
        assert reader.head() == (4, fourth)


def test_the_migrations_build_the_schema_that_the_code_uses(tmp_path):
    with Journal(tmp_path), create_engine(f"sqlite:///{tmp_path}/journal.sqlite").connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


@pytest.mark.parametrize("change", ["UPDATE frames SET time = 9", "DELETE FROM frames", "DELETE FROM events"])
def test_nothing_is_updated_or_deleted(tmp_path, change):
    with Journal(tmp_path) as journal:
        journal.append([LAYOUT_ENTRY, frame(1)])
    with database(tmp_path) as db, pytest.raises(sqlite3.IntegrityError, match="append-only"):
        db.execute(change)


def test_a_batch_that_does_not_fit_leaves_nothing_and_can_be_tried_again(tmp_path):
    batch = [frame(time) for time in range(2000)]
    with Journal(tmp_path) as journal, Reader(tmp_path) as reader:
        journal.append([LAYOUT_ENTRY])
        journal._sqlite.execute("PRAGMA max_page_count=20")
        with pytest.raises(DiskError, match="full"):
            journal.append(batch)
        assert reader.head()[0] == 1
        journal._sqlite.execute("PRAGMA max_page_count=100000")
        journal.append(batch)
        assert reader.frames(["NOx"], 0, 9999).times.tolist() == list(range(2000))


def test_a_second_writer_is_refused(tmp_path):
    with Journal(tmp_path), pytest.raises(InputError, match="another stackdaq"):
        Journal(tmp_path)


@pytest.mark.parametrize("opener", [Journal, Reader])
def test_a_newer_or_damaged_record_is_refused_and_left_alone(tmp_path, opener):
    with Journal(tmp_path):
        pass
    with database(tmp_path) as db:
        db.execute("UPDATE alembic_version SET version_num = '9999'")
    path = tmp_path / "journal.sqlite"
    for words, content in (("newer stackdaq", path.read_bytes()), ("Nothing was changed", b"not SQLite" * 999)):
        for stale in tmp_path.glob("journal.sqlite-*"):
            stale.unlink()
        path.write_bytes(content)
        with pytest.raises(InputError, match=words):
            opener(tmp_path)
        assert path.read_bytes() == content


def test_channels_are_found_by_name_across_a_change_of_rack(tmp_path):
    later = Layout(2, (Channel("CO", "ppm"), Channel("NOx", "ppm")), "measured")
    with Journal(tmp_path) as journal, Reader(tmp_path) as reader:
        journal.append([LAYOUT_ENTRY, frame(1, 7), Entry(2, "layout", later.as_json()), frame(2, 8, layout=later)])
        block = reader.frames(["NOx", "CO"], 0, 9)
    np.testing.assert_array_equal(block.values, [[7, np.nan], [300, 8]])
    assert block.flags.tolist() == [[0, Flag.NO_REPLY], [0, 0]]


def test_a_minute_averages_stack_gas_alone():
    averager = Averager(LAYOUT)
    kinds = [(10, 0), (20, Flag.OVER_SPAN), (900, Flag.CALIBRATION), (900, Flag.PURGE), (900, Flag.FAULT)]
    kinds.append((np.nan, Flag.NO_REPLY))
    (minute,) = [done for second in range(60) for done in averager.add(frame(120 + second, *kinds[second % 6]))]
    assert (minute.time, minute.values.tolist(), minute.counts.tolist()) == (120, [15, 300], [20, 60])
    assert minute.flags.tolist() == [sum(flag for _, flag in kinds) + Flag.INCOMPLETE, 0]


@pytest.mark.parametrize(("restart", "mean", "count"), [(50, 15, 20), (500, 10, 10)])
def test_the_minute_of_a_crash_is_stored_once_with_all_its_seconds(tmp_path, restart, mean, count):
    with Journal(tmp_path) as journal, Reader(tmp_path) as reader:
        journal.append([LAYOUT_ENTRY, *(frame(second, 10) for second in range(10))])
        averager, minutes = resume(reader, LAYOUT, restart)
    minutes += [done for second in range(restart, restart + 10) for done in averager.add(frame(second, 20))]
    assert [(each.time, each.values[0], each.counts[0]) for each in minutes] == [(0, mean, count)]


@pytest.mark.parametrize("restarts", [[20], [20, 40], [20, 500]])
@pytest.mark.parametrize(
    ("later", "counts"),
    [
        (Layout(2, (Channel("NOx", "ppb"), Channel("stack", "degF")), "measured"), [False, True]),
        (Layout(2, LAYOUT.channels, "simulated"), [False, False]),
    ],
)
def test_a_minute_never_mixes_two_units_or_two_sources(tmp_path, later, counts, restarts):
    with Journal(tmp_path) as journal, Reader(tmp_path) as reader:
        journal.append([LAYOUT_ENTRY, *(frame(second, 22) for second in range(10))])
        journal.append([Entry(20, "layout", later.as_json())])
        for restart in restarts:
            averager, finished = resume(reader, later, restart)
            journal.append(finished)
            for second in range(restart, restart + (110 if restart == restarts[-1] else 10)):
                journal.append([each := frame(second, 22_000, layout=later), *averager.add(each)])
        minutes = reader.minutes(["NOx", "stack"], 0, 999)
    np.testing.assert_array_equal(minutes.values[:2], [np.where(counts, 300, np.nan), [22_000, 300]])
    verify_record(tmp_path, None)
