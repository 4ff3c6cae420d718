"""Records the bytes of one device to a TOML file, and plays them back through its driver.

A trace holds the device's table and, for each poll, what crossed the wire and what the driver made of it.
Once someone has checked those values against the instrument's display, it is a test.
"""

import math
import tomllib
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

import tomli_w

from drivers.catalog import NO_PROFILES, Tables, build_devices
from drivers.device import Device
from drivers.links.virtual import VirtualLink
from drivers.reading import Flag
from drivers.settings import choose

# By channel: its value unless there is none, and the names of its flags.
Outcome = dict[str, dict[str, Any]]


async def record(name: str, tables: Tables, path: Path, polls: int = 10, profiles: Tables = NO_PROFILES) -> None:
    """Traces the device `name` of `[device.*]`. It raises InputError as `build_devices` does."""
    table = choose(tables, name, "device")
    (device,) = build_devices({name: table}, profiles)
    wire: list[str] = []
    traced = []

    def tap(direction: str, data: bytes) -> None:
        wire.append(f"{monotonic() - began:.4f} {direction} {data.hex(' ')}")

    device.link.tap = tap
    try:
        for _ in range(polls):
            began, wire = monotonic(), []
            outcome = await _read(device)
            traced.append({"wire": wire, "channel": outcome})
    finally:
        await device.link.close()
    trace = {"device": {name: table}, "poll": traced} | ({"profile": profiles} if profiles else {})
    path.write_text(tomli_w.dumps(trace), "utf-8")


@dataclass(frozen=True)
class Replay:
    recorded: list[Outcome]
    replayed: list[Outcome]


async def replay(path: Path) -> Replay:
    """Opens no port. A driver that sends other bytes than it did gets no reply."""
    trace = tomllib.loads(path.read_text("utf-8"))
    (device,) = build_devices(trace["device"], trace.get("profile", {}), make_link=_Playback)
    assert isinstance(device.link, _Playback)
    replayed = []
    for poll in trace["poll"]:
        device.link.cue(poll["wire"])
        replayed.append(await _read(device))
    return Replay([poll["channel"] for poll in trace["poll"]], replayed)


async def _read(device: Device) -> Outcome:
    readings = await device.read()
    return {
        channel.name: ({"value": value} if math.isfinite(value) else {})
        | {"flags": [flag.name for flag in Flag(flags)]}
        for channel, value, flags in zip(
            device.channels, readings.values.tolist(), readings.flags.tolist(), strict=True
        )
    }


class _Playback(VirtualLink):
    """Answers each request with the bytes that followed it, as long after it as they came."""

    def cue(self, wire: Iterable[str]) -> None:
        events = (line.split(" ", 2) for line in wire)
        self._events = deque((float(at), direction, bytes.fromhex(data)) for at, direction, data in events)
        self._play(since=0.0)

    def _write(self, data: bytes) -> None:
        if self._events and self._events[0][2] == data:
            self._play(since=self._events.popleft()[0])

    def _play(self, since: float) -> None:
        while self._events and self._events[0][1] == "<":
            at, _, data = self._events.popleft()
            self.arrive(data, after_s=at - since)
