"""What can happen to a train. Each is a command until it is recorded, and an event after."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from methods.isokinetic import quantities as q
from methods.isokinetic import velocity
from methods.isokinetic.run.catch import Fraction
from methods.isokinetic.run.field_sheet import Gauges
from methods.schema import Name, NonNegative, Table, Text
from methods.train.plan import PointMinutes

Reason = Annotated[Text, Field(min_length=1, description="Why")]
Ordinal = Annotated[int, Field(ge=1, le=10_000, strict=True)]
Weights = Annotated[list[q.Grams], Field(min_length=1, max_length=20)]
PauseFor = Literal["port-change", "component-change", "other"]


class Command(Table):
    train: Name | None = Field(default=None, description="Which train. A plan with one needs no name")

    def given(self, table: type[Table]) -> dict[str, Any]:
        """Those of `table`'s keys that have a value."""
        return {key: value for key in table.model_fields if (value := getattr(self, key)) is not None}


class AboutRun(Command):
    run: Ordinal | None = Field(default=None, description="Which run. By default, the latest")


class Timed(Command):
    meter_ft3: q.Dial | None = Field(default=None, description="The meter's dial")


class Equipment(Table):
    nozzle_in: q.Nozzle | None = Field(default=None, description="Nozzle inside diameter")
    barometric_inhg: q.Barometric | None = Field(default=None, description="Barometric pressure")
    static_inh2o: q.Static | None = Field(default=None, description="Static pressure")
    pitot_cp: q.PitotCp | None = Field(default=None, description="Pitot coefficient")
    meter_y: q.MeterY | None = Field(default=None, description="Meter factor, Y")
    dh_at_inh2o: q.DhAt | None = Field(default=None, description="The orifice's ΔH@")


class Estimates(Table):
    moisture_pct: q.MoisturePct | None = Field(default=None, description="Estimated moisture")
    o2_pct: q.GasPct | None = Field(default=None, description="Estimated O2")
    co2_pct: q.GasPct | None = Field(default=None, description="Estimated CO2")


class Gases(Table):
    o2_pct: q.GasPct | None = Field(default=None, description="O2, dry")
    co2_pct: q.GasPct | None = Field(default=None, description="CO2, dry")
    co_ppm: q.CoPpm | None = Field(default=None, description="CO, dry")


class Setup(Estimates, Equipment, Command):
    """Set the train up for the runs to come. During a run, only the estimates can change."""

    type: Literal["setup"] = "setup"
    minutes_per_point: PointMinutes | None = Field(default=None, description="Time at each point")


class Preliminary(Command):
    """Note a point of the preliminary traverse. ΔP and temperature come from the meter box unless typed.

    A yaw alone, for a point that has been read, is added to it.
    """

    type: Literal["preliminary"] = "preliminary"
    point: Name = Field(description="Where the pitot is")
    dp_inh2o: q.InchesOfWater | None = Field(default=None, description="Velocity head, ΔP")
    stack_f: q.Fahrenheit | None = Field(default=None, description="Stack temperature")
    yaw_deg: q.Yaw | None = Field(default=None, description="The angle that nulls the pitot")


class PlantReading(Command):
    """Note the plant's own stack temperature, to be held against the train's."""

    type: Literal["plant_reading"] = "plant_reading"
    stack_f: q.Fahrenheit = Field(description="The plant's stack temperature")
    run: Ordinal | None = Field(default=None, description="By default the run in progress, or else the next")


class LeakCheck(Command):
    """Note a leak check of the train: before a run, in a pause or after the run, as the train stands."""

    type: Literal["leak_check"] = "leak_check"
    rate_cfm: q.LeakRate = Field(description="Leak rate")
    vacuum_inhg: q.Vacuum = Field(description="Vacuum of the check")


class PitotCheck(Command):
    """Note a leak check of both pitot lines."""

    type: Literal["pitot_check"] = "pitot_check"
    steady: bool = Field(strict=True, description="Both sides held their pressure")
    pressure_inh2o: q.InchesOfWater = Field(default=velocity.PITOT_CHECK_INH2O, description="Pressure held")
    held_s: NonNegative = Field(default=velocity.PITOT_CHECK_S, description="Time held")


class StartRun(Timed):
    """Start a run, as the pump starts."""

    type: Literal["start_run"] = "start_run"
    point: Name | None = Field(default=None, description="Where the probe is. By default, the first point")


class Readings(Gauges, Command):
    """Type readings for the present point. They replace those typed before, and those of a channel."""

    type: Literal["readings"] = "readings"
    additional: bool = Field(default=False, description="Average them with those typed before at this point")


class NextPoint(Timed):
    """Move the probe within its port."""

    type: Literal["next_point"] = "next_point"
    point: Name | None = Field(default=None, description="Where to. By default, the next point")


class Pause(Timed):
    """Pause the run, as the pump stops. What the meter turns until it resumes is left out."""

    type: Literal["pause"] = "pause"
    why: PauseFor = Field(default="other", description="A component change needs a leak check first")


class Resume(Timed):
    """Resume the run, as the pump starts."""

    type: Literal["resume"] = "resume"
    point: Name | None = Field(default=None, description="By default the same point if it has time left, or the next")


class EndRun(Timed):
    """End the run, as the pump stops."""

    type: Literal["end_run"] = "end_run"


class Dial(AboutRun):
    """Type the meter's dial for a moment that has passed, or mend it."""

    type: Literal["dial"] = "dial"
    meter_ft3: q.Dial = Field(description="The meter's dial")
    mark: Ordinal | None = Field(default=None, description="Its number among the run's marks. By default, the last")
    reason: Text = Field(default="", description="Why, if this replaces a reading")


class VoidRun(AboutRun):
    """Void a run, and end it if it is in progress. Its data stay in the record."""

    type: Literal["void_run"] = "void_run"
    reason: Reason


class CorrectForLeak(AboutRun):
    """Keep a run that leaked, with its volume corrected."""

    type: Literal["correct_for_leak"] = "correct_for_leak"


class Impingers(AboutRun):
    """Note the water. Initial weights alone, with no run named, are for the run in progress or the next."""

    type: Literal["impingers"] = "impingers"
    initial_g: Weights | None = Field(default=None, description="Each impinger and the silica gel, before")
    final_g: Weights | None = Field(default=None, description="The same, after")
    water_g: q.Grams | None = Field(default=None, description="Or the water's weight")
    water_ml: q.Grams | None = Field(default=None, description="Or the water's volume")
    reason: Text = Field(default="", description="Why, if this replaces a weight")

    @property
    def has_catch(self) -> bool:
        return (self.final_g, self.water_g, self.water_ml) != (None, None, None)


class Composition(Gases, AboutRun):
    """Type a run's O2 and CO2, in place of the analyzers'."""

    type: Literal["composition"] = "composition"
    reason: Text = Field(default="", description="Why, if this replaces a value")


class Lab(AboutRun):
    """Add the laboratory's weights. A fraction replaces an earlier one of its name."""

    type: Literal["lab"] = "lab"
    catch: list[Fraction] = Field(default=[], max_length=50, description="One for each container")
    remove: list[Name] = Field(default=[], max_length=50, description="Fractions entered by mistake")
    complete: bool = Field(default=True, description="No more is to come for this run")
    reason: Text = Field(default="", description="Why, if this replaces a weight")


class PostTestY(Command):
    """Note the meter's Y as found after the test series."""

    type: Literal["post_test_y"] = "post_test_y"
    meter_y: q.MeterY = Field(description="Y after the test")


class CorrectRun(Equipment, AboutRun):
    """Mend what was typed for a run's equipment and pressures."""

    type: Literal["correct_run"] = "correct_run"
    reason: Reason


class CorrectPoint(Gauges, AboutRun):
    """Mend a point's readings, or its time if the pump had stopped."""

    type: Literal["correct_point"] = "correct_point"
    point: Name = Field(description="Which point")
    minutes: q.Minutes | None = Field(default=None, description="The time for which the pump has run there")
    reason: Reason


class CorrectCheck(AboutRun):
    """Mend a mistyped leak check."""

    type: Literal["correct_check"] = "correct_check"
    check: Ordinal = Field(description="Its number among the run's checks")
    rate_cfm: q.LeakRate | None = Field(default=None, description="Leak rate")
    vacuum_inhg: q.Vacuum | None = Field(default=None, description="Vacuum of the check")
    steady: bool | None = Field(default=None, strict=True, description="Both pitot lines held their pressure")
    reason: Reason

    @property
    def changes(self) -> dict[str, Any]:
        return self.model_dump(include={"rate_cfm", "vacuum_inhg", "steady"}, exclude_none=True)


Event = (
    Setup
    | Preliminary
    | PlantReading
    | LeakCheck
    | PitotCheck
    | StartRun
    | Readings
    | NextPoint
    | Pause
    | Resume
    | EndRun
    | Dial
    | VoidRun
    | CorrectForLeak
    | Impingers
    | Composition
    | Lab
    | PostTestY
    | CorrectRun
    | CorrectPoint
    | CorrectCheck
)
EVENTS: dict[str, type[Event]] = {kind.model_fields["type"].default: kind for kind in get_args(Event)}

# What may still be added to a test that is closed.
AFTERWORDS = (AboutRun, PostTestY, PlantReading)
