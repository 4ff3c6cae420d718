"""Isokinetic trains: commanding them, and where they stand."""

from typing import Annotated, Any

import tomli_w
from fastapi import APIRouter, Body, HTTPException, Path, Query, Response
from fastapi.responses import JSONResponse

from api.context import Daemon, Id, Services, Who
from api.routes.tests import RequestKey
from daemon.record.recorded_test import RecordedTest
from methods.schema import suggest
from methods.train import events

router = APIRouter(prefix="/api", tags=["trains"])

Command = Annotated[events.Event, Body(discriminator="type")]
Revision = Annotated[int | None, Query(ge=0, description="Refuse the command unless the train is at this revision")]


@router.get("/trains")
async def trains(daemon: Daemon) -> JSONResponse:
    """Each train of the open test, as the status has it: its next step, targets, gauges and cross-section."""
    test = daemon.station.bench.test
    return JSONResponse(daemon.station.desk.outlooks(test) if test else {})


@router.get("/trains/forms")
async def forms() -> dict[str, Any]:
    """The JSON Schema of each command, by its type. A key's description serves as its label."""
    return {kind: table.model_json_schema() for kind, table in events.EVENTS.items()}


@router.post("/trains/commands")
async def train_command(
    daemon: Daemon, who: Who, event: Command, request: RequestKey = None, revision: Revision = None
) -> dict[str, Any]:
    """A step of a train in the open test. It is on disk when this answers. A refusal is 409, with its rule and cure.

    `findings` has whatever the step brought to light, such as a run that was not isokinetic.
    """
    return await _command(daemon, event, who.name, None, request, revision)


@router.get("/tests/{id}/trains")
async def trains_of_test(daemon: Daemon, id: Id) -> JSONResponse:
    """The same for any test. The next step of a closed one is what its runs still wait for."""
    return JSONResponse(daemon.station.desk.outlooks(await daemon.test(id)))


@router.post("/tests/{id}/trains/commands")
async def command_to_train_of_test(
    daemon: Daemon, who: Who, id: Id, event: Command, request: RequestKey = None, revision: Revision = None
) -> dict[str, Any]:
    """The same for any test. A closed one still takes laboratory weights, water, gases, corrections and voids."""
    return await _command(daemon, event, who.name, await daemon.test(id), request, revision)


@router.get("/tests/{id}/trains/runs/{run}/sheet")
async def run_as_worksheet(daemon: Daemon, id: Id, run: Annotated[int, Path(ge=1)], train: str) -> Response:
    """A run as an `isokinetic-run` worksheet, from which `stackdaq calc` gets the same results."""
    found = (await daemon.test(id)).trains.results()
    if train not in found:
        raise HTTPException(404, f"There is no train {train[:64]!r}. {suggest(train[:64], found)}")
    sheet = next((each["sheet"] for each in found[train]["runs"] if each["number"] == run), None)
    if sheet is None:
        raise HTTPException(404, "That run has no sheet. It has one once it has ended and its volume is known.")
    return Response(tomli_w.dumps(sheet), media_type="application/toml")


async def _command(
    daemon: Services, event: events.Event, by: str, test: RecordedTest | None, request: str | None, revision: int | None
) -> dict[str, Any]:
    test, train, findings = await daemon.station.desk.command(event, by, test=test, request=request, revision=revision)
    return {"test": test.id, "train": train.name, "revision": train.revision, "findings": findings}
