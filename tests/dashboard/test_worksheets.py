"""Worksheets, Method 9, and what goes into the package, on a tablet."""

import json
import zipfile

import pytest
from playwright.async_api import expect

from calibration import events
from methods.worksheets.registry import calculate, describe, kinds
from stackdaq.demo import demo
from tests.dashboard.tablet import Wifi, co_plan, in_browser
from tests.reports.package.job import certificate_pdf
from tests.running import until

pytestmark = in_browser

# Opens the example, and enters again what each control shows. What no control shows would stay the example's.
RETYPE_THE_EXAMPLE = """async (kind) => {
  const drawn = async () => { for (const _ of 'ab') await new Promise(requestAnimationFrame) };
  location.hash = `#worksheets/${kind}`;
  do await drawn(); while (document.querySelector('main').dataset.seen);
  document.querySelector('main').dataset.seen = true;
  document.querySelector('main .heading button').click();
  await drawn();
  for (const control of document.querySelectorAll('input.borrowed, .borrowed :is(input, select, textarea)')) {
    if (control.type !== 'radio') control.dispatchEvent(new Event(control.options ? 'change' : 'input'));
    else if (control.checked) control.click();
  }
  return JSON.parse(localStorage[`stackdaq.sheet.${kind}`]).values;
}"""

# The tablet's clock stands still but for the test, and its tones are counted.
SET_CLOCK = """
  Date.now = () => Number(localStorage.now ?? 1.8e12);
  window.tones = 0;
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (at) { tones += this.frequency.value > 1500; start.call(this, at) };
"""


def unbracketed(value):
    """One reading may stand with its brackets or without."""
    if isinstance(value, list):
        return unbracketed(value[0]) if len(value) == 1 else [unbracketed(each) for each in value]
    return {key: unbracketed(each) for key, each in value.items()} if isinstance(value, dict) else value


async def test_every_example_goes_through_its_form_unchanged(tablets, co_rack):
    async with demo(speed=1) as running:
        tablet = await tablets(running, size="phone")
        await tablet.go("Sheets")
        await expect(tablet.page.locator("a.kind")).to_have_count(len(kinds()))
        await tablet.page.evaluate("document.querySelector('main').dataset.seen = true")
        for kind, sheet in kinds().items():
            example, typed = describe(sheet)["example"], await tablet.page.evaluate(RETYPE_THE_EXAMPLE, kind)
            assert unbracketed(typed) == unbracketed(example)
            assert calculate(typed) == calculate(example)
            assert await tablet.layout_faults() == [], kind


@pytest.mark.long
async def test_a_sheet_is_typed_over_its_example_and_reaches_the_package(tablets, co_rack):
    async with demo(speed=1) as running:
        station = running.station
        test = await station.open_test(co_plan(running, production={"Load": ""}, confidential=["Load"]), "tester")
        # As a log would have it: no gate lets a run start without its calibration.
        for event in (events.StartRun(), events.EndRun()):
            test.apply(station.recorder.add_event(event.type, event.model_dump(exclude={"type"}), test=1))
        tablet = await tablets(running)
        page, results = tablet.page, tablet.region("Results")
        await page.goto(f"{running.url}#worksheets/titration")
        await tablet.tap("Example")
        await tablet.choose("Species", "SO2")
        await tablet.type("Normality", "0,01")
        await expect(page.locator("[data-key=normality] .mistake")).to_contain_text("valid number")
        await tablet.type("Normality", "0.01")
        await tablet.tap("Add to Fractions")
        second = tablet.group("Fractions 2")
        for label, text in (("Titrant (ml) 1", "10"), ("Titrant (ml) 2", "-1"), ("Solution (ml)", "100")):
            await tablet.type(label, text, second)
        await expect(second).to_contain_text("Number 2: Should be greater than or equal to 0")
        await tablet.type("Titrant (ml) 2", "10", second)
        await tablet.type("Aliquot (ml)", "20", second)
        await tablet.tap("Remove Fractions 1")
        await page.reload()
        await expect(results).to_contain_text("rests on the example")
        await expect(tablet.button("Attach to test 1")).to_be_disabled()
        assert await tablet.serious_violations() == []

        await tablet.tap("Empty them")
        await expect(results).to_contain_text("1 to fill in")
        await tablet.type("Vm std (dscf)", "1")
        # Eq. 6-2: 7.061e-5 lb/meq × 0.01 N × 10 ml × (100 / 20) / 1 dscf.
        await expect(results).to_contain_text("3.5305e−5")
        await tablet.tap("Attach to test 1")
        await tablet.confirm("Attach")
        await tablet.tap("Attach again")
        await tablet.loaded()
        await tablet.choose("Confidential", "Yes")
        await tablet.tap("Attach", tablet.dialog)
        await expect(tablet.dialog).to_contain_text("Choose this, or change the title")
        await tablet.dialog.get_by_role("checkbox").tap()
        await tablet.confirm("Attach")
        fractions = [{"titrant_ml": [10, 10], "solution_ml": 100, "aliquot_ml": 20}]
        sheet = {"kind": "titration", "species": "SO2", "normality": 0.01, "vm_std_dscf": 1, "fractions": fractions}
        assert [(each["inputs"], each["confidential"]) for each in test.results()["worksheets"]] == [
            (sheet, False),
            (sheet, True),
        ]

        await tablet.go("Set-up", "Cylinders")
        await tablet.tap("Attach a certificate of MID")
        async with page.expect_file_chooser() as asked:
            await tablet.tap("Choose a file")
        await (await asked.value).set_files(
            {"name": "a.pdf", "mimeType": "application/pdf", "buffer": certificate_pdf()}
        )
        await expect(tablet.region("Cylinders")).to_contain_text("1 file")

        await tablet.go("QA")
        await tablet.tap("Production")
        await tablet.type("Load", "731 MW")
        await tablet.confirm("Record")
        await expect(tablet.region("Run 1")).to_contain_text("731 MW")
        await tablet.tap("Package")
        await tablet.choose("Copy", "Public")
        async with page.expect_download() as saved:
            await tablet.confirm("Download")
        with zipfile.ZipFile(await (await saved.value).path()) as package:
            public = json.loads(package.read("results.json"))
            assert sum(name.startswith("certificates/") for name in package.namelist()) == 1
        assert [each["withheld"] for each in public["worksheets"]] == [True, True]
        assert "731" not in public["runs"][0]["production"]["Load"]


async def test_method_9_keeps_time_through_a_sleep_a_reload_and_a_lost_link(tablets, co_rack):
    async with demo(speed=1) as running, Wifi(running.url) as wifi:
        test = await running.station.open_test(co_plan(running), "tester")
        tablet = await tablets(running, url=wifi.url)
        page, pad = tablet.page, tablet.group("Opacity, %", tablet.region("Observation"))
        await page.add_init_script(SET_CLOCK)
        await page.reload()
        await tablet.go("Sheets", "Method 9")

        async def at(seconds, percent=None):
            await page.evaluate(f"localStorage.now = 1.8e12 + {seconds * 1000}")
            if percent is not None:
                await tablet.until("document.querySelector('.cue.due')")
                await pad.get_by_role("button", name=str(percent), exact=True).dispatch_event("click")
                await tablet.until("!document.querySelector('.cue.due')")

        await tablet.tap("Start")
        await at(1, 5)
        # Too near the next cue to be a correction.
        await at(14)
        await expect(tablet.button("20", pad)).to_be_disabled()
        # Asleep through the second and third.
        await at(46, 10)
        await page.reload()
        await tablet.region("Observation").get_by_role("timer").tap()
        await expect(tablet.button("Reading 3: missed")).to_be_visible()
        await tablet.until("!document.querySelector('.stale')")
        place = await pad.bounding_box()
        wifi.up.clear()
        for index in range(4, 28):
            await at(15 * index + 1, 100 if index == 10 else 40 if index == 27 else 10)
        await expect(tablet.region("Sets")).to_contain_text("Readings are kept on this device")
        assert await page.evaluate("tones") > 0
        assert await pad.bounding_box() == pytest.approx(place, abs=1), "the banner moved the buttons"
        wifi.up.set()
        await tablet.tap("Reading 11: 100")
        await tablet.loaded()
        await tablet.tap("10", tablet.dialog)
        # Readings 4 to 27 are all 10. Readings 5 to 28 end on the 40: (23 × 10 + 40) / 24.
        await expect(tablet.region("Sets")).to_contain_text("11.25 % no. 5–28")
        await expect(tablet.group("Sets").locator("td").nth(1)).to_have_text("4–27")
        assert await tablet.layout_faults() + await tablet.serious_violations() == []

        await tablet.tap("Stop")
        await tablet.tap("Attach to test 1")
        await tablet.confirm("Attach")
        await until(lambda: test.worksheets.attached)
        assert test.results()["worksheets"][0]["inputs"]["readings_pct"] == [5, None, None, *[10] * 24, 40]
