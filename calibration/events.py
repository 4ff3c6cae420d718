"""What can happen in a gas test. Each is a command until it is recorded, and an event after."""

from datetime import date
from typing import Annotated, Literal, get_args

from pydantic import Field

from calibration.plan import MoisturePct, Percent
from calibration.rata.events import RataEvent
from calibration.worksheet import Worksheet
from methods.schema import Name, NonNegative, Number, Positive, Table, Text

Path = Literal["direct", "system"]
Reason = Annotated[Text, Field(min_length=1)]
Flow = Annotated[Number, Field(ge=1e-6)]
RunNumber = Annotated[int, Field(ge=1, strict=True)]


class Gas(Table):
    """A cylinder flows until the next `gas` or `sample`."""

    type: Literal["gas"] = "gas"
    cylinder: Name
    path: Path


class Sample(Table):
    """Stack gas flows, and the purge starts. In a port change: the probe is back in the stack."""

    type: Literal["sample"] = "sample"
    reason: Text = ""


class ConverterBag(Table):
    """The bag of NO and air (7E 16.2.2) is attached, until the next gas or `sample`."""

    type: Literal["converter_bag"] = "converter_bag"
    analyte: Name


class Spike(Table):
    """Spike gas joins the sample (7E 16.1), until the next gas or `sample`. The flows are the plan's unless given."""

    type: Literal["spike"] = "spike"
    analyte: Name
    level: Literal["low", "high"]
    spike_lpm: Flow | None = None
    total_lpm: Flow | None = None


class AnalyzeBag(Table):
    """A run's integrated sample (Method 10) is attached, until the next gas or `sample`."""

    type: Literal["analyze_bag"] = "analyze_bag"
    analyte: Name
    run: RunNumber


class BagFlow(Table):
    """A row of Method 10's Table 10-1, for the bag that is being filled."""

    type: Literal["bag_flow"] = "bag_flow"
    analyte: Name
    rate_lpm: Flow
    dp_inh2o: Flow | None = None


class BagRecord(Table):
    """What is known of a run's bag, by default the latest run's. `co2_pct` is for Eq. 10-1."""

    type: Literal["bag_record"] = "bag_record"
    analyte: Name
    run: RunNumber | None = None
    label: Name | None = None
    leak_tested: bool | None = None
    co2_pct: Percent | None = None


class Point(Table):
    """The probe is at this point. Outside a run, that is part of the stratification test."""

    type: Literal["point"] = "point"
    name: Name


class StartRun(Table):
    type: Literal["start_run"] = "start_run"
    analytes: Annotated[list[Name], Field(min_length=1, max_length=16)] | None = None
    point: Name | None = None


class PauseRun(Table):
    type: Literal["pause_run"] = "pause_run"
    port_change: bool = True


class ResumeRun(Table):
    type: Literal["resume_run"] = "resume_run"


class EndRun(Table):
    type: Literal["end_run"] = "end_run"


class VoidRun(Table):
    """Voids a run, by default the latest, and ends it if it is in progress."""

    type: Literal["void_run"] = "void_run"
    reason: Reason
    run: RunNumber | None = None


class Adjust(Table):
    """Someone changed an analyzer's zero, span or anything else about its calibration."""

    type: Literal["adjust"] = "adjust"
    analyte: Name
    text: Text = ""


class Note(Table):
    type: Literal["note"] = "note"
    text: Reason
    # Left out of a public copy.
    confidential: bool = False


class Production(Table):
    """What the plant was doing in a run, by default the latest: load, fuel, feed."""

    type: Literal["production"] = "production"
    run: RunNumber | None = None
    values: dict[Name, Text] = Field(min_length=1, max_length=32)


class StackConditions(Table):
    """Flow or moisture measured for a run, by default the latest. They replace the plan's."""

    type: Literal["stack_conditions"] = "stack_conditions"
    run: RunNumber | None = None
    flow_dscfm: Positive | None = None
    moisture_pct: MoisturePct | None = None


class CorrectCylinder(Table):
    """Mends a mistyped certificate. The whole test is judged again with the new values."""

    type: Literal["correct_cylinder"] = "correct_cylinder"
    cylinder: Name
    reason: Reason
    certified: dict[Name, NonNegative] = Field(default={}, max_length=16)
    expires: date | None = None


class CloseTest(Table):
    type: Literal["close_test"] = "close_test"


Event = (
    Gas
    | Sample
    | Point
    | StartRun
    | PauseRun
    | ResumeRun
    | EndRun
    | VoidRun
    | Adjust
    | Note
    | Production
    | StackConditions
    | CorrectCylinder
    | CloseTest
    | ConverterBag
    | Spike
    | AnalyzeBag
    | BagFlow
    | BagRecord
    | RataEvent
    | Worksheet
)
EVENTS: dict[str, type[Event]] = {kind.model_fields["type"].default: kind for kind in get_args(Event)}

# Gas that a person connects, whatever the manifold can switch.
ByHand = ConverterBag | Spike | AnalyzeBag

# What may still be added to a test that is closed.
AFTERWORDS = (VoidRun, Note, Production, StackConditions, CorrectCylinder, BagRecord, Worksheet, *get_args(RataEvent))
