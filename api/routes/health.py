"""For the programs that watch the daemon."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import TYPE_CHECKING

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse

from api.context import Daemon
from daemon.appliance.health import trouble
from daemon.record.entries import NOT_STACK, flag_names
from daemon.station import Station
from daemon.status import status

if TYPE_CHECKING:
    from prometheus_client import Metric

router = APIRouter(tags=["health"])

_VERSION = version("stackdaq")
_NOT_STACK = frozenset(flag_names(NOT_STACK))


@router.get("/healthz", response_class=PlainTextResponse, responses={503: {"description": "Not recording"}})
async def healthz(daemon: Daemon) -> PlainTextResponse:
    """200 while each second is being read and stored, else 503. It needs no token, and so says no more."""
    return PlainTextResponse("failing\n", 503) if trouble(daemon.station) else PlainTextResponse("ok\n")


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(daemon: Daemon) -> PlainTextResponse:
    """In Prometheus's text format."""
    from prometheus_client import PROCESS_COLLECTOR, generate_latest

    text = generate_latest(_Metrics(daemon.station)) + generate_latest(PROCESS_COLLECTOR)
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")


@dataclass
class _Metrics:
    station: Station

    def collect(self) -> Iterator["Metric"]:
        station, now = self.station, status(self.station)
        channels, devices = now["channels"].items(), station.rack.devices
        yield _each("info", "The version, and the source.", [({"version": _VERSION, "source": now["source"]}, 1)])
        yield _one("healthy", "1 while each second is being read and stored.", not trouble(station))
        if frame := station.recorder.stored_frame:
            yield _one("last_stored_timestamp_seconds", "The time of the newest stored readings.", frame.time)
        yield _one(
            "clock_error_seconds", "How far the PC's clock is ahead of the record.", station.clock.wall_error_s()
        )
        with suppress(OSError):
            yield _one("disk_free_bytes", "Room on the record's disk.", shutil.disk_usage(station.rack.data).free)
        yield _one("test_open", "1 while a test is open.", station.bench.test is not None)
        yield _each(
            "alarm_active", "1 for each active alarm.", [({"key": key}, 1) for key in station.alarms.active_keys]
        )
        if valves := now["manifold"] and now["manifold"]["open_valves"]:
            yield _each("valve_open", "1 for each valve last seen open.", [({"valve": str(n)}, 1) for n in valves])
        # On an office's chart, calibration gas would pass for an emission.
        readings = [
            ({"channel": name, "unit": each["unit"]}, each["value"])
            for name, each in channels
            if each["value"] is not None and _NOT_STACK.isdisjoint(each["flags"])
        ]
        yield _each("reading", "The newest stored reading, uncorrected. Absent unless it is of stack gas.", readings)
        flags = [({"channel": name, "flag": flag}, 1) for name, each in channels for flag in each["flags"]]
        yield _each("reading_flag", "1 for each flag on a channel's newest reading.", flags)
        polls = [({"device": each.name}, each.health.polls) for each in devices]
        yield _each("device_polls_total", "Polls since the daemon started.", polls)
        errors = [({"device": each.name}, each.health.errors) for each in devices]
        yield _each("device_errors_total", "Polls with no usable reply.", errors)
        if uplink := station.uplink:
            yield _one("mqtt_connected", "1 while the broker is taking messages.", uplink.connected)
            yield _one("mqtt_caught_up", "1 when the broker has all that is stored.", uplink.caught_up)
            yield _one("mqtt_messages_total", "Messages from the record that the broker has taken.", uplink.delivered)


def _one(name: str, meaning: str, value: float) -> "Metric":
    return _each(name, meaning, [({}, value)])


def _each(name: str, meaning: str, samples: Sequence[tuple[dict[str, str], float]]) -> "Metric":
    from prometheus_client import Metric

    family = name.removesuffix("_total")
    metric = Metric(f"stackdaq_{family}", meaning, "gauge" if family == name else "counter")
    for labels, value in samples:
        metric.add_sample(f"stackdaq_{name}", labels, float(value))
    return metric
