"""Reads another data system's log: a time column, a column for each channel, and an `event` column."""

import csv
import io
from dataclasses import dataclass
from datetime import datetime, tzinfo
from math import isfinite, nan
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from calibration import events
from calibration.plan import Plan
from calibration.trace import Floats
from daemon.files import decode, read_bytes
from methods.schema import InputError, suggest
from reports.log_events import parse_events

LARGEST_LOG_BYTES = 256 * 2**20
_NO_READING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--"}


@dataclass(frozen=True)
class Log:
    """`values` has a column for each of `channels`. An event is paired with the index of its row."""

    times: Floats
    channels: list[str]
    values: Floats
    events: list[tuple[int, events.Event]]
    zone: tzinfo


def read_log(path: Path, plan: Plan) -> Log:
    data = read_bytes(path, LARGEST_LOG_BYTES)
    with InputError.about(path):
        return _parse(decode(data), plan)


def _parse(text: str, plan: Plan) -> Log:
    reader = csv.reader(io.StringIO(text))
    times: list[float] = []
    rows: list[list[float]] = []
    happenings: list[tuple[int, events.Event]] = []
    zone: tzinfo | None = ZoneInfo(plan.timezone) if plan.timezone else None
    try:
        header = [cell.strip() for cell in next(reader, [])]
        time_at, event_at, *columns = (_column(name, header) for name in ("time", "event", *plan.channels))
        for cells in reader:
            if not any(cell.strip() for cell in cells):
                continue
            if len(cells) > len(header):
                raise InputError(f"{len(cells)} cells under {len(header)} headings. Put text with a comma in quotes.")
            cells += [""] * (len(header) - len(cells))
            moment = _time(cells[time_at].strip(), zone)
            zone = zone or moment.tzinfo
            if times and moment.timestamp() <= times[-1]:
                raise InputError(f"{cells[time_at]} is not after the row before it. Sort the rows, and drop repeats.")
            happenings += [(len(times), event) for event in parse_events(cells[event_at], plan)]
            times.append(moment.timestamp())
            rows.append([_reading(cells[column], header[column]) for column in columns])
    except (InputError, csv.Error) as error:
        raise InputError(f"line {max(reader.line_num, 1)}: {error}") from None
    if zone is None or not times:
        raise InputError("has no rows under its header. Export the log again.")
    return Log(np.array(times), plan.channels, np.array(rows), happenings, zone)


def _column(name: str, header: list[str]) -> int:
    found = [index for index, heading in enumerate(header) if heading.casefold() == name.casefold()]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are headed {name!r}. Rename all but one.")
    if not found:
        raise InputError(f"there is no column {name!r}. {suggest(name, header[:50])}")
    return found[0]


def _time(text: str, zone: tzinfo | None) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{text[:40]!r} is not a time. Write it like 2026-06-09T08:00:00-07:00.") from None
    if moment.tzinfo is None and zone is None:
        raise InputError(f"{text!r} has no offset. Give the plan a `timezone`, like 'America/Chicago'.")
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _reading(text: str, channel: str) -> float:
    if text.strip().casefold() in _NO_READING:
        return nan
    try:
        if isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"{channel} is {text[:40]!r}, which is not a number. Leave the cell empty for a missing reading.")
