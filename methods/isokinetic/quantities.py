"""What a tester types, within bounds that no real stack leaves and that a value in the wrong unit does."""

from typing import Annotated, Literal

from pydantic import Field

from methods.schema import Number

StandardTemp = Literal[60, 68, 70]
Units = Literal["english", "metric"]

Fahrenheit = Annotated[Number, Field(ge=-100, le=4000)]
Barometric = Annotated[Number, Field(ge=15, le=35)]
Static = Annotated[Number, Field(ge=-150, le=1000)]
InchesOfWater = Annotated[Number, Field(ge=0, le=100)]
Vacuum = Annotated[Number, Field(ge=0, le=30)]
Inches = Annotated[Number, Field(ge=1, le=2400)]
Nozzle = Annotated[Number, Field(ge=0.02, le=3)]
PitotCp = Annotated[Number, Field(ge=0.3, le=1.5)]
MeterY = Annotated[Number, Field(ge=0.5, le=2)]
DhAt = Annotated[Number, Field(ge=0.1, le=100)]
Dial = Annotated[Number, Field(ge=0, le=1e9)]
Minutes = Annotated[Number, Field(ge=0.01, le=10_000)]
LeakRate = Annotated[Number, Field(ge=0, le=5)]
Grams = Annotated[Number, Field(ge=0, le=1e6)]
GasPct = Annotated[Number, Field(ge=0, le=100)]
MoisturePct = Annotated[Number, Field(ge=0, le=99)]
CoPpm = Annotated[Number, Field(ge=0, le=1e6)]
Yaw = Annotated[Number, Field(ge=-90, le=90)]
