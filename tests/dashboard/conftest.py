import pytest
import pytest_asyncio
from playwright.async_api import async_playwright

from api.access import issue_code
from stackdaq import demo
from tests.dashboard.tablet import QUIET_FLAGS, Tablet
from tests.running import program


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def browser():
    path = program("chromium")
    async with async_playwright() as playwright:
        yield await playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)


@pytest_asyncio.fixture(loop_scope="session")
async def tablets(browser):
    """Gives `await tablets(running)`, a tablet paired with a demo. An error in any of its scripts fails the test."""
    opened = []

    async def paired(running, role="operator", name="Platform tablet", *, url=None, link=None, **looks):
        opened.append(tablet := await Tablet.switch_on(browser, **looks))
        await tablet.pair(link or f"{url or running.url}#pair={issue_code(running.station.rack.data, role)}", name)
        return tablet

    yield paired
    for tablet in opened:
        await tablet.page.context.close()
    assert [error for tablet in opened for error in tablet.errors] == []


@pytest.fixture
def co_rack(monkeypatch):
    """Cuts the demo's rack down to the CO analyzer and the valves, through which hours pass several times sooner."""

    def tables(rig, **server):
        devices = {name: each for name, each in rig.rack["device"].items() if name in ("co", "gas_panel")}
        return rig.rack | {"server": server | {"simulated": True}, "device": devices}

    monkeypatch.setattr(demo, "rack_tables", tables)
