"""Published runs, played over Modbus through the daemon."""

from itertools import accumulate
from math import sqrt

import numpy as np
from pytest import approx

from calibration.plan_check import read_plan
from daemon.record.recorded_test import load_test
from simulators import playback
from tests.daemon.train.script import START, held_clock, play, station_of
from tests.methods.isokinetic.published import assert_agrees, report

COLUMNS = {
    "volume": ("meter_ft3", "ft3"),
    "dp": ("dp_inh2o", "inH2O"),
    "dh": ("dh_inh2o", "inH2O"),
    "stack": ("stack_f", "degF"),
    "meter_in": ("meter_in_f", "degF"),
    "meter_out": ("meter_out_f", "degF"),
    "vacuum": ("vacuum_inhg", "inHg"),
}
LEAD_S, PORT_CHANGE_S = 120, 120


def table_and_script(sheet, per_port, point_s):
    """A row a second, with the meter turning evenly through each point. Only the meter is read between ports."""
    now, dial = LEAD_S, sheet["meter_start_ft3"]
    rows, script = [(0, {"meter_ft3": dial})], [(now, {"type": "start_run"})]
    for number, point in enumerate(sheet["points"], 1):
        turned = point["meter_ft3"] - dial
        rows += [(now + s, point | {"meter_ft3": dial + turned * s / point_s}) for s in range(point_s)]
        now, dial = now + point_s, point["meter_ft3"]
        if number % per_port:
            script.append((now, {"type": "next_point"}))
            continue
        rows.append((now, {"meter_ft3": dial}))
        if number < len(sheet["points"]):
            script += [(now, {"type": "pause", "why": "port-change"}), (now + PORT_CHANGE_S, {"type": "resume"})]
            now += PORT_CHANGE_S
    after = [
        {"type": "leak_check", "rate_cfm": 0, "vacuum_inhg": 15},
        {"type": "pitot_check", "steady": True},
        {"type": "impingers"} | {key: sheet[key] for key in ("water_g", "water_ml") if key in sheet},
        {"type": "composition", "o2_pct": sheet["o2_pct"], "co2_pct": sheet["co2_pct"]},
        {"type": "lab", "catch": sheet["catch"]},
    ]
    return rows, [*script, (now, {"type": "end_run"}), *((now + 10, each) for each in after)], now + 10


async def play_live(folder, sheet, *, ports, moisture_pct, dh_at_inh2o):
    """Neither report gives its ΔH@, which enters no published result."""
    count = len(sheet["points"])
    rows, script, end_s = table_and_script(sheet, count // ports, round(sheet["minutes"] * 60 / count))
    roles = {role: column for role, (column, _) in COLUMNS.items() if column in sheet["points"][0]}
    train = {
        key: sheet[key] for key in ("stack", "pitot_cp", "nozzle_in", "meter_y", "barometric_inhg", "static_inh2o")
    }
    train |= {"ports": ports, "points_per_port": count // ports, "minutes_per_point": sheet["minutes"] / count}
    train |= {"meter_box": "box", "dh_at_inh2o": dh_at_inh2o}
    train |= {"estimate": {"moisture_pct": moisture_pct, "o2_pct": 12, "co2_pct": 7}}
    plan = read_plan({"standard_temp_f": sheet["standard_temp_f"], "train": {"PM": train}})
    clock = held_clock()
    async with (
        playback.serve(rows, dict(COLUMNS[role] for role in roles), clock.now) as played,
        station_of(played.rack | {"meter_box": {"box": roles}}, folder, clock) as station,
    ):
        test = await station.open_test(plan, "tester")
        await play(station, script, end_s)
        assert load_test(station.reader, test.id).results() == test.results()
        minutes = station.reader.minutes(["stack_f", "dh_inh2o"], START, START + end_s)
        alarms = [(each.time - START - LEAD_S, each.body) for each in station.reader.events(types=["alarm"])]
        return test.results()["trains"]["PM"]["runs"][0], minutes, alarms


async def test_the_refinery_run_gives_its_reports_results(tmp_path):
    sheet, published = report("refinery-run1")
    run, minutes, alarms = await play_live(tmp_path, sheet, ports=2, moisture_pct=25, dh_at_inh2o=2.0)
    assert (published["isokinetic_pct"][0], published["flow_dscfm"][0], run["valid"]) == (104.3, 196403, True)
    assert_agrees(run["results"], published)
    sampled = minutes.values[minutes.counts[:, 0] > 0]
    assert (len(sampled), set(minutes.counts[:, 0])) == (160, {0, 60})
    assert list(np.mean(sampled, axis=0)) == [approx(739.1, abs=0.05), approx(0.816, abs=0.0005)]
    # Its third to tenth points ran at 108 to 110 %, which is worth a warning. Nothing else is.
    assert [body["text"] for _, body in alarms if body["active"] and "isokinetic" not in body["key"]] == []


async def test_the_flare_run_is_warned_of_before_half_its_time_is_gone(tmp_path):
    sheet, published = report("flare-run2")
    roots = list(accumulate(sqrt(point["dh_inh2o"]) for point in sheet["points"]))
    start, volume = sheet["meter_start_ft3"], sheet["meter_end_ft3"] - sheet["meter_start_ft3"]
    for point, root in zip(sheet["points"], roots, strict=True):
        point["meter_ft3"] = start + volume * root / roots[-1]
    run, _, alarms = await play_live(tmp_path, sheet, ports=1, moisture_pct=10, dh_at_inh2o=1.56)
    second, alarm = alarms[0]
    assert (alarm["key"], second < 2 * 60) == ("train-isokinetic:PM", True)
    assert "can still be saved" in alarm["text"]
    assert_agrees(run["results"], published)
    assert run["broken"] == ["isokinetic"]
