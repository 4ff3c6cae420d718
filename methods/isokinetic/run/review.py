"""What a reviewer looks for in a run, so that the tester sees it first."""

from collections.abc import Iterator
from math import sqrt
from typing import Any

from methods.isokinetic import meter, sampling, velocity
from methods.isokinetic.run.field_sheet import FieldSheet, Requirements
from methods.limits import at_least, at_most, between
from methods.working import Working

Json = dict[str, Any]

# Ours, not the method's. The plant's sensor is elsewhere in the duct, so it gets twice a calibration's tolerance.
STACK_TEMP_DISAGREEMENT_PCT = 2 * velocity.SENSOR_TOLERANCE_PCT
# Ours too. A steady process repeats a point's velocity more closely; a leaking pitot line does not.
VELOCITY_SHIFT_PCT = 15
_MOST_NAMED = 12


def temperature_bands(wanted: Requirements) -> dict[str, tuple[str, float | None, float]]:
    """For each gauge that has one: its name, and the lowest and highest that it may read."""
    return {
        "filter_f": ("filter", *sorted_pair(wanted.filter_range_f)),
        "probe_f": ("probe", *sorted_pair(wanted.probe_range_f or wanted.filter_range_f)),
        "impinger_exit_f": ("impinger exit", None, wanted.most_impinger_exit_f),
    }


def sorted_pair(ends: tuple[float, float]) -> tuple[float, float]:
    return min(ends), max(ends)


def outside(value: float, low: float | None, high: float) -> bool:
    return not between(value, value if low is None else low, high)


def band_text(low: float | None, high: float) -> str:
    return f"above {high:g} °F" if low is None else f"outside {low:g} to {high:g} °F"


def stack_temp_doubt(stack_f: float, reference_f: float) -> str | None:
    if at_most(abs(velocity.temperature_error_pct(stack_f, reference_f)), STACK_TEMP_DISAGREEMENT_PCT):
        return None
    return f"The stack thermocouple reads {stack_f:.0f} °F against {reference_f:.0f} °F from the second source."


def velocity_shifted(dp_inh2o: float, preliminary_inh2o: float) -> bool:
    return not at_most(
        abs(sqrt(dp_inh2o) - sqrt(preliminary_inh2o)), VELOCITY_SHIFT_PCT / 100 * sqrt(preliminary_inh2o)
    )


def review(sheet: FieldSheet, found: Json, working: Working) -> Json:
    pct, minutes, dscf = found["isokinetic_pct"], found["minutes"], found["vm_std_dscf"]
    isokinetic = between(pct, *sampling.ISOKINETIC_PCT)
    working.check("Isokinetic rate", "Method 5, 12.11.3", isokinetic, f"{pct:.1f} %; from 90 to 110")
    for name, have, least, unit in (
        ("time", minutes, sheet.least_minutes, "minutes"),
        ("volume", dscf, sheet.least_dscf, "dscf"),
    ):
        if least:
            detail = f"{have:.2f} {unit}; at least {least:g}"
            working.check(f"Sampling {name}", "the permit", at_least(have, least), detail)
    _leak_check_vacuum(sheet, working)
    working.warnings += _doubts(sheet, found)
    return {"isokinetic_ok": isokinetic}


def named(points: list[str]) -> str:
    more = f" and {len(points) - _MOST_NAMED} more" if len(points) > _MOST_NAMED else ""
    return ", ".join(points[:_MOST_NAMED]) + more


def _leak_check_vacuum(sheet: FieldSheet, working: Working) -> None:
    highest = max((row.vacuum_inhg for row in sheet.points if row.vacuum_inhg is not None), default=None)
    last = sheet.leak_checks[-1] if sheet.leak_checks else None
    if last and last.at_minutes is None and last.vacuum_inhg is not None and highest is not None:
        detail = f"{last.vacuum_inhg:g} in. Hg; at least the run's highest, {highest:.1f}"
        working.check(
            "Vacuum of the leak check", "Method 5, 8.4.4", at_least(last.vacuum_inhg, round(highest, 1)), detail
        )


def _doubts(sheet: FieldSheet, found: Json) -> Iterator[str]:
    rows = found["points"]
    for key, (name, low, high) in temperature_bands(sheet).items():
        if strayed := [row["point"] for row in rows if key in row and outside(row[key], low, high)]:
            yield f"The {name} was {band_text(low, high)} at {named(strayed)}."
    compared = (row for row in rows if "dp_inh2o" in row and "preliminary_dp_inh2o" in row)
    if shifted := [row["point"] for row in compared if velocity_shifted(row["dp_inh2o"], row["preliminary_dp_inh2o"])]:
        yield (
            f"The velocity is over {VELOCITY_SHIFT_PCT} % from the preliminary traverse's at {named(shifted)}. "
            "A pitot line may have leaked, or the load changed."
        )
    if sheet.reference_stack_f is not None and (doubt := stack_temp_doubt(found["stack_f"], sheet.reference_stack_f)):
        yield doubt
    if found["yqa"] is not None:
        change = meter.y_change_pct(found["yqa"], sheet.meter_y)
        if not at_most(abs(change), meter.POST_TEST_Y_PCT):
            yield f"Yqa is {change:+.1f} % from Y. The mean of three runs has to be within 5 % (Method 5, 16.3)."
    if rows and not at_least(found["minutes"] / len(rows), sampling.LEAST_POINT_MINUTES - 0.1):
        yield f"The points had less than {sampling.LEAST_POINT_MINUTES} minutes each (Method 5, 8.2.4)."
    if found["saturated"]:
        yield (
            f"The train caught {found['measured_moisture_pct']:.1f} % moisture, but the gas can hold only "
            f"{found['moisture_pct']:.1f} %, which is used (Method 4, 12.1.7)."
        )
