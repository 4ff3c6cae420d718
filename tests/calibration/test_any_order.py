"""No order of commands yields a valid run without its checks.

The oracle is a second, naive reading of the method. It searches the history backward and forward from each
valid run, and shares no code or state with the ledger.
"""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from calibration import events
from tests.calibration.day import PURGE_S, RUN_S, Day

GOOD, DRIFTED, BAD = 0.0, 4.0, 9.0
CERTIFIED = {"N2": 0, "MID": 50, "HIGH": 100}
valid_runs_seen = []


class AnyOrder(RuleBasedStateMachine):
    @initialize(
        purpose=st.sampled_from(["compliance", "rata", "part-75-rata"]), live=st.booleans(), ready=st.booleans()
    )
    def open_test(self, purpose, live, ready):
        self.day, self.live, self.history = Day(purpose=purpose), live, []
        self.sharing = 3 if purpose == "rata" else 1
        if ready:
            self.calibrate()
            self.check(GOOD)

    def allowed(self, event):
        return not (self.live and self.day.refused(event))

    @rule(
        cylinder=st.sampled_from(list(CERTIFIED)),
        path=st.sampled_from(["direct", "system"]),
        error=st.sampled_from([GOOD, GOOD, GOOD, DRIFTED, BAD]),
    )
    def gas(self, cylinder, path, error):
        if self.allowed(events.Gas(cylinder=cylinder, path=path)):
            self.day.gas(cylinder, path, NOx=CERTIFIED[cylinder] + error)
            self.history.append((path, cylinder, error))

    @rule()
    def calibrate(self):
        for cylinder in CERTIFIED:
            self.gas(cylinder, "direct", GOOD)

    @rule(error=st.sampled_from([GOOD, GOOD, DRIFTED, BAD]))
    def check(self, error):
        self.gas("MID", "system", error)
        self.gas("N2", "system", GOOD)
        self.sample(PURGE_S)

    @rule(seconds=st.sampled_from([1, PURGE_S]))
    def sample(self, seconds):
        self.history.append(("sample", self.day.now))
        self.day.sample(seconds)

    @rule(seconds=st.sampled_from([RUN_S, RUN_S, RUN_S - 1]))
    def run(self, seconds):
        if self.allowed(events.StartRun()):
            self.history.append(("run", self.day.now, seconds))
            self.day.do(events.StartRun()).wait(seconds)
            self.end()

    @rule(error=st.sampled_from([GOOD, GOOD, DRIFTED, BAD]))
    def run_and_check(self, error):
        self.run(RUN_S)
        self.check(error)

    def end(self):
        if self.allowed(events.EndRun()):
            self.day.do(events.EndRun())
        else:
            self.day.do(events.VoidRun(reason="cut short"))

    @rule()
    def adjust(self):
        if self.day.judge.logbook.injection:
            self.sample(1)
        self.day.do(events.Adjust(analyte="NOx"))
        self.history.append(("adjust",))

    @invariant()
    def every_valid_run_has_its_checks(self):
        places = [index for index, step in enumerate(self.history) if step[0] == "run"]
        for number, index in enumerate(places, start=1):
            verdict = self.day.verdict(number)
            if self.live:
                assert not {"calibration-error", "pre-run-bias", "purge"} & set(verdict["broken"])
            if verdict["valid"]:
                valid_runs_seen.append(number)
                self.audit(self.history[:index], self.history[index], self.history[index + 1 :])

    def audit(self, before, run, after):
        _, start, seconds = run
        assert seconds >= RUN_S
        switches = [step for step in before if step[0] in ("sample", "direct", "system")]
        assert switches[-1][0] == "sample" and start - switches[-1][1] >= PURGE_S

        failures = [index for index, step in enumerate(before) if spoils(step)]
        clean = before[failures[-1] + 1 :] if failures else before
        assert {step[1] for step in clean if step[0] == "direct"} == set(CERTIFIED)
        direct = [index for index, step in enumerate(clean) if step[0] == "direct"]
        assert not any(is_bias_gas(step) and step[2] == BAD for step in clean[direct[-1] :])

        intervals_before, intervals_after = between_runs(clean)[::-1], between_runs(after)
        runs_before = next(count for count, steps in enumerate(intervals_before) if holds_check(steps))
        runs_after = next(count for count, steps in enumerate(intervals_after) if holds_check(steps))
        assert runs_before + 1 + runs_after <= self.sharing
        seen = set()
        for step in after:
            seen = set() if step[0] == "run" else seen
            assert step[0] != "adjust"
            if is_bias_gas(step):
                assert step[2] != BAD
                seen.add(step[1])
            if len(seen) == 2:
                break


def is_bias_gas(step):
    return step[0] == "system" and step[1] != "HIGH"


def spoils(step):
    return step[0] == "adjust" or (step[0] == "direct" and step[2] != GOOD)


def holds_check(steps):
    return {step[1] for step in steps if is_bias_gas(step) and step[2] != BAD} == {"N2", "MID"}


def between_runs(steps):
    intervals = [[]]
    for step in steps:
        intervals.append([]) if step[0] == "run" else intervals[-1].append(step)
    return intervals


def test_no_order_of_commands_yields_a_valid_run_without_its_checks():
    seeded = settings(
        max_examples=150,
        stateful_step_count=20,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(AnyOrder, settings=seeded)
    assert len(valid_runs_seen) > 100
