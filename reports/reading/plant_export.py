"""Reads the minute values that a plant exports from its CEMS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo

from calibration.trace import Floats
from methods.schema import InputError
from reports.tables.grid import Grid, find_grid
from reports.tables.headings import Heading, Wanted
from reports.tables.hints import NO_HINTS, Hints
from reports.tables.numbers import NumberReader, holds_numbers
from reports.tables.series import Column, drop_footer, read_series
from reports.tables.status import is_status
from reports.tables.times.columns import TimeColumns, find_time_columns, time_kind

# A month of minutes with 40 columns is about 12 MiB.
LARGEST_EXPORT_BYTES = 32 * 2**20
LONGEST_INTERVAL_S = 60.0


@dataclass(frozen=True)
class PlantColumn:
    """`values` has NaN where the plant has no valid value. `unit` is empty where the file names none."""

    heading: str
    unit: str
    values: Floats


@dataclass(frozen=True)
class PlantExport:
    """Each of `times` is the start of its row's interval, by the plant's own clock."""

    times: Floats
    interval_s: float
    columns: dict[str, PlantColumn]
    warnings: list[str]


def read_plant_export(
    data: bytes,
    *,
    zone: tzinfo | None = None,
    near: date | None = None,
    wanted: Mapping[str, str] | None = None,
    hints: Hints = NO_HINTS,
) -> PlantExport:
    """Every column of numbers, by its heading. Or with `wanted`, which gives names their units, just those, converted.

    `zone` and `near` are the test's zone and day. They settle what the file leaves open.
    """
    if len(data) > LARGEST_EXPORT_BYTES:
        raise InputError(f"is over the limit of {LARGEST_EXPORT_BYTES // 2**20} MiB. Export only the day of the test.")
    sought = [Wanted(name, unit, chosen=hints.chosen(name)) for name, unit in (wanted or {}).items()]
    time = Wanted("time", chosen=hints.chosen("time"))

    def score(headings: Sequence[Heading]) -> int:
        timed = any(time_kind(each) or time.named_by(each) for each in headings)
        return 2 * sum(any(map(each.named_by, headings)) for each in sought) + timed

    grid = find_grid(data, score, hints.tab)
    with grid.at_header():
        when = find_time_columns(grid.headings, hints)
        found = {each.name: (each, each.require(grid.headings)) for each in sought}
    columns = {name: Column(heading, each.unit_of(heading), each.unit) for name, (each, heading) in found.items()}
    columns = columns or _every_column(grid, when, hints)
    series = read_series(grid, when, list(columns.values()), hints, zone=zone, near=near)
    if series.interval_s > LONGEST_INTERVAL_S:
        raise InputError(f"has rows {series.interval_s:g} s apart, too coarse to match a run. Export 1-minute values.")
    if series.zone_assumed and datetime.fromtimestamp(series.times[0], series.zone).dst():
        grid.warnings.append(
            f"The times are taken for daylight time in {series.zone}. Many CEMS stay on standard time all year: "
            "if this one does, its clock is an hour behind. Compare the two clocks."
        )
    read = {
        name: PlantColumn(column.heading.text, column.wanted_unit or column.unit, values)
        for (name, column), values in zip(columns.items(), series.values.T, strict=True)
    }
    return PlantExport(series.times, series.interval_s, read, grid.warnings)


def _every_column(grid: Grid, when: TimeColumns, hints: Hints) -> dict[str, Column]:
    """One that cannot be read is left out with the reason, since it is seldom the one that is needed."""
    named = [each for each in grid.headings if each.text and each not in when.headings]
    candidates = [each for each in named if not time_kind(each) and not is_status(each)]
    # The warnings of this first look would come again with the second.
    trial = replace(grid, warnings=[])
    body = trial.take([when.time, *candidates])
    drop_footer(trial, body, when, None)
    numeric = []
    for heading in (each for each in candidates if holds_numbers(body.cells[each.column])):
        try:
            NumberReader(trial, body, hints).read(heading, heading.unit)
            numeric.append(heading)
        except InputError as error:
            grid.warnings.append(f"{error} Until then, the column is left out.")
    if not numeric:
        raise InputError(
            *grid.warnings, f"has no column of numbers under {grid.page.place(grid.line)}. Export it again."
        )
    labels = [f"{each.text} ({each.below})" if each.below else each.text for each in numeric]
    return {
        label if labels.count(label) == 1 else f"{label} #{each.column + 1}": Column(each, each.unit, "")
        for label, each in zip(labels, numeric, strict=True)
    }
