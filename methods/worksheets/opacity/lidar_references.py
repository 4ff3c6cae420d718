"""Alternate Method 1, 2.3 and 2.4: the sets of clear-air signals that stand behind a data run."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from methods.working import Working
from methods.worksheets.opacity.backscatter import LARGEST_DEVIATION_PCT, Regions

SIGNALS_IN_A_SET = 3  # 2.3.1
CLEAR_AIR_WITHIN_PCT = 3.0  # 2.3
INITIAL_WITHIN_S = 90  # 2.3.1
FINAL_WITHIN_S = 180  # 2.3.1
RESUMED_WITHIN_S = 90  # 2.4
LONGEST_STOP_S = 180  # 2.4


class Signal(NamedTuple):
    time_s: float
    # Corrected for range.
    amplitudes: list[float]


@dataclass(frozen=True)
class ReferenceSet:
    start_s: float
    # The one that plume signals are divided by.
    latest: Signal
    acceptable: bool


def judge_references(
    working: Working, references: Sequence[Signal], shot_times_s: Sequence[float], regions: Regions
) -> list[ReferenceSet]:
    """Reference signals with no plume signal between them are one set, and the last three of it count."""
    sets, places = [], set()
    for fired, group in groupby(references, lambda each: sum(time < each.time_s for time in shot_times_s)):
        signals = list(group)[-SIGNALS_IN_A_SET:]
        start, end = signals[0].time_s, signals[-1].time_s
        page = working.about(f"References at {start:g} s")
        sets.append(ReferenceSet(start, signals[-1], _consistent(page, signals, regions)))
        places.add(fired)
        if fired == 0:
            page.at_most("Time before the run", "Alternate 1, 2.3.1", shot_times_s[0] - start, INITIAL_WITHIN_S, "s")
        elif fired == len(shot_times_s):
            page.at_most("Time after the run", "Alternate 1, 2.3.1", end - shot_times_s[-1], FINAL_WITHIN_S, "s")
        else:
            stopped, resumed = shot_times_s[fired - 1], shot_times_s[fired]
            page.at_most("Time until the run resumed", "Alternate 1, 2.4", resumed - end, RESUMED_WITHIN_S, "s")
            page.at_most("Length of the stop", "Alternate 1, 2.4", resumed - stopped, LONGEST_STOP_S, "s")
    for name, place in (("Initial", 0), ("Final", len(shot_times_s))):
        if place not in places:
            working.check(f"{name} references", "Alternate 1, 2.3.1", False, "there are none; there must be three")
    return sets


def reference_for(time_s: float, sets: Sequence[ReferenceSet]) -> Signal | None:
    """None for a plume signal that has no set before it, or a failed one on either side."""
    before = [each for each in sets if each.start_s < time_s][-1:]
    after = [each for each in sets if each.start_s > time_s][:1]
    return before[0].latest if before and all(each.acceptable for each in before + after) else None


def _consistent(working: Working, signals: list[Signal], regions: Regions) -> bool:
    """The second way of 2.3: one signal is the reference, and the others must read as clear air."""
    source = "Alternate 1, 2.3"
    if not working.at_least("Signals", "Alternate 1, 2.3.1", len(signals), SIGNALS_IN_A_SET):
        return False
    *others, reference = signals
    picks = [pick for each in others if (pick := regions.pick(each.amplitudes, reference.amplitudes))]
    if len(picks) < len(others):
        return working.check("Signal", source, False, "it is not above zero through any pick interval")
    opacity, deviation = max(abs(each.opacity_pct) for each in picks), max(each.deviation_pct for each in picks)
    clear = working.at_most("Opacity of clear air", source, opacity, CLEAR_AIR_WITHIN_PCT, "%")
    return working.at_most("Deviation", source, deviation, LARGEST_DEVIATION_PCT, "%") and clear
