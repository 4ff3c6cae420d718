"""A real Mosquitto on loopback, an office that listens with mosquitto_sub, and trailers whose time the test gives."""

import asyncio
import getpass
import json
import shutil
import socket
import subprocess
from contextlib import asynccontextmanager

from daemon.clock import SteppedClock
from daemon.rack import build_rack
from stackdaq.service import service
from tests.running import program, until

# Debian keeps it off an ordinary user's PATH.
MOSQUITTO = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
NOON = 1_800_000_000
NO_ANALYZER = {
    "model": "modbus",
    "link": "serial:///nonexistent",
    "channel": {"CO": {"table": "input", "register": 0, "type": "uint16"}},
}


def two_free_ports():
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        return one.getsockname()[1], other.getsockname()[1]


class Mosquitto:
    """`port` is open to all. `guarded_port` has whatever `guarded` says."""

    def __init__(self, folder):
        self.folder, (self.port, self.guarded_port) = folder, two_free_ports()
        self.process, self._clients = None, []
        folder.mkdir()

    async def start(self, guarded=""):
        settings = f"""user {getpass.getuser()}
per_listener_settings true
persistence true
persistence_location {self.folder}/
max_queued_messages 0
log_type all
listener {self.port} 127.0.0.1
allow_anonymous true
listener {self.guarded_port} 127.0.0.1
{guarded}
"""
        (self.folder / "conf").write_text(settings)
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen([program(MOSQUITTO), "-c", self.folder / "conf"], stderr=log)
        await until(lambda: " running" in self.log or self.process.poll() is not None, 30)
        assert self.process.poll() is None, self.log

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def stop(self, signal):
        self.process.send_signal(signal)
        self.process.wait()

    async def office(self, name="office"):
        """With a lasting session, as docs/mqtt.md has it."""
        options = ["-i", name, "-c", "-q", "1", "-t", "stackdaq/#", "-F", "%t %q %r %p"]
        with (self.folder / name).open("w") as heard:
            self._clients.append(subprocess.Popen([program("mosquitto_sub"), *self._at, *options], stdout=heard))
        await until(lambda: f"Sending SUBACK to {name}" in self.log, 30)
        return Office(self.folder / name)

    def publish(self, topic, body):
        subprocess.run([program("mosquitto_pub"), *self._at, "-r", "-q", "1", "-t", topic, "-m", body], check=True)

    def close(self):
        for process in filter(None, [*self._clients, self.process]):
            process.kill()
            process.wait()

    @property
    def _at(self):
        return ["-h", "127.0.0.1", "-p", str(self.port)]


class Office:
    def __init__(self, path):
        self._path = path

    def heard(self, trailer, *topics, retained=None):
        found = []
        for line in self._path.read_text().split("\n")[:-1]:
            topic, qos, was_retained, body = line.split(" ", 3)
            assert qos == "1"
            if topic in [f"stackdaq/{trailer}/{each}" for each in topics] and retained in (None, was_retained == "1"):
                found.append(json.loads(body))
        return found

    def record(self, trailer):
        """In the order of first arrival, without repeats."""
        return list({each["id"]: each for each in self.heard(trailer, "minute", "event", "alarm", "head")}.values())

    def minutes(self, trailer):
        return [each for each in self.record(trailer) if "channels" in each]

    def state(self, trailer):
        return next((each["state"] for each in reversed(self.heard(trailer, "status"))), None)


class GivenClock(SteppedClock):
    """Stands still, except for the seconds that it is given."""

    def __init__(self, start):
        super().__init__(start)
        self._given = asyncio.Semaphore(0)

    async def next_second(self):
        await self._given.acquire()
        return await super().next_second()

    def give(self, seconds):
        for _ in range(seconds):
            self._given.release()


def rack_of(folder, name, port, scheme="mqtt", **more):
    mqtt = {"broker": f"{scheme}://127.0.0.1:{port}", "trailer": name} | more
    server = {"listen": "127.0.0.1:0", "data": name}
    return build_rack({"server": server, "device": {"co": NO_ANALYZER}, "mqtt": mqtt}, folder)


@asynccontextmanager
async def trailer(rack):
    async with service(rack, GivenClock(NOON - 1)) as (station, _):
        yield station


async def record_for(station, seconds):
    last = station.clock.now() + seconds
    station.clock.give(seconds)
    await until(lambda: station.recorder.stored_frame and station.recorder.stored_frame.time >= last)
