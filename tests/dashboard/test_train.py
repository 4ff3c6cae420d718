"""A train's day by touch: on the simulated meter box, and on a box with no electronics."""

import re
from math import sqrt

import pytest
from playwright.async_api import expect
from pytest import approx

from calibration import events
from calibration.plan_check import read_plan
from methods.schema import parse
from methods.train.events import Lab
from simulators.physics import meter_box, sampling_train, stack
from stackdaq.demo import demo
from tests.dashboard.tablet import in_browser
from tests.running import until

pytestmark = in_browser

TYPED = {
    "stack": {"diameter_in": 48},
    "points_per_port": 2,
    "meter_y": 1,
    "dh_at_inh2o": 1.84,
    "nozzle_in": 0.25,
    "barometric_inhg": 29.92,
    "static_inh2o": 0,
    "estimate": {"moisture_pct": 10, "o2_pct": 9, "co2_pct": 10},
}
# Method 5, 12.2: ΔH / ΔP, with the meter at 70 °F and the stack at 300 °F. The weights are those of the estimates.
K_FACTOR = 846.72 * 0.25**4 * 1.84 * 0.84**2 * 0.9**2 * (29.96 / 28.764) * (530 / 760)


def hurry_the_timers(running):
    """Time flies while a point has its readings and time left, and crawls while the tester is wanted."""

    async def pace():
        test, now = running.station.bench.test, running.station.bench.now
        timed = [train for train in test.trains.by_name.values() if train.run] if test else []
        waiting = [t.run.sampling and not t.run.stay.lacks and t.seconds_left(t.run, now) > 2 for t in timed]
        running.station.clock.speed = None if waiting and all(waiting) else 2

    running.station.clock.speed = 2
    running.station.each_second.append(pace)


async def fill(tablet, answers, within=None):
    """By each field's label, without its unit."""
    for label, value in answers.items():
        name = re.compile(f"^{label.replace('/', '.')}( \\(|$)")
        await (within or tablet.dialog).get_by_role("textbox", name=name).fill(str(value))


async def answer(tablet, step, answers, confirm="Record"):
    await tablet.follow(step)
    await fill(tablet, answers)
    await tablet.confirm(confirm)


async def press(tablet, *keys):
    await tablet.loaded()
    for key in keys:
        await tablet.tap(key, tablet.group("Keypad"))


async def leak_checks(tablet, rate_cfm=0.002):
    await answer(tablet, "Leak-check the train", {"Leak rate": rate_cfm, "Vacuum": 15})
    await tablet.follow("pitot lines")
    await tablet.dialog.get_by_role("radio", name="Both held").tap()
    await tablet.confirm("Record")


async def look(tablet, state):
    assert await tablet.layout_faults() == [], state


async def test_a_train_goes_from_its_plan_to_a_valid_run(tablets):
    async with demo() as running:
        hurry_the_timers(running)
        tablet = await tablets(running)
        await tablet.go("Set-up")
        await tablet.tap("Add Train")
        card = tablet.group("train PM")
        await card.get_by_text("More", exact=True).tap()
        site = {"Diameter": stack.DIAMETER_IN, "Port depth": 6, "Points in each": 2, "Front half, gr/dscf": 0.02}
        box = {"Meter Y": meter_box.METER_Y, "ΔH@": meter_box.DH_AT_INH2O, "Pitot Cp": sampling_train.PITOT_CP}
        await fill(tablet, site | box | {"Moisture": 13, "O₂": 6, "CO₂": 8.5}, card)
        await tablet.choose("Readings come from", "console")
        await tablet.type("Number of runs", "1")
        await look(tablet, "plan")
        await tablet.tap("Open the test")

        await tablet.follow("barometric and static")
        await press(tablet, *str(meter_box.BAROMETRIC_INHG), "Next field", *f"{abs(stack.STATIC_INH2O)}9", "Erase")
        await press(tablet, "Change sign")
        await look(tablet, "pressures")
        await tablet.confirm("Record")
        test = running.station.bench.test
        train = test.trains.by_name["PM"]
        assert (train.settings["barometric_inhg"], train.settings["static_inh2o"]) == (
            meter_box.BAROMETRIC_INHG,
            stack.STATIC_INH2O,
        )
        # Method 1, Table 1-2: two points on a diameter lie at 14.6 and 85.4 %.
        marks = await tablet.page.locator(".probe-marks text").all_text_contents()
        assert [float(each) for each in marks] == approx([6 + stack.DIAMETER_IN * x for x in (0.146, 0.854)], abs=0.1)
        for point in ("A1", "A2", "B1", "B2"):
            await answer(tablet, f"read point {point}", {"Yaw": 4})
        await tablet.follow("Choose the nozzle")
        await look(tablet, "nozzle")
        await tablet.confirm("Use this nozzle")
        await answer(tablet, "Weigh the impingers", {"1 before": 700, "2 before": 850})
        await leak_checks(tablet)
        await look(tablet, "ready")
        await tablet.go("Train", "Prepare")
        await expect(tablet.region("Cyclonic flow")).to_contain_text(re.compile("Pass.*Mean yaw 4.0°"))
        await look(tablet, "prepare")
        await tablet.go("Train", "Run")

        await answer(tablet, "Start run 1", {}, "The pump is on")
        await tablet.follow("Move the probe to A2", "change to port B")
        await answer(tablet, "resume at B1", {}, "The pump is on")
        await expect(tablet.page.locator(".train-strip .due")).to_contain_text("Move the probe")
        await expect(tablet.region("Percent isokinetic")).to_contain_text("In range")
        await expect(tablet.region("Other steps")).to_contain_text(
            "1 of 4 points have not been sampled (Method 5, 8.5)"
        )
        await look(tablet, "sampling")
        await tablet.follow("Move the probe to B2", "end run 1")
        await leak_checks(tablet)
        sample = running.train_crew.samples[test.id, 1]
        await tablet.follow("Weigh the impingers of run 1")
        await fill(tablet, {"1 after": round(698 + sample.water_g, 1), "2 after": 852})
        await look(tablet, "impingers")
        await tablet.confirm("Record")
        await answer(tablet, "gas composition", {"O₂": 6, "CO₂": 8.5})
        await expect(tablet.region("Run 1")).to_contain_text("It awaits the laboratory’s weights.")
        await look(tablet, "recovered")

        async def lab(**change):
            event = parse(Lab, {"train": "PM", "run": 1, "complete": False} | change)
            await running.station.desk.command(event, "another tablet", test=test)

        await tablet.go("Train", "Lab")
        await tablet.tap("Add filter to run 1")
        await fill(tablet, {"Or net": 9})
        await lab(catch=[{"name": "filter", "net_mg": 5}])
        await expect(tablet.page.locator(".fractions")).to_contain_text("5.0")
        await tablet.tap("Record")
        await expect(tablet.dialog).to_contain_text("The run has a fraction of this name already.")
        await tablet.confirm("Cancel")
        await lab(remove=["filter"])
        await tablet.go("Train", "Run")

        await running.station.command(events.CloseTest(), "tester")
        await expect(tablet.page.locator(".heading")).to_contain_text("Closed")
        await tablet.follow("laboratory's weights")
        await tablet.tap("Add filter to run 1")
        await fill(tablet, {"Tare": 0.37})
        await tablet.dialog.get_by_text("Weighings to constant weight").tap()
        for number, hour in ((1, "08"), (2, "15")):
            await fill(tablet, {f"Final {number}": round(0.37 + sample.filter_mg / 1000, 5)})
            await tablet.dialog.get_by_label(f"Time of final {number}").fill(f"2027-03-04T{hour}:00")
        await look(tablet, "fraction")
        await tablet.confirm("Record")
        await expect(tablet.button("Add filter to run 1")).to_be_hidden()
        await tablet.tap("Add probe rinse to run 1")
        await fill(tablet, {"Or net": round(sample.rinse_mg, 2)})
        await tablet.confirm("Record")
        await tablet.tap("All weights are in for run 1")
        await expect(tablet.region("Catch of run 1")).to_contain_text(re.compile("Valid.*\\dconstant"))
        await look(tablet, "lab")

        await tablet.go("Train", "Sheet")
        await look(tablet, "sheet")
        await tablet.go("Train", "Results")
        await tablet.tap("Metric")

        async def mean(name):
            return float(await tablet.page.get_by_role("row", name=name).first.locator("strong").text_content())

        await expect(tablet.region("Results of PM")).to_contain_text("dscm/min")
        assert await mean("Isokinetic") == approx(sample.isokinetic_pct, abs=1)
        assert await mean("Front half mg/dscm") == approx(stack.DUST_MG_DSCM, rel=0.04)
        await look(tablet, "results")
        await tablet.go("QA")
        await expect(tablet.region("Train PM")).to_contain_text(re.compile("Valid.*gr/dscf.*Within"))
        await expect(tablet.page.locator(".tabs a")).to_have_text(["Runs", "Minutes", "Chart", "Timeline"])
        await expect(tablet.page.locator("main")).not_to_contain_text("run yet")
        await tablet.go("QA", "Timeline")
        await expect(tablet.region("Timeline")).to_contain_text(
            "PM: leak check · Leak rate 0.002 cfm, Vacuum 15 in. Hg"
        )


@pytest.mark.long
async def test_a_typed_box_that_is_heading_for_118_pct_says_so_on_every_screen(tablets, co_rack):
    async with demo() as running:
        hurry_the_timers(running)
        inlet = TYPED | {"stack": {"length_in": 60, "width_in": 40}, "ports": 4, "points_per_port": 3}
        test = await running.station.open_test(read_plan({"train": {"inlet": inlet, "outlet": TYPED}}), "tester")
        tablet = await tablets(running, size="portrait")
        await tablet.page.get_by_role("link", name="Train outlet").tap()
        await tablet.tap("Start run 1")
        await tablet.loaded()
        await tablet.tap("The pump is on")
        await expect(tablet.dialog).to_contain_text("This is needed.")
        await press(tablet, *"100")
        await tablet.confirm("The pump is on")

        await tablet.follow("Enter the readings at A1")
        await fill(tablet, {"ΔP": 1, "Stack": 300, "Meter out": 70})
        await look(tablet, "readings")
        await tablet.tap("Get the target ΔH")
        await expect(tablet.dialog).to_contain_text("for ΔP 1.000")
        target = float(await tablet.dialog.locator(".dh").text_content())
        assert target == approx(K_FACTOR, rel=0.015)
        await fill(tablet, {"ΔH": round(target * 1.18**2, 2), "Filter": 210, "Vacuum": 4})
        await look(tablet, "target")
        await tablet.confirm("Record")

        strip = tablet.page.locator(".train-strip.off-course")
        await expect(strip).to_contain_text("Heading for 118 % isokinetic outlet · now 118 %")
        await expect(tablet.page.locator(".box-gauge.outside")).to_contain_text("Filter210223–273 °F")
        await expect(tablet.next_action).to_be_enabled()
        # A quarter of the run at 118 % leaves three quarters to be held at 94 %.
        hold = float(await tablet.region("ΔH to hold").locator(".dh").text_content())
        assert 100 * sqrt(hold / target) == approx(94, abs=2)
        await look(tablet, "off course")
        assert await tablet.serious_violations() == []

        await tablet.follow("Move the probe to A2")
        await tablet.follow("Enter the readings at A2")
        await fill(tablet, {"Dial, leaving A1": 99, "ΔP": 1, "Stack": 300, "Meter out": 70})
        await tablet.tap("Get the target ΔH")
        await expect(tablet.dialog).to_contain_text("The meter would run backward")
        await fill(tablet, {"Dial, leaving A1": 102.2})
        await tablet.tap("Get the target ΔH")
        await expect(tablet.dialog).to_contain_text("To recover, set ΔH to")
        await look(tablet, "recovery")
        await fill(tablet, {"ΔH": round(target * 1.18**2, 2)})
        await tablet.confirm("Record")
        assert [mark.dial_ft3 for mark in test.trains.by_name["outlet"].run.marks] == [100, 102.2]

        await tablet.tap("inlet")
        await tablet.tap("Start run 1")
        await fill(tablet, {"Meter dial": 500})
        await tablet.confirm("The pump is on")
        await expect(tablet.page.locator(".train-strip")).to_have_count(2)
        await look(tablet, "two trains")
        await tablet.go("Live")
        for alarm in list(running.station.alarms.listed.values()):
            running.station.alarms.acknowledge(alarm.id, "tester")
        await look(tablet, "live")
        await strip.tap()

        await tablet.go("Train", "Sheet")
        await tablet.tap("Correct A1")
        await fill(tablet, {"Filter": 250, "Reason": "misread"})
        await tablet.confirm("Correct")
        await tablet.tap("Void run 1")
        await fill(tablet, {"Reason": "far too fast"})
        await tablet.confirm("Void the run")
        await expect(tablet.region("Run 1")).to_contain_text(re.compile("Invalid.*Voided: far too fast"))
        await until(lambda: not test.trains.by_name["outlet"].run)
        await tablet.go("Train", "Results")
        await expect(tablet.region("Corrections")).to_contain_text("Run 1, A1: Filter: 210 → 250")
