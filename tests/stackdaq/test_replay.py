"""`stackdaq replay`, from its arguments to its output and exit status."""

import hashlib
import json
import subprocess
import sys
from types import SimpleNamespace

import pytest
import tomli_w

from daemon.record.reader import Reader
from daemon.record.recorded_test import load_test
from reports.replay import IMPORTED_FROM
from stackdaq import cli
from tests.reports.saved import CORRECTED_NOX, HEADER, PLAN, START, as_csv, day

ROWS = day()


@pytest.fixture
def replay(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.toml").write_text(tomli_w.dumps(PLAN))

    def run(rows, *flags, separator=","):
        (tmp_path / "log.csv").write_bytes(as_csv(rows, separator))
        monkeypatch.setattr(sys, "argv", ["stackdaq", "replay", "log.csv", "--plan", "plan.toml", *flags])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    return run


def test_tables(replay):
    done = replay([HEADER, *ROWS])
    assert (done.status, done.err) == (0, "")
    assert done.out.startswith("IMPORTED DATA")
    assert any(line.split()[:3] == ["1", "NOx", "29.45"] and "30.00   " in line for line in done.out.splitlines())


def test_json_from_the_installed_command(replay):
    replay([HEADER, *ROWS])
    command = [sys.executable, "-m", "stackdaq", "replay", "log.csv", "--plan", "plan.toml", "--json"]
    results = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert results["source"] == "imported"
    assert results["runs"][0]["start"] == "2026-06-19T13:14:00-07:00"
    nox = results["runs"][0]["analytes"]["NOx"]
    assert (nox["valid"], nox["corrected"]) == (True, pytest.approx(CORRECTED_NOX))


def test_an_invalid_run_is_no_failure_of_the_command(replay):
    done = replay([HEADER, *ROWS[100:]])
    assert (done.status, "INVALID: calibration-error" in done.out) == (0, True)


def test_the_flags_give_the_clean_logs_results(replay, tmp_path):
    clean = replay([HEADER, *ROWS], "--json").out
    rows = [[f"{time:%d/%m/%Y}", f"{time:%H:%M:%S}", f"{nox * 1000:.0f}", o2, 7] for time, nox, o2, _ in ROWS]
    (tmp_path / "notes.csv").write_bytes(as_csv([["Time", "What"], *([f"{r[0]:%H:%M}", r[3]] for r in ROWS if r[3])]))
    done = replay(
        [["Datum", "Zeit", "AI 1 (ppb)", "AI 2", "Flag"], *rows],
        *("--json", "--events", "notes.csv", "--timezone", "-07:00", "--date-order", "dmy", "--decimal", "point"),
        *("--column", "date=Datum", "--column", "time=Zeit", "--column", "NOx=AI 1", "--column", "O2=#4"),
        *(
            "--column",
            "event=What",
            "--good-status",
            "7",
            "--missing",
            "-1",
            "--stamps",
            "start",
            "--day",
            "2026-06-19",
        ),
        separator=";",
    )
    assert (done.status, done.err, done.out) == (0, "", clean)


def test_minute_rows_give_the_same_average_and_say_what_they_cannot(replay):
    done = replay([HEADER, *day(60)], "--json")
    results = json.loads(done.out)
    assert results["runs"][0]["analytes"]["NOx"]["corrected"] == pytest.approx(CORRECTED_NOX)
    assert any("too far apart to time the response" in each for each in results["warnings"])
    assert done.err.startswith("Warning: log.csv: line 1: the rows are 60 s apart")


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        ([HEADER, ROWS[0], [ROWS[1][0], "high", 1]], [], "log.csv: line 3: NOx is 'high'"),
        ([HEADER, [START, 1, 1, "gas M1D direct"]], [], "log.csv: line 2: the plan has no cylinder 'M1D'"),
        ([HEADER, ["2026-06-19 08:00:00", 1, 1]], [], "--timezone"),
        ([HEADER], ["--timezone", "Mars/Olympus"], "--timezone: 'Mars/Olympus' is not known"),
        ([HEADER], ["--timezone", "../x"], "--timezone: "),
        ([HEADER], ["--date-order", "us"], "--date-order: 'us' is not known"),
        ([HEADER], ["--day", "6/19"], "--day: "),
        ([HEADER], ["--column", "NOx"], "--column: 'NOx' is not NAME=HEADING"),
        ([HEADER], ["--column", "SO2=A"], "the plan reads no channel 'SO2'"),
        ([HEADER], ["--column", "NOx=#3"], "--column"),
        ([HEADER, *ROWS], ["--events", "absent.csv"], "absent.csv: cannot be read"),
        ([HEADER, *ROWS], ["--plan", "log.csv"], "log.csv: is not valid TOML"),
    ],
)
def test_bad_input_exits_2_and_stores_nothing(replay, tmp_path, rows, flags, message):
    done = replay(rows, "--json", "--data", "data", *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert not (tmp_path / "data").exists()


def test_a_stored_test_is_judged_the_same_from_the_record(replay, tmp_path):
    # Events before the first row, between two rows, and after the last.
    notes = [
        ["time", "event", "by"],
        ["12:00", "note Set up", "Max"],
        ["13:15:02", "point A", ""],
        ["18:00", "close_test {}", ""],
    ]
    (tmp_path / "notes.csv").write_bytes(as_csv(notes))
    gappy = [[time, -9999 if row == 360 else nox, *rest] for row, (time, nox, *rest) in enumerate(ROWS)]
    printed = [
        json.loads(replay([HEADER, *rows], "--json", "--data", "data", *flags).out)
        for rows, flags in ((ROWS[100:], []), (gappy, ["--events", "notes.csv"]))
    ]
    assert printed[1]["runs"][0]["analytes"]["NOx"]["count"] == 6 * 12 - 1
    with Reader(tmp_path / "data") as reader:
        assert [load_test(reader, number).results() for number in (1, 2)] == printed
        source = reader.events(types=[IMPORTED_FROM])[-1].body
        assert [each.by for each in reader.events(types=["note"])] == ["Max"]
    assert source["files"]["log.csv"] == hashlib.sha256((tmp_path / "log.csv").read_bytes()).hexdigest()
    assert "-9999" in source["warnings"][0]
