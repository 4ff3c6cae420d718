"""A RATA through the daemon, with a plant's CEMS typed, imported and polled, and on into its package."""

import asyncio
import json
from datetime import datetime, timedelta, timezone
from statistics import fmean

import numpy as np
import pytest

from drivers.reading import Flag
from reports.package.write import write_package
from stackdaq.demo import demo
from tests.reports.package.job import pdf_pages, stackdaq
from tests.reports.package.recalculation import recalculated, row_of, sheets
from tests.running import client_of, short_plan

# The trailer has no plant, so its NO channel stands for a polled NOx CEMS, which reads low by the NO2.
CEMS = {
    "polled": {"rule": "part-75", "system": "nox-ppm", "basis": "dry", "channel": "NO"},
    "rate": {"rule": "ps-2", "system": "nox-rate", "emission_standard": 0.1},
    "wet": {"rule": "ps-3", "system": "o2-pct", "basis": "wet", "clock_offset_s": 30},
    "flow": {"rule": "part-75", "system": "flow", "basis": "wet", "velocity_fps": 9},
}
CENTRAL_STANDARD = timezone(timedelta(hours=-6))


def export_around(start, end):
    minutes = np.arange(start // 60 - 3, end // 60 + 2) * 60
    rows = (f"{datetime.fromtimestamp(each, CENTRAL_STANDARD):%m/%d/%Y %H:%M},0.0325,5.6,310" for each in minutes)
    return "\r\n".join(["Date/Time,NOx (lb/MMBtu),O2 wet (%),Load (MW)", *rows, ""]).encode()


async def audit_a_plant(data):
    async with demo(data=data) as running, client_of(running) as client:
        about = {"purpose": "part-75-rata", "timezone": "America/Chicago", "plant_standard_time": True, "cems": CEMS}
        brief = {
            "runs": 3,
            "run_minutes": 1,
            "dead_time_s": 30,
            "stratification": {"waived": "a narrow duct"},
            "stack": {"fuel": "natural-gas"},
        }
        test = await running.station.open_test(short_plan(running, "NOx", "O2", **about, **brief), "tester")
        early = await client.post("/api/tests/1/plant-export", content=b"time,NOx\n")
        await running.fly()
        runs = test.judge.logbook.runs
        commands = [{"type": "close_test"}]
        for run, flow in ((1, 2.02e6), (2, 2.03e6), (3, 1.99e6)):
            commands.append({"type": "stack_conditions", "run": run, "flow_dscfm": 30000, "moisture_pct": 10})
            commands.append({"type": "cems_values", "run": run, "values": {"flow": flow}})
        commands.append({"type": "cems_values", "run": 3, "values": {"flow": 2.01e6}, "reason": "=misread"})
        for command in commands:
            (await client.post("/api/tests/1/commands", json=command)).raise_for_status()
        too_few = await client.post("/api/tests/1/commands", json={"type": "drop_runs", "cems": "flow", "runs": [1]})
        assert (early.status_code, too_few.status_code) == (409, 422)

        upload = {"content": export_around(runs[0].start, runs[-1].end), "headers": {"Idempotency-Key": "once"}}
        url, revision = "/api/tests/1/plant-export?file=unit1.csv&stamps=start", test.revision
        preview = (await client.post(f"{url}&preview=true", **upload)).json()
        assert preview["chosen"] == {"rate": "NOx (lb/MMBtu)", "wet": "O2 wet (%)"}
        for _ in range(2):
            assert (await client.post(url, **upload)).json()["revision"] == revision + 1

        block = running.station.reader.frames(["NOx", "NO"], runs[0].end, runs[1].start)
        assert (block.flags & Flag.CALIBRATION.value).any(axis=0).tolist() == [True, False]
        truth = fmean(running.trailer.true_average("NOx", run.start, run.end) for run in runs)
        return (await client.get("/api/tests/1/results")).json()["rata"], truth


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rata")
    rata, true_nox = asyncio.run(audit_a_plant(folder / "data"))
    write_package(folder / "data", 1, folder / "package")
    return folder / "package", rata, true_nox


@pytest.mark.long
def test_each_cems_is_held_against_the_simulators_stack(audited):
    _, rata, true_nox = audited
    assert [each["runs"][0]["source"] for each in rata.values()] == ["polled", "imported", "imported", "typed"]
    assert {each["runs_used"] for each in rata.values()} == {3}
    assert rata["polled"]["mean_reference"] == pytest.approx(true_nox, rel=0.02)
    assert rata["polled"]["mean_cems"] == pytest.approx(0.95 * true_nox, rel=0.04)
    assert rata["rate"]["mean_reference"] == pytest.approx(true_nox * 1.194e-7 * 8710 * 20.9 / 14.4, rel=0.03)
    assert rata["wet"]["mean_reference"] == pytest.approx(6.5 * 0.9, rel=0.04)
    assert rata["flow"]["relative_accuracy_pct"] == pytest.approx((20e3 + 4.303 * 10e3 / 3**0.5) / 2e6 * 100)


def test_the_package_verifies_replays_and_reports_it(audited):
    package, rata, _ = audited
    assert stackdaq("verify", package).exit_code == 0
    replay = "replay", package / "seconds.csv", "--plan", package / "plan.toml"
    assert json.loads(stackdaq(*replay, "--json").stdout)["rata"] == rata
    assert "flow: Relative accuracy 2.24 % over 3 runs; no verdict" in stackdaq(*replay).stdout
    page = " ".join(next(page for page in pdf_pages(package / "report.pdf") if "RATA of flow" in page).split())
    assert "typed value of run 3: 1990000, changed to 2010000 =misread" in page


def test_libreoffice_gets_each_relative_accuracy_from_the_minutes(audited, tmp_path):
    package, rata, _ = audited
    ours = sheets(package / "workbook.xlsx")
    changes = {}, {("1-minute data", "C6"): 40, ("Plant minutes", "D5"): 0}, {("RATA", "E5"): 0}
    same, moved, dropped = recalculated(package / "workbook.xlsx", tmp_path, *changes)
    for cached, computed in zip(ours["RATA"], same["RATA"], strict=True):
        assert computed == [pytest.approx(cell, rel=1e-9) if isinstance(cell, float) else cell for cell in cached]
    accuracies = [row[1] for row in same["RATA"] if row[0] == "Relative accuracy, %, to pass"]
    assert accuracies == pytest.approx([each["relative_accuracy_pct"] for each in rata.values()])
    before, after = (row_of(each["RATA"], "Run 1: used") for each in (same, moved))
    assert after[1] > before[1] and after[2] < before[2]
    rest = fmean(run["difference"] for run in rata["polled"]["runs"][1:])
    assert row_of(dropped["RATA"], "Mean difference, d")[1] == pytest.approx(rest)
