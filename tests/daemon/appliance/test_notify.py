import asyncio
import threading
import uuid
from contextlib import asynccontextmanager

import pytest

from daemon.appliance import notify
from daemon.record.journal import DiskError
from stackdaq.demo import demo
from tests.daemon.appliance.systemd import NotifySocket
from tests.running import client_of, until


@pytest.fixture
def watched(monkeypatch):
    @asynccontextmanager
    async def watch():
        with NotifySocket(f"@stackdaq-test-{uuid.uuid4()}") as systemd:
            monkeypatch.setenv("NOTIFY_SOCKET", systemd.address)
            async with demo(speed=50) as running, notify.notifying(running.station, running.url):
                await fed(systemd)
                yield running, systemd

    monkeypatch.setattr(notify, "LOOK_S", 0.02)
    return watch


async def fed(systemd):
    before = systemd.feeds
    await until(lambda: systemd.feeds >= before + 3)


async def starved(systemd):
    """One feed may still be owed for what was done before the hang."""
    before = systemd.feeds
    await asyncio.sleep(0.5)
    return systemd.feeds <= before + 1


async def test_a_full_disk_is_reported_and_brings_no_restart(watched, monkeypatch):
    def full_disk(items):
        raise DiskError("database or disk\nis full")

    monkeypatch.setattr("daemon.record.recorder.RETRY_S", 0.02)
    async with watched() as (running, systemd), client_of(running) as client:
        with monkeypatch.context() as patch:
            patch.setattr(running.station.recorder._journal, "append", full_disk)
            await until(lambda: "database or disk is full" in systemd.status)
            await fed(systemd)
            assert [(await client.get(path)).status_code for path in ("/", "/healthz")] == [200, 503]
        await until(lambda: systemd.status.startswith("STATUS=Recording"))


async def test_a_write_that_never_returns_starves_the_watchdog(watched, monkeypatch):
    hung, released = threading.Event(), threading.Event()
    async with watched() as (running, systemd):
        journal = running.station.recorder._journal
        append = journal.append
        monkeypatch.setattr(journal, "append", lambda items: (hung.set(), released.wait(), append(items)))
        try:
            await until(hung.is_set)
            assert await starved(systemd)
            await until(lambda: "not keeping up" in systemd.status)
        finally:
            released.set()
        await fed(systemd)


async def test_a_hung_poller_starves_the_watchdog_though_the_journal_is_busy(watched, monkeypatch):
    hung, released = asyncio.Event(), asyncio.Event()
    async with watched() as (running, systemd):
        station = running.station
        sweep = station._poller.sweep

        async def hang(*arguments):
            hung.set()
            while not released.is_set():
                station.recorder.add_event("note", {"text": "still here"})
                await asyncio.sleep(0.02)
            return await sweep(*arguments)

        monkeypatch.setattr(station._poller, "sweep", hang)
        await hung.wait()
        assert await starved(systemd)
        released.set()
        await fed(systemd)


async def test_a_lost_analyzer_brings_no_restart(watched):
    async with watched() as (running, systemd):
        running.rig.inject("nox", "silent")
        await until(lambda: "device-lost:nox" in running.station.alarms.active_keys and systemd.said)
        await fed(systemd)
