"""The ways of writing a date and a time in a cell."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from reports.tables.hints import OFFSET, DateOrder, offset_s

DAY_S = 86400
EPOCH = date(1970, 1, 1)
YEARS = range(1990, 2100)

_EXCEL_EPOCH = date(1899, 12, 30)
# From 2000 to 2100, as Excel's days and as seconds since 1970.
_SERIALS = (36526, 73051)
_EPOCH_S = (946684800, 4102444800)
_CLOCK = re.compile(
    rf"(?<![\d:])(\d{{1,3}}):([0-5]\d)(?::([0-5]\d)([.,]\d+)?)?(?: ?([ap])\.? ?m\b\.?)?(?: ?({OFFSET}))?(?=$|[ ,])"
)
_FIGURES = re.compile(r"\d+(?:[.,](\d+))?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*")


class Stamp(NamedTuple):
    """`date` is still text, since only the whole column can show which figure is the month."""

    date: str = ""
    clock_s: float | None = None
    offset_s: int | None = None
    # How far the rounding of a time written as a number may have moved it.
    doubt_s: float = 0.0


def read_stamp(text: str) -> Stamp | None:
    """None for what is neither a date nor a time."""
    text = (text if text.isascii() else unicodedata.normalize("NFKC", text))[:80].casefold()
    if clock := _CLOCK.search(text):
        hours, minutes, seconds, fraction, half, zone = clock.groups()
        hour, offset = int(hours), _offset_s(zone) if zone else None
        if (half and hour > 12) or (zone and offset is None):
            return None
        hour = hour % 12 + 12 * (half == "p") if half else hour
        clock_s = hour * 3600 + int(minutes) * 60 + int(seconds or 0) + float("0." + (fraction or ".")[1:])
        day = text[: clock.start()].rstrip("t_ ,") + text[clock.end() :]
        return Stamp(day, clock_s, offset) if not day or (dates_meant(day) and clock_s <= DAY_S) else None
    if dates_meant(text):
        return Stamp(text)
    if figures := _FIGURES.fullmatch(text):
        return _from_number(float(text.replace(",", ".")), len(figures[1] or ""))
    return _from_compact_iso(text)


_offset_s = lru_cache(maxsize=64)(offset_s)


def _from_number(number: float, places: int) -> Stamp | None:
    doubt_s = DAY_S / 2 * 10.0**-places
    if number <= 1:
        return Stamp("", number * DAY_S, None, doubt_s)
    if _SERIALS[0] <= number < _SERIALS[1]:
        day = (_EXCEL_EPOCH + timedelta(days=int(number))).isoformat()
        return Stamp(day, number % 1 * DAY_S, None, doubt_s) if places else Stamp(day)
    for seconds in (number, number / 1000):
        if _EPOCH_S[0] <= seconds < _EPOCH_S[1]:
            return Stamp((EPOCH + timedelta(days=seconds // DAY_S)).isoformat(), seconds % DAY_S, 0)
    return None


def _from_compact_iso(text: str) -> Stamp | None:
    if not re.match(r"\d{8}t\d{4}", text):
        return None
    try:
        return read_stamp(datetime.fromisoformat(text.upper()).isoformat())
    except ValueError:
        return None


@lru_cache(maxsize=1024)
def dates_meant(text: str) -> dict[DateOrder, date]:
    """The day that `text` names in each order that makes sense of it. A plain one is the same in all three."""
    if ":" in text:
        return {}
    parts = re.findall(r"\d+|[a-z]+", _WEEKDAY.sub("", text))
    if len(parts) == 1 and re.fullmatch(r"\d{8}", parts[0]):
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    named = [place for place, part in enumerate(parts) if part.isalpha()]
    if len(parts) != 3 or len(named) > 1 or any(parts[place][:3] not in _MONTHS for place in named):
        return {}
    figures = [_MONTHS.index(part[:3]) + 1 if part.isalpha() else int(part) for part in parts]
    orders: tuple[DateOrder, ...] = ("mdy", "dmy", "ymd")
    if len(parts[0]) == 4 and parts[0].isdigit():
        return _in_any_order(_date(figures, "ymd"), orders)
    if named:
        return _in_any_order(_date(figures, orders[named[0]]) if named[0] < 2 else None, orders)
    # 26-06-09 may start with its year, but 6/9/26 does not, and no day of testing is in 2006.
    year_first = len(parts[0]) == 2 and figures[0] >= 20 and len(parts[2]) <= 2
    return {order: day for order in orders[: 2 + year_first] if (day := _date(figures, order))}


def _in_any_order(day: date | None, orders: Iterable[DateOrder]) -> dict[DateOrder, date]:
    return dict.fromkeys(orders, day) if day else {}


def _date(figures: list[int], order: str) -> date | None:
    year, month, day = (figures[order.index(letter)] for letter in "ymd")
    year += 2000 * (year < 100)
    try:
        return date(year, month, day) if year in YEARS else None
    except (ValueError, OverflowError):
        return None
