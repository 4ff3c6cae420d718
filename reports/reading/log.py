"""Reads another data system's log: times, a column for each channel, and events in a column or a file of their own."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from pathlib import Path

import numpy as np

from calibration import events
from calibration.plan import Plan
from calibration.trace import Floats
from daemon.files import read_bytes
from methods.schema import InputError, Mistake, suggest
from reports.reading.log_events import Event, parse_events
from reports.reading.log_trains import wired_channels
from reports.tables.grid import Grid, find_grid
from reports.tables.headings import Heading, Wanted
from reports.tables.hints import NO_HINTS, Hints, zone_named
from reports.tables.page import LARGEST_BYTES
from reports.tables.series import COARSE_S, Column, Remark, Series, drop_footer, read_series
from reports.tables.times.columns import find_time_columns, time_kind
from reports.tables.times.timeline import TimeReader

LARGEST_EVENTS_BYTES = 16 * 2**20
MOST_EVENTS = 10_000

_EVENT_HEADINGS = ("events", "action")


@dataclass(frozen=True)
class LoggedEvent:
    """It comes before any row of the same time."""

    time: float
    event: Event
    by: str = ""


@dataclass(frozen=True)
class Log:
    """`values` has a column for each of `channels`. `warnings` say what was assumed or left out in reading it."""

    times: Floats
    channels: list[str]
    values: Floats
    events: list[LoggedEvent]
    zone: tzinfo
    warnings: list[str] = field(default_factory=list)
    # The SHA-256 of each file that it came from, by name.
    files: dict[str, str] = field(default_factory=dict)


def read_log(path: Path, plan: Plan, *, events_path: Path | None = None, hints: Hints = NO_HINTS) -> Log:
    hints = _with_our_names(hints, [*plan.channels, "time", "date", "event"])
    rows = read_bytes(path, LARGEST_BYTES)
    files = {path.name: hashlib.sha256(rows).hexdigest()}
    with InputError.about(path):
        grid, series = _read_rows(rows, plan, hints, needs_events=events_path is None)
        logged = list(_parsed(grid, series.remarks, plan))
    warnings = [f"{path}: {warning}" for warning in grid.warnings]
    if events_path:
        data = read_bytes(events_path, LARGEST_EVENTS_BYTES)
        files[events_path.name] = hashlib.sha256(data).hexdigest()
        with InputError.about(events_path):
            grid, apart = _read_events(data, plan, hints, series)
        warnings += [f"{events_path}: {warning}" for warning in grid.warnings]
        in_log = {(each.time, repr(each.event)) for each in logged}
        logged += [each for each in apart if (each.time, repr(each.event)) not in in_log]
    logged.sort(key=lambda each: each.time)
    warnings += [f"{path}: {warning}" for warning in _doubts(series, logged, plan)]
    # Only the events say which channels a meter box had.
    gauges = [
        name for name in dict.fromkeys(wired_channels(each.event for each in logged)) if name not in plan.channels
    ]
    if gauges:
        with InputError.about(path):
            _, series = _read_rows(rows, plan, hints, needs_events=False, gauges=gauges)
    return Log(series.times, [*plan.channels, *gauges], series.values, logged, series.zone, warnings, files)


def _with_our_names(hints: Hints, names: list[str]) -> Hints:
    by_folded = {name.casefold(): name for name in names}
    for name in hints.columns:
        if name.casefold() not in by_folded:
            raise InputError(Mistake("--column", f"the plan reads no channel {name!r}. {suggest(name, names)}"))
    return hints.model_copy(update={"columns": {by_folded[k.casefold()]: v for k, v in hints.columns.items()}})


def _wanted_channels(plan: Plan, hints: Hints) -> list[Wanted]:
    """In the order of `plan.channels`. Sample flow is only held against itself, so its unit is free."""
    gases = {
        channel: analyte
        for name, analyte in plan.analyte.items()
        for channel in (*map(plan.channel, plan.ranges_of(name)), analyte.no_channel)
    }
    return [
        Wanted(name, *((gases[name].unit, gases[name].basis) if name in gases else ("", "")), chosen=hints.chosen(name))
        for name in plan.channels
    ]


def _find(data: bytes, wanted: Sequence[Wanted], tab: str | None) -> Grid:
    def score(headings: Sequence[Heading]) -> int:
        # A channel outweighs the time, which a title row may name too.
        return 2 * sum(any(map(each.named_by, headings)) for each in wanted) + any(map(time_kind, headings))

    return find_grid(data, score, tab)


def _read_rows(
    data: bytes, plan: Plan, hints: Hints, needs_events: bool, gauges: Sequence[str] = ()
) -> tuple[Grid, Series]:
    channels = [*_wanted_channels(plan, hints), *map(Wanted, gauges)]
    event = Wanted("event", aliases=_EVENT_HEADINGS, chosen=hints.chosen("event"))
    grid = _find(data, [*channels, event], hints.tab)
    with grid.at_header():
        when = find_time_columns(grid.headings, hints)
        columns = _columns(channels, grid.headings)
        remarks = event.find(grid.headings)
        if needs_events and remarks is None:
            cure = f"Add one, name it ({event.flag()}), or give the events in a file (--events FILE)."
            raise InputError(f"there is no column {event.chosen or event.name!r}. {cure}")
    series = read_series(grid, when, columns, hints, zone=zone_named(plan.timezone), remarks=remarks, calibrating=True)
    return grid, series


def _columns(channels: list[Wanted], headings: list[Heading]) -> list[Column]:
    columns: dict[Heading, Column] = {}
    for channel in channels:
        # `NOx_dry` is no spelling of NOx where it is another channel's own name.
        others = {each.chosen or each.name for each in channels if each is not channel}
        heading = channel.require([each for each in headings if channel.chosen or each.text not in others])
        if heading in columns:
            raise InputError(f"{heading} cannot be {channel.name} as well. Name its own column ({channel.flag()}).")
        columns[heading] = Column(heading, channel.unit_of(heading), channel.unit)
    return list(columns.values())


def _read_events(data: bytes, plan: Plan, hints: Hints, log: Series) -> tuple[Grid, list[LoggedEvent]]:
    event = Wanted("event", aliases=_EVENT_HEADINGS, chosen=hints.chosen("event"))
    try:
        grid = _find(data, [event], None)
    except InputError:
        # The tab is the log's, unless the events need one too.
        grid = _find(data, [event], hints.tab)
    with grid.at_header():
        when = find_time_columns(grid.headings, NO_HINTS)
        remarks, by = event.require(grid.headings), Wanted("by", aliases=("operator", "who")).find(grid.headings)
    body = grid.take([*when.headings, remarks, by], has_totals=False)
    drop_footer(grid, body, when, remarks)
    if not body.lines:
        return grid, []
    first_day = datetime.fromtimestamp(log.times[0], log.zone).date()
    timeline = TimeReader(grid, body, when, hints, log.zone, first_day).read(evenly_spaced=False)
    step = -1 if timeline.newest_first else 1
    rows = list(map(Remark, timeline.times.tolist(), body.lines, body.texts(remarks)))[::step]
    names = dict(zip(body.lines, body.texts(by), strict=True)) if by else {}
    logged = list(_parsed(grid, rows, plan, names))
    _check_overlap(grid, rows, logged, log)
    return grid, logged


def _parsed(
    grid: Grid, remarks: list[Remark], plan: Plan, names: dict[int, str] | None = None
) -> Iterator[LoggedEvent]:
    count = 0
    for remark in remarks:
        try:
            found = parse_events(remark.text, plan)
        except InputError as error:
            raise grid.page.mistake(remark.line, str(error)) from None
        if (count := count + len(found)) > MOST_EVENTS:
            raise grid.page.mistake(remark.line, f"is past the limit of {MOST_EVENTS:,} events. Write each just once.")
        yield from (LoggedEvent(remark.time, each, (names or {}).get(remark.line, "")[:64]) for each in found)


def _check_overlap(grid: Grid, rows: list[Remark], logged: list[LoggedEvent], log: Series) -> None:
    """Events that are an hour or a day off would still be judged, and against the wrong readings."""
    margin_s = max(60.0, 2 * log.interval_s)
    steps = [each.time for each in logged if isinstance(each.event, events.Gas | events.StartRun | events.EndRun)]
    outside = [time for time in steps if not log.times[0] - margin_s <= time <= log.times[-1] + margin_s]
    if outside:
        line = next(row.line for row in rows if row.time == outside[0])
        at, first, last = (datetime.fromtimestamp(t, log.zone).isoformat() for t in (outside[0], *log.times[[0, -1]]))
        detail = f"{at} is outside the log, which runs from {first} to {last}. Check the dates and zones of both files."
        if len(outside) == len(steps):
            raise grid.page.mistake(line, detail)
        grid.warn(line, detail)


def _doubts(series: Series, logged: list[LoggedEvent], plan: Plan) -> Iterator[str]:
    if not logged:
        yield "There are no events, and so nothing to judge."
    for name, values in zip(plan.channels, series.values.T, strict=True):
        if np.isnan(values).all():
            yield f"{name} has no reading in any row."
    steps = [each.time for each in logged if not isinstance(each.event, events.AFTERWORDS)]
    if series.interval_s > COARSE_S and (between := int(np.isin(steps, series.times, invert=True).sum())):
        yield (
            f"{between} events fall between rows {series.interval_s:g} s apart. Such a row counts as before its event, "
            "though an average would hold readings from after it. Export finer rows if there are any."
        )
