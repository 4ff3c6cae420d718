"""Chapter X, 7.1: the sample volume of a train that leaked."""

from typing import Any

from pydantic import Field

from methods.isokinetic.quantities import LeakRate, Minutes
from methods.isokinetic.sampling import MOST_LEAK_CORRECTION_PCT, allowed_leak_cfm, leaked_ft3
from methods.limits import at_most, less_than
from methods.schema import Positive, Table
from methods.working import Working
from methods.worksheets.fields import Rows
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Chapter X, 7.1"
MOST_COMPONENT_CHANGES = 1


class Interval(Table):
    minutes: Minutes = Field(description="Sampling time, up to a component change or the end of the run")
    leak_cfm: LeakRate = Field(description="The leak check that closed it")


class LeakCorrection(Sheet):
    """Sample volume corrected for leaks (Chapter X, 7.1).

    A leak of 0.02 cfm or 4 % of the sampling rate, whichever is less, needs no correction. A correction may not be
    used if it is over 10 % of the volume, or after more than one component change.
    """

    kind = "leak-correction"
    example = """
        vm_ft3 = 45.0
        intervals = [{ minutes = 35, leak_cfm = 0.008 }, { minutes = 25, leak_cfm = 0.045 }]
    """

    vm_ft3: Positive = Field(description="Volume sampled. The result is on the same basis")
    intervals: Rows[Interval] = Field(description="One for the whole run, and one more for each component change")

    def work_out(self, working: Working) -> dict[str, Any]:
        metered, minutes = self.vm_ft3, sum(each.minutes for each in self.intervals)
        allowed, equation = allowed_leak_cfm(metered / minutes), "min(0.02, 0.04 × {Vm} / {θ})"
        working.show("Allowed leak", SOURCE, equation, allowed, "cfm", Vm=metered, θ=minutes)
        leaks = [
            _leaked(working.about(f"Interval {number}"), each, allowed)
            for number, each in enumerate(self.intervals, 1)
            if not at_most(each.leak_cfm, allowed)
        ]
        leaked = working.total("Leaked", SOURCE, leaks, "ft³")
        if not less_than(leaked, metered):
            raise impossible("intervals", "the leaks come to more than was sampled. Check their rates.")
        share = leaked / metered * 100
        if leaks:
            working.show(
                "Corrected volume", SOURCE, "{Vm} − {leaked}", metered - leaked, "ft³", Vm=metered, leaked=leaked
            )
            working.at_most("Correction", SOURCE, share, MOST_LEAK_CORRECTION_PCT, "%")
            working.at_most("Component changes", SOURCE, len(self.intervals) - 1, MOST_COMPONENT_CHANGES)
            working.warn("A corrected volume biases the result high, and may count only as qualitative (Chapter X, 7).")
        else:
            working.at_most("Largest leak", SOURCE, max(each.leak_cfm for each in self.intervals), allowed, "cfm")
        usable = all(each.passed for each in working.criteria)
        return {
            "decision": "void" if not usable else "correct" if leaks else "no-correction",
            "allowed_leak_cfm": allowed,
            "correction_pct": share,
            "corrected_vm_ft3": metered - leaked if usable else None,
        }


def _leaked(working: Working, interval: Interval, allowed_cfm: float) -> float:
    rate, minutes = interval.leak_cfm, interval.minutes
    leaked = leaked_ft3(rate, allowed_cfm, minutes)
    return working.show("Leaked", SOURCE, "({L} − {La}) × {θ}", leaked, "ft³", L=rate, La=allowed_cfm, θ=minutes)
