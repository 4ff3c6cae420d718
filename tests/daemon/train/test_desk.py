import re
import tomllib
from pathlib import Path

import pytest
from pytest import approx

from calibration import events
from calibration.plan_check import read_plan
from calibration.rules import Refused
from daemon.gas.rack_fit import misfits
from daemon.rack import build_rack
from daemon.record.recorded_test import load_test
from daemon.status import status
from methods.schema import InputError
from methods.train.events import EVENTS
from simulators import playback
from tests.daemon.train.script import held_clock, play, send, station_of
from tests.methods.train.stack import GAUGES, ISOKINETIC_CFM, PLAN

SHORT = PLAN | {"stack": {"length_in": 20, "width_in": 20}, "ports": 1, "points_per_port": 2}
UNITS = {"pulses": "count", "dp": "mmH2O", "dh": "inH2O", "stack": "degC", "meter": "degF"}
BOX = {
    "volume": {"channel": "pulses", "ft3_per_count": 0.001, "rollover": 1024},
    "dp": "dp",
    "dh": "dh",
    "stack": "stack",
    "meter_out": "meter",
}
STEADY = {"dp": 0.64 * 25.4, "dh": 1.55, "stack": (300 - 32) / 1.8, "meter": 68}
ROWS = [(s, STEADY | {"pulses": int(s * ISOKINETIC_CFM / 60 * 1000) % 1024}) for s in range(600)]


def run_of(train, start_s, typed):
    readings = [(start_s + s, {"type": "readings"} | GAUGES) for s in (1, 121)] * typed
    dials = [{"meter_ft3": 50 + minutes * ISOKINETIC_CFM} if typed else {} for minutes in (0, 2, 4)]
    steps = zip((0, 120, 240), ("start_run", "next_point", "end_run"), dials, strict=True)
    script = [*((start_s + s, {"type": kind} | dial) for s, kind, dial in steps), *readings]
    return [(second, command | {"train": train}) for second, command in script]


async def test_two_trains_at_once_through_a_restart(tmp_path):
    plan = read_plan({"train": {"outlet": SHORT | {"meter_box": "box"}, "inlet": SHORT}})
    script = run_of("outlet", 60, typed=False) + run_of("inlet", 90, typed=True)
    clock = held_clock()
    async with playback.serve(ROWS, UNITS, clock.now) as played:
        tables = played.rack | {"meter_box": {"box": BOX}}
        async with station_of(tables, tmp_path, clock) as station:
            await station.open_test(plan, "tester")
            await play(station, script, 120)
            before = status(station)["trains"]
            assert [each["run"]["point"]["name"] for each in before.values()] == ["A1", "A1"]
            assert before["outlet"]["gauges"]["stack_f"]["value"] == approx(300)
        clock.resume_after(clock.now() + 10)
        # The stack's thermocouple has been given up on, and is typed from here.
        tables["meter_box"]["box"] = {role: channel for role, channel in BOX.items() if role != "stack"}
        script.append((200, {"type": "readings", "train": "outlet", "stack_f": 300}))
        async with station_of(tables, tmp_path, clock) as station:
            await play(station, script, 340)
            results = station.bench.test.results()
            assert load_test(station.reader, 1).results() == results
    for train in results["trains"].values():
        found = train["runs"][0]["results"]
        assert (found["minutes"], found["isokinetic_pct"]) == (4, approx(100, abs=0.1))
    assert [each["typed"] for each in results["trains"]["outlet"]["runs"][0]["log"]["points"]] == [[], ["stack_f"]]


async def refusal_of(step):
    with pytest.raises(Refused) as raised:
        await step
    return raised.value.breach.rule.code


async def test_no_run_is_stranded_and_the_laboratory_reports_days_later(tmp_path):
    plan, script = read_plan({"train": {"PM": SHORT}}), run_of("PM", 60, typed=True)
    async with station_of({}, tmp_path, held_clock()) as station:
        first = await station.open_test(plan, "tester")
        assert await refusal_of(station.command(events.StartRun(), "tester")) == "no-analytes"
        for until_s, rule, timing in ((100, "run-in-progress", True), (310, "leak-check-due", False)):
            await play(station, script, until_s)
            assert await refusal_of(station.command(events.CloseTest(), "tester")) == rule
            assert await refusal_of(station.open_test(plan, "tester")) == rule
            assert (status(station)["test"]["barred"]["close_test"]["rule"], station.bench.timing) == (rule, timing)
        await send(station, "leak_check", rate_cfm=0, vacuum_inhg=6)
        await send(station, "pitot_check", steady=True)
        await station.open_test(plan, "tester")
        assert await refusal_of(send(station, "start_run", first, meter_ft3=60)) == "test-closed"

    async with station_of({}, tmp_path, held_clock(5 * 86400)) as station:
        first = load_test(station.reader, 1)
        await send(station, "impingers", first, water_g=6.5)
        await send(station, "composition", first, o2_pct=10, co2_pct=8)
        weighings = [{"g": 0.392, "time": "2027-03-05T08:00"}, {"g": 0.39, "time": "2027-03-05T15:00"}]
        *_, found = await send(
            station, "lab", first, catch=[{"name": "filter", "tare_g": 0.38, "final_weighings": weighings}]
        )
        assert ["Constant weight of filter" in text for text in found] == [True]
        assert not any("Constant weight" in str(each.body) for each in station.reader.events(test=2))
        results = load_test(station.reader, 1).results()
        assert results == first.results()
    assert results["trains"]["PM"]["mean"]["results"]["front_mg_dscm"] == approx(10 / (4 * 0.6931 * 0.028317), rel=1e-3)


async def test_trains_take_turns_on_one_box_and_a_plan_has_to_name_a_real_one(tmp_path):
    clock = held_clock()
    async with (
        playback.serve(ROWS, UNITS, clock.now) as played,
        station_of(played.rack | {"meter_box": {"box": BOX}}, tmp_path, clock) as station,
    ):
        with pytest.raises(InputError, match=r"train\.PM\.meter_box: .* Did you mean 'box'"):
            await station.open_test(read_plan({"train": {"PM": SHORT | {"meter_box": "bx"}}}), "tester")
        await station.open_test(read_plan({"train": dict.fromkeys("ab", SHORT | {"meter_box": "box"})}), "tester")
        await play(station, [(30, {"type": "start_run", "train": "a"})], 35)
        assert await refusal_of(send(station, "start_run", train="b")) == "box-in-use"
        assert await refusal_of(send(station, "pause")) == "unknown-name"


@pytest.mark.parametrize(
    ("roles", "key", "words"),
    [
        ({"dp": "dpp"}, "meter_box.box.dp", "Did you mean 'dp'?"),
        ({"stack": "dp"}, "meter_box.box.stack", "cannot be converted to degF"),
        ({"volume": "pulses"}, "meter_box.box.volume", "ft3_per_count"),
        ({"filtr": "stack"}, "meter_box.box.filtr", "Did you mean 'filter'?"),
    ],
)
def test_a_mistake_in_a_meter_box(tmp_path, roles, key, words):
    channels = {name: {"table": "input", "register": 0, "type": "uint16", "unit": unit} for name, unit in UNITS.items()}
    device = {"model": "modbus", "link": "tcp://127.0.0.1:5020", "channel": channels}
    with pytest.raises(InputError) as raised:
        build_rack({"device": {"console": device}, "meter_box": {"box": roles}}, tmp_path)
    assert (raised.value.mistakes[0].key, words in raised.value.mistakes[0].detail) == (key, True)


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({}, "analyte"),
        ({"train": {"PM": PLAN | {"least_minutes": 60, "minutes_per_point": 5}}}, "train.PM.minutes_per_point"),
        ({"train": {"PM": PLAN | {"limit": {"gr_dscf": 0.04}}}}, "train.PM.limit.gr_dscf"),
        (
            {"train": {"PM": PLAN | {"limit": {"front_gr_dscf_at_reference_o2": 1}}}},
            "train.PM.limit.front_gr_dscf_at_reference_o2",
        ),
    ],
)
def test_a_mistake_in_a_trains_plan(tables, key):
    with pytest.raises(InputError) as raised:
        read_plan(tables)
    assert raised.value.mistakes[0].key == key


def test_the_manuals_plan_fits_its_rack(tmp_path):
    manual = (Path(__file__).parents[3] / "docs" / "train.md").read_text()
    rack, plan = (tomllib.loads(block) for block in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL))
    assert list(misfits(read_plan(plan), build_rack(rack, tmp_path))) == []
    assert [kind for kind in EVENTS if f"`{kind}`" not in manual] == []
