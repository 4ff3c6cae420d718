"""A live run as an `isokinetic-run` worksheet, which is then worked out like any other."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from statistics import fmean
from typing import Any

from methods.concentration import dry
from methods.constants import AIR_O2_PCT
from methods.isokinetic.run.emissions import LEAST_CO2_PCT
from methods.isokinetic.run.field_sheet import FieldSheet, Gauges, Requirements
from methods.isokinetic.run.reduction import reduce_run
from methods.schema import InputError, parse
from methods.train.logbook import Train
from methods.train.run import Run, Stay
from methods.train.wiring import REFERENCE_STACK
from methods.working import Working

Json = dict[str, Any]
GASES = {"o2_pct": "O2", "co2_pct": "CO2"}


@dataclass(frozen=True)
class Analyzed:
    """An analyzer's mean over the train's minutes. It is bias-corrected once it is `checked`."""

    pct: float
    wet: bool
    checked: bool
    # How much of the train's sampling time it covers, from 0 to 1.
    share: float


@dataclass
class Worked:
    """`results` is None while the sheet cannot be worked out, and `problem` may say why."""

    tables: Json | None = None
    results: Json | None = None
    working: Working = field(default_factory=Working)
    problem: str | None = None


def work_out(train: Train, run: Run, analyzed: Mapping[str, Analyzed], estimates: Mapping[str, float]) -> Worked:
    """The estimates stand in for the moisture and gases that have not been measured."""
    water = _water(run) if run.weighed else {"moisture_pct": estimates["moisture_pct"]}
    worked = _work_out(train, run, gases(run, analyzed, estimates) | water)
    if worked.results and any(each.wet for each in analyzed.values()):
        # The moisture does not depend on the gases, so a second pass settles it.
        measured = {**estimates, "moisture_pct": worked.results["moisture_pct"]}
        return _work_out(train, run, gases(run, analyzed, measured) | water)
    return worked


def gases(run: Run, analyzed: Mapping[str, Analyzed], estimates: Mapping[str, float]) -> dict[str, float]:
    moisture_pct = estimates["moisture_pct"]
    read = {key: max(dry(each.pct, moisture_pct if each.wet else 0), 0.0) for key, each in analyzed.items()}
    return {key: estimates[key] for key in GASES} | read | run.gases


def row(run: Run, stay: Stay, seconds: float) -> Json:
    volume = run.volume_at(stay)
    values = {key: stay.value(key) for key in Gauges.model_fields}
    values |= {
        "volume_ft3": max(volume.ft3, 0.0) if volume else None,
        "preliminary_dp_inh2o": stay.preliminary_dp_inh2o,
    }
    return {"point": stay.point, "minutes": seconds / 60} | _given(values)


def reference_stack_f(run: Run) -> float | None:
    sensed = [value for stay in run.stays.values() if (value := stay.value(REFERENCE_STACK)) is not None]
    return fmean(sensed) if sensed and run.plant_stack_f is None else run.plant_stack_f


def _work_out(train: Train, run: Run, gas: Json) -> Worked:
    worked = Worked(None if run.sampling else _tables(train, run, gas))
    if worked.tables:
        try:
            worked.results = reduce_run(parse(FieldSheet, worked.tables), worked.working)
        except InputError as error:
            worked.working, worked.problem = Working(), str(error)
    return worked


def _tables(train: Train, run: Run, gas: Json) -> Json | None:
    first, last = run.marks[0], run.marks[-1]
    whole, sampled = first.until(last), run.metered(first, last)
    if whole is None or sampled is None:
        return None
    by_dial = first.dial_ft3 is not None and last.dial_ft3 is not None
    start_ft3 = first.count.reading_ft3 if first.count and not by_dial else first.dial_ft3 or 0.0
    basis = asdict(train.basis)
    # A gas that cannot be corrected costs only that figure.
    basis |= {"reference_o2_pct": None} if gas["o2_pct"] >= AIR_O2_PCT else {}
    basis |= {"reference_co2_pct": None} if gas["co2_pct"] < LEAST_CO2_PCT else {}
    plan = train.plan.model_dump(mode="json", include={"stack", "units", *Requirements.model_fields}, exclude_none=True)
    rest = {
        "post_test_y": train.post_test_y,
        "meter_start_ft3": start_ft3,
        "meter_end_ft3": start_ft3 + whole.ft3,
        "left_out_ft3": max(whole.ft3 - sampled.ft3, 0.0),
        "reference_stack_f": reference_stack_f(run),
        "points": [row(run, run.stays[point], seconds) for point, seconds in run.seconds_at().items()],
        "leak_checks": [
            {"rate_cfm": found.rate_cfm, "vacuum_inhg": found.vacuum_inhg}
            | ({"at_minutes": run.sampled_s(check.time) / 60} if check.when == "pause" else {})
            for check, found in run.leak_checks("pause", "after")
        ],
        "catch": [each.model_dump(mode="json", exclude_defaults=True) for each in run.catch.values()],
    }
    return _given(basis | plan | run.settings | gas | rest)


def _water(run: Run) -> Json:
    pairs = zip(run.water.get("initial_g", []), run.water.get("final_g", []), strict=False)
    impingers = [{"initial_g": initial, "final_g": final} for initial, final in pairs]
    return {"impingers": impingers, "water_g": run.water.get("water_g"), "water_ml": run.water.get("water_ml")}


def _given(values: Mapping[str, Any]) -> Json:
    return {key: value for key, value in values.items() if value is not None}
