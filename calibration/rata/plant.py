"""The plant's value for a run: what was typed, or else imported, or else polled."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from math import inf
from typing import Literal

from calibration.judge import Judge
from calibration.logbook import Run
from calibration.rata.papers import Export, Papers
from calibration.trace import Floats, Trace
from methods.limits import at_least
from methods.rata.cems_average import cems_average, shared_seconds

# Ours: the rules ask for the same time, and give no figure. It lets a 21-minute run lose two minutes to a blowback.
LEAST_COVERED_PCT = 90.0


@dataclass(frozen=True)
class Rows:
    """What an average is of. `seconds` is how long each row shares with the run."""

    starts: Floats
    values: Floats
    seconds: Floats


@dataclass(frozen=True)
class PlantValue:
    source: Literal["typed", "imported", "polled"]
    value: float | None
    covered_pct: float | None = None
    rows: Rows | None = None
    export: Export | None = None

    @property
    def usable(self) -> bool:
        return self.value is not None and (self.covered_pct is None or at_least(self.covered_pct, LEAST_COVERED_PCT))


def plant_values(judge: Judge, papers: Papers, run: Run) -> list[PlantValue]:
    """All that there are. The first is the one that stands, whether or not it is usable."""
    if run.end == inf:
        return []
    return sorted(_by_precedence(judge, papers, run), key=lambda each: not each.usable)


def plant_zone(zone: tzinfo, time: float, standard_time: bool) -> tzinfo:
    """The zone that the plant's clock keeps."""
    ours, none = datetime.fromtimestamp(time, zone), timedelta()
    return timezone((ours.utcoffset() or none) - (ours.dst() or none)) if standard_time else zone


def by_plant_clock(judge: Judge, papers: Papers, time: float) -> str:
    zone = plant_zone(judge.zone, time, papers.standard_time)
    return datetime.fromtimestamp(time + papers.cems.clock_offset_s, zone).isoformat()


def _by_precedence(judge: Judge, papers: Papers, run: Run) -> Iterator[PlantValue]:
    cems = papers.cems
    if (typed := papers.typed_for(run.number)) is not None:
        yield PlantValue("typed", typed)
    if export := _export_for(papers, run):
        yield _averaged(Trace(export.starts, export.values), run, 60.0, cems.clock_offset_s, export)
    if cems.channel:
        # Polled readings bear our own clock's times, so the plant's offset has no part in them.
        trace = judge.logbook.chart.trace(cems.channel, run.start, run.end)
        yield _averaged(trace, run, min(trace.interval_s, 60.0), 0.0, None)


def _export_for(papers: Papers, run: Run) -> Export | None:
    """The latest that spans the run, or else the one that has most of it. Two files are never spliced."""
    start, end = (time + papers.cems.clock_offset_s for time in (run.start, run.end))

    def overlap_s(export: Export) -> float:
        return float(min(export.starts[-1] + 60, end) - max(export.starts[0], start))

    # A file from before the run's end cannot hold it, whatever its times say.
    sound = (each for each in papers.exports if each.time >= run.end and each.standard_time == papers.standard_time)
    return max(reversed([each for each in sound if overlap_s(each) > 0]), key=overlap_s, default=None)


def _averaged(trace: Trace, run: Run, interval_s: float, offset_s: float, export: Export | None) -> PlantValue:
    periods = [(each.start, each.end) for each in run.stretches]
    found = cems_average(trace.times, trace.values, periods, interval_s=interval_s, clock_offset_s=offset_s)
    seconds = shared_seconds(trace.times - offset_s, periods, interval_s)
    rows = Rows(*(column[seconds > 0] for column in (trace.times, trace.values, seconds)))
    return PlantValue("imported" if export else "polled", found.value, found.covered_pct, rows, export)
