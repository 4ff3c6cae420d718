"""What the strip chart draws."""

import asyncio
from dataclasses import asdict
from itertools import zip_longest
from math import ceil, inf
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query
from fastapi.responses import JSONResponse

from api.context import Daemon, Id
from api.encoding import QuickJSONResponse
from api.routes.readings import HOUR_S, ImportedTest, Time, period, require_channels, stored
from calibration.guidance.bands import bands
from calibration.trace import Trace
from daemon.record import schema
from daemon.record.entries import usable
from daemon.record.envelope import envelope

router = APIRouter(prefix="/api", tags=["chart"])

LONGEST_CHART_S = 36 * HOUR_S


@router.get("/chart")
async def chart(
    daemon: Daemon,
    channel: Annotated[list[str], Query(min_length=1, max_length=16)],
    since: Time = None,
    until: Time = None,
    buckets: Annotated[int, Query(ge=10, le=4000)] = 1000,
    imported: ImportedTest = None,
    unit: Annotated[list[str], Query(max_length=16, description="For each channel in turn. A blank is none")] = [],  # noqa: B006
) -> JSONResponse:
    """The lowest and highest reading in each bucket, for at most 36 hours. Times are seconds since 1970.

    A null breaks the line at a gap.
    """

    def read() -> JSONResponse:
        units = dict(zip_longest(channel, unit[: len(channel)]))
        require_channels(daemon, units, imported)
        extent = stored(daemon, schema.frames, imported)
        start, end = period(since, until, lambda: extent, HOUR_S, LONGEST_CHART_S)
        block = daemon.station.reader.history(schema.frames, units, start, end, imported)
        row_s = min(Trace(block.times, block.times).interval_s, 60.0) if imported else 1.0
        bucket_s = max(1, ceil((end - start) / buckets))
        lines = {}
        for name, values in zip(units, usable(block.values, block.flags).T, strict=True):
            thinned = envelope(Trace(block.times, values).where(np.isfinite(values)), bucket_s, row_s)
            lines[name] = {key: numbers.tolist() for key, numbers in vars(thinned).items()}
        about = {"since": start, "until": end, "bucket_s": bucket_s, "stored": extent}
        return QuickJSONResponse(about | {"channels": lines})

    async with daemon.querying:
        return await asyncio.to_thread(read)


@router.get("/tests/{id}/bands")
async def bands_of_test(daemon: Daemon, id: Id) -> list[dict[str, Any]]:
    """When gas, purge, traverse points and runs took place. Times are seconds since 1970.

    What is still going on has no end, except a purge, whose end is known beforehand.
    """
    test = await daemon.test(id)
    found = bands(test.judge, test.judge.now if test.imported_id else inf)
    return [asdict(band) | {"end": band.end if band.end < inf else None} for band in found]
