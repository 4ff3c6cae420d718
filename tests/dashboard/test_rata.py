from datetime import UTC, datetime

import pytest
from playwright.async_api import expect

from stackdaq.demo import demo
from tests.dashboard.tablet import SIZES, co_plan, in_browser, node_module

pytestmark = in_browser

CEMS = {"Stack CO": {"rule": "ps-4a", "system": "co-ppm", "basis": "dry"}}


@pytest.mark.long
async def test_a_tester_imports_types_and_drops_a_run(tablets, co_rack):
    node_module("axe-core")
    async with demo() as running:
        plan = co_plan(running, purpose="rata", runs=10, runs_per_check=3, timezone="UTC", cems=CEMS)
        test = await running.station.open_test(plan, "tester")
        await running.fly()
        running.station.clock.speed = 1
        runs = test.judge.logbook.runs
        minutes = range(int(runs[0].start) // 60 * 60, int(runs[-1].end) + 1, 60)
        rows = "".join(f"{datetime.fromtimestamp(each, UTC):%Y-%m-%d %H:%M},33.5,6.4\n" for each in minutes)
        export = {"name": "unit1.csv", "mimeType": "text/csv", "buffer": f"Time,CO (ppm),O2 (%)\n{rows}".encode()}

        tablet = await tablets(running)
        await tablet.go("RATA")
        standing = tablet.region("Stack CO by PS-4A")
        await expect(standing).to_contain_text("No verdict yet")
        async with tablet.page.expect_file_chooser() as chooser:
            await tablet.tap("Import minutes")
        await (await chooser.value).set_files(export)
        await tablet.choose("A row’s time is its minute’s", "Start")
        await tablet.confirm("Import")
        await expect(standing).to_contain_text("Pass")

        await tablet.tap("Type values of run 4")
        await tablet.type("Stack CO (ppm, dry)", "3.35")
        await tablet.confirm("Record")
        await expect(standing).to_contain_text("Fail")
        await expect(tablet.region("Runs").locator("s")).to_have_text("33.500")
        await tablet.tap("Choose to drop 4")
        await tablet.confirm("Record")
        await expect(standing).to_contain_text("Pass")
        rata = test.results()["rata"]["Stack CO"]
        assert (rata["dropped"], rata["mean_cems"]) == ([4], 33.5)

        assert await tablet.serious_violations() == []
        for size in SIZES:
            await tablet.turn(size)
            assert await tablet.layout_faults() == []

        await tablet.go("Set-up")
        await tablet.tap("Copy test 1")
        await tablet.tap("Add O2 pct")
        await expect(tablet.group("cems O2 pct")).to_contain_text("The plan measures no O2")
