"""From a plant's export to the minutes that a RATA records: which column is which CEMS, and just the test's hours."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from calibration.plan import Plan
from calibration.rata.events import MOST_MINUTES, CemsMinutes
from calibration.rata.plan import LARGEST_CLOCK_OFFSET_S, Cems
from calibration.trace import Floats
from methods.schema import InputError, Mistake, parse, suggest
from methods.units import Linear
from reports.reading.plant_export import PlantColumn, PlantExport
from reports.tables.headings import Heading
from reports.tables.units import conversion

_MOST_WARNINGS = 32
_LONGEST_WARNING = 1000
# Two clocks that were compared by eye, and a row that is still being filled.
_CLOCK_SLACK_S = 120
# What a heading calls a figure that is no longer the CEMS's plain reading.
_ALTERED = re.compile(r"corr|adj|baf|@")
_AT_REFERENCE = re.compile(r"(?:@|\bat\b) *(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?) *% *c?o2")
_NAMES = {"flow": ("flow", "stackflow"), "h2o-pct": ("h2o", "moisture")}


@dataclass(frozen=True)
class CemsImport:
    """`cems` is as corrected, and `sampled` runs from the first run's start to the end of the last that has ended."""

    export: PlantExport
    plan: Plan
    cems: Mapping[str, Cems]
    sampled: tuple[float, float]
    zone: tzinfo
    now: float

    def likely_columns(self) -> dict[str, str]:
        """By CEMS, where just one column has its gas and its unit, and no sign of being anything else."""
        likely: dict[str, str] = {}
        for name, cems in self.cems.items():
            words = _NAMES.get(cems.system) or (str(cems.species).casefold(),)
            fitting = [
                label
                for label, column in self.export.columns.items()
                if column.unit
                and set(words) & set(_heading(label).words[:2])
                and not self._objection(cems, label, column)
                and bool(_ALTERED.search(label.casefold())) == bool(cems.corrected_to)
            ]
            likely |= {name: fitting[0]} if len(fitting) == 1 else {}
        return likely

    def event(self, chosen: Mapping[str, str], file: str, data: bytes) -> CemsMinutes:
        """`chosen` gives each CEMS the label of its column."""
        if mistakes := list(self._mistakes(chosen)):
            raise InputError(*mistakes)
        near = self._near_the_runs()
        start, places = _minute_places(self.export.times[near], self.export.interval_s)
        if places[-1] >= MOST_MINUTES:
            raise InputError(f"spans more than {MOST_MINUTES // 1440} days of runs. Export a day at a time.")
        columns = {}
        for name, label in chosen.items():
            column = self.export.columns[label]
            to_ours = conversion(column.unit, self.cems[name].unit) or Linear()
            means = _minute_means(places, column.values[near], self.export.interval_s)
            # Twelve digits lose nothing but the binary dust of a conversion.
            values = [None if np.isnan(each) else float(f"{to_ours(each):.12g}") for each in means.tolist()]
            columns[name] = {"heading": label[:200], "values": values}
        about = {"file": file, "sha256": hashlib.sha256(data).hexdigest(), "start": start}
        warnings = [each[:_LONGEST_WARNING] for each in self.warnings(chosen)][:_MOST_WARNINGS]
        return parse(CemsMinutes, about | {"columns": columns, "warnings": warnings})

    def warnings(self, chosen: Mapping[str, str]) -> Iterator[str]:
        """None that quotes another column, which may hold production data."""
        export = self.export
        others = {each.heading for each in export.columns.values()} - {
            export.columns[each].heading for each in chosen.values()
        }
        quoted = [f"{heading[:60]!r} (column" for heading in others] + ["the column is left out"]
        yield from (warning for warning in export.warnings if not any(each in warning for each in quoted))
        offset_s = max(cems.clock_offset_s for cems in self.cems.values())
        if (ahead_s := export.times[-1] - offset_s - self.now) > _CLOCK_SLACK_S:
            yield f"Its last row is {ahead_s / 60:.0f} minutes in the future. Check the plant's clock and its zone."
        for name, label in chosen.items():
            if not export.columns[label].unit:
                yield f"{label!r} names no unit that is known, and is taken to be in {self.cems[name].unit}."
            if _ALTERED.search(label.casefold()) and not self.cems[name].corrected_to:
                yield f"{label!r} may be adjusted. A RATA is of the CEMS's reading with no bias adjustment factor."

    def span(self) -> tuple[str, str]:
        first, last = self.export.times[[0, -1]].tolist()
        return self._stamp(first), self._stamp(last)

    def _mistakes(self, chosen: Mapping[str, str]) -> Iterator[Mistake]:
        labels = list(self.export.columns)[:50]
        if not chosen:
            yield Mistake("", f"no column is chosen for any CEMS. Its columns are: {', '.join(labels)}.")
        for name, label in chosen.items():
            if name not in self.cems:
                yield Mistake(f"columns.{name}", f"the plan has no such CEMS. {suggest(name, self.cems)}")
            elif label not in self.export.columns:
                yield Mistake(f"columns.{name}", f"the file has no column {label!r}. {suggest(label, labels)}")
            elif objection := self._objection(self.cems[name], label, self.export.columns[label]):
                yield Mistake(f"columns.{name}", f"{label!r} {objection} Choose another column, or mend the plan.")

    def _objection(self, cems: Cems, label: str, column: PlantColumn) -> str:
        # Percent converts to ppm, but an O2 column is never the NOx.
        if conversion(column.unit, cems.unit) is None or {column.unit, cems.unit} == {"%", "ppm"}:
            return f"is in {column.unit}, and this CEMS is compared in {cems.unit}."
        if cems.basis and (basis := _heading(label).basis) not in ("", cems.basis):
            return f"is {basis}, and the plan says that this CEMS reads {cems.basis}."
        wanted = {"O2": self.plan.reference_o2_pct, "CO2": self.plan.reference_co2_pct, None: None}[cems.corrected_to]
        said = _AT_REFERENCE.search(label.casefold()) if cems.unit == "ppm" else None
        if said and (level := float(said[1] or said[2])) != wanted:
            return f"is corrected to {level:g} %, and this CEMS is {f'at {wanted:g} %' if wanted else 'uncorrected'}."
        return ""

    def _near_the_runs(self) -> slice:
        """With room for any offset that may yet be found between the clocks."""
        (start, end), times = self.sampled, self.export.times
        first, last = times.searchsorted((start - LARGEST_CLOCK_OFFSET_S - 60, end + LARGEST_CLOCK_OFFSET_S))
        if first == last:
            raise InputError(
                f"has rows from {' to '.join(self.span())}, and the runs are from {self._stamp(start)} to "
                f"{self._stamp(end)}. Export those hours, and check whether the plant is on standard time."
            )
        return slice(first, last)

    def _stamp(self, time: float) -> str:
        return f"{datetime.fromtimestamp(time, self.zone):%Y-%m-%d %H:%M}"


def _heading(label: str) -> Heading:
    return Heading.parse(0, label)


def _minute_places(times: Floats, interval_s: float) -> tuple[float, Sequence[int]]:
    """The start of the first minute, and the minute of each row. Rows a minute apart keep their own seconds."""
    if interval_s > 45:
        return float(times[0]), np.round((times - times[0]) / 60).astype(int).tolist()
    start = float(times[0] // 60 * 60)
    return start, ((times - start) // 60).astype(int).tolist()


def _minute_means(places: Sequence[int], values: Floats, interval_s: float) -> Floats:
    """A minute needs half of its rows."""
    valid = np.isfinite(values)
    counts, sums = np.bincount(places, valid), np.bincount(places, np.where(valid, values, 0))
    return np.where(counts * interval_s >= 30, sums / np.maximum(counts, 1), np.nan)
