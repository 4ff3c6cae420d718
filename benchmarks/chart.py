"""How long a 12-hour chart of 8 channels takes to open, in real Chromium, from a daemon in a process of its own.

Each try loads the dashboard afresh and taps "Day". The time runs from the tap until the whole chart is drawn,
and so holds the read from the record, the thinning, the transfer and the painting.
"""

import argparse
import asyncio
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import tomli_w
from playwright.async_api import Page, async_playwright

from daemon.rack import read_rack
from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import Journal

HOURS, CHANNELS, TARGET_S = 12, 8, 1.0
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

OPEN_THE_DAY = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const drawn = () => document.querySelector('canvas[aria-busy=false]');
  while (!drawn()) await frame();
  const [start, before] = [performance.now(), drawn().ariaLabel.match(/from (..)/)[1]];
  [...document.querySelectorAll('button')].find((each) => each.textContent === 'Day').click();
  while (!drawn() || drawn().ariaLabel.includes(`from ${before}`)) await frame();
  await frame();
  return {first_s: start / 1000, day_s: (performance.now() - start) / 1000, label: drawn().ariaLabel};
}"""


def record_a_day(folder: Path, port: int) -> Path:
    """The rack's one device is absent, so the daemon adds only missing readings to what is written here."""
    channels = {f"gas{n}": {"table": "input", "register": n, "type": "uint16", "unit": "ppm"} for n in range(CHANNELS)}
    device = {"model": "modbus", "link": f"serial://{folder}/absent", "channel": channels}
    path = folder / "rack.toml"
    path.write_text(tomli_w.dumps({"server": {"listen": f"127.0.0.1:{port}"}, "device": {"analyzers": device}}))
    rack, seconds = read_rack(path), HOURS * 3600
    layout, start = Layout(1, rack.channels, "measured"), int(time.time()) - seconds
    values = 50 + np.random.default_rng(0).normal(0, 0.1, (seconds, CHANNELS)).cumsum(axis=0)
    frames = (Frame(start + n, layout, row, np.zeros(CHANNELS, np.uint16)) for n, row in enumerate(values))
    with Journal(rack.data) as journal:
        journal.append([Entry(start, "layout", layout.as_json()), *frames])
    return path


async def answering(port: int) -> None:
    async with asyncio.timeout(60):
        while True:
            try:
                socket.create_connection(("127.0.0.1", port)).close()
                return
            except OSError:
                await asyncio.sleep(0.2)


async def one_try(page: Page, port: int) -> tuple[float, float]:
    await page.goto(f"http://127.0.0.1:{port}/", wait_until="commit")
    found = await asyncio.wait_for(page.evaluate(OPEN_THE_DAY), 60)
    print(f"page {found['first_s']:.2f} s, day {found['day_s']:.2f} s: {found['label']}")
    return found["first_s"], found["day_s"]


async def measure(port: int, tries: int) -> list[tuple[float, float]]:
    await answering(port)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        times = []
        for _ in range(tries):
            page = await browser.new_page(viewport={"width": 1024, "height": 768}, device_scale_factor=2)
            times.append(await one_try(page, port))
            await page.close()
        return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tries", type=int, default=9)
    tries = parser.parse_args().tries
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "stackdaq", "run", record_a_day(Path(folder), port)]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as daemon:
            try:
                pages, days = zip(*asyncio.run(measure(port, tries)), strict=True)
            finally:
                daemon.terminate()
    print(f"The page, with nothing cached, to its first chart: median {median(pages):.2f} s")
    print(f"{HOURS} hours of {CHANNELS} channels: median {median(days):.2f} s, slowest {max(days):.2f} s")
    sys.exit(median(days) >= TARGET_S)


if __name__ == "__main__":
    main()
