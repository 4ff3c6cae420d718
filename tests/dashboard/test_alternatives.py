"""Method 7E's alternatives from the tablet: their plan fields, their prompts and their records."""

import re

import pytest
from playwright.async_api import expect

from stackdaq.demo import demo
from tests.dashboard.tablet import co_plan, in_browser
from tests.dashboard.test_train import answer, fill, look
from tests.running import until

pytestmark = in_browser


def wait_for_hands(running):
    """The autopilot's steps fly by. One that is due and needs a person crawls."""

    async def pace():
        step = running.station.autopilot.next_step()
        running.station.clock.speed = (
            5 if running.station.autopilot.state != "running" or (step.due and step.by_hand) else None
        )

    running.station.each_second.append(pace)


@pytest.mark.long
async def test_a_spike_is_planned_given_its_measured_flow_and_recorded(tablets, co_rack):
    async with demo(speed=5) as running:
        station = running.station
        cylinders = running.rig.plan["cylinder"] | {"SPIKE": {"certified": {"CO": 2000}}}
        await station.open_test(co_plan(running, cylinder=cylinders), "tester")
        tablet = await tablets(running)
        await tablet.go("QA")
        await expect(tablet.page.locator(".tabs")).to_contain_text(re.compile("Timeline$"))
        await tablet.go("Set-up")
        await tablet.tap("Copy test 1")
        card = tablet.group("analyte CO")
        for fold in ("More", "Alternative procedures"):
            await card.get_by_text(fold, exact=True).tap()
        await card.get_by_role("checkbox", name="Dynamic spiking").tap()
        await tablet.choose("Spike gas", "SPIKE")
        flows = {"Low spike": 0.05, "High spike": 0.12, "Total flow": 5}
        await fill(tablet, flows | {"Procedure": "By mass flow meter.", "Response time": 40}, card)
        await card.get_by_role("checkbox", name="Interference record").tap()
        await card.get_by_label("Checked on").fill("2026-03-02")
        interferent = {"Gas": "CO2", "Level": "15 %", "Alone": 0.1, "Mixed": -0.6}
        await fill(tablet, interferent | {"Checked by": "the maker", "Span in the check": 100}, card)
        await expect(tablet.region("Also in this plan")).to_be_hidden()
        await look(tablet, "alternatives")
        await tablet.tap("Open the test")
        await tablet.confirm("Close it and open the new one")

        wait_for_hands(running)
        station.autopilot.start("tester")
        await answer(tablet, "pre-test low spike", {"Spike flow": 0.052}, "The spike is on")
        await answer(tablet, "pre-test high spike", {}, "The spike is on")
        await tablet.follow("Switch to sample")
        await until(lambda: not station.bench.test.judge.logbook.injection)
        assert station.autopilot.state == "running"
        station.autopilot.pause("tester")
        await tablet.go("QA", "Alternatives")
        await expect(tablet.region("CO · Dynamic spikes")).to_contain_text(
            # Eq. 7E-11: 2000 ppm × 0.052 / 5, and × 0.12 / 5.
            re.compile(r"Low0.052 in 5.*20\.80.*Pass.*High0.12 in 5.*48\.00.*Pass")
        )
        await expect(tablet.region("CO · Interference check")).to_contain_text("0.60 ppm, 0.60 % of 100")
        await look(tablet, "records")
