"""The plant's minute export, for a RATA. Its other steps are ordinary commands."""

import asyncio
from datetime import datetime
from math import inf
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from pydantic import Field

from api.context import Daemon, Id, Who
from api.routes.tests import RequestKey
from calibration.judge import Judge
from calibration.rata.plant import plant_zone
from calibration.rules import Breach, Refused, Rule
from methods.schema import InputError, Mistake, Name, Table, Text, parse

router = APIRouter(prefix="/api/tests/{id}", tags=["rata"])

_A_FILE = {"requestBody": {"content": {"text/csv": {"schema": {"type": "string", "format": "binary"}}}}}


class ExportOptions(Table):
    preview: bool = Field(False, description="Record nothing, and say what the file holds")
    file: Annotated[str, Field(max_length=200)] = Field("The export", description="Its name, for the record")
    column: list[Text] = Field([], max_length=16, description="CEMS=label. By default, each one's likely column")
    timezone: Name | None = Field(None, description="Where the plant's clock is not in the test's zone")
    stamps: Literal["start", "end"] | None = Field(None, description="Which end of its minute a row's time is")
    date_order: Literal["mdy", "dmy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    tab: Name | None = None
    missing: list[Name] = Field([], max_length=64, description="Each code or word that means no reading")
    good_status: list[Name] = Field([], max_length=64, description="Each status code of a good reading")


@router.post("/plant-export", openapi_extra=_A_FILE)
async def import_plant_export(
    daemon: Daemon,
    who: Who,
    id: Id,
    options: Annotated[ExportOptions, Query()],
    body: Request,
    request: RequestKey = None,
) -> dict[str, Any]:
    """The body is the file itself: CSV, TSV or xlsx, of at most 32 MiB. A closed test takes one too."""
    from reports.reading.cems_import import CemsImport
    from reports.reading.plant_export import read_plant_export
    from reports.tables.hints import Hints

    test, data = await daemon.test(id), await body.body()
    judge, sampled = test.judge, _sampled(test.judge)
    hints = parse(Hints, options.model_dump(exclude={"preview", "file", "column"}))
    standard_time = any(papers.standard_time for papers in judge.logbook.cems.values())
    zone = plant_zone(judge.zone, sampled[0], standard_time)
    with InputError.about(options.file):
        async with daemon.querying:
            day = datetime.fromtimestamp(sampled[0], zone).date()
            export = await asyncio.to_thread(read_plant_export, data, zone=zone, near=day, hints=hints)
        cems = {name: papers.cems for name, papers in judge.logbook.cems.items()}
        found = CemsImport(export, judge.plan, cems, sampled, zone, daemon.station.bench.now)
        chosen = dict(map(_choice, options.column)) or found.likely_columns()
        if options.preview:
            columns = [{"label": label, "unit": each.unit} for label, each in export.columns.items()]
            return {
                "span": found.span(),
                "columns": columns,
                "chosen": found.likely_columns(),
                "warnings": export.warnings,
            }
        event = found.event(chosen, options.file, data)
    await daemon.station.command(event, who.name, test=test, request=request)
    return {"span": found.span(), "chosen": chosen, "warnings": event.warnings, "revision": test.revision}


def _sampled(judge: Judge) -> tuple[float, float]:
    if not judge.logbook.cems:
        raise Refused(Breach(Rule.NOT_IN_PLAN, "This test has no CEMS"))
    if not (ended := [run for run in judge.logbook.runs if run.end < inf]):
        raise Refused(Breach(Rule.NO_RUN, "No run has ended yet"))
    return ended[0].start, ended[-1].end


def _choice(text: str) -> tuple[str, str]:
    name, equals, label = text.partition("=")
    if not equals:
        raise InputError(Mistake("column", f"{text[:80]!r} names no CEMS. Write it like 'NOx=NOx (ppm)'."))
    return name.strip(), label.strip()
