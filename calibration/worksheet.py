"""The event that attaches a worksheet to a test."""

import json
from typing import Literal

from pydantic import Field, JsonValue, field_validator

from methods.schema import InputError, Mistake, Name, Table

# As JSON. It has to fit on one line of a log; a whole day of Method 9 takes about half of this.
LONGEST_SHEET = 60_000


class Worksheet(Table):
    """Attaches a worksheet. It supersedes any of the same title, which stays on record."""

    type: Literal["worksheet"] = "worksheet"
    title: Name
    sheet: dict[str, JsonValue] = Field(description="As for POST /api/worksheets/calculate, with its `kind`")
    # Left out of a public copy.
    confidential: bool = False

    @field_validator("sheet")
    @classmethod
    def _fits_the_record(cls, sheet: dict[str, JsonValue]) -> dict[str, JsonValue]:
        try:
            length = len(json.dumps(sheet, allow_nan=False))
        except ValueError:
            raise ValueError("holds a number that is not finite. Mend it.") from None
        if length > LONGEST_SHEET:
            raise ValueError(f"is over the limit of {LONGEST_SHEET:,} characters. Attach it as several sheets.")
        return sheet

    def require_computable(self) -> None:
        """Not part of reading the event, so that a record stays readable whatever becomes of a kind."""
        from methods.worksheets.registry import calculate

        try:
            calculate(self.sheet)
        except InputError as error:
            inside = (Mistake(f"sheet.{each.key}".rstrip("."), each.detail) for each in error.mistakes)
            raise InputError(*inside) from None
