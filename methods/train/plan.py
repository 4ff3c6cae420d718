"""A train's table in the test plan."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import Field

from methods.isokinetic import quantities as q
from methods.isokinetic import rate, sampling
from methods.isokinetic.run.emissions import FIGURES, PARTS
from methods.isokinetic.run.field_sheet import Requirements
from methods.isokinetic.traverse import Site
from methods.limits import at_least, at_most
from methods.schema import Mistake, Name, Number, Positive, Table, Text, suggest
from methods.working import Working

MOST_POINTS = 200
RESULT_KEYS = [f"{part}_{figure}" for part in PARTS for figure in FIGURES if figure != "mg"]

PointMinutes = Annotated[Number, Field(ge=sampling.LEAST_POINT_MINUTES, le=240)]


class Estimate(Table):
    """These stand until they are measured."""

    moisture_pct: q.MoisturePct
    o2_pct: q.GasPct
    co2_pct: q.GasPct
    # For choosing a nozzle with no preliminary traverse.
    dp_inh2o: q.InchesOfWater | None = None
    stack_f: q.Fahrenheit | None = None
    meter_f: q.Fahrenheit = 75


class TrainPlan(Site, Requirements):
    # One of the rack file's. With none, everything is typed.
    meter_box: Name | None = None
    meter_y: q.MeterY
    dh_at_inh2o: q.DhAt
    pitot_cp: q.PitotCp = 0.84
    # What is left out of these four is settled on the day.
    nozzle_in: q.Nozzle | None = None
    minutes_per_point: PointMinutes | None = None
    barometric_inhg: q.Barometric | None = None
    static_inh2o: q.Static | None = None
    nozzles_in: list[q.Nozzle] = Field(default=list(rate.USUAL_NOZZLES_IN), min_length=1, max_length=100)
    first_point: Literal["nearest", "furthest"] = "nearest"
    estimate: Estimate
    expected: dict[Literal["o2_pct", "co2_pct"], tuple[q.GasPct, q.GasPct]] = {}
    most_vacuum_inhg: q.Vacuum = sampling.PRE_TEST_VACUUM_INHG
    # Who accepted a site with cyclonic flow, and on what terms.
    cyclonic_flow_approved: Annotated[Text, Field(min_length=1)] | None = None
    # Whether it samples the gas that the analyzers do. It then takes their O2 and CO2, and gives them its flow.
    with_analyzers: bool = True
    limit: dict[Name, Positive] = Field(default={}, max_length=len(RESULT_KEYS))
    units: q.Units = "english"

    @property
    def point_count(self) -> int:
        return self.grid[0] * self.grid[1]


def train_mistakes(trains: Mapping[str, TrainPlan], references: Mapping[str, float | None]) -> Iterator[Mistake]:
    """`references` has the plan's `reference_o2_pct` and `reference_co2_pct`."""
    for name, train in trains.items():
        for key, detail in _mistakes(train, references):
            yield Mistake(f"train.{name}.{key}", detail)


def stack_mistakes(trains: Mapping[str, TrainPlan]) -> Iterator[Mistake]:
    """An inlet's flow must never go into the outlet's lb/hr."""
    beside = [name for name, train in trains.items() if train.with_analyzers]
    for name in beside[1:]:
        if trains[name].stack != trains[beside[0]].stack:
            detail = (
                f"{beside[0]} is on another stack. Set this to false for the train that is away from the analyzers."
            )
            yield Mistake(f"train.{name}.with_analyzers", detail)


def site_warnings(train: TrainPlan) -> Iterator[str]:
    """An agency may accept a poor site beforehand, so none of these stops a run."""
    working = Working()
    train.check(working)
    yield from (f"{each.name}: {each.detail} ({each.source})." for each in working.criteria if not each.passed)
    yield from working.warnings


def _mistakes(train: TrainPlan, references: Mapping[str, float | None]) -> Iterator[tuple[str, str]]:
    if train.velocity_only:
        yield "velocity_only", "a train takes the points of a particulate traverse. Remove this key."
    if train.point_count > MOST_POINTS:
        yield "points_per_port", f"this makes {train.point_count} points. A train takes at most {MOST_POINTS}."
    if train.minutes_per_point and not at_least(train.minutes_per_point * train.point_count, train.least_minutes):
        least = rate.least_point_minutes(train.point_count, train.least_minutes)
        yield "minutes_per_point", f"{train.point_count} points need {least:g} minutes each to reach least_minutes."
    if not at_most(train.estimate.o2_pct + train.estimate.co2_pct, 100):
        yield "estimate.co2_pct", "O2 and CO2 add up to more than 100 %. Check each."
    for gas, (low, high) in train.expected.items():
        if low > high:
            yield f"expected.{gas}", "give the lower value first."
    for figure in train.limit:
        if figure not in RESULT_KEYS:
            yield f"limit.{figure}", f"there is no such figure. {suggest(figure, RESULT_KEYS)}"
        for key, pct in references.items():
            if pct is None and figure.endswith(key.removesuffix("_pct")):
                yield f"limit.{figure}", f"this figure needs the plan's `{key}`. Add it."
