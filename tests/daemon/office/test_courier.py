"""Against a real Mosquitto."""

import asyncio
import signal
import socket
import subprocess
import sys
from contextlib import AsyncExitStack

import pytest
import tomli_w

from daemon.clock import stamp
from daemon.office import courier
from daemon.office.broker import Broker
from daemon.office.cursor import Cursor
from daemon.record.journal import DiskError
from reports.verify.verify import verify
from tests.daemon.office.fleet import NO_ANALYZER, NOON, Mosquitto, rack_of, record_for, trailer
from tests.running import program, until

NAMES = ("t1", "t2", "t3")


@pytest.fixture(autouse=True)
def hurried(monkeypatch):
    for name in ("LOOK_S", "FIRST_RETRY_S", "LONGEST_RETRY_S"):
        monkeypatch.setattr(courier, name, 0.05)
    monkeypatch.setattr(courier, "FAREWELL_S", 30)


@pytest.fixture
def broker(tmp_path):
    mosquitto = Mosquitto(tmp_path / "broker")
    yield mosquitto
    mosquitto.close()


async def test_three_trailers_lose_nothing_to_a_killed_broker_and_a_restart(tmp_path, broker):
    await broker.start()
    office = await broker.office()
    # A clean stop puts the office's session on disk.
    broker.stop(signal.SIGTERM)
    await broker.start()
    racks = [rack_of(tmp_path, name, broker.port) for name in NAMES]
    async with AsyncExitStack() as fleet:
        stations = [await fleet.enter_async_context(trailer(rack)) for rack in racks[1:]]
        async with trailer(racks[0]) as first:
            everyone = [first, *stations]
            await asyncio.gather(*(record_for(station, 120) for station in everyone))
            # An office that reconnects hears the retained head again.
            await until(lambda: all(len({each["id"] for each in office.heard(name, "head")}) == 2 for name in NAMES))
            await until(lambda: all(Cursor.load(rack.data).minute == 2 for rack in racks))

            # A frozen broker takes the bytes, and acknowledges none.
            broker.process.send_signal(signal.SIGSTOP)
            await asyncio.gather(*(record_for(station, 120) for station in everyone))
            await asyncio.sleep(0.3)
            broker.stop(signal.SIGKILL)
            await until(lambda: not any(station.uplink.connected for station in everyone))
        assert [Cursor.load(rack.data).minute for rack in racks] == [2, 2, 2]

        stations.append(await fleet.enter_async_context(trailer(racks[0])))
        await asyncio.gather(*(record_for(station, 360) for station in stations))
        await broker.start()
        await until(lambda: all(station.uplink.caught_up for station in stations))
    await until(lambda: all(office.state(name) == "stopped" for name in NAMES))

    for name, rack in zip(NAMES, racks, strict=True):
        record = office.record(name)
        assert [each["time"] for each in office.minutes(name)] == [stamp(NOON + 60 * n) for n in range(10)]
        assert [each["seq"] for each in record] == sorted(each["seq"] for each in record)
        lives = [each["type"] for each in record if each.get("type") in ("started", "stopped")]
        assert lives == ["started", "stopped"] * (2 if name == "t1" else 1)
        assert "device-lost:co" in [each["detail"]["key"] for each in record if each.get("type") == "alarm"]
        assert verify(rack.data, bytes.fromhex(record[-1]["head"])).head_entry == record[-1]["seq"]


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
async def test_a_late_office_finds_the_status_and_head_and_a_restart_repeats_nothing(tmp_path, broker, protocol):
    await broker.start()
    office, rack = await broker.office(), rack_of(tmp_path, "t1", broker.port, protocol=protocol)
    async with trailer(rack) as station:
        await record_for(station, 60)
        await until(lambda: office.heard("t1", "head") and office.heard("t1", "status")[-1]["alarms"])
        late = await broker.office("late")
        await until(lambda: late.heard("t1", "head", retained=True) and late.heard("t1", "status", retained=True))
        status = late.heard("t1", "status")[0]
        assert (status["state"], status["recording"], status["source"]) == ("online", True, "measured")
        assert [each["key"] for each in status["alarms"]] == ["device-lost:co"]
        assert late.minutes("t1") == []
    async with trailer(rack) as station:
        await record_for(station, 61)
        await until(lambda: len(office.minutes("t1")) == 2)
    assert len(office.heard("t1", "minute", "event", "alarm", "head")) == len(office.record("t1"))
    # After a clean stop, the one file is the whole record.
    assert [path.name for path in rack.data.glob("journal*")] == ["journal.sqlite"]


async def test_a_killed_daemon_leaves_its_will(tmp_path, broker):
    await broker.start()
    office = await broker.office()
    mqtt = {"broker": f"mqtt://127.0.0.1:{broker.port}", "trailer": "t1"}
    tables = {"server": {"listen": "127.0.0.1:0"}, "device": {"co": NO_ANALYZER}, "mqtt": mqtt}
    (tmp_path / "rack.toml").write_text(tomli_w.dumps(tables))
    with subprocess.Popen([sys.executable, "-m", "stackdaq", "run", tmp_path / "rack.toml"]) as daemon:
        try:
            await until(lambda: office.state("t1") == "online")
        finally:
            daemon.kill()
    await until(lambda: office.state("t1") == "lost")
    late = await broker.office("late")
    await until(lambda: late.state("t1") == "lost")


async def test_nothing_that_is_published_to_a_trailer_is_obeyed(tmp_path, broker):
    await broker.start()
    topics = [f"stackdaq/t1/{level}" for level in ("command", "event", "alarm", "status", "head")]
    order = '{"type": "gas", "cylinder": "HIGH", "path": "direct"}'
    broker.publish(topics[0], order)
    async with trailer(rack_of(tmp_path, "t1", broker.port)) as station:
        await until(lambda: station.uplink.caught_up)
        before = station.reader.head()
        for topic in topics:
            broker.publish(topic, order)
        await asyncio.sleep(0.3)
        await station.recorder.synced()
        assert (station.reader.head(), station.uplink.connected) == (before, True)
    assert "Received PUBLISH from stackdaq-t1" in broker.log
    assert "SUBSCRIBE" not in broker.log
    assert "Sending PUBLISH to stackdaq-t1" not in broker.log


async def test_only_what_is_on_disk_is_sent_and_the_status_tells_of_a_full_disk(tmp_path, broker, monkeypatch):
    def full_disk(items):
        raise DiskError("database or disk is full")

    await broker.start()
    office = await broker.office()
    async with trailer(rack_of(tmp_path, "t1", broker.port)) as station:
        with monkeypatch.context() as patch:
            patch.setattr(station.recorder._journal, "append", full_disk)
            station.clock.give(60)
            await until(lambda: station.clock.now() == NOON + 59)
            await until(lambda: any(each["recording"] is False for each in office.heard("t1", "status")))
            await asyncio.sleep(0.3)
            assert office.heard("t1", "minute", "alarm") == office.heard("t1", "status")[-1]["alarms"] == []
        await until(lambda: office.minutes("t1") and office.heard("t1", "alarm"))


async def test_a_broker_that_never_answers_holds_up_neither_polling_nor_the_stop(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        rack = rack_of(tmp_path, "t1", silent.getsockname()[1], "mqtts")
        # Well short of the handshake's own time-out.
        async with asyncio.timeout(25), trailer(rack) as station:
            await record_for(station, 60)
            assert len(station.reader.frames(["CO"], 0, 9e9).times) == 60


@pytest.fixture
def guarded(tmp_path):
    """The settings of a listener with TLS, a password, and leave for t1 to write under its own topic."""
    for name in ("broker", "stranger", "t1"):
        request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "2"]
        about = ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
        files = ["-keyout", tmp_path / f"{name}.key", "-out", tmp_path / f"{name}.pem"]
        subprocess.run([program("openssl"), *request, *about, *files], check=True, capture_output=True)
    subprocess.run([program("mosquitto_passwd"), "-c", "-b", tmp_path / "users", "t1", "pässword 1"], check=True)
    (tmp_path / "acl").write_text("pattern write stackdaq/%u/#\n")
    (tmp_path / "password").write_bytes("pässword 1\r\n".encode("utf-16"))
    files = {"certfile": "broker.pem", "keyfile": "broker.key", "password_file": "users", "acl_file": "acl"}
    return "".join(f"{key} {tmp_path / name}\n" for key, name in files.items())


RIGHT = {"username": "t1", "password_file": "password", "ca_file": "broker.pem"}


async def test_tls_with_a_password_and_a_certificate_of_the_trailers_own(tmp_path, broker, guarded):
    await broker.start(f"{guarded}require_certificate true\ncafile {tmp_path / 't1.pem'}")
    office = await broker.office()
    rack = rack_of(tmp_path, "t1", broker.guarded_port, "mqtts", **RIGHT, certificate="t1.pem", key="t1.key")
    async with trailer(rack) as station:
        await record_for(station, 60)
        await until(lambda: office.minutes("t1"))
    await until(lambda: office.state("t1") == "stopped")


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"password_file": None, "password": "guess"}, "Not authorized"),
        ({"ca_file": "stranger.pem"}, "certificate verify failed"),
        ({"ca_file": None}, "certificate verify failed"),
        ({"prefix": "elsewhere"}, "Let this user write to elsewhere/t1/#"),
        ({"ca_file": None, "scheme": "mqtt"}, "mqtts://"),
    ],
    ids=["password", "authority", "no authority", "access list", "no TLS"],
)
async def test_a_refusal_is_logged_once_and_costs_no_message(
    tmp_path, broker, guarded, caplog, monkeypatch, wrong, words
):
    calls, connect = [], Broker.connect
    monkeypatch.setattr(Broker, "connect", lambda self: calls.append(self) or connect(self))
    await broker.start(guarded)
    office = await broker.office()
    rack = rack_of(tmp_path, "t1", broker.guarded_port, **{"scheme": "mqtts"} | RIGHT | wrong)
    async with trailer(rack) as station:
        await record_for(station, 60)
        await until(lambda: len(calls) > 3)
    assert caplog.text.count(words) == 1
    assert not any(secret in caplog.text for secret in ("guess", "pässword", "never retrieved"))
    assert (office.record("t1"), Cursor.load(rack.data)) == ([], Cursor())

    async with trailer(rack_of(tmp_path, "t1", broker.guarded_port, "mqtts", **RIGHT)):
        await until(lambda: office.minutes("t1"))
