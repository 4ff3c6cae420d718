"""A tap, and what is typed after it, lands on what it was meant for while the page moves."""

import pytest
from playwright.async_api import expect

from calibration.plan_check import read_plan
from stackdaq.demo import demo
from tests.dashboard.tablet import in_browser
from tests.dashboard.test_train import TYPED, fill

pytestmark = [in_browser, pytest.mark.usefixtures("co_rack")]

# A list that moves on cue. The daemon's own changes come too slowly for a press that is still a tap.
LIST = """async () => {
  const {h, mount, redraw} = await import('/parts/dom.js');
  const {commandButton} = await import('/link/commands.js');
  const root = document.body.appendChild(document.createElement('div'));
  Object.assign(root.style, {position: 'fixed', top: '200px', left: '200px', zIndex: 99});
  let runs = [];
  const button = (run) => run && h('div', commandButton('filter', () => tapped.push(run), {label: `Run ${run}`}));
  Object.assign(window, {tapped: [], show: (...shown) => new Promise((drawn) => {
    runs = shown;
    redraw();
    requestAnimationFrame(drawn);
  })});
  mount(root, () => runs.map(button));
}"""


async def test_a_slow_tap_goes_to_what_was_pressed_or_to_nothing(tablets):
    async with demo(speed=1) as running:
        tablet = await tablets(running)
        await tablet.page.evaluate(LIST)
        # Run 2 takes the place of run 1; then run 1 pushes run 2 down; then nothing moves.
        for before, pressed, after in (("1, 2", 1, "2"), ("null, 2", 2, "1, 2"), ("3", 3, "3")):
            await tablet.page.evaluate(f"show({before})")
            async with tablet.finger_on(f"Run {pressed}"):
                await tablet.page.evaluate(f"show({after})")
            await tablet.loaded()
        await tablet.until("tapped.includes(3)")
        assert await tablet.page.evaluate("tapped") == [2, 3]


@pytest.mark.long
async def test_a_question_names_its_train_and_does_not_stand_over_another(tablets):
    async with demo(speed=1) as running:
        await running.station.open_test(read_plan({"train": {"inlet": TYPED, "outlet": TYPED}}), "tester")
        tablet = await tablets(running)
        await tablet.page.get_by_role("link", name="Train outlet").tap()
        await tablet.tap("Start run 1")
        await fill(tablet, {"Meter dial": 100})
        await tablet.confirm("The pump is on")
        await tablet.tap("inlet")
        await tablet.tap("Leak check")
        await expect(tablet.dialog).to_contain_text("Train inlet")
        await tablet.page.locator(".train-strip").tap()
        await expect(tablet.button("outlet")).to_have_attribute("aria-pressed", "true")
        await expect(tablet.dialog).to_be_hidden()
