"""The stratification test, 7E 8.1.2 and 3A 8.1."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from math import inf
from statistics import fmean

from calibration import limits
from calibration.checks.ledger import Ledger
from calibration.logbook import Logbook, Run, Step, Visit
from calibration.plan import Plan
from calibration.rules import Breach
from methods.limits import at_least, at_most


@dataclass(frozen=True)
class TraversePoint:
    visit: Visit
    # None if the probe did not stay twice the response time.
    value: float | None


@dataclass
class Traverse:
    diluent: bool
    points: dict[str, TraversePoint] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, float]:
        return {name: point.value for name, point in self.points.items() if point.value is not None}

    @property
    def complete(self) -> bool:
        """A short stay spoils a traverse, unless it is the last: that is only the probe being parked."""
        spoiled = any(point.value is None for point in list(self.points.values())[:-1])
        return len(self.values) >= limits.LEAST_TRAVERSE_POINTS and not spoiled

    @property
    def end(self) -> float:
        return max(point.visit.end for point in self.points.values())

    @property
    def mean(self) -> float:
        return fmean(self.values.values())

    @property
    def nearest_point(self) -> str:
        values = self.values
        return min(values, key=lambda name: abs(values[name] - self.mean))

    @property
    def points_required(self) -> int:
        mean = self.mean
        furthest = max(abs(value - mean) for value in self.values.values())
        for points, percent, ppm, diluent_pct in limits.STRATIFICATION:
            if at_most(furthest, max(percent / 100 * abs(mean), diluent_pct if self.diluent else ppm)):
                return points
        return limits.STRATIFIED_POINTS


class Stratification:
    def __init__(self, logbook: Logbook, ledger: Ledger | None, steps: Iterable[Step]) -> None:
        """A test with trains alone has no ledger."""
        self._settings = logbook.plan.stratification
        self.analyte = ledger.name if ledger else ""
        self.traverses: list[Traverse] = []
        # The traverse that a further point would add to.
        self.current: Traverse | None = None
        for step in steps:
            if isinstance(step, Run):
                self.current = None
            elif isinstance(step, Visit) and ledger:
                if self.current is None or step.point in self.current.values:
                    self.current = Traverse(logbook.plan.analyte[ledger.name].is_diluent)
                    self.traverses.append(self.current)
                self.current.points[step.point] = TraversePoint(step, _value(step, logbook, ledger))

    def in_force(self, time: float = inf) -> Traverse | None:
        return next((each for each in reversed(self.traverses) if each.complete and each.end <= time), None)

    def points_required(self, time: float = inf) -> int:
        if self._settings.waived:
            return self._settings.points or 1
        traverse = self.in_force(time)
        return traverse.points_required if traverse else limits.STRATIFIED_POINTS

    def warnings(self) -> Iterator[str]:
        needs = [each.points_required for each in self.traverses if each.complete]
        if needs and needs[-1] < max(needs):
            yield f"An earlier traverse called for {max(needs)} points. The latest, which is in force, calls for fewer."
        points = self.traverses[-1].points if self.traverses and not self.in_force() else {}
        if short := [name for name, point in points.items() if point.value is None]:
            where = ", ".join(short)
            yield f"The traverse does not count: too short a stay, or no reading, at point {where} (7E 8.1.2)."

    def least_stay_s(self, response_s: float) -> float:
        return limits.POINT_RESPONSE_TIMES * response_s

    def breaches(self, time: float = inf) -> list[Breach]:
        """Against any run from that time on. Method 7E has none: it only asks for more points."""
        return []

    @property
    def check_due(self) -> bool:
        """Whether the test still needs a bias check after it."""
        return False


def traversed_analyte(plan: Plan) -> str:
    return plan.stratification.analyte or next(iter(plan.analyte), "")


def _value(visit: Visit, logbook: Logbook, ledger: Ledger) -> float | None:
    timed = [(check.end, check.response_time.seconds) for check in ledger.bias_checks if check.response_time]
    if ledger.response_time and not ledger.checked_by_bias:
        timed = [(-inf, ledger.response_time.seconds)]
    if not timed:
        return None
    # A traverse made ahead of the first bias check is judged by the response time found afterwards.
    response_s = next((seconds for end, seconds in reversed(timed) if end <= visit.start), timed[0][1])
    if not at_least(visit.end - visit.start, limits.POINT_RESPONSE_TIMES * response_s):
        return None
    start = max(visit.start + response_s, visit.sampling_since + limits.PURGE_RESPONSE_TIMES * response_s)
    return logbook.chart.trace(logbook.plan.channel(ledger.name), min(start, visit.end), visit.end).mean
