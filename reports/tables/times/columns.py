"""Which columns hold the time, and what their headings add to it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from methods.schema import InputError
from reports.tables.headings import Heading, Wanted
from reports.tables.hints import OFFSET, DateOrder, Hints, offset_s

_ZONE = re.compile(rf"(?<![a-z\d])({OFFSET})(?![a-z\d])")
_ORDERS: dict[DateOrder, str] = {"mdy": r"m+[-/.]d+[-/.]y+", "dmy": r"d+[-/.]m+[-/.]y+", "ymd": r"y+[-/.]m+[-/.]d+"}
_FORMAT = re.compile("|".join([*_ORDERS.values(), r"t?h+:m+(:s+)?", r"am/pm"]))
_ENDS = {"start": "start", "begin": "start", "beginning": "start", "end": "end", "ending": "end"}
_FILLER = {"local", "standard", "lst", "iso", "and", "of", "period", "interval", "record", "log", "the"}
_KINDS = {"date": "date", "day": "date"} | dict.fromkeys(("time", "timeday", "clock", "clocktime", "minute"), "time")
_KINDS |= dict.fromkeys(("datetime", "timedate", "timestamp", "datetimestamp", "datehour", "dateminute"), "both")


@dataclass(frozen=True)
class TimeColumns:
    time: Heading
    date: Heading | None = None

    @property
    def headings(self) -> list[Heading]:
        return [self.time, *filter(None, [self.date])]

    @property
    def offset_s(self) -> int | None:
        """As in `Time (UTC)`."""
        zones = (_ZONE.search(_FORMAT.sub(" ", _text(each))) for each in self.headings)
        return next((offset_s(zone[1]) for zone in zones if zone), None)

    @property
    def standard_time(self) -> bool:
        """As in `Time (LST)`: a clock that daylight saving does not move."""
        return any(re.search(r"\b(standard|lst)\b", _text(each)) for each in self.headings)

    @property
    def date_order(self) -> DateOrder | None:
        """As in `Date (dd/mm/yyyy)`."""
        text = " ".join(map(_text, self.headings))
        return next((order for order, form in _ORDERS.items() if re.search(form, text)), None)

    @property
    def stamps(self) -> str | None:
        """As in `End time`."""
        return _end(self.time)


def time_kind(heading: Heading) -> str | None:
    """`date`, `time` or `both`."""
    words = re.findall("[a-z]+", _ZONE.sub(" ", _FORMAT.sub(" ", heading.text[:200].casefold())))
    return _KINDS.get("".join(word for word in words if word not in _FILLER and word not in _ENDS))


def find_time_columns(headings: Sequence[Heading], hints: Hints) -> TimeColumns:
    time, date = (Wanted(name, chosen=hints.chosen(name)) for name in ("time", "date"))
    both = None if time.chosen or date.chosen else _one(headings, "both", time)
    if both:
        return TimeColumns(both, _one(headings, "date", date))
    day = date.require(headings) if date.chosen else _one(headings, "date", date)
    clock = time.require(headings) if time.chosen else _one(headings, "time", time)
    if day and day is not (clock or day):
        return TimeColumns(clock or day, day)
    # A table saved from a data frame has no heading over its times.
    unnamed = next((each for each in headings[:1] if not each.text), None)
    return TimeColumns(clock or day or unnamed or time.require(headings))


def _one(headings: Sequence[Heading], kind: str, wanted: Wanted) -> Heading | None:
    found = [each for each in headings if time_kind(each) == kind]
    found = [each for each in found if _end(each) != "end"] or found
    if len(found) > 1:
        names = " and ".join(map(str, found[:4]))
        raise InputError(f"{names} could each be the {wanted.name}. Choose one ({wanted.flag(found[0])}).")
    return found[0] if found else None


def _text(heading: Heading) -> str:
    return f"{heading.text[:200]} {heading.below[:200]}".casefold()


def _end(heading: Heading) -> str | None:
    return next((_ENDS[word] for word in re.findall("[a-z]+", _text(heading)) if word in _ENDS), None)
