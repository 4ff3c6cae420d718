"""The verdict on a train's run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import inf

from methods.isokinetic.run.review import named
from methods.limits import at_least, at_most
from methods.train.logbook import Train
from methods.train.rules import TrainBreach, TrainRule
from methods.train.run import Estimated, Run
from methods.train.sheet import GASES, Analyzed, Worked, work_out
from methods.train.wiring import ROLES, VOLUME

# All ours, not the method's.
MOST_UNCOUNTED_PCT = 1
MOST_TURNED_IN_PAUSE_FT3 = 0.1
UNEQUAL_TIME_PCT = 10
LEAST_COVERAGE = 0.75

# What a flow has to wait for. A run that is not isokinetic, or not yet weighed, has still measured the flow.
_FLOW_AWAITS = {"end", "dial", "correction", "leak-check", "pitot-check", "impingers", "composition", "bias-check"}
# The sheet's criteria that are rules here, and so need no warning.
_BREACHED = ("Isokinetic", "Sampling", "Vacuum")
_SPOILS_FLOW = (TrainRule.VOIDED, TrainRule.PITOT_LEAK, TrainRule.LEAK_CHECK_VACUUM)


@dataclass(frozen=True)
class Verdict:
    run: Run
    analyzed: Mapping[str, Analyzed]
    worked: Worked
    breaches: list[TrainBreach]
    # What is still to come.
    awaiting: list[str]
    warnings: list[str]

    @property
    def valid(self) -> bool | None:
        return False if self.breaches else None if self.awaiting else True

    @property
    def flow_valid(self) -> bool | None:
        if any(breach.rule in _SPOILS_FLOW for breach in self.breaches):
            return False
        return True if _FLOW_AWAITS.isdisjoint(self.awaiting) else None

    def source(self, key: str) -> str:
        """Of the moisture, O2 or CO2."""
        if key == "moisture_pct":
            return "impingers" if self.run.weighed else "estimate"
        return "typed" if key in self.run.gases else "analyzers" if key in self.analyzed else "estimate"


def best_estimates(given: Estimated, earlier: list[Verdict]) -> dict[str, tuple[float, str]]:
    """Moisture, O2 and CO2, each with its source: whichever was measured or typed last."""
    found = {key: (value, "typed" if key in given.typed_after else "plan") for key, value in given.values.items()}
    for verdict in earlier:
        number, results = verdict.run.number, verdict.worked.results
        for key in found:
            news = number > given.typed_after.get(key, 0) and verdict.source(key) != "estimate"
            if results and news and not verdict.run.void_reason:
                found[key] = results[key], f"run {number}"
    return found


def judge_runs(train: Train, runs: list[Run], analyzers: Callable[[Run], Mapping[str, Analyzed]]) -> list[Verdict]:
    verdicts: list[Verdict] = []
    for run in runs:
        estimates = {key: value for key, (value, _) in best_estimates(run.estimates, verdicts).items()}
        verdicts.append(_judge_run(train, run, analyzers(run), estimates))
    return verdicts


def _judge_run(train: Train, run: Run, analyzed: Mapping[str, Analyzed], estimates: Mapping[str, float]) -> Verdict:
    analyzed = {key: each for key, each in analyzed.items() if key not in run.gases}
    worked = Worked() if run.end == inf else work_out(train, run, analyzed, estimates)
    awaiting = ["end"] if run.end == inf else list(_awaiting(run, analyzed, worked))
    warnings = [*_warnings(run, analyzed, worked), *worked.working.warnings]
    warnings += [
        f"{each.name}: {each.detail} ({each.source})."
        for each in worked.working.criteria
        if not each.passed and not each.name.startswith(_BREACHED)
    ]
    return Verdict(run, analyzed, worked, list(_breaches(train, run, worked, awaiting)), awaiting, warnings)


def uncounted_pct(run: Run) -> float:
    """The most of the volume that can have passed while the counter was being reset."""
    volume, seconds = run.metered(run.marks[0], run.marks[-1]), run.sampled_s(run.marks[-1].time)
    return 100 * volume.blind_s / seconds if volume and seconds else 0.0


def _awaiting(run: Run, analyzed: Mapping[str, Analyzed], worked: Worked) -> Iterator[str]:
    if worked.tables is None or not at_most(uncounted_pct(run), MOST_UNCOUNTED_PCT):
        yield "dial"
    if worked.problem:
        yield "correction"
    yield from run.checks_due
    if worked.results and worked.results["leak_correction_ft3"] and not run.corrected_for_leak:
        yield "leak-decision"
    if not run.weighed:
        yield "impingers"
    if GASES.keys() - run.gases.keys() - analyzed.keys():
        yield "composition"
    if not all(each.checked for each in analyzed.values()):
        yield "bias-check"
    if not run.lab_complete:
        yield "lab"


def _breaches(train: Train, run: Run, worked: Worked, awaiting: list[str]) -> Iterator[TrainBreach]:
    if run.void_reason:
        yield TrainBreach(TrainRule.VOIDED, f"Voided: {run.void_reason}")
        return
    if not all(check.steady for check in run.pitot_checks("pause", "after")):
        yield TrainBreach(TrainRule.PITOT_LEAK, "The pitot lines leaked, so the velocities are not valid")
    # The gates refuse such a check, but a correction can reveal one.
    for _, check in run.leak_checks("after"):
        if not at_least(check.vacuum_inhg, run.highest_vacuum_inhg):
            cause = (
                f"The leak check was at {check.vacuum_inhg:g} in. Hg, and the run reached {run.highest_vacuum_inhg:g}"
            )
            yield TrainBreach(TrainRule.LEAK_CHECK_VACUUM, cause)
    if (found := worked.results) is None or "dial" in awaiting:
        return
    if not at_least(found["minutes"], train.plan.least_minutes):
        cause = f"It sampled for {found['minutes']:.1f} minutes of {train.plan.least_minutes:g}"
        yield TrainBreach(TrainRule.RUN_TOO_SHORT, cause)
    if not at_least(found["vm_std_dscf"], train.plan.least_dscf):
        cause = f"It sampled {found['vm_std_dscf']:.2f} dscf of {train.plan.least_dscf:g}"
        yield TrainBreach(TrainRule.VOLUME_TOO_SMALL, cause)
    if not found["isokinetic_ok"] and "impingers" not in awaiting and "composition" not in awaiting:
        yield TrainBreach(TrainRule.ISOKINETIC, f"It was {found['isokinetic_pct']:.1f} % isokinetic, not 90 to 110")


def _warnings(run: Run, analyzed: Mapping[str, Analyzed], worked: Worked) -> Iterator[str]:
    if worked.problem and not run.void_reason:
        yield f"The results cannot be worked out. {worked.problem}"
    for name, done in (("train", run.leak_checks("before")), ("pitot lines", run.pitot_checks("before"))):
        if not done:
            yield f"No leak check of the {name} was noted before the run. The method recommends one."
    if share := uncounted_pct(run):
        yield (
            f"The meter's counter was reset or jumped, so up to {share:.2g} % of the volume may be missing. "
            "Type the dial for the run's start and end."
        )
    for pause in run.pauses:
        if pause.turned and not pause.leak_checked and not at_most(pause.turned.ft3, MOST_TURNED_IN_PAUSE_FT3):
            turned = f"The meter turned {pause.turned.ft3:.2f} ft³ in the {pause.stopped.label}"
            yield f"{turned}, with no leak check. That volume is left out."
    for point, seconds in run.outages(run.marks[-1].time).items():
        yield f"Nothing was recorded for {seconds:.0f} s at {point}. If the pump had stopped too, correct its time."
    for key, each in analyzed.items():
        if run.end < inf and each.share < LEAST_COVERAGE:
            yield f"The analyzer's {GASES[key]} covers only {each.share:.0%} of the train's sampling time."
    if worked.results and not worked.results["isokinetic_ok"] and not run.weighed:
        yield f"With the estimated moisture it was {worked.results['isokinetic_pct']:.1f} % isokinetic."
    if run.end < inf and not run.void_reason:
        yield from _point_warnings(run)


def _point_warnings(run: Run) -> Iterator[str]:
    seconds = run.seconds_at()
    if uneven := [point for point, s in seconds.items() if abs(s - run.point_s) > UNEQUAL_TIME_PCT / 100 * run.point_s]:
        yield f"The time at {named(uneven)} is over 10 % from that of the other points (Method 5, 8.2.4)."
    for key, role in ROLES.items():
        read = {point: stay for point, stay in run.stays.items() if key not in stay.typed}
        thin = [point for point, stay in read.items() if stay.counts.get(key, 0) < seconds.get(point, 0) / 4]
        if thin and key != VOLUME and any(key in stay.counts for stay in read.values()):
            yield f"{role.label} was read for less than a quarter of the time at {named(thin)}."
    unread = [
        ROLES[key].label.lower()
        for key in ("filter_f", "impinger_exit_f", "vacuum_inhg")
        if all(stay.value(key) is None for stay in run.stays.values())
    ]
    if unread:
        yield f"Never noted in this run: {', '.join(unread)}."
