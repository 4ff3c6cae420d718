"""Each alternative through the daemon and the simulated trailer, and on into a replay and the data package."""

import asyncio
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from calibration import events
from calibration.alternatives import converter_bag
from calibration.alternatives.interference import InterferenceCheck
from calibration.plan_check import read_plan
from daemon.rack import build_rack
from daemon.record.entries import NOT_STACK
from daemon.record.recorded_test import load_test
from methods.schema import InputError
from reports.package.write import write_package
from reports.verify.verify import verify
from stackdaq.demo import CREW, demo
from tests.calibration.alternatives.test_interference import record
from tests.reports.package.recalculation import recalculated, row_of, sheets
from tests.running import seconds_pass

SPARES = {"LOW": {"certified": {"NOx": 11}}, "TOP": {"certified": {"NOx": 22}}, "SPIKE": {"certified": {"NOx": 1000}}}
SPIKE = {"cylinder": "SPIKE", "low_lpm": 0.05, "high_lpm": 0.125, "total_lpm": 5, "procedure": "By mass flow meter."}
SOUTH_COAST = {"procedure": "south-coast", "analyte": "NOx", "area_ft2": 12, "shape": "round"}
BAG = {"converter": "HIGH", "converter_bag": True}
DAYS = {
    # The low range's span is the stack's mean, so that a run uses both ranges.
    "ranges": {
        "NOx": {"dilution_factor": 50, "low_range": {"low": "N2", "mid": "LOW", "high": "TOP"}},
        "O2": {"dilution_factor": 50},
        "run_minutes": 21,
    },
    "spikes": {"NOx": BAG | {"spike": SPIKE, "response_time_s": 50}},
    "bags": {"NOx": {"converter": None}, "CO": {"integrated": True}, "stratification": SOUTH_COAST},
}


def plan_of(running, **changes):
    tables = running.rig.plan
    analytes = {name: each | changes.pop(name) for name, each in tables["analyte"].items() if name in changes}
    short = {"run_minutes": 3, "runs": 1, "stratification": {"waived": "Stack under 4 in."}}
    return read_plan(tables | short | {"analyte": analytes, "cylinder": tables["cylinder"] | SPARES} | changes)


async def fly(data, changes):
    async with demo(data=data, channels=(*changes, "sample_flow")) as running:
        station = running.station
        station.rack.settings.interference["NOx"] = InterferenceCheck(**record(90, 0.8))
        test = await station.open_test(plan_of(running, **changes), CREW)
        await running.fly()
        await seconds_pass(station, 2)
        assert station.autopilot.reason == "the test is complete"
        assert not {"gas-left-on", "gas-closed"} & {alarm.key for alarm in station.alarms.listed.values()}
        assert load_test(station.reader, test.id).results() == test.results()
        for gas in (step for step in test.judge.logbook.steps if getattr(step, "by_hand", False)):
            flags = station.reader.frames(
                [name for name in ("NOx", "CO", "O2") if name in changes], gas.start, gas.end + 30
            ).flags
            assert len(flags) and np.all(flags & NOT_STACK)
        return test.results(), running.truth(test)["1"]


@pytest.fixture(scope="module", params=[pytest.param(name, marks=pytest.mark.long) for name in DAYS])
def day(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    results, truth = asyncio.run(fly(folder / "data", DAYS[request.param]))
    write_package(folder / "data", None, folder / "package")
    return request.param, results, truth, folder / "package"


def test_the_autopilot_finds_what_was_in_the_stack(day):
    name, results, truth, _ = day
    for analyte, true in truth.items():
        # Spikes correct nothing, so there the analyzer's own gain and zero remain.
        share = 0.01 if name == "spikes" else 0.005
        span = results["analytes"][analyte]["span"]
        assert results["mean"][analyte]["corrected"] == pytest.approx(true, abs=share * span)
    assert results["analytes"]["NOx"]["interference"]["total"] == 0.8
    if name == "spikes":
        recoveries = results["runs"][0]["analytes"]["NOx"]["recovery_post_pct"]
        assert recoveries == pytest.approx({"low": 100, "high": 100}, abs=8)


def test_the_package_shows_it_and_verifies(day):
    name, _, _, package = day
    text = " ".join(page.extract_text() for page in PdfReader(package / "report.pdf").pages)
    shown = {
        "ranges": ["Eq. 7E-3", "NOx low range", "on two ranges"],
        "spikes": ["Eq. 7E-9", "Eq. 7E-11", "Eq. 7E-12", "By mass flow meter."],
        "bags": ["Table 10-1", "Chapter X 13.6", "Reference before"],
    }
    assert [each for each in [*shown[name], "Interference checks"] if each not in text] == []
    assert verify(package).tests


def test_libreoffice_gets_our_results(day, tmp_path):
    _, results, _, package = day
    (computed,) = recalculated(package / "workbook.xlsx", tmp_path, {})
    for name, table in sheets(package / "workbook.xlsx").items():
        for ours, theirs in zip(table, computed[name], strict=False):
            assert theirs[: len(ours)] == [pytest.approx(each) if isinstance(each, float) else each for each in ours]
    for name, mean in results["mean"].items():
        assert row_of(computed["Summary"], name)[2] == pytest.approx(mean["corrected"])


def test_its_log_replays_to_the_same_results(day):
    _, results, _, package = day
    replay = [sys.executable, "-m", "stackdaq", "replay", package / "seconds.csv", "--plan", package / "plan.toml"]
    replayed = json.loads(subprocess.run([*replay, "--json"], check=True, capture_output=True).stdout)
    assert replayed["mean"] == results["mean"]


def test_the_rack_file_keeps_interference_checks_by_channel(tmp_path):
    with pytest.raises(InputError, match=r"interference\.NOX: there is no such channel"):
        build_rack({"interference": {"NOX": record(90, 0.8)}}, tmp_path)


@pytest.mark.long
async def test_a_spent_converter_fails_the_bag():
    async with demo(channels=("NOx", "sample_flow")) as running:
        running.trailer.scenario = replace(running.trailer.scenario, converter_efficiency=0.5)
        test = await running.station.open_test(plan_of(running, NOx=BAG), CREW)
        await running.fly()
        assert "converter bag fell" in running.station.autopilot.reason
        await seconds_pass(running.station, 5)
        # Only a person can say that the bag is off.
        assert (test.judge.logbook.injection.path, running.trailer.open_cylinders) == ("bag", [])


async def test_a_bag_shuts_the_manifold_and_is_alarmed_only_once_it_has_had_its_time(monkeypatch):
    monkeypatch.setattr(converter_bag, "LEAST_S", 120)
    async with demo(channels=("NOx", "sample_flow")) as running:
        station = running.station
        test = await station.open_test(plan_of(running, NOx=BAG), CREW)
        manifold = station.bench.manifold
        manifold.settings = manifold.settings.model_copy(update={"max_gas_minutes": 3})
        for cylinder in ("N2", "MID", "HIGH"):
            await station.command(events.Gas(cylinder=cylinder, path="direct"), CREW)
            await seconds_pass(station, 100)
        await station.command(events.ConverterBag(analyte="NOx"), CREW)
        assert running.trailer.open_cylinders == []
        start = test.judge.logbook.injection.start
        await seconds_pass(station, 5 * 60 + 5)
        (alarm,) = station.reader.events(types=["alarm"])
        assert (alarm.body["key"], alarm.time - start) == ("gas-left-on", pytest.approx(5 * 60, abs=3))
