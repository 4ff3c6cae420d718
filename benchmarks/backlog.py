"""Starts MQTT for the first time on a month of record, and watches what the backlog costs the daemon.

    python benchmarks/backlog.py [DAYS]

The record has 40 channels and every minute, but only one second of each, as the outbox reads no other.
"""

import socket
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import tomli_w

from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import Journal
from daemon.record.minutes import Averager
from daemon.record.reader import Reader
from drivers.reading import Channel

CHANNELS = 40


def write_record(data: Path, minutes: int) -> None:
    layout = Layout(1, tuple(Channel(f"channel_{n}", "ppm") for n in range(CHANNELS)), "simulated")
    start, averager, noise = time.time() // 60 * 60 - 60 * minutes, Averager(layout), np.random.default_rng(0)
    flags = np.zeros(CHANNELS, np.uint16)
    frames = (Frame(start + 60 * n + 59, layout, noise.random(CHANNELS), flags) for n in range(minutes))
    with Journal(data) as journal:
        journal.append([Entry(start, "layout", layout.as_json())])
        journal.append(item for frame in frames for item in (frame, *averager.add(frame)))


def metrics(port: int) -> dict[str, float]:
    try:
        lines = httpx.get(f"http://127.0.0.1:{port}/metrics", trust_env=False, timeout=30).text.splitlines()
    except httpx.ConnectError:
        return {}
    return {line.split()[0]: float(line.split()[-1]) for line in lines if not line.startswith("#")}


def main(folder: Path, days: float) -> None:
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        broker_port, port = one.getsockname()[1], other.getsockname()[1]
    write_record(folder / "data", int(days * 1440))
    channel = {"CO": {"table": "input", "register": 0, "type": "uint16"}}
    rack = {
        "server": {"listen": f"127.0.0.1:{port}", "simulated": True},
        "device": {"absent": {"model": "modbus", "link": "serial:///nonexistent", "channel": channel}},
        "mqtt": {"broker": f"mqtt://127.0.0.1:{broker_port}", "trailer": "benchmark"},
    }
    (folder / "rack.toml").write_text(tomli_w.dumps(rack))
    # With no listener in a configuration file, Mosquitto listens on loopback only.
    commands = [["mosquitto", "-p", str(broker_port)], [sys.executable, "-m", "stackdaq", "run", f"{folder}/rack.toml"]]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    try:
        while not (first := metrics(port)).get("stackdaq_mqtt_connected"):
            time.sleep(0.2)
        began, now, memory = time.time(), first, [first["process_resident_memory_bytes"]]
        while not now["stackdaq_mqtt_caught_up"]:
            time.sleep(1)
            now = metrics(port)
            memory.append(now["process_resident_memory_bytes"])
        ended = time.time()
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait()
    with Reader(folder / "data") as reader:
        seconds = reader.frames([], began, ended).times
    print(f"{now['stackdaq_mqtt_messages_total']:.0f} messages in {ended - began:.0f} s")
    print(f"CPU {now['process_cpu_seconds_total'] - first['process_cpu_seconds_total']:.0f} s")
    print(f"memory {memory[0] / 1e6:.0f} MB at first, and {max(memory) / 1e6:.0f} MB at most")
    print(f"{(np.diff(seconds) - 1).sum():.0f} seconds missed of {len(seconds)}")


if __name__ == "__main__":
    with TemporaryDirectory(prefix="stackdaq-backlog-") as scratch:
        main(Path(scratch), float(sys.argv[1]) if sys.argv[1:] else 30)
