"""South Coast's stratification test, Chapter X section 13.

The probe goes back to a reference point between traverse points, which takes the process's own wandering out.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from math import ceil, floor, inf
from statistics import fmean

from calibration.checks.ledger import Ledger
from calibration.checks.stratification import Stratification, TraversePoint
from calibration.logbook import Adjustment, Injection, Logbook, Run, Step, Visit
from calibration.rules import Breach, Rule
from methods.limits import at_least, at_most
from methods.working import Working

REFERENCE = "ref"
LIMIT_PCT = 10.0  # 13.6
LEAST_STAY_S = 180.0  # 13.4
FLUSH_RESPONSE_TIMES = 3  # 13.2
# Ours: what a stay must still have left once the system is flushed.
LEAST_READING_S = 30.0
# 13.5 names the District's Table 1.1-1. These are the layouts of EPA Method 1's Table 1-1.
RECTANGULAR_LAYOUTS = (9, 12, 16, 20, 25, 30, 36, 42, 49)


def least_points(area_ft2: float, shape: str) -> int:
    """13.5."""
    points = min(8 + max(0, floor((area_ft2 - 16.1) / 2.2 + 1e-9)), 48)
    return 4 * ceil(points / 4) if shape == "round" else next(each for each in RECTANGULAR_LAYOUTS if each >= points)


@dataclass(frozen=True)
class Comparison:
    """A traverse point, and the reference point just before and just after it."""

    point: str
    value: float
    before: float
    after: float
    first_reference: float

    @property
    def normalized(self) -> float:
        """Equations 3 to 5."""
        return self.value / ((self.before + self.after) / 2) * self.first_reference


def stratification_pct(highest: float, lowest: float, mean: float) -> float:
    """13.6, of the normalized values."""
    return (highest - lowest) / mean * 100


@dataclass
class Survey:
    """An unbroken series of stays. A point that is measured twice counts twice."""

    stays: list[TraversePoint] = field(default_factory=list)
    # 13.4: whether it passed a check both before and after. None until the one after, which ends at `checked_at`.
    calibrated: bool | None = None
    checked_at: float = inf

    @property
    def comparisons(self) -> list[Comparison]:
        references = [each.value if is_reference(each.visit) and (each.value or 0) > 0 else None for each in self.stays]
        first = next(filter(None, references), 0.0)
        return [
            Comparison(stay.visit.point, stay.value, before, after, first)
            for before, stay, after in zip(references, self.stays[1:], references[2:], strict=False)
            if before and after and stay.value is not None and not is_reference(stay.visit)
        ]

    @property
    def points(self) -> set[str]:
        return {each.point for each in self.comparisons}

    @property
    def pct(self) -> float | None:
        values = [each.normalized for each in self.comparisons]
        return stratification_pct(max(values), min(values), fmean(values)) if sum(values) > 0 else None

    @property
    def stratified(self) -> bool:
        return self.pct is None or not at_most(self.pct, LIMIT_PCT)

    def show(self, working: Working) -> None:
        each, values = self.comparisons[0], [each.normalized for each in self.comparisons]
        numbers = {"T_x": each.value, "R_xa": each.before, "R_xb": each.after, "R_t": each.first_reference}
        equation = "{T_x} / (({R_xa} + {R_xb}) / 2) × {R_t}"
        working.show(f"point {each.point}, normalized", "Chapter X 13.6", equation, each.normalized, "", **numbers)
        if self.pct is not None:
            numbers = {"T_max": max(values), "T_min": min(values), "T_mean": fmean(values)}
            equation = "({T_max} − {T_min}) / {T_mean} × 100"
            working.show("stratification", "Chapter X 13.6", equation, self.pct, "%", **numbers)


def is_reference(visit: Visit) -> bool:
    return visit.point.casefold() in (REFERENCE, "reference")


class ReferenceStratification(Stratification):
    def __init__(self, logbook: Logbook, ledger: Ledger, steps: Iterable[Step]) -> None:
        super().__init__(logbook, ledger, ())
        self._logbook, self._ledger = logbook, ledger
        self.least_points = least_points(self._settings.area_ft2 or 0, self._settings.shape or "round")
        self.surveys: list[Survey] = []
        # The survey that a further stay would add to.
        self.open: Survey | None = None
        adjusted = []
        for step in steps:
            if isinstance(step, Run | Injection):
                self.open = None
            elif isinstance(step, Adjustment) and step.analyte == self.analyte:
                adjusted.append(step.time)
            elif isinstance(step, Visit):
                if self.open is None:
                    self.open = Survey()
                    self.surveys.append(self.open)
                self.open.stays.append(TraversePoint(step, self._value(step)))
        for survey in self.surveys:
            self._bracket(survey, adjusted)

    def least_stay_s(self, response_s: float) -> float:
        return max(LEAST_STAY_S, FLUSH_RESPONSE_TIMES * response_s + LEAST_READING_S)

    def survey_in_force(self, time: float = inf) -> Survey | None:
        return next((each for each in self._complete() if each.calibrated and each.checked_at <= time), None)

    @property
    def check_due(self) -> bool:
        return any(each.calibrated is None for each in self._complete())

    def points_required(self, time: float = inf) -> int:
        survey = self.survey_in_force(time)
        return 1 if survey and not survey.stratified else self.least_points

    def breaches(self, time: float = inf) -> list[Breach]:
        survey = self.survey_in_force(time)
        if survey is None or not survey.stratified or self._settings.multipoint:
            return []
        found = "could not be worked out" if survey.pct is None else f"is {survey.pct:.1f} %, over {LIMIT_PCT:g} %"
        return [Breach(Rule.LOCATION, f"The stratification of {self.analyte} {found}")]

    def _complete(self) -> Iterator[Survey]:
        """Latest first."""
        return (each for each in reversed(self.surveys) if len(each.points) >= self.least_points)

    def _value(self, visit: Visit) -> float | None:
        checks = (check for check in reversed(self._ledger.bias_checks) if check.end <= visit.start)
        timed = next((check.response_time for check in checks if check.response_time), None)
        if timed is None or not at_least(visit.end - visit.start, self.least_stay_s(timed.seconds)):
            return None
        flushed = max(visit.start, visit.sampling_since) + FLUSH_RESPONSE_TIMES * timed.seconds
        channel = self._logbook.plan.channel(self.analyte)
        return self._logbook.chart.trace(channel, min(flushed, visit.end), visit.end).mean

    def _bracket(self, survey: Survey, adjusted: list[float]) -> None:
        start, end, checks = survey.stays[0].visit.start, survey.stays[-1].visit.end, self._ledger.bias_checks
        before = next((check for check in reversed(checks) if check.end <= start), None)
        # A check counts as after only if both its gases were, though one failed gas is enough to fail it.
        later = (check for check in checks if check.end > end)
        after = next((check for check in later if not check.passed or check.start >= end), None)
        survey.checked_at = after.end if after else inf
        if not before or not before.passed or any(before.end <= time < survey.checked_at for time in adjusted):
            survey.calibrated = False
        elif after:
            survey.calibrated = after.passed
