"""What holds on every screen, the chart's gestures, and the plan's way in and out."""

import re
import subprocess
import tomllib
from pathlib import Path

import pytest
import tomli_w
from playwright.async_api import expect

from calibration.plan_check import read_plan
from methods.rounding import fixed, significant
from stackdaq.demo import demo
from tests.dashboard.tablet import SIZES, co_plan, in_browser, node_module
from tests.running import program, seconds_pass, until

DASHBOARD = Path(__file__).parents[2] / "api" / "dashboard"


def test_the_types_check():
    tsc = [program("node"), node_module("typescript/bin/tsc"), "--project", Path(__file__).parent]
    checked = subprocess.run(tsc, capture_output=True, text=True, check=False)
    assert (checked.returncode, checked.stdout) == (0, "")


def test_no_script_turns_text_into_markup_or_reaches_for_the_internet():
    risky = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|DOMParser|https?://(?!www\.w3\.org)")
    sources = [path for path in DASHBOARD.rglob("*") if path.is_file()]
    assert len(sources) > 30
    assert [path.name for path in sources if risky.search(path.read_text())] == []


@in_browser
async def test_every_screen_passes_axe_and_fits_a_finger_at_every_size(tablets, co_rack):
    node_module("axe-core")
    async with demo() as running:
        station = running.station
        test = await station.open_test(co_plan(running), "tester")
        station.autopilot.start("tester")
        await until(lambda: test.judge.logbook.runs and test.judge.logbook.injection)
        station.autopilot.pause("tester")
        station.clock.speed = 0.5
        station.alarms.announce("test", "An alarm stands.")
        tablet = await tablets(running)
        await tablet.go("Set-up")
        await tablet.tap("Copy test 1")
        await tablet.type("CO (ppm)", "4,8", tablet.group("cylinder MID"))
        await expect(tablet.region("Check")).to_contain_text("1 to mend")

        async def faults():
            found = []
            # Layout goes by size alone, and colour by theme alone.
            for size, theme in zip(reversed(SIZES), ("dark", None, "light"), strict=True):
                await tablet.turn(size, theme)
                found += await tablet.layout_faults() + (await tablet.serious_violations() if theme else [])
            return found

        visited = []
        async for place in tablet.tour():
            visited.append(place)
            await expect(tablet.button("Close all gas")).to_be_enabled()
            assert await faults() == [], place
        assert len(visited) >= 14
        await tablet.go("Live")
        await tablet.tap("Add a note")
        assert await faults() == []
        await tablet.tap("Close all gas")
        await until(lambda: not test.judge.logbook.injection)


@in_browser
@pytest.mark.long
async def test_the_chart_pans_and_zooms_under_the_fingers(tablets, co_rack):
    async with demo() as running:
        await seconds_pass(running.station, 300)
        running.station.clock.speed = 1
        tablet = await tablets(running)
        canvas = tablet.page.locator("canvas")
        box = await canvas.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + 100

        async def window():
            await tablet.loaded()
            times = re.findall(r"(\d\d):(\d\d):(\d\d)", await canvas.get_attribute("aria-label"))
            since, until = (int(h) * 3600 + int(m) * 60 + int(s) for h, m, s in times)
            return (until - since) % 86400, (running.station.clock.now() - until) % 86400

        assert (await window())[0] == 900
        await tablet.touch(((x - 40, y), (x - 160, y)), ((x + 40, y), (x + 160, y)))
        assert (await window())[0] == pytest.approx(900 / 4, abs=2)
        await tablet.touch(((x - 10, y), (x - 250, y)), ((x + 10, y), (x + 250, y)))
        assert (await window())[0] == 60
        await tablet.touch(((x - 200, y), (x + 200, y)))
        span_s, behind_s = await window()
        assert span_s == 60 and 40 < behind_s < 200
        await tablet.tap("To now")
        await expect(tablet.button("To now")).to_be_hidden()
        await tablet.tap("Day")
        await tablet.loaded()
        assert 300 <= (await window())[0] < 500


@in_browser
async def test_numbers_are_rounded_as_in_the_report(tablets, co_rack):
    async with demo(speed=1) as running:
        tablet = await tablets(running)
        values = [2.675, -2.675, 0.5, -0.5, 1.005, -0.004, 0.0, 1234.5, 9.9995, 1e-7, 123456789.125, 0.1 + 0.2]
        shown = await tablet.page.evaluate(
            """async (values) => {
              const {fixed, significant} = await import('/parts/numbers.js');
              const shown = (each) => [fixed(each, 0), fixed(each, 2), significant(each)].join();
              return values.map((each) => shown(each).replaceAll('−', '-'));
            }""",
            values,
        )
        assert shown[:3] == ["3,2.68,2.675", "-3,-2.68,-2.675", "1,0.50,0.5000"]
        assert shown == [f"{fixed(each, 0)},{fixed(each, 2)},{significant(each)}" for each in values]


@in_browser
@pytest.mark.long
async def test_a_plan_is_imported_edited_and_exported_with_nothing_else_touched(tablets):
    async with demo(speed=1) as running:
        tablet = await tablets(running)
        await tablet.go("Set-up")

        async def bring(plan):
            async with tablet.page.expect_file_chooser() as asked:
                await tablet.tap("Import")
            file = {"name": "plan.toml", "mimeType": "text/plain", "buffer": tomli_w.dumps(plan).encode("utf-8-sig")}
            await (await asked.value).set_files(file)

        # Keys from a later version, at the top and deep inside, and no analytes.
        strange = {"job": {"purchase_order": 7}, "later": [{"nozzle_in": 0.25, "legs": {"a": [1, False]}}]}
        await bring(strange)
        await expect(tablet.region("Also in this plan").locator("code")).to_have_text(["job.purchase_order", "later"])
        edited = strange | {"job": {"purchase_order": 7, "name": "Kiln"}}
        async with tablet.page.expect_request(lambda sent: sent.post_data_json == edited):
            await tablet.type("Job name", "Kiln")
        await tablet.page.reload()
        await expect(tablet.page.get_by_label("Job name")).to_have_value("Kiln")

        plan = running.plan.model_dump(exclude_defaults=True)
        await bring(plan)
        await tablet.confirm("Replace")
        await tablet.type("Client", "Müller & Söhne")
        async with tablet.page.expect_download() as saved:
            await tablet.tap("Export")
        exported = tomllib.loads(Path(await (await saved.value).path()).read_text())
        assert exported == plan | {"job": plan["job"] | {"client": "Müller & Söhne"}}

        await tablet.tap("Open the test")
        await expect(tablet.next_action).to_contain_text("Flow N2")

        # A plan with no analytes at all leaves every screen standing.
        await running.station.open_test(read_plan({"train": plan["train"]}), "tester")
        await expect(tablet.page.locator(".job")).to_contain_text("Test 2")
        assert len([place async for place in tablet.tour()]) >= 14
        await tablet.go("Set-up", "Tests")
        await tablet.page.get_by_role("link", name="Results of test 1").tap()
        await expect(tablet.page.locator(".heading")).to_contain_text(re.compile("Müller & Söhne.*Closed"))
