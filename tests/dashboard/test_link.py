"""Poor Wi-Fi, several tablets and clumsy fingers."""

import asyncio

import pytest
from playwright.async_api import expect

from stackdaq.demo import demo
from tests.dashboard.tablet import Wifi, co_plan, in_browser
from tests.running import seconds_pass, until

pytestmark = in_browser

MARKUP = "<img src=x onerror=alert(1)><b>&amp;"


async def recorded(running, *types):
    await running.station.recorder.synced()
    return running.station.reader.events(types=types)


async def test_a_lost_connection_shows_within_3_s_and_the_chart_then_fills_itself_in(tablets):
    async with demo(speed=20) as running, Wifi(running.url) as wifi:
        await running.open_test()
        tablet = await tablets(running, url=wifi.url)
        await tablet.page.clock.install()
        await tablet.page.reload()
        await expect(tablet.reading("NOx")).to_contain_text(".")

        # The page's own clock is run on, so that a busy machine cannot move the limit.
        wifi.up.clear()
        await tablet.page.clock.pause_at(await tablet.page.evaluate("Date.now()") / 1000 + 2.9)
        await tablet.page.clock.run_for(100)
        assert await tablet.page.locator(".banner.lost").is_visible()
        assert set(await tablet.page.locator(".value").all_inner_texts()) == {"—"}
        assert await tablet.next_action.count() == 0
        await tablet.page.clock.resume()

        # Only the stretch in which the analyzer itself was away may be a gap.
        running.station.clock.speed = None
        await seconds_pass(running.station, 120)
        await running.rig.ports["nox"].unplug()
        await seconds_pass(running.station, 60)
        await running.rig.ports["nox"].plug_in()
        await seconds_pass(running.station, 120)
        running.station.clock.speed = 1
        wifi.up.set()
        await expect(tablet.reading("NOx")).to_contain_text(".")

        async with asyncio.timeout(60):
            while sum(co := await tablet.strokes(1)) < 300 / 900:
                await asyncio.sleep(0.1)
        nox = await tablet.strokes(0)
        assert (len(nox), len(co)) == (2, 1)
        assert 55 / 900 < sum(co) - sum(nox) < 100 / 900

        # A message that was sent 4 s before the first, but arrives with it, is 4 s old.
        measure = "import('/link/live.js').then(({delayMeter}) => [9000, 5000].map(delayMeter()))"
        assert await tablet.page.evaluate(measure) == pytest.approx([0, 4000], abs=200)


async def test_two_tablets_stay_in_step_and_no_command_is_carried_out_twice(tablets, co_rack):
    async with demo(speed=2) as running, Wifi(running.url) as wifi:
        await running.station.open_test(co_plan(running), "tester")
        one, other = await tablets(running, url=wifi.url), await tablets(running, name="Trailer tablet")
        await other.go("Steps")

        await one.next_action.tap(trial=True)
        box = await one.next_action.bounding_box()
        wifi.replies_to_lose = 2
        for _ in range(2):
            await one.page.touchscreen.tap(box["x"] + 20, box["y"] + 20)
        await expect(other.button("N2 flowing")).to_be_visible()
        await until(lambda: wifi.commands >= 3)
        await one.tap("Add a note")
        assert [(entry.by, entry.body["cylinder"]) for entry in await recorded(running, "gas")] == [
            ("Platform tablet", "N2")
        ]
        await expect(one.page.locator(".toast")).to_be_empty()

        # A note has no revision to protect it, only its key.
        wifi.replies_to_lose = 2
        await one.type("Note", "rain")
        await one.confirm("Add note")
        await expect(other.region("Timeline")).to_contain_text("Note: rain")
        assert len(await recorded(running, "note")) == 1

        await other.tap("MID direct")
        await expect(one.region("What now")).to_contain_text("MID, direct")
        await one.tap("Close all gas")
        await expect(other.button("MID direct")).to_be_enabled()
        assert running.trailer.open_cylinders == []


async def test_an_observer_sees_everything_as_text_and_can_change_nothing(tablets, co_rack):
    async with demo(speed=10) as running:
        await running.station.open_test(co_plan(running, job={"name": MARKUP, "client": MARKUP}), "tester")
        running.station.alarms.announce("test", MARKUP)
        operator = await tablets(running, name=MARKUP)
        await operator.go("Access")
        await operator.tap("Pair an observer")
        witness = await tablets(running, name="Witness", link=await operator.dialog.locator("code").inner_text())
        await operator.confirm("Close")
        await operator.go("Live")
        await operator.tap("Add a note")
        await operator.type("Note", MARKUP)
        await operator.confirm("Add note")
        before = await recorded(running)

        writes = []
        witness.page.on("request", lambda request: request.method != "GET" and writes.append(request.url))
        async for place in witness.tour():
            assert await witness.page.locator("#app b, img[src=x]").count() == 0, place
            await expect(witness.button("Close all gas")).to_be_disabled()
            await witness.page.evaluate(
                "document.querySelectorAll('main button, header button').forEach((b) => b.click())"
            )
            assert await witness.page.locator("main :is(input, select, textarea):enabled").count() == 0, place
        await witness.go("Steps")
        await expect(witness.region("Timeline").locator("li").first).to_contain_text(f"Note: {MARKUP}{MARKUP}")
        await expect(witness.region("What now")).to_contain_text("An observer can change nothing.")
        assert (writes, await witness.dialog.count()) == ([], 0)

        # Nor does it help to go round the buttons.
        forced = "import('/link/commands.js').then(({send}) => send('/api/gas/close')).catch((error) => error.status)"
        assert await witness.page.evaluate(forced) == 403
        assert await recorded(running) == before

        await operator.go("Access")
        await operator.tap("Revoke Witness")
        await operator.confirm("Revoke")
        await expect(witness.page.locator("header")).to_contain_text("no longer paired")


@pytest.mark.long
async def test_an_alarm_sounds_until_it_is_acknowledged_and_the_rack_says_why(tablets):
    async with demo(speed=20) as running:
        tablet = await tablets(running, size="phone")
        await tablet.page.evaluate("window.tones = 0; OscillatorNode.prototype.start = () => (tones += 1); 0")
        await tablet.page.evaluate("OscillatorNode.prototype.stop = () => {}; 0")
        await running.rig.ports["nox"].unplug()
        await expect(tablet.page.locator("[data-channel=NOx]")).to_contain_text("No reply")
        await expect(tablet.reading("NOx")).to_have_text("—")
        await tablet.until("tones > 0")
        await tablet.tap("Acknowledge")
        await tablet.go("Alarms")
        await expect(tablet.region("Now")).to_contain_text("Acknowledged by Platform tablet")
        await tablet.go("Rack")
        await expect(tablet.region("nox").locator(".verdict")).to_have_text("Lost")
        await expect(tablet.region("co").locator(".verdict")).to_have_text("Answering")
        await running.rig.ports["nox"].plug_in()
        await expect(tablet.region("nox")).to_contain_text("Last error")
        await running.rig.ports["gas_panel"].unplug()
        await expect(tablet.region("gas_panel").locator(".verdict")).to_have_text("Lost")
