"""Plans that are not yet tests: checking one as it is typed, and to and from a file."""

import asyncio
import json
from dataclasses import asdict
from datetime import datetime
from typing import Annotated, Any

import tomli_w
from fastapi import APIRouter, Body, Request, Response

from api.context import Daemon
from calibration.plan import Plan
from calibration.plan_check import check_plan, plan_warnings, read_plan
from daemon.files import parse_toml
from daemon.gas.rack_fit import misfits
from methods.schema import InputError

router = APIRouter(prefix="/api/plans", tags=["plans"])

_TOML_BODY = {"requestBody": {"content": {"application/toml": {"schema": {"type": "string"}}}, "required": True}}


@router.post("/check")
async def check(daemon: Daemon, draft: Annotated[dict[str, Any], Body()]) -> Response:
    """What would keep this plan from opening on this rack, and what else is worth knowing."""
    try:
        plan = read_plan(draft)
    except InputError as error:
        mistakes, warnings = error.mistakes, []
    else:
        today = datetime.fromtimestamp(daemon.station.clock.now()).astimezone().date()
        expired = [f"Cylinder {name} has expired." for name in plan.cylinder if plan.expired(name, today)]
        mistakes, warnings = list(misfits(plan, daemon.station.rack)), [*expired, *plan_warnings(plan)]
    reply = {"mistakes": [asdict(each) for each in mistakes], "warnings": warnings}
    return Response(json.dumps(reply), media_type="application/json")


@router.post("/import", openapi_extra=_TOML_BODY)
async def import_plan(request: Request) -> Response:
    """A plan file's bytes, as JSON. It is not checked, so that a flawed one can be mended on the tablet."""
    try:
        tables = await asyncio.to_thread(parse_toml, await request.body())
        text = json.dumps(tables, default=lambda day: day.isoformat(), allow_nan=False)
    except ValueError:
        raise InputError("The file holds nan or inf. Write a number there.") from None
    return Response(text, media_type="application/json")


@router.post("/export")
async def export_plan(plan: Plan) -> Response:
    """The plan as a TOML file."""
    return Response(tomli_w.dumps(check_plan(plan).model_dump(exclude_defaults=True)), media_type="application/toml")
