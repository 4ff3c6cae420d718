"""The state of the trailer this second, as the API and the live stream give it."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

from calibration.guidance.outlook import outlook
from daemon.clock import stamp
from daemon.record.entries import Flags, Floats, flag_names, usable
from daemon.station import Station
from drivers.reading import Channel

Json = dict[str, Any]

# A reading that is older than this is not shown as the present one.
FRESH_S = 3


def status(station: Station) -> Json:
    bench, autopilot, manifold = station.bench, station.autopilot, station.bench.manifold
    return {
        "time": stamp(station.clock.now()),
        "source": station.layout.source,
        "recording": station.recorder.failure is None,
        "channels": _channels(station),
        "test": _test(station),
        "trains": station.desk.outlooks(bench.test) if bench.test else {},
        "latest_test": bench.latest.id if bench.latest else None,
        "autopilot": {"state": autopilot.state, "reason": autopilot.reason},
        "manifold": manifold and {"open_valves": None if manifold.seen is None else sorted(manifold.seen)},
        "alarms": [alarm.as_json() for alarm in station.alarms.listed.values()],
    }


def channel_readings(channels: Sequence[Channel], values: Floats, flags: Flags, time: float) -> Json:
    when = stamp(time)
    return {
        channel.name: {
            "value": value if isfinite(value) else None,
            "unit": channel.unit,
            "flags": flag_names(bits),
            "time": when,
        }
        for channel, value, bits in zip(channels, usable(values, flags).tolist(), flags.tolist(), strict=True)
    }


def devices(station: Station) -> list[Json]:
    return [
        {
            "name": device.name,
            "model": device.model,
            "link": device.link.name,
            "channels": [channel.name for channel in device.channels],
            "polls": device.health.polls,
            "errors": device.health.errors,
            "last_error": device.health.last_error,
            "problems": dict(device.problems),
        }
        for device in station.rack.devices
    ]


def _test(station: Station) -> Json | None:
    test, step = station.bench.test, station.autopilot.next_step()
    if test is None or step is None:
        return None
    found: Json = {"id": test.id, "revision": test.revision, **outlook(test.judge, station.bench.now, step)}
    if stranded := test.trains.bar_to_closing():
        found["barred"].setdefault("close_test", stranded.as_json())
    return found


def _channels(station: Station) -> Json:
    """Only what is on disk."""
    frame, now = station.recorder.stored_frame, station.clock.now()
    if frame and (station.clock.stepped or now - frame.time <= FRESH_S) and not station.recorder.failure:
        return channel_readings(frame.layout.channels, frame.values, frame.flags, frame.time)
    why = ["not-recorded" if frame else "no-reply"]
    return {
        each.name: {"value": None, "unit": each.unit, "flags": why, "time": stamp(now)}
        for each in station.layout.channels
    }
