"""From a column of stamps to seconds since 1970. Much of it only the column as a whole can settle."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo

import numpy as np

from calibration.trace import Floats
from reports.tables.grid import Body, Grid
from reports.tables.hints import DateOrder, Hints, zone_named
from reports.tables.page import quoted
from reports.tables.times.columns import TimeColumns
from reports.tables.times.stamps import DAY_S, EPOCH, Stamp, dates_meant, read_stamp

# What a spreadsheet's binary fractions of a day do to a whole second.
_DUST_S = 0.002
# A longer step back is no stray row, but a lost date or a lost PM.
_LONGEST_STEP_BACK_S = 6 * 3600
# Every zone changes its offset on a quarter of an hour.
_SLOT_S = 900
_NEAR = timedelta(days=7)


@dataclass(frozen=True)
class Timeline:
    """`times` has one for each row, in the file's order."""

    times: Floats
    zone: tzinfo
    newest_first: bool
    # Whether the offset is just that of the zone of last resort.
    zone_assumed: bool


class TimeReader:
    def __init__(
        self, grid: Grid, body: Body, columns: TimeColumns, hints: Hints, zone: tzinfo | None, near: date | None = None
    ) -> None:
        """`zone` is the last resort. `near` is a day that the rows are known to be on, or close to."""
        self._grid, self._columns, self._hints = grid, columns, hints
        self._lines, self._texts = list(body.lines), body.texts(columns.time)
        self._date_texts = body.texts(columns.date) if columns.date else None
        headed = None if columns.offset_s is None else timezone(timedelta(seconds=columns.offset_s))
        self._zone = zone_named(hints.timezone) or headed or zone
        self._zone_assumed = not (hints.timezone or headed or columns.standard_time)
        self._near = hints.day or near

    def read(self, *, evenly_spaced: bool) -> Timeline:
        """`evenly_spaced` rows come from a logger, and not from a person with a watch."""
        stamps = [self._stamp(row) for row in range(len(self._texts))]
        if all(stamp.clock_s is None for stamp in stamps):
            raise self._mistake(0, "has no time of day. Name the column that has (--column 'time=HEADING').")
        clocks = self._without_dust(np.array([stamp.clock_s or 0.0 for stamp in stamps]), stamps)
        days = self._days(stamps)
        offsets = np.array([stamp.offset_s for stamp in stamps], dtype=float)
        order = slice(None, None, -1 if _runs_backward(days, clocks - np.nan_to_num(offsets)) else 1)
        self._lines, self._texts, offsets = self._lines[order], self._texts[order], offsets[order]
        local = self._carry_dates(days[order], clocks[order])
        if evenly_spaced:
            local = self._restore_seconds(local)
        assumed = self._zone_assumed and bool(np.isnan(offsets).any())
        times = local - self._fill_offsets(local, offsets)
        if len(back := np.flatnonzero(np.diff(times) < -_LONGEST_STEP_BACK_S)):
            cure = "Give every row its right date, and AM or PM or a 24-hour time. If those are right, sort the rows."
            raise self._mistake(back[0] + 1, f"is hours before {quoted(self._texts[back[0]])} next to it. {cure}")
        zone = self._zone or timezone(timedelta(seconds=float(offsets[0])))
        return Timeline(times[order], zone, order.step == -1, assumed)

    def _mistake(self, row: int, detail: str) -> Exception:
        return self._grid.page.mistake(self._lines[row], f"{quoted(self._texts[row])} {detail}")

    def _stamp(self, row: int) -> Stamp:
        text = self._texts[row]
        stamp = read_stamp(text)
        if stamp is None or (self._date_texts and stamp.clock_s is None and stamp.date != self._date_texts[row]):
            if re.fullmatch(r"\d\d:\d\d[.,]\d", text):
                raise self._mistake(row, "has lost its hour in Excel. Use the original file, or save it as xlsx.")
            raise self._mistake(row, "is not a time. Write it like 2026-06-09 08:00:00, or delete the row.")
        if not self._date_texts or not self._date_texts[row] or (stamp.date and stamp.clock_s is not None):
            return stamp
        day = read_stamp(self._date_texts[row])
        if day is None or not day.date:
            detail = f"{quoted(self._date_texts[row])} is not a date. Write it like 2026-06-09."
            raise self._grid.page.mistake(self._lines[row], detail)
        return stamp._replace(date=day.date)

    def _without_dust(self, clocks: Floats, stamps: list[Stamp]) -> Floats:
        # A number drops its trailing zeros, so the longest shows how finely they were all saved.
        doubt_s = min((stamp.doubt_s for stamp in stamps if stamp.clock_s is not None), default=0.0)
        for step_s in (60, 1) if doubt_s < 0.5 else (60,) if doubt_s < 30 else ():
            snapped: Floats = np.round(clocks / step_s) * step_s
            if np.abs(clocks - snapped).max() <= doubt_s + _DUST_S:
                return snapped
        if doubt_s >= 0.5 and len(clocks) > 1:
            raise self._mistake(0, "has too few decimals for a time. Format the column as a time, and save it again.")
        return clocks

    def _days(self, stamps: list[Stamp]) -> Floats:
        """Since 1970, and NaN for a row with no date."""
        texts = [stamp.date for stamp in stamps]
        meant = {text: dates_meant(text) for text in dict.fromkeys(texts) if text}
        told = self._hints.date_order or self._columns.date_order
        orders: list[DateOrder] = [told] if told else ["mdy", "dmy", "ymd"]
        for text, dates in meant.items():
            if not (fitting := [order for order in orders if order in dates]):
                cure = f"Mend it, or give the right order (--date-order {next(iter(dates))})."
                detail = f"{text!r} is not a date in the order {' or '.join(orders)}. {cure}"
                raise self._grid.page.mistake(self._lines[texts.index(text)], detail)
            orders = fitting
        readings = {tuple(dates[order] for dates in meant.values()): order for order in orders}
        likely = list(readings) if len(readings) == 1 else self._likely(readings, list(meant))
        if len(likely) != 1:
            at = next(place for place in range(len(meant)) if len({each[place] for each in readings}) > 1)
            text = list(meant)[at]
            choices = " or ".join(f"{days[at]:%d %B %Y} (--date-order {order})" for days, order in readings.items())
            raise self._grid.page.mistake(self._lines[texts.index(text)], f"{text!r} may be {choices}. Say which.")
        numbers = {text: (day - EPOCH).days for text, day in zip(meant, likely[0], strict=True)}
        return np.array([numbers.get(text) for text in texts], dtype=float)

    def _likely(self, readings: dict[tuple[date, ...], DateOrder], texts: list[str]) -> list[tuple[date, ...]]:
        if near := self._near:
            return [days for days in readings if any(abs(day - near) <= _NEAR for day in days)]
        if all(re.fullmatch(r"\d+\.\d+\.\d{4}", text) for text in texts):
            # Those who write dates with dots put the day first.
            return [days for days, order in readings.items() if order == "dmy"]
        # The night between 9 and 10 June is not the month between 6 September and 6 October.
        return [days for days in readings if max(days) - min(days) <= _NEAR]

    def _carry_dates(self, days: Floats, clocks: Floats) -> Floats:
        """A row with no date has that of the row before it, or the next day's once the clock has passed midnight."""
        if np.isnan(days[0]):
            if self._near is None:
                raise self._mistake(0, "has no date. Give that of the first row (--day 2026-06-09).")
            days[0] = (self._near - EPOCH).days
        midnights = np.concatenate([[0], np.cumsum(np.diff(clocks) < -DAY_S / 2)])
        dated = np.maximum.accumulate(np.where(np.isnan(days), 0, np.arange(len(days))))
        local: Floats = (days[dated] + midnights - midnights[dated]) * DAY_S + clocks
        return local

    def _restore_seconds(self, local: Floats) -> Floats:
        """Excel saves 8:00:02 as 8:00. Where every whole minute has the same number of rows, they can be put back."""
        starts = np.flatnonzero(np.diff(local, prepend=np.nan) != 0)
        counts = np.diff(starts, append=len(local))
        if np.any(local % 60) or np.median(counts[1:-1] if len(counts) > 2 else counts) < 2:
            return local
        each = int(counts.max())
        uneven = np.flatnonzero(counts[1:-1] != each) + 1
        if len(counts) < 3 or len(uneven) or 60 % each:
            raise self._mistake(
                starts[uneven[0]] if len(uneven) else 0,
                "has no seconds, and the minutes do not all have the same number of rows to spread over them. "
                "Excel drops seconds from a CSV: use the original file, or format the column as yyyy-mm-dd hh:mm:ss.",
            )
        places = np.arange(len(local)) - np.repeat(starts, counts)
        places[: counts[0]] += each - counts[0]
        self._grid.warn(self._lines[0], f"the times have no seconds. The rows are taken to be {60 // each} s apart.")
        return local + places * (60 // each)

    def _fill_offsets(self, local: Floats, offsets: Floats) -> Floats:
        if not len(rows := np.flatnonzero(np.isnan(offsets))):
            return offsets
        if self._zone is None:
            cure = "Give the plan a `timezone`, or give the zone here (--timezone America/Chicago)."
            raise self._mistake(rows[0], f"has no offset from UTC. {cure}")
        slots, slot_of = np.unique(local[rows] // _SLOT_S * _SLOT_S, return_inverse=True)
        standard = self._columns.standard_time
        first, second = np.array([_offsets_at(slot, self._zone, standard) for slot in slots])[slot_of].T
        if (skipped := first < second).any():
            at = int(skipped.argmax())
            cure = f"If the logger stays on standard time, give that ({_flag(first[at])})."
            raise self._mistake(rows[at], f"is in the hour that {self._zone} skips in spring. {cure}")
        if len(repeated := np.flatnonzero(first > second)):
            at = repeated[0]
            turns = np.flatnonzero(np.diff(local[rows[repeated]]) < -_SLOT_S)
            if len(turns) != 1:
                raise self._mistake(
                    rows[at],
                    f"comes twice in {self._zone}, as clocks go back, and the rows do not show which this is. Write "
                    f"the offset after each time, or give the logger's ({_flag(first[at])} or {_flag(second[at])}).",
                )
            again = repeated[turns[0] + 1 :]
            first[again] = second[again]
        offsets[rows] = first
        return offsets


def _runs_backward(days: Floats, clocks: Floats) -> bool:
    steps = np.diff(days * DAY_S + clocks)
    steps = np.where(np.isnan(steps), (np.diff(clocks) + DAY_S / 2) % DAY_S - DAY_S / 2, steps)
    return bool(np.sign(steps).sum() < 0)


def _offsets_at(local: float, zone: tzinfo, standard: bool) -> list[float]:
    """They differ only in the hour that is skipped or repeated."""
    walls = (datetime.fromtimestamp(local, UTC).replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    none = timedelta()
    return [((wall.utcoffset() or none) - (wall.dst() or none) * standard).total_seconds() for wall in walls]


def _flag(offset_s: float) -> str:
    return f"--timezone={'-' if offset_s < 0 else '+'}{abs(offset_s) // 3600:02.0f}:{abs(offset_s) % 3600 // 60:02.0f}"
