"""PS-2 12.2 to 12.5, which Part 75 repeats as Eq. A-7 to A-10."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt

# Student's t at 0.975 for 2 runs and up, to the three decimals of the rules' tables, which an agency recomputes with.
_T = (
    *(12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228, 2.201, 2.179, 2.160, 2.145, 2.131),
    *(2.120, 2.110, 2.101, 2.093, 2.086, 2.080, 2.074, 2.069, 2.064, 2.060, 2.056, 2.052, 2.048, 2.045, 2.042),
)
MOST_RUNS = len(_T) + 1


@dataclass(frozen=True)
class Pair:
    """One run's two results, in the same unit and on the same basis."""

    reference: float
    cems: float

    @property
    def difference(self) -> float:
        """Positive when the CEMS reads low."""
        return self.reference - self.cems


@dataclass(frozen=True)
class Statistics:
    runs: int
    mean_reference: float
    mean_cems: float
    mean_difference: float
    standard_deviation: float
    t_value: float
    confidence_coefficient: float

    @property
    def error(self) -> float:
        """|d̄| + |CC|, which each relative accuracy divides by something."""
        return abs(self.mean_difference) + self.confidence_coefficient

    @property
    def relative_accuracy_pct(self) -> float | None:
        """None where the reference method found nothing to divide by, as it may for CO."""
        return self.error / self.mean_reference * 100 if self.mean_reference > 0 else None


def statistics_of(pairs: Sequence[Pair]) -> Statistics | None:
    """None until there are two runs. Past the table its last t is used, which errs against the CEMS."""
    runs = len(pairs)
    if runs < 2:
        return None
    mean = fsum(pair.difference for pair in pairs) / runs
    # The printed form subtracts two large sums, and can go below zero when the differences are all alike.
    deviation = sqrt(fsum((pair.difference - mean) ** 2 for pair in pairs) / (runs - 1))
    t_value = _T[min(runs, MOST_RUNS) - 2]
    return Statistics(
        runs=runs,
        mean_reference=fsum(pair.reference for pair in pairs) / runs,
        mean_cems=fsum(pair.cems for pair in pairs) / runs,
        mean_difference=mean,
        standard_deviation=deviation,
        t_value=t_value,
        confidence_coefficient=t_value * deviation / sqrt(runs),
    )
