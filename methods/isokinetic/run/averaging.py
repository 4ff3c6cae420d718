"""From a field sheet's rows to the run's averages and totals. Impossible input stops here."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isclose

from methods import arithmetic
from methods.isokinetic.run.field_sheet import FieldSheet, Row
from methods.isokinetic.run.in_full import show_in_full
from methods.schema import InputError, Mistake
from methods.working import Working

# Less than a dial can show, or a manometer.
LEAST_VOLUME_FT3 = 0.001
LEAST_ROOT_DP = 0.001


@dataclass(frozen=True)
class Means:
    sqrt_dp_inh2o: float
    dh_inh2o: float
    sqrt_dh_inh2o: float
    stack_f: float
    meter_f: float
    minutes: float
    metered_ft3: float


def reduce_rows(sheet: FieldSheet, working: Working) -> Means:
    def mean(name: str, key: str, column: str, unit: str, of_row: Callable[[Row], float | None]) -> float:
        values = [value for row in sheet.points if (value := of_row(row)) is not None]
        given: float | None = getattr(sheet.averages, key)
        if values and len(values) == len(sheet.points):
            if given is not None and not isclose(given, arithmetic.mean(values), rel_tol=0.005):
                working.warnings.append(
                    f"averages.{key} is {given:g}, but the points give {arithmetic.mean(values):.5g}, which is used."
                )
            return working.show(
                name, "Method 5, 12.2", "{sum} / {n}", arithmetic.mean(values), unit, sum=sum(values), n=len(values)
            )
        if given is not None:
            return given
        if values:
            lacking = next(number for number, row in enumerate(sheet.points, 1) if of_row(row) is None)
            raise InputError(Mistake(f"points.{lacking}.{column}", f"this is missing. Add it, or give averages.{key}."))
        raise InputError(Mistake(f"averages.{key}", f"this is missing. Add it, or give each point its {column}."))

    sqrt_dp = mean("Mean square root of ΔP", "sqrt_dp_inh2o", "dp_inh2o", "√in. H2O", lambda row: _root(row.dp_inh2o))
    if sqrt_dp < LEAST_ROOT_DP:
        key = "points.1.dp_inh2o" if sheet.averages.sqrt_dp_inh2o is None else "averages.sqrt_dp_inh2o"
        raise InputError(Mistake(key, "ΔP is zero throughout, so the stack has no flow. Check the readings."))
    dh = mean("Mean ΔH", "dh_inh2o", "dh_inh2o", "in. H2O", lambda row: row.dh_inh2o)
    roots = [arithmetic.root(row.dh_inh2o) for row in sheet.points if row.dh_inh2o is not None]
    return Means(
        sqrt_dp,
        dh,
        arithmetic.mean(roots)
        if roots and len(roots) == len(sheet.points)
        else sheet.averages.sqrt_dh_inh2o or arithmetic.root(dh),
        mean("Mean stack temperature", "stack_f", "stack_f", "°F", lambda row: row.stack_f),
        mean("Mean meter temperature", "meter_f", "meter_out_f", "°F", lambda row: row.mean_meter_f),
        _minutes(sheet, working),
        _metered_ft3(sheet, working),
    )


def point_volumes(sheet: FieldSheet) -> list[float | None]:
    """None where a point's volume, or the dial on either side of it, was not written down."""
    volumes: list[float | None] = []
    before: float | None = sheet.meter_start_ft3
    highest = sheet.meter_start_ft3
    for number, row in enumerate(sheet.points, 1):
        dial = row.meter_ft3
        if dial is not None and dial < highest:
            raise InputError(_backward(f"points.{number}.meter_ft3", dial, highest))
        by_dial = None if dial is None or before is None else dial - before
        volumes.append(by_dial if row.volume_ft3 is None else row.volume_ft3)
        before, highest = dial, dial or highest
    return volumes


def _root(head: float | None) -> float | None:
    return None if head is None else arithmetic.root(head)


def _minutes(sheet: FieldSheet, working: Working) -> float:
    times = [row.minutes for row in sheet.points if row.minutes]
    summed = sum(times) if times and len(times) == len(sheet.points) else None
    if sheet.minutes and summed and not isclose(sheet.minutes, summed, abs_tol=0.1):
        working.warnings.append(
            f"The points' times add up to {summed:g} minutes, but the run's {sheet.minutes:g} is used."
        )
    if not (minutes := sheet.minutes or summed):
        raise InputError(Mistake("minutes", "this is missing. Add it, or give each point its minutes."))
    return minutes


def _metered_ft3(sheet: FieldSheet, working: Working) -> float:
    start, last = sheet.meter_start_ft3, sheet.points[-1].meter_ft3 if sheet.points else None
    end = last if sheet.meter_end_ft3 is None else sheet.meter_end_ft3
    if end is None:
        raise InputError(Mistake("meter_end_ft3", "this is missing. Add it, or give the last point its meter_ft3."))
    if end < start:
        raise InputError(_backward("meter_end_ft3", end, start))
    if last is not None and not isclose(last, end, abs_tol=0.01):
        working.warnings.append(f"The last point's dial is {last:.3f} ft³, but meter_end_ft3, {end:.3f}, is used.")
    volume = end - start - sheet.left_out_ft3
    if volume < LEAST_VOLUME_FT3:
        key = "left_out_ft3" if sheet.left_out_ft3 else "meter_end_ft3"
        raise InputError(Mistake(key, "this leaves no volume sampled. Check the dial readings."))
    equation = "{end} − {start}" + (" − {left_out}" if sheet.left_out_ft3 else "")
    return show_in_full(
        working,
        "Volume metered",
        "Method 5, 12.3",
        equation,
        volume,
        "ft³",
        end=end,
        start=start,
        left_out=sheet.left_out_ft3,
    )


def _backward(key: str, dial: float, before: float) -> Mistake:
    cause = f"the meter runs backward, from {before:.3f} to {dial:.3f} ft³."
    return Mistake(key, f"{cause} Check both readings. If the dial rolled over, add the 1000 that it dropped.")
