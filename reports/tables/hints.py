"""What a file cannot say for itself. Each key is also a flag of `stackdaq replay`."""

import re
from datetime import date, timedelta, timezone, tzinfo
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from methods.schema import Name, Table, Text

DateOrder = Literal["mdy", "dmy", "ymd"]

# In hours. Other abbreviations mean different things in different countries.
ZONE_NAMES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "akst": -9, "akdt": -8, "hst": -10} | {
    f"{letter}{season}t": hours + (season == "d")
    for letter, hours in zip("ecmp", (-5, -6, -7, -8), strict=True)
    for season in "sd"
}
OFFSET = r"(?:utc|gmt)? ?[-+−]\d\d?(?::?[0-5]\d)?|" + "|".join(sorted(ZONE_NAMES, key=len, reverse=True))


class Hints(Table):
    timezone: Name | None = Field(default=None, description="Of times with no offset: America/Chicago, or -06:00.")
    date_order: DateOrder | None = Field(default=None, description="Whether 06/09/2026 has its month or day first.")
    day: date | None = Field(default=None, description="The date of the first row, where rows have only a time.")
    stamps: Literal["start", "end"] | None = Field(default=None, description="Which end of its interval a row names.")
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark.")
    columns: dict[Name, Text] = Field(default={}, max_length=64, description="Our name, to the file's heading or #3.")
    missing: list[Name] = Field(default=[], max_length=64, description="Each code or word that means no reading.")
    good_status: list[Name] = Field(default=[], max_length=64, description="Each status code of a good reading.")
    tab: Name | None = Field(default=None, description="The workbook's tab.")

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            zone_named(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{name!r} is not known. Use a name like 'America/Chicago', or an offset.") from None
        return name

    def chosen(self, name: str) -> str | None:
        return self.columns.get(name)


NO_HINTS = Hints()


def offset_s(text: str) -> int | None:
    text = text.casefold()
    if text in ZONE_NAMES:
        return ZONE_NAMES[text] * 3600
    match = re.fullmatch(r"(?:utc|gmt)? ?([-+−])(\d\d??)(?::?([0-5]\d))?", text)
    if not match or int(match[2]) > 14:
        return None
    return (1 if match[1] == "+" else -1) * (int(match[2]) * 3600 + int(match[3] or 0) * 60)


def zone_named(name: str | None) -> tzinfo | None:
    if name is None:
        return None
    seconds = offset_s(name)
    return ZoneInfo(name) if seconds is None else timezone(timedelta(seconds=seconds))
