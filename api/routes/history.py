"""What has happened, newest first, for people to read."""

import asyncio
from typing import Any

from fastapi import APIRouter

from api.context import Daemon, Id
from daemon.alarms import ENTRY_TYPES
from daemon.clock import stamp
from daemon.record.recorded_test import OPENED

router = APIRouter(prefix="/api", tags=["history"])

MOST_STEPS = 1000
MOST_ALARMS = 200


@router.get("/tests/{id}/timeline")
async def timeline(daemon: Daemon, id: Id) -> list[dict[str, Any]]:
    """The test's latest 1000 events, without its plan and its alarms."""
    test = await daemon.test(id)
    entries = await asyncio.to_thread(daemon.station.reader.events, test=id)
    steps = [each for each in entries if each.type not in ENTRY_TYPES][-MOST_STEPS:]
    return [
        {
            "seq": each.seq,
            "time": test.judge.stamp(each.time),
            "type": each.type,
            "by": each.by,
            "body": {} if each.type == OPENED else each.body,
        }
        for each in reversed(steps)
    ]


@router.get("/alarms")
async def alarm_history(daemon: Daemon) -> list[dict[str, Any]]:
    """The latest 200 alarms, with when each cleared and who acknowledged it."""
    await daemon.station.recorder.synced()
    alarms: dict[int, dict[str, Any]] = {}
    for entry in await asyncio.to_thread(daemon.station.reader.events, types=ENTRY_TYPES):
        alarm = alarms.setdefault(entry.body["id"], {"cleared": None, "acknowledged_by": None})
        if entry.type == "alarm":
            alarm |= {**entry.body, "time": stamp(entry.time)}
        elif entry.type == "alarm_cleared":
            alarm |= {"cleared": stamp(entry.time), "active": False}
        else:
            alarm["acknowledged_by"] = entry.by
    return list(reversed(alarms.values()))[:MOST_ALARMS]
