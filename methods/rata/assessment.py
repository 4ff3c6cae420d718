"""The verdict on a RATA, so far or at its end, and on each choice of runs to drop."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import inf
from typing import Literal

from methods.limits import at_most
from methods.rata.specification import Comparison, Specification, rounded
from methods.rata.statistics import Pair, Statistics, statistics_of

LEAST_RUNS = 9  # PS-2 8.4.4, Part 75 Appendix A 6.5.9
MOST_DROPPED = 3
DEFAULT_BAF = 1.111  # Appendix A 7.6.5(b)

_BIAS_TESTED = ("so2-ppm", "nox-ppm", "nox-rate", "flow")  # Appendix A 7.6.4

Frequency = Literal["annual", "semiannual"]


@dataclass(frozen=True)
class Assessment:
    """`dropped` counts runs from 1. `statistics` is None with fewer than two runs in use."""

    specification: Specification
    runs_used: int
    dropped: tuple[int, ...]
    statistics: Statistics | None
    to_pass: list[Comparison]
    for_annual: list[Comparison]

    @property
    def provisional(self) -> bool:
        return self.runs_used < LEAST_RUNS

    @property
    def relative_accuracy_pct(self) -> float | None:
        return self.statistics.relative_accuracy_pct if self.statistics else None

    @property
    def within_limit(self) -> bool | None:
        """By the figures so far, however few the runs."""
        return any(each.met for each in self.to_pass) if self.statistics else None

    @property
    def passed(self) -> bool | None:
        """None while it is provisional."""
        if len(self.dropped) > MOST_DROPPED:
            return False
        return None if self.provisional else self.within_limit

    @property
    def frequency(self) -> Frequency | None:
        """Only a passed Part 75 RATA earns one."""
        if not self.passed or self.specification.rule != "part-75":
            return None
        return "annual" if any(each.met for each in self.for_annual) else "semiannual"

    @property
    def by_alternative_limit(self) -> bool:
        """Whether it took an absolute difference to earn the pass, or the annual frequency."""
        deciding = self.for_annual if self.frequency == "annual" else self.to_pass
        return bool(self.passed) and all(each.absolute for each in deciding if each.met)

    @property
    def bias_passed(self) -> bool | None:
        """None where no bias test applies. The difference keeps its sign: only a CEMS that reads low can fail."""
        found, specification = self.statistics, self.specification
        if found is None or specification.rule != "part-75" or specification.system not in _BIAS_TESTED:
            return None
        return at_most(found.mean_difference, found.confidence_coefficient)

    @property
    def calculated_baf(self) -> float | None:
        """Eq. A-12, to three decimals. None for a biased CEMS that read nothing, which no factor can mend."""
        found = self.statistics
        if found is None or self.bias_passed is not False:
            return 1.0
        return rounded(1 + found.mean_difference / found.mean_cems, 3) if found.mean_cems > 0 else None

    @property
    def default_baf_allowed(self) -> bool:
        found, specification = self.statistics, self.specification
        if found is None or self.bias_passed is not False or not self.passed:
            return False
        return specification.system != "flow" and specification.is_low(found)

    @property
    def bias_adjustment_factor(self) -> float | None:
        """The default is taken only where it is the smaller."""
        if self.specification.take_default_baf and self.default_baf_allowed:
            return min(DEFAULT_BAF, self.calculated_baf or inf)
        return self.calculated_baf


def assess(specification: Specification, runs: Sequence[Pair], dropped: Collection[int] = ()) -> Assessment:
    """`runs` are the valid ones. A run that was void by its own method is not among them, and is not a dropped run."""
    used = [pair for number, pair in enumerate(runs, start=1) if number not in dropped]
    found = statistics_of(used)
    return Assessment(
        specification,
        len(used),
        tuple(number for number in range(1, len(runs) + 1) if number in dropped),
        found,
        specification.to_pass(found) if found else [],
        specification.for_annual(found) if found else [],
    )


def choices(specification: Specification, runs: Sequence[Pair]) -> list[Assessment]:
    """Every lawful choice of runs to drop, none among them, best first. There is no choice short of nine runs."""
    counts = range(min(MOST_DROPPED, len(runs) - LEAST_RUNS) + 1)
    lawful = (dropped for count in counts for dropped in combinations(range(1, len(runs) + 1), count))
    return sorted((assess(specification, runs, dropped) for dropped in lawful), key=_merit)


def _merit(choice: Assessment) -> tuple[bool, bool, float, float]:
    accuracy, error = choice.relative_accuracy_pct, choice.statistics.error if choice.statistics else inf
    return not choice.passed, choice.frequency != "annual", inf if accuracy is None else accuracy, error
