"""Records that the daemon must not write to."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from daemon.record import soundness
from daemon.record.journal import Journal
from daemon.record.reader import Reader
from methods.schema import InputError
from tests.faults.process import start

PAGE = 4096


@pytest.fixture
def record(calibrated, tmp_path):
    shutil.copytree(calibrated, tmp_path / "data")
    return tmp_path / "data/journal.sqlite"


def query(record, sql):
    with closing(sqlite3.connect(record)) as db:
        return db.execute(sql).fetchone()[0]


def overwrite(record, at, content):
    with record.open("r+b") as file:
        file.seek(at)
        file.write(content)


def lose_a_page(record, table):
    root = query(record, f"SELECT rootpage FROM sqlite_master WHERE name = '{table}'")
    overwrite(record, (root - 1) * PAGE, bytes(PAGE))


def change(record, old, new):
    assert old in record.read_bytes()
    record.write_bytes(record.read_bytes().replace(old, new))


def change_a_reading(record):
    readings = query(record, "SELECT readings FROM frames ORDER BY seq DESC")
    change(record, readings, bytes(8) + readings[8:])


def die_after(record, sql):
    """Leaves the change in a WAL, as a killed daemon does."""
    with closing(sqlite3.connect(record, isolation_level=None)) as db:
        db.execute(sql)
        left = {path: path.read_bytes() for path in (record, record.with_name("journal.sqlite-wal"))}
    for path, content in left.items():
        path.write_bytes(content)


def empty_beside_its_wal(record):
    die_after(record, "PRAGMA user_version = 1")
    record.write_bytes(b"")


def another_programs(record):
    record.unlink()
    with closing(sqlite3.connect(record)) as db:
        db.execute("CREATE TABLE recipes (name)")


DAMAGED = "Nothing was changed"
HARMS = {
    "header": (lambda record: overwrite(record, 0, b"junk" * 25), DAMAGED),
    "half gone": (lambda record: record.write_bytes(record.read_bytes()[: record.stat().st_size // 2]), DAMAGED),
    "page of events": (lambda record: lose_a_page(record, "events"), DAMAGED),
    "page of minutes": (lambda record: lose_a_page(record, "minutes"), DAMAGED),
    "index": (lambda record: lose_a_page(record, "ix_frames_time"), DAMAGED),
    "plan": (lambda record: change(record, b'"run_minutes":5', b'"run_minutes":1'), "does not match its hash"),
    "text": (lambda record: change(record, b'"run_minutes"', b'"run_\xffinutes"'), DAMAGED),
    "reading": (change_a_reading, "does not match its hash"),
    "emptied": (empty_beside_its_wal, "its -wal file is not"),
    "no format": (lambda record: die_after(record, "DELETE FROM alembic_version"), DAMAGED),
    "newer": (lambda record: die_after(record, "UPDATE alembic_version SET version_num = '9999'"), "Upgrade"),
    "not ours": (another_programs, "not a stackdaq record"),
}


def contents(record):
    files = (record, record.with_name("journal.sqlite-wal"))
    return [path.read_bytes() if path.exists() else b"" for path in files]


@pytest.mark.parametrize("harm", HARMS)
def test_it_is_refused_and_not_a_byte_changes(record, harm):
    do, words = HARMS[harm]
    do(record)
    before = contents(record)
    with pytest.raises(InputError, match=words):
        Journal(record.parent)
    assert contents(record) == before


def test_damage_that_a_long_record_hides_at_the_start_is_named_by_the_query_that_meets_it(record, monkeypatch):
    monkeypatch.setattr(soundness, "WHOLLY_CHECKED_BYTES", 0)
    lose_a_page(record, "minutes")
    with Journal(record.parent), Reader(record.parent) as reader, pytest.raises(InputError, match="malformed"):
        reader.minutes(["NOx"], 0, 9e9)


async def test_a_second_daemon_is_refused_even_once_the_lock_file_is_deleted(record, tmp_path):
    (tmp_path / "rack.toml").write_text('[server]\nlisten = "127.0.0.1:0"')
    with Journal(record.parent):
        (record.parent / "lock").unlink()
        before = contents(record)
        second = await start(tmp_path / "rack.toml")
        _, complaint = await second.communicate()
        assert (second.returncode, contents(record)) == (2, before)
    assert b"another stackdaq is writing here. Stop it first" in complaint and b"Traceback" not in complaint
