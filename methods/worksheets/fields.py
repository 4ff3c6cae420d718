"""Types of key that several worksheets take."""

from typing import Annotated, NamedTuple, TypeVar

from pydantic import BeforeValidator, Field, PlainValidator

from methods.constants import AIR_O2_PCT
from methods.schema import NonNegative, Number, Positive

MOST_ROWS = 1000

T = TypeVar("T")


def _listed(given: object) -> object:
    return given if isinstance(given, list) else [given]


Rows = Annotated[list[T], Field(min_length=1, max_length=MOST_ROWS)]
# One reading may stand without its brackets.
Replicates = Annotated[list[T], Field(min_length=1, max_length=MOST_ROWS), BeforeValidator(_listed)]

YesOrNo = Annotated[bool, Field(strict=True)]
Pct = Annotated[NonNegative, Field(le=100)]
PositivePct = Annotated[Positive, Field(le=100)]
O2Pct = Annotated[NonNegative, Field(lt=AIR_O2_PCT)]
Ppm = Annotated[NonNegative, Field(le=1e6)]
PositivePpm = Annotated[Positive, Field(le=1e6)]
MolWeight = Annotated[Number, Field(ge=1, le=2000)]
StandardTempF = Annotated[
    Number, Field(ge=32, le=80, description="The standard temperature that every standard volume here is at")
]


class Finding(NamedTuple):
    """What a laboratory reports. For a non-detect, `value` is the detection limit."""

    value: float
    detected: bool


def _finding(given: object) -> Finding:
    cure = 'Write a number, or a detection limit in quotes such as "<0.5".'
    text = str(given).strip() if isinstance(given, str | float | int) else ""
    detected = not text.startswith("<")
    try:
        value = float(text.removeprefix("<"))
    except ValueError:
        raise ValueError(f"{given!r:.40} is not a result. {cure}") from None
    if not 0 <= value <= 1e15 or not (value or detected):
        raise ValueError(f"{given!r:.40} is out of range. {cure}")
    return Finding(value, detected)


LabResult = Annotated[Finding, PlainValidator(_finding, json_schema_input_type=NonNegative | str)]
