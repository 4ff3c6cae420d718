"""Tests: opening one, commanding it, and its results."""

import asyncio
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Header, Query
from fastapi.responses import JSONResponse

from api.context import Daemon, Id, Who
from calibration import events
from calibration.plan import Plan
from calibration.plan_check import check_plan, plan_warnings
from daemon.clock import stamp
from daemon.record.recorded_test import END_OF_LOG, OPENED
from methods.schema import Table

router = APIRouter(prefix="/api", tags=["tests"])

MOST_EVENTS = 5000

Command = Annotated[events.Event, Body(discriminator="type")]
RequestKey = Annotated[
    str | None, Header(alias="Idempotency-Key", max_length=64, description="A repeat of a key does nothing again")
]
Revision = Annotated[int | None, Query(ge=0, description="Refuse the command unless the test is at this revision")]


class AutopilotOrder(Table):
    action: Literal["start", "pause", "abort"]


@router.post("/tests", status_code=201)
async def open_test(daemon: Daemon, who: Who, plan: Plan, request: RequestKey = None) -> dict[str, Any]:
    """Opens a test. One that is open is closed first, unless gas, a run or its post-run check is under way."""
    test = await daemon.station.open_test(check_plan(plan), who.name, request)
    return {"id": test.id, "warnings": list(plan_warnings(plan))}


@router.get("/tests")
async def list_tests(daemon: Daemon) -> list[dict[str, Any]]:
    """Newest first."""
    entries = await asyncio.to_thread(daemon.station.reader.events, types=[OPENED, "close_test", END_OF_LOG])
    ended = {entry.test: stamp(entry.time) for entry in entries if entry.type != OPENED}
    return [
        {
            "id": entry.test,
            "opened": stamp(entry.time),
            "closed": ended.get(entry.test),
            "source": entry.body["source"],
            "job": entry.body["plan"]["job"],
            "purpose": entry.body["plan"]["purpose"],
            "analytes": list(entry.body["plan"]["analyte"]),
        }
        for entry in reversed(entries)
        if entry.type == OPENED
    ]


@router.get("/tests/{id}/plan")
async def plan_of_test(daemon: Daemon, id: Id) -> dict[str, Any]:
    """With its corrections, and without the keys that are at their defaults."""
    return (await daemon.test(id)).judge.plan.model_dump(mode="json", exclude_defaults=True)


@router.get("/tests/{id}/results")
async def results(daemon: Daemon, id: Id) -> JSONResponse:
    return JSONResponse((await daemon.test(id)).results())


@router.get("/tests/{id}/events")
async def recorded_events(
    daemon: Daemon, id: Id, after: Annotated[int, Query(ge=0, le=2**62)] = 0
) -> list[dict[str, Any]]:
    """Up to 5000 of the test's events, from those whose `seq` is above `after`."""
    test = await daemon.test(id)
    entries = await asyncio.to_thread(daemon.station.reader.events, test=id, after=after, limit=MOST_EVENTS)
    return [
        {"seq": each.seq, "time": test.judge.stamp(each.time), "type": each.type, "by": each.by, "body": each.body}
        for each in entries
    ]


@router.post("/commands")
async def command(
    daemon: Daemon, who: Who, event: Command, request: RequestKey = None, revision: Revision = None
) -> dict[str, Any]:
    """A step in the open test. It is on disk when this answers. A refusal is 409, with its rule and cure."""
    test = await daemon.station.command(event, who.name, request=request, revision=revision)
    return {"test": test.id, "revision": test.revision}


@router.post("/tests/{id}/commands")
async def command_to_test(
    daemon: Daemon, who: Who, id: Id, event: Command, request: RequestKey = None, revision: Revision = None
) -> dict[str, Any]:
    """The same for any test. A closed one still takes notes, voids, stack conditions and corrections."""
    test = await daemon.station.command(event, who.name, test=await daemon.test(id), request=request, revision=revision)
    return {"test": test.id, "revision": test.revision}


@router.post("/autopilot")
async def autopilot(daemon: Daemon, who: Who, order: AutopilotOrder, request: RequestKey = None) -> dict[str, str]:
    """`start` also resumes. `pause` leaves gas as it is, and `abort` shuts it."""
    pilot = daemon.station.autopilot
    match order.action:
        case "start" if request not in daemon.autopilot_requests:
            pilot.start(who.name)
            daemon.autopilot_requests.extend(filter(None, [request]))
        case "pause":
            pilot.pause(who.name)
        case "abort":
            await pilot.abort(f"aborted by {who.name}", who.name)
    await daemon.station.recorder.synced()
    return {"state": pilot.state}


@router.post("/gas/close")
async def close_all_gas(daemon: Daemon, who: Who) -> dict[str, bool]:
    """Shuts every valve and stops the autopilot, with or without a test."""
    await daemon.station.autopilot.abort(f"all gas closed by {who.name}", who.name)
    return {"closed": True}


@router.post("/alarms/{id}/acknowledge")
async def acknowledge(daemon: Daemon, who: Who, id: Id) -> dict[str, bool]:
    daemon.station.alarms.acknowledge(id, who.name)
    await daemon.station.recorder.synced()
    return {"acknowledged": True}
