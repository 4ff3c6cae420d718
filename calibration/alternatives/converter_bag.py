"""The bag procedure for the NO2 converter, 7E 16.2.2.

In the bag NO slowly turns into NO2. A good converter turns it back, so the NOx reading holds.
"""

from dataclasses import dataclass

from calibration.logbook import ConverterBag, Injection
from calibration.trace import Trace
from methods.limits import at_least, at_most
from methods.working import Working

LEAST_S = 30 * 60.0  # 16.2.2(1)
DECREASE_PCT = 2.0  # 13.5
# Ours, as a percent of span: half of what the weakest mid gas gives once it is mixed with air.
LEAST_PEAK_PCT = 10.0


@dataclass(frozen=True)
class BagTest:
    injection: Injection
    peak: float
    final: float

    @property
    def decrease_pct(self) -> float:
        """Eq. 7E-9."""
        return (self.peak - self.final) / self.peak * 100

    @property
    def passed(self) -> bool:
        return at_most(self.decrease_pct, DECREASE_PCT)

    @property
    def finding(self) -> str:
        return f"NOx in the converter bag fell {self.decrease_pct:.2f} % from its peak"

    def show(self, working: Working) -> None:
        equation, numbers = "({Peak} − {Final}) / {Peak} × 100", {"Peak": self.peak, "Final": self.final}
        working.show("decrease in the converter bag", "Eq. 7E-9", equation, self.decrease_pct, "%", **numbers)


def read_bag(bag: ConverterBag, trace: Trace, span: float, flush_s: float) -> BagTest | str:
    """The test, or why it is none. Peak and final are 1-minute means, so that noise makes no peak."""
    minutes = trace.last_minutes(bag.start + flush_s, bag.end)
    means = [mean for mean in minutes if mean is not None]
    if means and not at_least(max(means), LEAST_PEAK_PCT / 100 * span):
        return f"its NOx was under {LEAST_PEAK_PCT:g} % of the span"
    test = BagTest(bag, max(means), means[-1]) if means else None
    # Taking the bag off early does not undo a drop.
    if test and not test.passed:
        return test
    if not at_least(bag.end - bag.start, LEAST_S):
        return f"it was measured for {bag.end - bag.start:.0f} s of {LEAST_S:.0f} s"
    return test if test and len(means) == len(minutes) else "a minute of it has no valid reading"
