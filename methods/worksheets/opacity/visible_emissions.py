"""Method 9: an observer's readings, reduced to sets."""

from calendar import monthrange
from datetime import date, datetime, time, timedelta
from itertools import accumulate
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from methods.limits import less_than
from methods.schema import Name, NonNegative, Number
from methods.working import Working
from methods.worksheets.fields import Pct
from methods.worksheets.sheet import Sheet, impossible, needed

READING_S = 15  # 2.4
READINGS_A_MINUTE = 60 // READING_S
STEP_PCT = 5  # 2.4
SUN_SECTOR_DEG = 140  # 2.1
CERTIFIED_MONTHS = 6  # 3.1
_READINGS_IN_A_DAY = 24 * 60 * READINGS_A_MINUTE


def _in_steps(opacity_pct: float) -> float:
    if opacity_pct % STEP_PCT:
        raise ValueError(f"{opacity_pct:g} is not a multiple of 5. Opacity is read to the nearest 5 % (Method 9, 2.4).")
    return opacity_pct


def _missed(given: object) -> object:
    """TOML has no null, so a dash stands for it."""
    return None if isinstance(given, str) and given.strip() in ("", "-", "–", "—") else given


Opacity = Annotated[Pct, AfterValidator(_in_steps)]
Reading = Annotated[Opacity | None, BeforeValidator(_missed)]


class VisibleEmissions(Sheet):
    """Opacity by an observer (Method 9).

    A set is any 24 consecutive readings, and a missed reading breaks the series. `highest` is the highest set that
    can be formed. `sets` divides the record from its start, and `sets_over_limit` divides it to find the most sets
    above the limit. Within each division no two sets overlap.
    """

    kind = "opacity"
    example = """
        start_time = "10:30:00"
        limit_pct = 20
        sun_off_back_deg = 35
        readings_pct = [
          5, 5, 10, 5,  5, 10, 10, 10,  15, 10, 10, 15,  15, 15, 20, 20,  25, 20, 20, 15,  15, 15, 10, 15,
          15, 20, 15, 15,  10, 10, 15, 10,  10, 10, 5, 10,  5, 5, 5, 10,  5, 5, 5, 5,  5, 0, 5, 5,  "-", 5,
        ]
    """

    readings_pct: list[Reading] = Field(
        min_length=1, max_length=_READINGS_IN_A_DAY, description='One every 15 s. A missed one is "-", or null in JSON'
    )
    start_time: time | None = Field(None, description="Clock time of the first reading")
    limit_pct: Pct | None = Field(None, description="The opacity that a set may not exceed")
    averaging_minutes: Annotated[Number, Field(ge=6, le=1440, multiple_of=0.25)] = Field(
        6, description="Length of a set, where the standard asks for more than six minutes"
    )
    observer: Name | None = Field(None, description="Who read the plume")
    sun_off_back_deg: Annotated[NonNegative, Field(le=180)] | None = Field(
        None, description="Bearing of the sun from straight behind the observer"
    )
    certified_on: date | None = Field(None, description="The day the observer last qualified")
    observed_on: date | None = Field(None, description="The day of these readings")

    @property
    def _set_size(self) -> int:
        return round(self.averaging_minutes * READINGS_A_MINUTE)

    def work_out(self, working: Working) -> dict[str, Any]:
        averages, size = _set_averages(self.readings_pct, self._set_size), self._set_size
        read = [each for each in self.readings_pct if each is not None]
        working.at_least(
            "Longest series without a gap", "Method 9, 2.4", _longest_series(self.readings_pct), size, "readings"
        )
        self._check_observer(working)
        results: dict[str, Any] = {"readings": len(read), "missed": len(self.readings_pct) - len(read)}
        results["sets"] = [
            self._set(working.about(f"Set {n}"), first) for n, first in enumerate(_apart(list(averages), size), 1)
        ]
        highest = self._set(working.about("Highest set"), max(averages, key=averages.__getitem__)) if averages else None
        results |= {"highest": highest, "highest_average_pct": highest and highest["average_pct"]}
        if (limit := self.limit_pct) is not None:
            over = _apart([first for first, average in averages.items() if less_than(limit, average)], size)
            results["sets_over_limit"] = [self._set(working.about("Over the limit"), first) for first in over]
            results["minutes_over_limit"] = sum(each > limit for each in read) / READINGS_A_MINUTE
            if highest:
                working.at_most("Highest set", "Method 9, 2.5", highest["average_pct"], limit, "%")
        return results

    def _set(self, working: Working, first: int) -> dict[str, Any]:
        last = first + self._set_size
        readings = [each or 0 for each in self.readings_pct[first:last]]
        average = working.mean(f"Readings {first + 1} to {last}", "Method 9, 2.5", readings, "%")
        found: dict[str, Any] = {"first_reading": first + 1, "last_reading": last}
        if self.start_time is not None:
            start = datetime.combine(date.min, self.start_time) + timedelta(seconds=first * READING_S)
            found["start_time"] = start.timetz().isoformat("seconds")
        return found | {"average_pct": average}

    def _check_observer(self, working: Working) -> None:
        if self.sun_off_back_deg is not None:
            working.at_most(
                "Sun, from straight behind", "Method 9, 2.1", self.sun_off_back_deg, SUN_SECTOR_DEG / 2, "°"
            )
        if self.certified_on is not None:
            day = needed(self.observed_on, "observed_on", "to check the certification")
            if day < self.certified_on:
                raise impossible("certified_on", "is after observed_on. Give the certification in force on that day.")
            last = _months_after(self.certified_on, CERTIFIED_MONTHS)
            working.check("Certification", "Method 9, 3.1", day <= last, f"good through {last}; read on {day}")


def _set_averages(readings: list[float | None], size: int) -> dict[int, float]:
    """Of every set that can be formed, by the index of its first reading."""
    totals = [0, *accumulate(each or 0 for each in readings)]
    gaps = [0, *accumulate(int(each is None) for each in readings)]
    firsts = range(len(readings) - size + 1)
    return {
        first: (totals[first + size] - totals[first]) / size for first in firsts if gaps[first + size] == gaps[first]
    }


def _apart(firsts: list[int], size: int) -> list[int]:
    """The most of these sets that do not overlap: taking the earliest each time leaves most room for the rest."""
    chosen: list[int] = []
    for first in firsts:
        if not chosen or first >= chosen[-1] + size:
            chosen.append(first)
    return chosen


def _longest_series(readings: list[float | None]) -> int:
    return max(accumulate(readings, lambda run, each: 0 if each is None else run + 1, initial=0))


def _months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > date.max.year:
        return date.max
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
