"""What the record turns into, with no broker."""

import json
import shutil
import subprocess
import sys
from math import inf

import numpy as np
import pytest

from api.access import issue_code
from calibration import events
from calibration.plan_check import read_plan
from daemon.clock import stamp
from daemon.office.cursor import FILE_NAME
from daemon.office.outbox import AT_A_TIME, Outbox
from daemon.office.secrecy import WITHHELD_ALARM, Secrecy
from daemon.rack import build_rack
from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import Journal
from daemon.record.minutes import Averager
from drivers.reading import Channel
from reports import replay
from reports.verify.verify import verify
from stackdaq.demo import demo
from stackdaq.simulation import plan_tables
from tests.daemon.office.fleet import NO_ANALYZER, NOON, rack_of, record_for, trailer
from tests.reports import saved
from tests.running import client_of, seconds_pass

RACK = {"device": {"co": NO_ANALYZER}}


def batches(data, rack=None, since=-inf):
    outbox = Outbox(data, "t1", Secrecy(rack or build_rack(RACK, data)), since)
    try:
        yield from iter(outbox.take, [])
    finally:
        outbox.close()


def letters(data, rack=None, since=-inf):
    return [letter for batch in batches(data, rack, since) for letter in batch]


def bodies(found, topic):
    return [each.message.body for each in found if each.message.topic == topic]


def imported(folder, rows):
    replay.store(saved.read(folder, saved.as_csv([saved.HEADER, *rows])), read_plan(saved.PLAN), folder / "data")
    return letters(folder / "data")


def verdicts(found, check):
    return [
        (event["type"], verdict)
        for event in bodies(found, "event")
        for verdict in event["verdicts"]
        if verdict["check"] == check and verdict.get("analyte") == "NOx"
    ]


def write_minutes(data, count, start=NOON):
    """Of one reading each, which is the minute's number."""
    layout = Layout(1, (Channel("CO", "ppm"),), "measured")
    averager = Averager(layout)
    frames = (Frame(start + 60 * n + 59, layout, np.array([n], float), np.zeros(1, np.uint16)) for n in range(count))
    with Journal(data) as journal:
        journal.append([Entry(start, "layout", layout.as_json())])
        journal.append(item for frame in frames for item in (frame, *averager.add(frame)))


def test_each_event_carries_what_it_decided(tmp_path):
    found = imported(tmp_path, saved.day())
    assert [(each["passed"], *each["responses"]) for _, each in verdicts(found, "calibration-error")] == [
        (None, "low"),
        (None, "low", "mid"),
        (True, "low", "mid", "high"),
    ]
    # 49 against 50, on a span of 100.
    biases = [each["responses"]["upscale"]["error_pct"] for _, each in verdicts(found, "bias") if each["passed"]]
    assert biases == [pytest.approx(-1)] * 2
    (ended_by, ended), *_, (checked_by, checked) = verdicts(found, "run")
    assert (ended_by, ended["valid"], ended["corrected"]) == ("end_run", None, None)
    assert (checked_by, checked["broken"]) == ("end_of_log", [])
    assert checked["corrected"] == pytest.approx(saved.CORRECTED_NOX)
    assert {each.message.body["source"] for each in found} == {"imported"}
    assert {"value": pytest.approx(29.45), "unit": "ppm", "count": 12, "flags": ()} in [
        each["channels"]["NOx"] for each in bodies(found, "minute")
    ]


def test_a_failed_check_tells_the_office_which_run_it_cost(tmp_path):
    rows = saved.day()
    rows = [
        [time, 40.0 if nox == 49 and n > len(rows) * 0.7 else nox, *rest] for n, (time, nox, *rest) in enumerate(rows)
    ]
    found = imported(tmp_path, rows)
    assert verdicts(found, "bias")[-1][1]["passed"] is False
    assert [(each["valid"], each["broken"]) for _, each in verdicts(found, "run")][-1] == (False, ["post-run-bias"])


def test_from_any_cursor_the_same_messages_follow_under_the_same_ids(tmp_path):
    found = imported(tmp_path, saved.day())
    assert len({each.message.body["id"] for each in found}) == len(found)
    for sent in range(1, len(found), 5):
        found[sent - 1].then.save(tmp_path / "data")
        again = letters(tmp_path / "data")
        # A minute and its head are acknowledged as one.
        assert again in (found[sent:], found[sent - 1 :])


def test_a_test_that_cannot_be_judged_holds_nothing_back(tmp_path, monkeypatch, caplog):
    whole = imported(tmp_path, saved.day())
    monkeypatch.setattr("daemon.record.recorded_test.RecordedTest.results", lambda self: 1 / 0)
    found = letters(tmp_path / "data")
    assert [each.then for each in found] == [each.then for each in whole]
    assert bodies(found, "event")[-1]["verdicts"] is None
    assert "without their verdicts" in caplog.text


def test_every_head_is_one_that_verify_takes(tmp_path):
    heads = bodies(imported(tmp_path, saved.day()), "head")
    for head in heads[::20] + heads[-1:]:
        checked = verify(tmp_path / "data", bytes.fromhex(head["head"])).checked
        assert f"The known head is entry {head['seq']}, and vouches for all up to it." in checked


def test_a_long_record_comes_in_order_a_few_at_a_time(tmp_path):
    write_minutes(tmp_path, 1440)
    taken = list(batches(tmp_path))
    assert max(map(len, taken)) == 2 * AT_A_TIME
    minutes = bodies((letter for batch in taken for letter in batch), "minute")
    assert [each["channels"]["CO"]["value"] for each in minutes] == list(range(1440))


def test_history_limits_only_the_first_start(tmp_path):
    write_minutes(tmp_path, 100)
    recent = letters(tmp_path, since=NOON + 90 * 60 + 30)
    assert [each["time"] for each in bodies(recent, "minute")] == [stamp(NOON + 60 * n) for n in range(90, 100)]
    assert letters(tmp_path, since=NOON + 9e6) == []
    recent[1].then.save(tmp_path)
    assert letters(tmp_path, since=NOON + 9e6) == recent[2:]


@pytest.mark.parametrize(
    "cursor", ["", "[]", '{"minute": 1e999}', '{"minute": 1, "event": 1e30, "event_hash": ""}', None]
)
def test_a_damaged_cursor_or_that_of_another_record_sends_everything(tmp_path, cursor):
    write_minutes(tmp_path / "old", 2, NOON - 600)
    write_minutes(tmp_path / "new", 3)
    old = letters(tmp_path / "old")
    old[-1].then.save(tmp_path / "old")
    shutil.copy(tmp_path / "old" / FILE_NAME, tmp_path / "new")
    if cursor is not None:
        (tmp_path / "new" / FILE_NAME).write_text(cursor)
    new = bodies(letters(tmp_path / "new"), "minute")
    assert len(new) == 3
    assert not {each["id"] for each in new} & {each["id"] for each in bodies(old, "minute")}


async def test_a_minute_that_a_stop_cut_short_follows_and_the_head_does_not_go_back(tmp_path):
    rack = build_rack(RACK | {"server": {"listen": "127.0.0.1:0"}}, tmp_path)
    async with trailer(rack) as station:
        await record_for(station, 30)
    first = letters(rack.data)
    first[-1].then.save(rack.data)
    async with trailer(rack) as station:
        station.clock.resume_after(NOON + 600)
        await record_for(station, 1)
    second = letters(rack.data)
    assert [each["time"] for each in bodies(second, "minute")] == [stamp(NOON)]
    heads = [each["seq"] for each in bodies(first + second, "head")]
    assert heads == sorted(heads)


async def test_no_secret_and_nothing_confidential_leaves_the_trailer(tmp_path):
    async with demo(data=tmp_path) as running, client_of(running) as client:
        station = running.station
        await seconds_pass(station, 70)
        code = issue_code(tmp_path, "operator")
        token = (await client.post("/api/pair", json={"code": code, "name": "Tablet"})).json()["token"]
        marked = {"production": {"Load": "SECRET 1"}, "confidential": ["load", "line_tmp", "Feed"]}
        await station.open_test(read_plan(plan_tables(running.rig) | marked), "tester", request="SECRET 2")
        await station.command(events.Note(text="SECRET 3", confidential=True), "tester")
        await station.command(events.Note(text="Rain"), "tester", request="SECRET 4")
        station.recorder.add_event("production", {"run": 1, "values": {"Load": "SECRET 5", "Fuel": "gas"}}, test=1)
        station.recorder.add_event("of_a_later_version", {"key": "SECRET 6"})
        for key in ("line-cold", "limit:line_temp", "device-lost:temperatures"):
            station.alarms.announce(key, "SECRET 7")
        station.alarms.announce("limit:stack_temp", "Hot")
        await seconds_pass(station, 70)
        (paired,) = station.reader.events(types=["device_paired"])
    found = letters(tmp_path, station.rack)
    text = json.dumps([each.message.body for each in found])
    secrets = ("SECRET", code, token, paired.body["token_sha256"], (tmp_path / "operator.token").read_text())
    assert [secret for secret in secrets if secret in text] == []
    details = [each["detail"] for each in bodies(found, "event") + bodies(found, "alarm")]
    assert {"run": 1, "values": {"Fuel": "gas"}, "withheld": ["Load"]} in details
    assert [each["text"] for each in details if "text" in each] == ["Rain", *[WITHHELD_ALARM] * 3, "Hot"]
    minutes = bodies(found, "minute")
    assert len(minutes) >= 2
    for minute in minutes:
        assert (minute["withheld"], minute["channels"].keys()) == (
            ["line_temp"],
            station.rack.units.keys() - {"line_temp"},
        )
    assert {each.message.body["source"] for each in found} == {"simulated"}


def test_a_plans_list_lapses_after_the_next_test_opens_and_the_racks_never(tmp_path):
    secrecy = Secrecy(rack_of(tmp_path, "t1", 1883, withhold=["steam"]))
    for test, marked in enumerate([[], ["Load"], []], 1):
        secrecy.learn(Entry(1000 * test, "test_opened", {"source": "measured", "plan": {"confidential": marked}}, test))
    names = ["Load", "Steam", "CO"]
    assert [sorted(secrecy.withheld(names, time)) for time in (500, 1500, 2500, 3500)] == [
        ["Steam"],
        ["Load", "Steam"],
        ["Load", "Steam"],
        ["Steam"],
    ]
    assert secrecy.withheld(names, 3500, test=2) == {"Load", "Steam"}


def test_a_rack_with_no_broker_loads_no_mqtt_library():
    script = "import sys, stackdaq.cli, stackdaq.service; sys.exit('aiomqtt' in sys.modules or 'paho' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
