"""Under each alternative too, no order of commands yields a valid run without its checks.

As in the test of the plain method, the oracle searches the history from each valid run, and knows no ledger.
"""

from itertools import takewhile

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from calibration import events
from tests.calibration.alternatives.days import CONVERTER_BAG, DILUTION, DUAL, INTEGRATED, SPIKING, AlternativeDay
from tests.calibration.day import PURGE_S, RUN_S

OPTIONS = {"dilution": DILUTION, "dual": DUAL, "converter": CONVERTER_BAG, "spike": SPIKING, "integrated": INTEGRATED}
HIGH_RANGE, LOW_RANGE = ("N2", "MID", "HIGH"), ("N2", "TEN", "TWENTY")
MOSTLY_GOOD = st.sampled_from([True, True, True, False])


class AnyOrder(RuleBasedStateMachine):
    """The history has (what, which, good) for each step that was taken."""

    def __init__(self, option, valid_runs):
        super().__init__()
        self.option, self.valid_runs, self.history = option, valid_runs, []
        self.name = "CO" if option == "integrated" else "NOx"
        self.path = "system" if option == "dilution" else "direct"
        self.ranges = [HIGH_RANGE, LOW_RANGE] if option == "dual" else [HIGH_RANGE]

    @initialize(live=st.booleans(), ready=MOSTLY_GOOD, stack=st.sampled_from([None, 8, 30]))
    def open_test(self, live, ready, stack):
        self.day, self.live = AlternativeDay(**OPTIONS[self.option]), live
        if ready:
            self.calibrate()
            self.check(True)
        if ready and live and self.option == "converter":
            self.by_hand(good=True, whole=True, run=1)
        if stack:
            self.whole_run(stack, good=True)

    def allowed(self, event):
        return not (self.live and self.day.refused(event))

    def gas(self, cylinder, path, good):
        self.day.gas(cylinder, path, **{self.name: self.day.judge.plan.holds(cylinder, self.name) + 15 * (not good)})
        # A dilution system's high gas can help a calibration along, but has no say between two of them.
        if good or (self.option, cylinder) != ("dilution", "HIGH"):
            self.history.append((path, cylinder, good))

    def spike(self, level, good):
        self.day.sample(PURGE_S + 60)
        if self.allowed(events.Spike(analyte="NOx", level=level)):
            self.day.spike(level, 100 if good else 80)
            self.history.append(("spike", level, good))

    @rule(data=st.data(), path=st.sampled_from(["direct", "system"]), good=MOSTLY_GOOD)
    def one_gas(self, data, path, good):
        self.gas(data.draw(st.sampled_from(sum(self.ranges, ()))), path, good)
        self.day.sample()

    @rule()
    def calibrate(self):
        for cylinder in dict.fromkeys(sum(self.ranges, ())):
            self.gas(cylinder, self.path, True)
        self.day.sample()

    @rule(good=MOSTLY_GOOD)
    def check(self, good):
        if self.option == "spike":
            self.spike("low", True)
            self.spike("high", good)
        else:
            for low, upscale, _ in self.ranges:
                self.gas(upscale, "system", good)
                self.gas(low, "system", True)
        self.day.sample()

    @rule(good=MOSTLY_GOOD, whole=st.booleans(), run=st.integers(1, 4))
    def by_hand(self, good, whole, run):
        if self.option == "spike":
            self.spike("low" if whole else "high", good)
        elif self.option == "converter" and not self.day.refused(events.ConverterBag(analyte="NOx")):
            self.day.converter_bag(50 if good else 45, 1800 if whole else 900)
            self.history += [("converter", None, good)] if whole or not good else []
        elif self.option == "integrated" and self.allowed(events.AnalyzeBag(analyte="CO", run=run)):
            first = run <= len(self.day.judge.logbook.runs) and ("measured", run, HIGH_RANGE) not in self.history
            self.day.analyze(run)
            self.history += [("measured", run, HIGH_RANGE)] * first
        self.day.sample()

    @rule(stack=st.sampled_from([8, 30]))
    def run(self, stack):
        if self.allowed(start := events.StartRun(analytes=[self.name])):
            self.day.do(start).wait(RUN_S, NOx=stack).do(events.EndRun())
            if self.option != "integrated":
                used = self.ranges[-1] if stack < 20 else HIGH_RANGE
                self.history.append(("measured", len(self.day.judge.logbook.runs), used))

    @rule(stack=st.sampled_from([8, 30]), good=MOSTLY_GOOD)
    def whole_run(self, stack, good):
        self.run(stack)
        if self.option == "integrated":
            self.by_hand(True, True, len(self.day.judge.logbook.runs) or 1)
        self.check(good)

    @rule()
    def adjust(self):
        self.day.do(events.Adjust(analyte=self.name))
        self.history.append(("adjust", None, False))

    @invariant()
    def every_valid_run_has_its_checks(self):
        for run in self.day.judge.logbook.runs:
            if self.day.judge.verdicts(run)[self.name].valid:
                self.valid_runs.append(run.number)
                (index,) = (at for at, step in enumerate(self.history) if step[:2] == ("measured", run.number))
                self.audit(self.history[:index][::-1], self.history[index][2], self.history[index + 1 :])

    def audit(self, backward, gases, forward):
        assert reached(backward, self.path, gases, across_runs=True)
        spiked = self.option == "spike"
        for steps in (backward, forward):
            assert reached(steps, *(("spike", ("low", "high")) if spiked else ("system", gases[:2])), spiked)
        if self.option == "converter":
            before, after = ([step[2] for step in steps if step[0] == "converter"][:1] for steps in (backward, forward))
            assert before + after and all(before + after)


def reached(steps, what, needed, across_runs):
    """Whether all that are needed passed, with no failure of theirs and no adjustment between them and the run."""
    found = set()
    for kind, which, good in takewhile(lambda step: across_runs or step[0] != "measured", steps):
        if kind == "adjust" or (kind == what and which in needed and not good):
            return False
        found |= {which} if kind == what else set()
        if found >= set(needed):
            return True
    return False


@pytest.mark.parametrize("option", OPTIONS)
def test_no_order_of_commands_yields_a_valid_run_without_its_checks(option):
    valid_runs = []
    seeded = settings(
        max_examples=60,
        stateful_step_count=15,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: AnyOrder(option, valid_runs), settings=seeded)
    assert len(valid_runs) > 20
