"""A tester's day, by touch alone."""

import re
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from playwright.async_api import expect

from calibration import events
from simulators.physics.gas import CYLINDERS
from stackdaq.demo import demo
from tests.dashboard.tablet import co_plan, in_browser, wait_for_the_tester
from tests.running import until

pytestmark = [in_browser, pytest.mark.usefixtures("co_rack")]


def one_run(number):
    return f"Start run {number}", f"End run {number}", *BIAS_CHECK


CALIBRATION = "Flow N2 direct", "Flow MID direct", "Flow HIGH direct"
BIAS_CHECK = "Flow MID through the probe", "Flow N2 through the probe", "Switch to sample"


async def test_from_an_empty_plan_to_three_valid_runs(tablets):
    async with demo(speed=5) as running:
        tablet = await tablets(running)
        await tablet.page.get_by_role("link", name="Set up a test").tap()
        await tablet.type("Job name", "Boiler 2")
        await tablet.tap("Add CO")
        for name in ("N2", "MID", "HIGH"):
            await tablet.tap("Add Cylinder")
            await tablet.type("Name", name, tablet.dialog)
            await tablet.confirm("Add")
            card = tablet.group(f"cylinder {name}")
            await tablet.type("Valve", str(CYLINDERS[name].valve), card)
            if name != "N2":
                await tablet.type("CO (ppm)", str(CYLINDERS[name].certified["CO"]), card)
        for level, name in (("Low gas", "N2"), ("Mid gas", "HIGH"), ("High gas", "HIGH")):
            await tablet.choose(level, name)
        await tablet.type("ppm, dry", "50")
        await tablet.type("Run length (minutes)", "1")
        await tablet.type("Or the reason that it is waived", "a narrow duct")

        await expect(tablet.group("Mid gas")).to_contain_text("7E 3.3.2")
        await expect(tablet.button("Open the test")).to_be_disabled()
        await tablet.choose("Mid gas", "MID")
        await tablet.tap("Open the test")

        wait_for_the_tester(running)
        await tablet.follow(*CALIBRATION)
        await expect(tablet.group("CO", tablet.region("What now"))).to_contain_text(
            "Certified 99.2Pass 97.22 to 101.18"
        )
        await tablet.follow(*BIAS_CHECK, *one_run(1), *one_run(2), *one_run(3), "Close the test")
        await tablet.confirm("Close the test")

        await tablet.go("QA")
        test = running.station.bench.latest
        for number, truth in running.truth(test).items():
            cells = tablet.region(f"Run {number}").locator("td")
            await expect(cells.nth(1)).to_have_text("Valid")
            assert abs(float(await cells.nth(3).inner_text()) - truth["CO"]) < 0.5
        await expect(tablet.region("Mean of the valid runs")).to_contain_text("1, 2, 3")
        await expect(tablet.region("Mean of the valid runs")).to_contain_text("within 50")
        await running.station.recorder.synced()
        assert {entry.by for entry in running.station.reader.events(types=events.EVENTS)} == {"Platform tablet"}


async def test_recovery_from_a_failed_bias_check(tablets):
    async with demo() as running:
        station, trailer = running.station, running.trailer
        test = await station.open_test(co_plan(running), "tester")
        station.autopilot.start("tester")
        await until(lambda: test.judge.logbook.runs)
        sound = trailer.scenario
        trailer.scenario, trailer._trouble = replace(sound, leak=0.3), lambda: 1.0
        wait_for_the_tester(running)
        tablet = await tablets(running, size="portrait")

        await expect(tablet.page.locator(".banner.alarm").first).to_be_visible()
        await expect(tablet.region("What now")).to_contain_text("a new calibration error test is due")
        await tablet.go("Steps")
        await expect(tablet.button("Start run")).to_be_disabled()
        await expect(tablet.region("Runs")).to_contain_text("7E 8.2.3")

        trailer.scenario = sound
        await tablet.follow(*CALIBRATION, *BIAS_CHECK, *one_run(2))
        await tablet.go("QA")
        await expect(tablet.region("Run 1")).to_contain_text("Invalid")
        await expect(tablet.region("Run 1")).to_contain_text("7E 8.5")
        await expect(tablet.region("Run 2").locator("td").nth(1)).to_have_text("Valid")
        await tablet.go("QA", "Bias, drift")
        results = tablet.group("Bias checks of CO").locator(".verdict")
        await expect(results).to_have_text(["Pass", "Pass", "Fail", "Pass", "Pass", "Pass", "Pass"])
        await expect(tablet.group("Bias checks of CO").locator("tr.failed")).to_contain_text("over 5.00")

        await tablet.go("QA", "Runs")
        await tablet.tap("Flow, moisture", tablet.region("Run 2"))
        await tablet.type("Flow (dscfm)", "31250")
        await tablet.confirm("Record")
        await expect(tablet.region("Run 2")).to_contain_text(re.compile("Flow31,?250 dscfm typed"))
        await expect(tablet.region("Run 1")).not_to_contain_text("typed")
        await tablet.tap("Void run 2")
        await tablet.type("Reason", "the unit tripped")
        await tablet.confirm("Void the run")
        await expect(tablet.region("Run 2")).to_contain_text(re.compile("Invalid.*the unit tripped"))


async def test_a_restart_of_the_daemon_in_a_run(tablets, tmp_path):
    async with demo(data=tmp_path) as running:
        test = await running.station.open_test(co_plan(running, run_minutes=4), "tester")
        running.station.autopilot.start("tester")
        await until(lambda: test.judge.logbook.run)
        running.station.clock.speed = 5
        tablet = await tablets(running)
        await expect(tablet.next_action).to_contain_text("End run 1")
    await expect(tablet.page.locator(".banner.lost")).to_be_visible()

    async with demo(data=tmp_path, port=urlsplit(running.url).port, speed=5) as running:
        await expect(tablet.page.locator(".banner.alarm")).to_contain_text("The daemon restarted")
        await tablet.tap("Acknowledge")
        await tablet.tap("Resume autopilot")
        running.station.clock.speed = None
        await expect(tablet.next_action).to_contain_text("Close the test")
        running.station.clock.speed = 5
        await tablet.go("Steps")
        await expect(tablet.page.locator(".stages li", has_text="Run 1")).to_contain_text("Valid")
        await expect(tablet.region("Timeline")).to_contain_text("Daemon started")
        await tablet.go("Alarms")
        await expect(tablet.region("History")).to_contain_text("Platform tablet")


@pytest.mark.long
async def test_gas_that_is_switched_by_hand_and_a_mistyped_certificate(tablets):
    async with demo(manifold=False) as running:
        cylinders = running.rig.plan["cylinder"]
        mistyped = cylinders | {"MID": cylinders["MID"] | {"certified": {"CO": 43.9}}}
        await running.station.open_test(co_plan(running, cylinder=mistyped), "tester")
        wait_for_the_tester(running)
        tablet = await tablets(running, size="phone")
        await tablet.follow("open N2", "shut N2, then open MID")
        await expect(tablet.region("What now")).to_contain_text("Out of band")
        await tablet.tap("Close all gas")
        await expect(tablet.dialog).to_contain_text("Shut MID by hand")
        await tablet.confirm("It is shut")
        await tablet.go("QA", "Cal. error")
        results = tablet.group("Calibration error of CO").locator(".verdict")
        await expect(results).to_have_text(["Pass", "Fail"])

        await tablet.go("Set-up", "Cylinders")
        await tablet.tap("Correct MID")
        await tablet.type("CO (ppm)", "48.9")
        await tablet.tap("Correct", tablet.dialog)
        await expect(tablet.dialog).to_contain_text("This is needed.")
        await tablet.type("Reason", "misread the tag")
        await tablet.confirm("Correct")
        await expect(tablet.region("Cylinders").locator("s")).to_have_text("43.9")
        await tablet.go("QA", "Cal. error")
        await expect(results).to_have_text(["Pass", "Pass"])
