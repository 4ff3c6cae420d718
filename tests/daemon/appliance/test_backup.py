import asyncio
import errno
import sqlite3
from contextlib import closing

import pytest
from typer.testing import CliRunner

from api.access import issue_code
from daemon.record import certificates
from daemon.record.reader import Reader
from methods.schema import InputError
from reports.verify.verify import verify
from stackdaq.cli import app
from stackdaq.demo import demo
from tests.running import seconds_pass

PDF = b"%PDF-1.4 a certificate"


def backup(data, target):
    return CliRunner().invoke(app, ["backup", str(data), "-o", str(target)], catch_exceptions=False)


async def attach(running):
    test, station = await running.open_test(), running.station
    body = certificates.keep(station.rack.data, test.judge.plan, "MID", PDF)
    station.recorder.add_event(certificates.ATTACHED, body, test=test.id)
    await station.recorder.synced()
    return body["file"]


@pytest.fixture
async def data(tmp_path):
    async with demo(data=tmp_path / "data") as running:
        await attach(running)
        await seconds_pass(running.station, 3)
    return tmp_path / "data"


async def test_a_running_record_is_copied_whole_without_its_secrets_and_can_be_recorded_into(tmp_path):
    data, copy = tmp_path / "data", tmp_path / "copy"
    async with demo(data=data) as running:
        certificate = await attach(running)
        issue_code(data, "operator")
        await seconds_pass(running.station, 70)
        _, head = running.station.reader.head()
        done = await asyncio.to_thread(backup, data, copy)
        assert running.station.recorder.failure is None
    findings = verify(copy, head)
    assert (done.exit_code, findings.head in done.output) == (0, True)
    assert {path.name for path in copy.rglob("*")} == {"journal.sqlite", "certificates", certificate}

    async with demo(data=copy) as restored:
        assert restored.station.bench.test.id == 1
        await seconds_pass(restored.station, 70)
    assert verify(copy, bytes.fromhex(findings.head)).head_entry > findings.head_entry


@pytest.mark.parametrize(
    ("source", "target", "words"),
    [
        ("data", "taken", "is there already"),
        ("data", "taken/file", "is there already"),
        ("data", "data/copy", "inside the data directory"),
        ("data", "unmounted/copy", "Is the disk mounted"),
        ("taken", "copy", "holds no record"),
    ],
)
def test_a_refusal_changes_nothing(data, tmp_path, source, target, words):
    (tmp_path / "taken").mkdir()
    (tmp_path / "taken/file").write_text("mine")
    with pytest.raises(InputError, match=words):
        backup(tmp_path / source, tmp_path / target)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data", "taken"]
    assert (tmp_path / "taken/file").read_text() == "mine"


def test_a_disk_that_fills_leaves_no_half_copy(data, tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("shutil.copyfile", full_disk)
    with pytest.raises(InputError, match="No space left"):
        backup(data, tmp_path / "copy")
    assert list(tmp_path.iterdir()) == [data]


def test_a_copy_that_does_not_verify_is_kept_under_a_name_that_says_so(data, tmp_path):
    with closing(sqlite3.connect(data / "journal.sqlite")) as db:
        db.executescript("DROP TRIGGER events_no_update; UPDATE events SET actor = 'another' WHERE seq = 2")
    done = backup(data, tmp_path / "copy")
    assert (done.exit_code, "FAULT: Entry 2" in done.output, (tmp_path / "copy").exists()) == (1, True, False)
    with Reader(tmp_path / "copy.unverified") as kept, Reader(data) as original:
        assert kept.head() == original.head()
