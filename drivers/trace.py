"""Records the bytes of one device, and plays them back through its driver.

A trace holds the device's table and, for each poll, what crossed the wire and what the driver made of it.
Once someone has checked those values against the instrument's display, it is a test.
"""

import math
from collections import deque
from collections.abc import Iterable, Mapping
from time import monotonic
from typing import Annotated, Any

from pydantic import Field, StringConstraints

from drivers.catalog import NO_PROFILES, Tables, build_devices
from drivers.device import Device
from drivers.links.virtual import VirtualLink
from drivers.reading import Flag
from methods.schema import Name, Table, parse

# By channel: its value unless there is none, and the names of its flags.
Outcome = dict[str, dict[str, Any]]
# Seconds into the poll, `>` for sent or `<` for heard, and the bytes.
WireLine = Annotated[str, StringConstraints(pattern=r"^[0-9]{1,5}\.[0-9]+ [<>]( [0-9a-fA-F]{2})+$")]


class _Poll(Table):
    wire: list[WireLine]
    channel: Outcome


class _Trace(Table):
    device: dict[Name, dict[str, Any]] = Field(min_length=1, max_length=1)
    profile: dict[str, dict[str, Any]] = {}
    poll: list[_Poll] = Field(min_length=1)


async def record(name: str, table: Mapping[str, Any], polls: int, profiles: Tables = NO_PROFILES) -> dict[str, Any]:
    """The tables of a trace of `[device.name]`. It raises InputError as `build_devices` does."""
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
        device.link.tap = None
        await device.link.close()
    return {"device": {name: table}, "poll": traced} | ({"profile": profiles} if profiles else {})


async def replay(tables: object) -> list[tuple[Outcome, Outcome]]:
    """Each poll as it was recorded, and as the driver reads it now.

    It opens no port. A driver that sends other bytes than it did gets no reply.
    """
    trace = parse(_Trace, tables)
    (device,) = build_devices(trace.device, trace.profile, make_link=_Playback)
    assert isinstance(device.link, _Playback)
    outcomes = []
    for poll in trace.poll:
        device.link.cue(poll.wire)
        outcomes.append((poll.channel, await _read(device)))
    return outcomes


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
