"""The data package, and the gas certificates that go into it."""

import asyncio
import os
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from api.context import Daemon, Id, Who
from calibration.rules import Breach, Refused, Rule
from daemon.record import certificates
from daemon.record.recorded_test import RecordedTest

router = APIRouter(prefix="/api/tests/{id}", tags=["package"])

_NICENESS = 10
_BINARY = {"schema": {"type": "string", "format": "binary"}}


@router.get("/package", response_class=FileResponse, responses={200: {"content": {"application/zip": _BINARY}}})
async def package(daemon: Daemon, id: Id, public: bool = False) -> FileResponse:
    """The test's data package as a zip. One is written at a time."""
    test = await daemon.test(id)
    async with daemon.packaging:
        scratch = Path(mkdtemp(prefix="stackdaq-package-"))
        try:
            await _write(daemon.station.rack.data, id, scratch / "package.zip", public)
        except BaseException:
            shutil.rmtree(scratch)
            raise
    return FileResponse(
        scratch / "package.zip",
        media_type="application/zip",
        filename=_file_name(test, public),
        background=BackgroundTask(shutil.rmtree, scratch),
    )


@router.get("/certificates")
async def list_certificates(daemon: Daemon, id: Id) -> list[dict[str, Any]]:
    await daemon.test(id)
    entries = await asyncio.to_thread(daemon.station.reader.events, types=[certificates.ATTACHED], test=id)
    return [{**entry.body, "by": entry.by} for entry in entries]


@router.post("/certificates", status_code=201, openapi_extra={"requestBody": {"content": {"application/pdf": _BINARY}}})
async def attach_certificate(
    daemon: Daemon, who: Who, id: Id, cylinder: Annotated[str, Query(max_length=64)], request: Request
) -> dict[str, str]:
    """The body is the file itself: a PDF, JPEG or PNG of at most 20 MiB. A closed test takes one too."""
    station, plan = daemon.station, (await daemon.test(id)).judge.plan
    try:
        body = await asyncio.to_thread(certificates.keep, station.rack.data, plan, cylinder, await request.body())
    except OSError as error:
        raise Refused(Breach(Rule.NOT_RECORDING, f"The certificate cannot be written: {error.strerror}")) from None
    if body["file"] not in {each["file"] for each in await list_certificates(daemon, id)}:
        station.recorder.add_event(certificates.ATTACHED, body, test=id, by=who.name)
    if not await station.recorder.synced():
        raise Refused(Breach(Rule.NOT_RECORDING, f"The record cannot be written: {station.recorder.failure}"))
    return body


async def _write(data: Path, test_id: int, target: Path, public: bool) -> None:
    """In a process of its own, so that polling keeps its time and the daemon does not carry the report writer."""
    arguments = ["report", data.absolute(), "--test", test_id, "--output", target, *["--public"] * public]
    writer = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "stackdaq", *map(str, arguments)),
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
    )
    try:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, writer.pid, _NICENESS)
        _, complaint = await writer.communicate()
    finally:
        if writer.returncode is None:
            writer.kill()
            await writer.wait()
    if writer.returncode:
        cause = complaint.decode(errors="replace").strip().rpartition("\n")[2]
        raise HTTPException(409, f"The package could not be written. {cause}")


def _file_name(test: RecordedTest, public: bool) -> str:
    job = re.sub(r"[^A-Za-z0-9]+", "-", test.judge.plan.job.name).strip("-")[:60]
    day = test.judge.stamp(test.opening.time)[:10]
    return "-".join(filter(None, (day, job, f"test-{test.id}", "public" * public))) + ".zip"
