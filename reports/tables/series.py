"""Readings over time: a logger's file, or a plant's export."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, tzinfo

import numpy as np

from calibration.trace import Floats, Trace
from reports.tables.grid import Body, Grid
from reports.tables.headings import Heading
from reports.tables.hints import Hints
from reports.tables.numbers import NumberReader, in_unit
from reports.tables.page import text_of
from reports.tables.status import rejected, status_of
from reports.tables.times.columns import TimeColumns
from reports.tables.times.order import in_order
from reports.tables.times.stamps import read_stamp
from reports.tables.times.timeline import TimeReader

# Rows further apart than this are likely to be averages, so that it matters which end they are stamped at.
COARSE_S = 10.0
_MOST_FOOTER_ROWS = 20
_ROWS_THAT_SHOW_A_FORMAT = 20


@dataclass(frozen=True)
class Column:
    heading: Heading
    unit: str
    wanted_unit: str


@dataclass(frozen=True)
class Remark:
    """A row's text: in a log, its events."""

    time: float
    line: int
    text: str


@dataclass(frozen=True)
class Series:
    """`times` rise, and each is the start of its row's interval. `values` has NaN for no reading."""

    times: Floats
    values: Floats
    interval_s: float
    zone: tzinfo
    zone_assumed: bool
    remarks: list[Remark]


def read_series(
    grid: Grid,
    when: TimeColumns,
    columns: Sequence[Column],
    hints: Hints,
    *,
    zone: tzinfo | None,
    near: date | None = None,
    remarks: Heading | None = None,
    calibrating: bool = False,
) -> Series:
    """`calibrating` keeps the readings that a status marks as of calibration gas."""
    headings = [column.heading for column in columns]
    others = [each for each in grid.headings if each not in headings]
    statuses = [status_of(each, others) for each in headings]
    body = grid.take([*when.headings, *headings, remarks, *(status for each in statuses for status in each)])
    drop_footer(grid, body, when, remarks)
    _drop_cut_line(grid, body, [*when.headings, *headings])
    if not body.lines:
        raise grid.page.mistake(grid.line, "there are no rows under this header. Export the file again.")
    timeline = TimeReader(grid, body, when, hints, zone, near).read(evenly_spaced=True)

    values = _readings(grid, body, columns, hints)
    for status in dict.fromkeys(status for each in statuses for status in each):
        rows = rejected(grid, body, status, hints.good_status, calibrating)
        values[np.outer(rows, [status in each for each in statuses])] = np.nan

    texts = body.texts(remarks) if remarks else [""] * len(body.lines)
    order = np.arange(len(texts))[:: -1 if timeline.newest_first else 1]
    # A row that only carries an event is no gap in the readings, and its time is no interval's end.
    remark_only = np.isnan(values).all(axis=1) & np.array(list(map(bool, texts)))
    kept = order[~remark_only[order]]
    times, values = in_order(grid, np.array(body.lines), timeline.times, values, kept if len(kept) else order)
    interval_s = Trace(times, times).interval_s if len(times) > 1 else 60.0
    shift_s = interval_s if _stamped_at_end(grid, when, hints, interval_s) else 0.0
    # A row that is there twice says its event once.
    starts = timeline.times - np.where(remark_only, 0, shift_s)
    said = {(float(starts[row]), texts[row]): body.lines[row] for row in order.tolist() if texts[row]}
    found = [Remark(time, line, text) for (time, text), line in said.items()]
    return Series(times - shift_s, values, interval_s, timeline.zone, timeline.zone_assumed, found)


def _readings(grid: Grid, body: Body, columns: Sequence[Column], hints: Hints) -> Floats:
    numbers = NumberReader(grid, body, hints)
    values = np.empty((len(body.lines), len(columns)))
    for place, column in enumerate(columns):
        as_written = numbers.readings(column.heading, column.unit or column.wanted_unit)
        values[:, place] = in_unit(as_written, column.unit, column.wanted_unit)
    return values


def drop_footer(grid: Grid, body: Body, when: TimeColumns, remarks: Heading | None) -> None:
    """Such as "End of report", or a row of averages with no label. An event is never part of it."""
    end = len(body.lines)
    while end > max(1, len(body.lines) - _MOST_FOOTER_ROWS):
        time, remark = (text_of(body.cells[each.column][end - 1]) if each else "" for each in (when.time, remarks))
        if remark or time[:1].isdigit() or read_stamp(time):
            break
        end -= 1
    if end < len(body.lines):
        grid.warn(body.lines[end], "from here on the rows have no time, and are left out.")
        body.keep_first(end)


def _drop_cut_line(grid: Grid, body: Body, figures: list[Heading]) -> None:
    """A file that was copied while it was being written may end in 11. where 11.644 was meant."""
    if body.open_column is None or len(body.lines) < 2:
        return
    cut = body.ends_short
    if last := next((each for each in figures if each.column == body.open_column), None):
        *above, text = map(text_of, body.cells[last.column][-_ROWS_THAT_SHOW_A_FORMAT - 1 :])
        cut |= 0 < len(text) < min(map(len, filter(None, above)), default=0)
    if cut:
        grid.warn(body.lines[-1], "the file stops in the middle of this row, which is left out.")
        body.keep_first(len(body.lines) - 1)


def _stamped_at_end(grid: Grid, when: TimeColumns, hints: Hints, interval_s: float) -> bool:
    stamps = hints.stamps or when.stamps
    if stamps is None and interval_s > COARSE_S:
        grid.warn(
            grid.line,
            f"the rows are {interval_s:g} s apart, and each time is taken for the start of its row's interval. "
            "Confirm that (--stamps start), or say that it is the end (--stamps end).",
        )
    return stamps == "end"
