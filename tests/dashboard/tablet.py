"""A tablet for tests: real Chromium with a touch screen, used as a tester would use it."""

import asyncio
import json
import os
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
from playwright.async_api import expect

from tests.running import short_plan

# The browser is started once, so a module that uses it sets `pytestmark = in_browser`.
in_browser = pytest.mark.asyncio(loop_scope="session")

SIZES = {"landscape": (1024, 768), "portrait": (768, 1024), "phone": (390, 844)}
PATIENCE_MS = 60_000
QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

expect.set_options(timeout=PATIENCE_MS)


def node_module(path):
    """A file that `npm ci` installs. CI may skip none."""
    found = Path(__file__).parent / "node_modules" / path
    if not found.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{path} is not installed: npm ci in tests/dashboard")
    return found


class Tablet:
    def __init__(self, page):
        self.page = page
        self.errors = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda said: "Content Security Policy" in said.text and self.errors.append(said.text))

    @classmethod
    async def switch_on(cls, browser, size="landscape", theme="light"):
        width, height = SIZES[size]
        context = await browser.new_context(
            viewport={"width": width, "height": height}, has_touch=True, is_mobile=True, color_scheme=theme
        )
        return cls(await context.new_page())

    async def pair(self, link, name="Platform tablet"):
        await self.page.goto(link)
        await self.type("Name of this device", name)
        await self.tap("Pair")
        await expect(self.page.get_by_role("navigation", name="Screens")).to_be_visible()

    @property
    def dialog(self):
        return self.page.get_by_role("dialog")

    @property
    def next_action(self):
        return self.page.locator("button.next")

    def region(self, name):
        """A panel, by its title."""
        return self.page.get_by_role("region", name=name, exact=True)

    def group(self, name, within=None):
        return (within or self.page).get_by_role("group", name=name, exact=True)

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def reading(self, channel):
        return self.page.locator(f"[data-channel='{channel}'] .value")

    async def tap(self, name, within=None):
        await self.button(name, within).tap()

    async def confirm(self, name):
        await self.until("!document.querySelector('.arriving')")
        await self.tap(name, self.dialog)
        await expect(self.dialog).to_be_hidden()

    async def go(self, screen, tab=None):
        """Through the navigation, by way of "More" on a phone."""
        await expect(self.page.get_by_role("navigation", name="Screens").get_by_role("link").first).to_be_visible()
        link = self.page.get_by_role("navigation", name="Screens").get_by_role("link", name=screen)
        if not await link.is_visible():
            await self.page.locator("button.more").tap()
            link = self.dialog.get_by_role("link", name=screen)
        await link.tap()
        await expect(self.page.locator("main h1")).to_have_text(screen)
        if tab:
            link = self.page.locator(".tabs").get_by_role("link", name=tab, exact=True)
            await link.tap()
            await expect(link).to_have_attribute("aria-current", "page")

    async def tour(self):
        """Stops at every tab of every screen, including any that are added later."""
        for screen in await self._addresses(".navigation a"):
            await self._visit(screen)
            for place in await self._addresses(".tabs a") or [screen]:
                await self._visit(place)
                yield place

    async def _addresses(self, selector):
        return await self.page.locator(selector).evaluate_all("(links) => links.map((link) => link.hash)")

    async def _visit(self, address):
        await self.page.evaluate("(address) => (location.hash = address)", address)
        await self.loaded()

    async def turn(self, size, theme=None):
        await self.page.set_viewport_size(dict(zip(("width", "height"), SIZES[size], strict=True)))
        await self.page.emulate_media(color_scheme=theme)
        await self.loaded()

    async def type(self, label, text, within=None):
        """Taps a field, and replaces its text from the on-screen keyboard."""
        field = (within or self.page).get_by_role("textbox", name=label, exact=True)
        await field.tap()
        await field.select_text()
        await self.page.keyboard.insert_text(text)

    async def choose(self, label, choice, within=None):
        await self.group(label, within).get_by_role("radio", name=choice, exact=True).tap()

    async def touch(self, *strokes, steps=6):
        """Moves one finger along each stroke, given as (x, y) to (x, y), all at once."""
        session = await self.page.context.new_cdp_session(self.page)
        for step in range(steps + 1):
            points = [
                {"id": finger, "x": x + (x2 - x) * step / steps, "y": y + (y2 - y) * step / steps}
                for finger, ((x, y), (x2, y2)) in enumerate(strokes)
            ]
            kind = "touchMove" if step else "touchStart"
            await session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        # At rest before they lift, or the browser would spend the next tap on stopping a fling.
        await asyncio.sleep(0.15)
        await session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    @asynccontextmanager
    async def finger_on(self, name):
        """A slow tap: down on a button before the block, and up at the same spot after it."""
        await self.button(name).tap(trial=True)
        box = await self.button(name).bounding_box()
        spot = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        session = await self.page.context.new_cdp_session(self.page)
        await session.send(
            "Input.dispatchTouchEvent",
            {"type": "touchStart", "touchPoints": [spot], "timestamp": (down := time.time())},
        )
        yield
        # By its stamp it is never a long press, however slow the machine.
        await session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": [], "timestamp": down + 0.1})

    async def strokes(self, pen):
        """The unbroken stretches that a pen has drawn on the chart, each as a share of the plot's width."""
        return await self.page.locator("canvas").evaluate(
            """async (canvas, pen) => {
              const {EDGE} = await import('/chart/paint.js');
              const colour = getComputedStyle(canvas).getPropertyValue(`--pen-${pen}`);
              const ink = colour.match(/\\w\\w/g).map((hex) => parseInt(hex, 16));
              // From clear of the lane's name, which is in the same ink.
              const [left, {width, height}] = [EDGE.left + 100, canvas];
              const {data} = canvas.getContext('2d').getImageData(0, 0, width, height);
              const inked = (at) => data[at + 3] > 128 && ink.every((part, i) => Math.abs(data[at + i] - part) < 30);
              const columns = Array.from({length: width - left}, (_, x) =>
                Array.from({length: height}, (_, y) => 4 * (y * width + left + x)).some(inked) ? '#' : ' ');
              return (columns.join('').match(/#+/g) ?? []).map((run) => run.length / (width - EDGE.left - EDGE.right));
            }""",
            pen,
        )

    async def loaded(self):
        await self.until("!document.querySelector('[aria-busy=true], .arriving')")

    async def until(self, condition):
        """Looks at a JavaScript expression after each frame, which is sooner than Playwright's own retries."""
        script = f"async () => {{ do await new Promise(requestAnimationFrame); while (!({condition})) }}"
        await self.page.evaluate("new Promise(requestAnimationFrame)")
        await asyncio.wait_for(self.page.evaluate(script), PATIENCE_MS / 1000)

    async def follow(self, *steps):
        """Taps the one large button each time that it offers the step with these words."""
        for words in steps:
            offered = "document.querySelector('button.next:enabled:not([aria-disabled])')"
            await self.until(f"{offered}?.textContent.includes({json.dumps(words)})")
            await self.next_action.tap()

    async def serious_violations(self):
        if not await self.page.evaluate("'axe' in window"):
            await self.page.evaluate(node_module("axe-core/axe.min.js").read_text())
        found = await self.page.evaluate("axe.run({resultTypes: ['violations']}).then((each) => each.violations)")
        serious = (each for each in found if each["impact"] in ("serious", "critical"))
        return [(each["id"], node["html"][:120]) for each in serious for node in each["nodes"]]

    async def layout_faults(self):
        """Touch targets under 44 px, and anything that makes the page scroll sideways."""
        return await self.page.evaluate(
            """() => [
              ...[...document.querySelectorAll('a, button, input, select, textarea, summary')].filter((each) => {
                const {width, height} = each.getBoundingClientRect();
                return each.checkVisibility() && Math.min(width, height) < 44;
              }),
              ...[...document.querySelectorAll('header, main, .scrim')].filter((it) => it.scrollWidth > it.clientWidth),
            ].map((each) => each.outerHTML.slice(0, 120))"""
        )


class Wifi:
    """A relay on loopback between a tablet and the daemon, which fails as Wi-Fi does: without a word."""

    def __init__(self, url):
        self._port = int(url.rstrip("/").rpartition(":")[2])
        self._tasks = set()
        self.up = asyncio.Event()
        self.up.set()
        # So many commands reach the daemon, and their replies are lost.
        self.replies_to_lose = 0
        self.commands = 0

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._relay, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}/"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _relay(self, from_tablet, to_tablet):
        from_daemon, to_daemon = await asyncio.open_connection("127.0.0.1", self._port)
        commanded = False

        async def carry(reader, writer):
            nonlocal commanded
            try:
                while data := await reader.read(65536):
                    await self.up.wait()
                    if writer is to_daemon and data.startswith(b"POST /api/tests/"):
                        commanded, self.commands = True, self.commands + 1
                    elif writer is to_tablet and commanded and self.replies_to_lose:
                        self.replies_to_lose -= 1
                        return
                    writer.write(data)
            except ConnectionError:
                pass
            finally:
                writer.close()

        self._tasks |= {
            asyncio.create_task(carry(*ends)) for ends in ((from_tablet, to_daemon), (from_daemon, to_tablet))
        }


def co_plan(running, **changes):
    """One run of a minute, with no traverse."""
    brief = {"run_minutes": 1, "stratification": {"waived": "a narrow duct"}, "sample_flow_channel": None}
    return short_plan(running, "CO", dead_time_s=30, **brief | changes)


def wait_for_the_tester(running):
    """Time flies while a step is being waited for, and crawls once it is due, so a slow finger changes nothing."""

    async def pace():
        step = running.station.autopilot.next_step()
        running.station.clock.speed = None if step and not step.due else 5

    running.station.each_second.append(pace)
