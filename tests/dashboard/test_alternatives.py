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


async def plan_dilution_two_ranges_and_south_coast(tablets, running):
    bottles = {"BIGMID": {"certified": {"CO": 250}}, "BIG": {"certified": {"CO": 500}}}
    plan = co_plan(running, cylinder=running.rig.plan["cylinder"] | bottles, stratification={"analyte": "CO"})
    await running.station.open_test(plan, "tester")
    tablet = await tablets(running)
    await tablet.go("Set-up")
    await tablet.tap("Copy test 1")
    await tablet.page.get_by_text("Alternative procedures").tap()
    for text in ("10", "", "100"):
        await tablet.page.get_by_label("Dilution factor").fill(text)
        await tablet.loaded()
        await expect(tablet.page.get_by_label("Dilution factor")).to_be_visible()
    await tablet.page.get_by_role("checkbox", name="A second, low range").tap()
    gases = {"Mid gas": "BIGMID", "High gas": "BIG", "Its low gas": "N2", "Its mid gas": "MID", "Its high gas": "HIGH"}
    for label, cylinder in gases.items():
        await tablet.choose(label, cylinder)
    await tablet.region("Sampling").get_by_text("More", exact=True).tap()
    await tablet.choose("Stratification procedure", "South Coast")
    await tablet.page.get_by_role("checkbox", name="Multipoint is allowed").tap()
    await tablet.choose("Stratification procedure", "Method 7E")
    await expect(tablet.region("Check")).to_contain_text("Ready")
    await tablet.choose("Stratification procedure", "South Coast")
    await tablet.type("Stack area (ft²)", "12")
    await tablet.choose("Stack shape", "Round")
    await look(tablet, "alternatives")
    await tablet.tap("Open the test")
    await tablet.confirm("Close it and open the new one")
    return tablet


@pytest.mark.long
async def test_dilution_two_ranges_and_south_coast_are_planned_as_meant_and_shown_as_run(tablets, co_rack):
    async with demo(speed=5) as running:
        tablet = await plan_dilution_two_ranges_and_south_coast(tablets, running)
        plan = running.station.bench.test.judge.plan
        co, low, traverse = plan.analyte["CO"], plan.analyte["CO"].low_range, plan.stratification
        assert (co.dilution_factor, co.low, co.mid, co.high) == (100, "N2", "BIGMID", "BIG")
        assert (low.low, low.mid, low.high, low.channel) == ("N2", "MID", "HIGH", None)
        assert (traverse.procedure, traverse.area_ft2, traverse.shape) == ("south-coast", 12, "round")
        assert not traverse.multipoint

        running.station.clock.speed = None
        await running.fly()
        running.station.clock.speed = 1
        await tablet.go("Steps")
        await expect(tablet.page.locator(".stages li", has_text="Traverse")).to_contain_text("1 point")
        await tablet.go("QA")
        await expect(tablet.region("Stratification")).to_contain_text("South Coast")
        await tablet.go("QA", "Bias, drift")
        await expect(tablet.region("CO · Table 7E-2")).to_contain_text("No run has a reading on this range.")
        await expect(tablet.page.get_by_role("columnheader", name="Direct")).to_have_count(0)
