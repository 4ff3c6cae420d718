"""What a RATA's commands may not do."""

from collections.abc import Iterator
from math import inf

from calibration.judge import Judge
from calibration.rata import events
from calibration.rata.plan_fit import cems_mistakes
from calibration.rata.reference import references
from calibration.rules import Breach, Rule
from methods.rata.assessment import LEAST_RUNS
from methods.schema import InputError, Mistake, suggest


def objections(judge: Judge, event: events.RataEvent) -> Iterator[Breach]:
    """Only the first counts. What is wrong with one key of the command is raised as a mistake in that key."""
    logbook = judge.logbook
    if not logbook.cems:
        yield Breach(Rule.NOT_IN_PLAN, "This test has no CEMS")
    for name in _named(event):
        if name not in logbook.cems:
            yield Breach(
                Rule.UNKNOWN_NAME, f"The plan has no CEMS {name!r} ({suggest(name, logbook.cems).rstrip('.')})"
            )
    numbers = (
        event.runs
        if isinstance(event, events.DropRuns)
        else [event.run]
        if isinstance(event, events.CemsValues)
        else []
    )
    for number in numbers:
        if (run := logbook.numbered(number)) is None:
            yield Breach(Rule.NO_RUN, f"There is no run {number}")
        elif run.end == inf:
            yield Breach(Rule.RUN_IN_PROGRESS, f"Run {number} is in progress")
    if mistakes := list(_mistakes(judge, event)):
        raise InputError(*mistakes)


def _named(event: events.RataEvent) -> list[str]:
    match event:
        case events.CemsValues():
            return list(event.values)
        case events.CemsMinutes():
            return list(event.columns)
    return [event.cems] if event.cems else []


def _mistakes(judge: Judge, event: events.RataEvent) -> Iterator[Mistake]:
    by_cems = judge.logbook.cems
    match event:
        case events.CemsValues() if not event.reason:
            for name, value in event.values.items():
                if (old := by_cems[name].typed_for(event.run)) not in (None, value):
                    yield Mistake("reason", f"{name} has {old:g} for run {event.run} already. Say why that changes.")
        case events.PlantClock() if event.clock_offset_s is None and event.standard_time is None:
            yield Mistake("clock_offset_s", "nothing would change. Give this, or `standard_time`.")
        case events.CorrectCems() if not event.changes:
            yield Mistake("", "Nothing would change. Give what is to be corrected.")
        case events.CorrectCems():
            yield from cems_mistakes(judge.plan, by_cems[event.cems].cems.model_copy(update=event.changes))
        case events.DropRuns() if event.runs:
            yield from _dropping(judge, event)


def _dropping(judge: Judge, event: events.DropRuns) -> Iterator[Mistake]:
    """PS-2 8.4.4, Part 75 Appendix A 6.5.9. Should a run that stays turn out invalid, the verdict is provisional."""
    papers = judge.logbook.cems[event.cems]
    found = references(judge, papers.cems, {})
    for number in event.runs:
        if found[number].valid is False:
            yield Mistake("runs", f"run {number} is invalid, and so is left out already. Drop only valid runs.")
    standing = (run.number for run in judge.logbook.runs if run.end < inf and found[run.number].valid is not False)
    if (left := len(set(standing) - set(event.runs))) < LEAST_RUNS:
        yield Mistake("runs", f"{LEAST_RUNS} runs must stay, and this leaves {left}. Drop fewer, or make another run.")
