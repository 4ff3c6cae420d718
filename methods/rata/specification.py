"""The limits that each rule sets for each kind of CEMS. Meeting any one of a rule's limits is enough."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

from methods.limits import at_most, less_than
from methods.rata.statistics import Statistics
from methods.rounding import fixed

Rule = Literal["part-75", "ps-2", "ps-3", "ps-4", "ps-4a"]
System = Literal["so2-ppm", "nox-ppm", "nox-rate", "so2-rate", "co-ppm", "o2-pct", "co2-pct", "h2o-pct", "flow"]

UNITS: dict[System, str] = {
    "so2-ppm": "ppm",
    "nox-ppm": "ppm",
    "co-ppm": "ppm",
    "nox-rate": "lb/MMBtu",
    "so2-rate": "lb/MMBtu",
    "o2-pct": "%",
    "co2-pct": "%",
    "h2o-pct": "%",
    "flow": "scfh",
}


class Part75Alternative(NamedTuple):
    """Limits on |d̄|, open to a system whose mean reference value is at most `low`. All have `places` decimals."""

    low: float
    to_pass: float
    for_annual: float
    places: int


# Appendix A 3.3 and Appendix B 2.3.1.2. Those of flow are in ft/s.
PART_75_PASS_PCT = 10.0
PART_75_ANNUAL_PCT = 7.5
PART_75_ALTERNATIVES: dict[System, Part75Alternative] = {
    "so2-ppm": Part75Alternative(250.0, 15.0, 12.0, 1),
    "nox-ppm": Part75Alternative(250.0, 15.0, 12.0, 1),
    "nox-rate": Part75Alternative(0.200, 0.020, 0.015, 3),
    "o2-pct": Part75Alternative(inf, 1.0, 0.7, 1),
    "co2-pct": Part75Alternative(inf, 1.0, 0.7, 1),
    "h2o-pct": Part75Alternative(inf, 1.5, 1.0, 1),
    "flow": Part75Alternative(10.0, 2.0, 1.5, 1),
}
LARGEST_REPORTED_PCT = 999.99

# Section 13.2 of each.
OF_REFERENCE_PCT: dict[Rule, float] = {"ps-2": 20.0, "ps-3": 20.0, "ps-4": 10.0, "ps-4a": 10.0}
OF_STANDARD_PCT: dict[Rule, float] = {"ps-2": 10.0, "ps-4": 5.0, "ps-4a": 5.0}
PS_3_DIFFERENCE_PCT = 1.0
PS_4A_ERROR_PPM = 5.0

SYSTEMS: dict[Rule, tuple[System, ...]] = {
    "part-75": tuple(PART_75_ALTERNATIVES),
    "ps-2": ("so2-ppm", "nox-ppm", "so2-rate", "nox-rate"),
    "ps-3": ("o2-pct", "co2-pct"),
    "ps-4": ("co-ppm",),
    "ps-4a": ("co-ppm",),
}


@dataclass(frozen=True)
class Comparison:
    """`compared` is `value` after any rounding that goes before the comparison."""

    name: str
    value: float
    compared: float
    limit: float
    unit: str
    absolute: bool

    @property
    def met(self) -> bool:
        return at_most(self.compared, self.limit)


@dataclass(frozen=True)
class Specification:
    """`emission_standard` is in the system's unit. `velocity_fps` is the reference method's mean, for flow."""

    rule: Rule
    system: System
    emission_standard: float | None = None
    velocity_fps: float | None = None
    take_default_baf: bool = False

    def __post_init__(self) -> None:
        if self.system not in SYSTEMS[self.rule]:
            raise ValueError(f"{self.rule} does not cover {self.system}")

    @property
    def unit(self) -> str:
        return UNITS[self.system]

    def to_pass(self, found: Statistics) -> list[Comparison]:
        if self.rule == "part-75":
            return list(self._part_75(found, PART_75_PASS_PCT, PART_75_ALTERNATIVES[self.system].to_pass))
        return list(self._part_60(found))

    def for_annual(self, found: Statistics) -> list[Comparison]:
        if self.rule == "part-75":
            return list(self._part_75(found, PART_75_ANNUAL_PCT, PART_75_ALTERNATIVES[self.system].for_annual))
        return []

    def is_low(self, found: Statistics) -> bool:
        """Whether Part 75's alternative limits are open to it."""
        level = self.velocity_fps if self.system == "flow" else found.mean_reference
        alternative = PART_75_ALTERNATIVES[self.system]
        return level is not None and at_most(rounded(level, alternative.places), alternative.low)

    def _part_75(self, found: Statistics, most_pct: float, most_difference: float) -> Iterator[Comparison]:
        """As EPA's own checks do, it rounds each figure to the decimals of its limit."""
        if (accuracy := found.relative_accuracy_pct) is not None:
            yield Comparison("Relative accuracy", accuracy, rounded(reported_pct(accuracy), 1), most_pct, "%", False)
        if not self.is_low(found):
            return
        difference, unit = abs(found.mean_difference), self.unit
        if self.system == "flow":
            if not self.velocity_fps or found.mean_reference <= 0:
                return
            difference, unit = difference / found.mean_reference * self.velocity_fps, "ft/s"
        compared = rounded(difference, PART_75_ALTERNATIVES[self.system].places)
        yield Comparison("Mean difference", difference, compared, most_difference, unit, True)

    def _part_60(self, found: Statistics) -> Iterator[Comparison]:
        if (accuracy := found.relative_accuracy_pct) is not None:
            yield Comparison("Relative accuracy", accuracy, accuracy, OF_REFERENCE_PCT[self.rule], "%", False)
        # PS-2 turns to the standard below half of it, which is just where 10 % of it is the looser limit.
        if self.emission_standard and self.rule in OF_STANDARD_PCT:
            share, limit = found.error / self.emission_standard * 100, self._of_standard_pct(self.emission_standard)
            yield Comparison("Relative accuracy by the standard", share, share, limit, "%", False)
        if self.rule == "ps-3":
            difference = abs(found.mean_difference)
            yield Comparison("Mean difference", difference, difference, PS_3_DIFFERENCE_PCT, "%", True)
        if self.rule == "ps-4a":
            yield Comparison("Mean difference plus CC", found.error, found.error, PS_4A_ERROR_PPM, "ppm", True)

    def _of_standard_pct(self, standard: float) -> float:
        if self.system == "so2-rate" and at_most(standard, 0.30):
            return 20.0 if less_than(standard, 0.20) else 15.0
        return OF_STANDARD_PCT[self.rule]


def rounded(value: float, places: int) -> float:
    # A mean of differences carries more binary dust than `fixed` allows for, and it must not decide a half.
    return float(fixed(float(f"{value:.10g}"), places))


def reported_pct(relative_accuracy_pct: float) -> float:
    """As Part 75 reports it."""
    return rounded(min(relative_accuracy_pct, LARGEST_REPORTED_PCT), 2)
