"""Worksheets that are attached to a test: through the daemon, from the command line, and in the package."""

import asyncio
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
import tomli_w

from calibration.worksheet import Worksheet
from daemon.record.worksheets import Worksheets
from methods.schema import InputError, parse
from methods.worksheets.registry import describe, kinds
from reports.package.write import write_package
from reports.reading.log_events import parse_events, write_event
from reports.verify.fault import Fault
from reports.verify.verify import verify
from stackdaq.demo import demo
from stackdaq.worksheets.attach import attach
from tests.reports.package.job import HOSTILE, pdf_pages, stackdaq
from tests.reports.package.test_package import everything_in
from tests.running import client_of, seconds_pass, short_plan

# Method 9, 2.5: the sum of 24 readings, over 24.
SLIP = {"kind": "opacity", "limit_pct": 20, "readings_pct": [10] * 23 + [100]}
MENDED = SLIP | {"readings_pct": [10] * 24}
SMOKY = SLIP | {"readings_pct": [None] + [25] * 24}
FEED = {"kind": "nozzle-check", "diameters_in": [0.251417, 0.251, 0.252]}


def command(title, sheet, **more):
    return {"type": "worksheet", "title": title, "sheet": sheet, **more}


async def attach_through_the_daemon(folder):
    seen = {}
    async with demo(data=folder / "data") as running, client_of(running) as client:
        await running.station.open_test(short_plan(running, "NOx"), "tester")
        await seconds_pass(running.station, 5)
        for _ in range(2):
            await client.post("/api/commands", json=command("Stack 1", SLIP), headers={"Idempotency-Key": "once"})
        seen["refused"] = await client.post("/api/commands", json=command("Bad", SLIP | {"readings_pct": [5, 7]}))
        await client.post("/api/commands", json={"type": "close_test"})
        for each in (
            command(" stack  1", MENDED),
            command(HOSTILE[:64], SMOKY),
            command("Feed", FEED),
            command("Feed", FEED, confidential=True),
        ):
            (await client.post("/api/tests/1/commands", json=each)).raise_for_status()

        running.station.clock.speed = 1
        listen = running.url.removeprefix("http://").rstrip("/")
        rack = running.rig.rack | {"server": {"listen": listen, "data": "data"}}
        (folder / "rack.toml").write_text(tomli_w.dumps(rack))
        event = Worksheet(title="By rack file", sheet=MENDED)
        with pytest.raises(InputError, match="Give its rack file"):
            attach(event, folder / "data", None)
        await asyncio.to_thread(attach, event, folder / "rack.toml", None)
        seen["results"] = (await client.get("/api/tests/1/results")).json()["worksheets"]
    return seen


@pytest.fixture(scope="module")
def attached(tmp_path_factory):
    folder = tmp_path_factory.mktemp("attached")
    seen = asyncio.run(attach_through_the_daemon(folder))
    write_package(folder / "data", 1, folder / "package")
    return folder, seen


def test_a_closed_test_takes_a_sheet_and_the_same_title_supersedes(attached):
    sheets = attached[1]["results"]
    assert [each["superseded_by"] for each in sheets] == [2, None, None, 5, None, None]
    assert [each["inputs"] for each in sheets] == [SLIP, MENDED, SMOKY, FEED, FEED, MENDED]
    assert [each["results"]["highest_average_pct"] for each in sheets[:3]] == [330 / 24, 10, 25]
    assert [each["results"]["criteria_met"] for each in sheets[:3]] == [True, True, False]


def test_a_sheet_that_does_not_compute_is_refused_with_its_mistakes(attached):
    refused = attached[1]["refused"]
    assert refused.status_code == 422
    assert [each["key"] for each in refused.json()["mistakes"]] == ["sheet.readings_pct.2"]


def test_the_package_verify_and_replay_give_the_same_sheets(attached):
    package, sheets = attached[0] / "package", attached[1]["results"]
    assert json.loads((package / "results.json").read_text())["worksheets"] == sheets
    assert verify(package, None).tests[0]["worksheets"] == sheets
    replayed = stackdaq("replay", package / "seconds.csv", "--plan", package / "plan.toml", "--json")
    assert json.loads(replayed.stdout)["worksheets"] == sheets


def test_the_report_shows_inputs_working_criteria_and_what_was_changed(attached):
    text = " ".join("".join(pdf_pages(attached[0] / "package" / "report.pdf")).split())
    for words in ("criteria NOT MET", "25 %; must be at most 20 %", "(600) / 24", "0.251417", "readings_pct.24 100 10"):
        assert words in text


def test_verify_finds_an_edited_input(attached, tmp_path):
    data = shutil.copytree(attached[0] / "data", tmp_path / "data")
    with closing(sqlite3.connect(data / "journal.sqlite")) as db, db:
        for (trigger,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            db.execute(f"DROP TRIGGER {trigger}")
        db.execute("UPDATE events SET body = replace(body, ',25', ',15') WHERE type = 'worksheet'")
    with pytest.raises(Fault, match="does not match its hash"):
        verify(data, None)


def test_a_public_copy_leaves_out_a_confidential_sheet_and_the_one_that_it_superseded(attached, tmp_path):
    write_package(attached[0] / "data", 1, tmp_path / "public", public=True)
    assert b"251417" in everything_in(attached[0] / "package")
    assert b"251417" not in everything_in(tmp_path / "public")
    sheets = verify(tmp_path / "public", None).tests[0]["worksheets"]
    assert [each["number"] for each in sheets if each["withheld"]] == [4, 5]
    assert sheets[2]["results"]["highest_average_pct"] == 25


def test_calc_attaches_while_the_daemon_is_stopped(attached, tmp_path):
    data = shutil.copytree(attached[0] / "data", tmp_path / "data")
    sheet = tmp_path / "Stack 1.toml"
    sheet.write_text(f'kind = "opacity"\nstart_time = 10:30:00\nlimit_pct = 20\nreadings_pct = {[30] * 24}')
    assert "Attached to test 1 as 'Stack 1'" in stackdaq("calc", sheet, "--attach", data).stderr
    printed = " ".join(stackdaq("verify", data).stdout.split())
    assert "superseded by no. 7" in printed
    assert "Worksheet 7. Highest set fails: 30 %; must be at most 20 %" in printed

    event = Worksheet(title="Late", sheet=MENDED)
    for place, test, words in ((data, 2, "no test 2"), (attached[0] / "package", 1, "is a package")):
        with pytest.raises(InputError, match=words):
            attach(event, place, test)


def test_every_example_reads_back_from_a_log_and_is_known_for_an_example():
    sheets = Worksheets()
    for kind, sheet in kinds().items():
        (event,) = parse_events(write_event(Worksheet(title=kind, sheet=describe(sheet)["example"])))
        sheets.attach(event, "")
    assert {each["results"]["warnings"][0] for each in sheets.results()} == {
        "These are the figures of the built-in example."
    }


def test_a_logged_sheet_with_mistakes_has_no_results():
    sheets = Worksheets()
    sheets.attach(*parse_events('worksheet {"title": "x", "sheet": {"kind": "opacity"}}'), "")
    (only,) = sheets.results()
    assert (only["results"], [each["key"] for each in only["mistakes"]]) == (None, ["readings_pct"])


@pytest.mark.parametrize("readings", [[float("nan")], [100] * 12_001])
def test_what_the_record_cannot_hold_is_refused(readings):
    with pytest.raises(InputError, match=r"sheet.*(finite|over the limit)"):
        parse(Worksheet, {"title": "x", "sheet": SLIP | {"readings_pct": readings}})
