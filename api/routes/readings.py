"""Readings: now, by the second, and by the minute."""

import asyncio
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query
from fastapi.responses import JSONResponse, StreamingResponse
from pydantic import AwareDatetime, BeforeValidator
from sqlalchemy import Table

from api.context import Daemon, Services, Who
from api.encoding import QuickJSONResponse
from daemon import status
from daemon.clock import stamps
from daemon.record import schema
from daemon.record.entries import flag_names, usable
from methods.schema import InputError, Mistake, suggest
from methods.units import alike, canonical

router = APIRouter(prefix="/api", tags=["readings"])

Period = tuple[float, float]

HOUR_S, DAY_S = 3600, 86400
LATEST_SAMPLES_S, LONGEST_SAMPLES_S = HOUR_S, DAY_S
LATEST_AVERAGES_S, LONGEST_AVERAGES_S = DAY_S, 31 * DAY_S


def _as_meant(text: object) -> object:
    """An empty `since=` is none. The + of an offset arrives as a space unless the caller escaped it."""
    if not text:
        return None
    return f"{text[:-6]}+{text[-5:]}" if isinstance(text, str) and "T" in text and text[-6:-5] == " " else text


Time = Annotated[AwareDatetime | None, BeforeValidator(_as_meant), Query(description="ISO 8601, with an offset")]
ImportedTest = Annotated[int | None, Query(ge=1, le=2**31, description="An imported test, in place of the live record")]
Unit = Annotated[str | None, Query(max_length=64, description="By default, the last that it had in the period")]


@router.get("/status")
async def present_status(daemon: Daemon) -> JSONResponse:
    """Every channel's newest stored reading, the open test, the autopilot and the alarms."""
    return JSONResponse(status.status(daemon.station))


@router.get("/stream", response_class=StreamingResponse)
async def stream(daemon: Daemon, who: Who) -> StreamingResponse:
    """The status as server-sent events: whenever something is stored, and at least every 1.2 s."""
    if daemon.feed.full:
        raise HTTPException(429, "Too many live streams are open. Close one.")
    messages = daemon.feed.listen(lambda: daemon.access.admits(who))
    # Compression would hold messages back.
    return StreamingResponse(messages, headers={"Content-Encoding": "identity"}, media_type="text/event-stream")


@router.get("/devices")
async def devices(daemon: Daemon) -> list[dict[str, Any]]:
    """Each device's state, error count and last error."""
    return status.devices(daemon.station)


@router.get("/samples")
async def samples(
    daemon: Daemon,
    channel: str,
    since: Time = None,
    until: Time = None,
    imported: ImportedTest = None,
    unit: Unit = None,
) -> JSONResponse:
    """One reading a second, from `since` up to `until`: by default the latest hour, and at most a day."""

    def read() -> JSONResponse:
        require_channels(daemon, {channel: unit}, imported)
        extent = partial(stored, daemon, schema.frames, imported)
        start, end = period(since, until, extent, LATEST_SAMPLES_S, LONGEST_SAMPLES_S)
        block = daemon.station.reader.history(schema.frames, {channel: unit}, start, end, imported)
        values = usable(block.values, block.flags)[:, 0].tolist()
        rows = zip(stamps(block.times), values, block.flags[:, 0].tolist(), strict=True)
        return QuickJSONResponse([{"time": at, "value": value, "flags": flag_names(bits)} for at, value, bits in rows])

    async with daemon.querying:
        return await asyncio.to_thread(read)


@router.get("/averages")
async def averages(
    daemon: Daemon,
    channel: str,
    since: Time = None,
    until: Time = None,
    imported: ImportedTest = None,
    unit: Unit = None,
) -> JSONResponse:
    """1-minute averages of stack gas, each at its minute's start: by default the latest day, and at most 31."""

    def read() -> JSONResponse:
        require_channels(daemon, {channel: unit}, imported)
        extent = partial(stored, daemon, schema.minutes, imported)
        start, end = period(since, until, extent, LATEST_AVERAGES_S, LONGEST_AVERAGES_S)
        block = daemon.station.reader.history(schema.minutes, {channel: unit}, start, end, imported)
        columns = (each[:, 0].tolist() for each in (block.values, block.flags, block.counts))
        rows = zip(stamps(block.times), *columns, strict=True)
        return QuickJSONResponse(
            [{"time": at, "value": value, "flags": flag_names(bits), "count": count} for at, value, bits, count in rows]
        )

    async with daemon.querying:
        return await asyncio.to_thread(read)


def require_channels(daemon: Services, units: Mapping[str, str | None], imported: int | None) -> None:
    known: dict[str, list[str]] = {}
    for layout in daemon.station.reader.layouts(imported).values():
        for channel in layout.channels:
            known.setdefault(channel.name, []).append(channel.unit)
    for name, unit in units.items():
        if name not in known:
            raise HTTPException(404, f"There is no channel {name[:64]!r}. {suggest(name[:64], known)}")
        if unit and not any(not each or canonical(unit) in alike(each) for each in known[name]):
            choices = ", ".join(alike(known[name][-1]))
            raise InputError(Mistake("unit", f"{name} cannot be given in {unit[:64]!r}. Ask for one of: {choices}."))


def stored(daemon: Services, table: Table, imported: int | None) -> Period:
    reader = daemon.station.reader
    return reader.first_time(table, imported) or 0, (reader.last_time(table, imported) or 0) + 1


def period(
    since: datetime | None, until: datetime | None, extent: Callable[[], Period], usual_s: int, longest_s: int
) -> Period:
    """`extent` looks up how far the record reaches, which most queries need not know."""
    if since and until:
        if since > until:
            raise InputError(Mistake("since", "it is after `until`. Swap them."))
        if until.timestamp() - since.timestamp() <= longest_s:
            return since.timestamp(), until.timestamp()
    first, last = extent()
    end = until.timestamp() if until else last
    start = since.timestamp() if since else min(end, last) - usual_s
    # A wide net is harmless as long as there is little in it.
    if min(end, last) - max(start, first) > longest_s:
        raise InputError(Mistake("since", f"one query gives at most {longest_s // HOUR_S} hours. Ask for it in parts."))
    return start, end
