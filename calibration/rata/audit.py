"""One CEMS against every run of the test: which runs count, what they come to, and which could be dropped."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import nan
from typing import Literal

from calibration.figures import StackFigures
from calibration.judge import Judge
from calibration.logbook import Run
from calibration.rata.papers import Papers
from calibration.rata.plant import LEAST_COVERED_PCT, PlantValue, plant_values
from calibration.rata.reference import Reference, references
from methods.rata.assessment import MOST_DROPPED, Assessment, assess, choices
from methods.rata.specification import Specification
from methods.rata.statistics import Pair
from methods.rounding import fixed

# The choices grow as the cube of the runs, and results are worked out between two polls.
MOST_RUNS_TO_CHOOSE_FROM = 16
_CHOICES_OF_EACH_SIZE = 3

Status = Literal["used", "dropped", "waiting", "invalid"]


@dataclass(frozen=True)
class AuditRun:
    run: Run
    reference: Reference
    # The first stands, and the rest are only shown.
    plant: list[PlantValue]
    chosen_to_drop: bool

    @property
    def cems(self) -> float | None:
        return self.plant[0].value if self.plant and self.plant[0].usable else None

    @property
    def pair(self) -> Pair | None:
        if not self.reference.valid or self.reference.value is None or self.cems is None:
            return None
        return Pair(self.reference.value, self.cems)

    @property
    def status(self) -> Status:
        """A run that is invalid by its own method is no dropped run, and takes none of the three."""
        if self.reference.valid is False:
            return "invalid"
        return "dropped" if self.chosen_to_drop else "used" if self.pair else "waiting"

    @property
    def why(self) -> str:
        """Why it has no pair."""
        if self.pair or self.reference.why:
            return self.reference.why
        if not self.plant:
            return "It waits for the plant's value"
        source, covered = self.plant[0].source, fixed(self.plant[0].covered_pct or 0, 1)
        return (
            f"The {source} values cover {covered} % of it, under {LEAST_COVERED_PCT:g} %. Import it whole, or type it"
        )


@dataclass(frozen=True)
class Audit:
    name: str
    papers: Papers
    runs: list[AuditRun]

    def numbers(self, *statuses: Status) -> list[int]:
        return [each.run.number for each in self.runs if each.status in statuses]

    @cached_property
    def assessment(self) -> Assessment:
        """Its `dropped` are places among the runs in use or dropped, and not the test's run numbers."""
        counted = [each for each in self.runs if each.status in ("used", "dropped")]
        dropped = [place for place, each in enumerate(counted, 1) if each.status == "dropped"]
        return assess(self.papers.cems.specification, [each.pair or Pair(nan, nan) for each in counted], dropped)

    @property
    def provisional(self) -> bool:
        """A run that waits holds the verdict, or leaving out the plant's value would be a way to drop a fourth."""
        return self.assessment.provisional or bool(self.numbers("waiting"))

    def choices(self) -> Iterator[tuple[list[int], Assessment]]:
        """The best ways to drop none, one, two and three runs. One that was dropped with no pair stays dropped."""
        paired = {each.run.number: each.pair for each in self.runs if each.pair}
        if len(paired) > MOST_RUNS_TO_CHOOSE_FROM:
            return
        numbers, unpaired = list(paired), [number for number in self.numbers("dropped") if number not in paired]
        for choice in _best_choices(self.papers.cems.specification, tuple(paired.values())):
            if len(choice.dropped) + len(unpaired) <= MOST_DROPPED:
                yield sorted([*unpaired, *(numbers[place - 1] for place in choice.dropped)]), choice


def audits(judge: Judge, from_trains: Mapping[int, StackFigures] | None = None) -> Iterator[Audit]:
    for name, papers in judge.logbook.cems.items():
        found = references(judge, papers.cems, from_trains or {})
        runs = [
            AuditRun(run, found[run.number], plant_values(judge, papers, run), run.number in papers.dropped)
            for run in judge.logbook.runs
        ]
        yield Audit(name, papers, runs)


@lru_cache(maxsize=64)
def _best_choices(specification: Specification, pairs: tuple[Pair, ...]) -> list[Assessment]:
    lawful = choices(specification, pairs)
    by_size = ([each for each in lawful if len(each.dropped) == size] for size in range(MOST_DROPPED + 1))
    return [each for alike in by_size for each in alike[:_CHOICES_OF_EACH_SIZE]] if len(lawful) > 1 else []
