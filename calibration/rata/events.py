"""What a tester adds to a RATA. A closed test still takes each, since the plant's figures often come later."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calibration.rata.plan import Basis, ClockOffset
from methods.rata.assessment import MOST_DROPPED
from methods.schema import Name, Number, Positive, Table, Text

MOST_CEMS = 16
MOST_MINUTES = 5 * 1440
# An event is one line of the package's log, which `replay` has to read back.
_LONGEST_LINE = 90_000

_Run = Annotated[int, Field(ge=1, le=10_000, strict=True)]
_Reason = Annotated[Text, Field(min_length=1)]


class CemsValues(Table):
    """The plant's own averages for a run, by CEMS. A null takes a typed value back. Changing one needs a reason."""

    type: Literal["cems_values"] = "cems_values"
    run: _Run
    values: dict[Name, Number | None] = Field(min_length=1, max_length=MOST_CEMS)
    reason: Text = ""


class MinuteColumn(Table):
    heading: Text = ""
    # In the unit of the CEMS, with a null for a minute that has no valid value.
    values: list[Number | None] = Field(min_length=1, max_length=MOST_MINUTES)


class CemsMinutes(Table):
    """Minutes from the plant's export, by CEMS. `start` opens the first by the plant's clock, with no offset taken."""

    type: Literal["cems_minutes"] = "cems_minutes"
    file: Text = ""
    sha256: Annotated[str, Field(max_length=64)] = ""
    # In seconds since 1970, like every time in the record.
    start: Annotated[Number, Field(ge=0, le=2**33)]
    columns: dict[Name, MinuteColumn] = Field(min_length=1, max_length=MOST_CEMS)
    warnings: list[Text] = Field(default=[], max_length=32)

    @model_validator(mode="after")
    def _fits_a_line(self) -> Self:
        text = self.model_dump_json()
        if len(text) + text.count(",") > _LONGEST_LINE:
            raise ValueError("these are too many minutes to record at once. Import fewer columns, or a day at a time.")
        return self


class PlantClock(Table):
    """What is known of the plant's clock. The offset is for every CEMS, unless one is named."""

    type: Literal["plant_clock"] = "plant_clock"
    reason: _Reason
    clock_offset_s: ClockOffset | None = None
    standard_time: bool | None = None
    cems: Name | None = None


class CorrectCems(Table):
    """Mends the plan's table for a CEMS, or adds what was not known when the test was opened."""

    type: Literal["correct_cems"] = "correct_cems"
    cems: Name
    reason: _Reason
    basis: Basis | None = None
    emission_standard: Positive | None = None
    velocity_fps: Positive | None = None
    take_default_baf: bool | None = None

    @property
    def changes(self) -> dict[str, object]:
        return self.model_dump(exclude={"type", "cems", "reason"}, exclude_none=True)


class DropRuns(Table):
    """The runs that the tester leaves out of one CEMS's figures, in place of any earlier choice."""

    type: Literal["drop_runs"] = "drop_runs"
    cems: Name
    runs: list[_Run] = Field(max_length=MOST_DROPPED)
    reason: Text = ""


RataEvent = CemsValues | CemsMinutes | PlantClock | CorrectCems | DropRuns
