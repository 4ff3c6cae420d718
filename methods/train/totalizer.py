"""Follows a dry gas meter's totalizer or pulse counter through rollovers, resets and lost readings."""

from dataclasses import dataclass
from typing import Literal

# No Method 5 pump comes near this rate. The slack is for a counter that moves in coarse steps.
MOST_CFM = 3.0
SLACK_FT3 = 0.25
# An encoder at rest can rock back over an edge.
WOBBLE_FT3 = 0.02


@dataclass(frozen=True)
class Count:
    """Since the run began. Over `blind_s` the meter may have turned uncounted; that is never made up."""

    time: float
    total_ft3: float
    blind_s: float
    reading_ft3: float


@dataclass(frozen=True)
class Break:
    time: float
    kind: Literal["rollover", "reset", "jump"]
    from_ft3: float
    to_ft3: float


def possible(volume_ft3: float, seconds: float) -> bool:
    """Whether a meter can have turned this far in the time."""
    return 0 <= volume_ft3 <= MOST_CFM * seconds / 60 + SLACK_FT3


class Totalizer:
    def __init__(self) -> None:
        self.count: Count | None = None
        self.breaks: list[Break] = []
        self.last_turned: float | None = None

    def take(self, time: float, reading_ft3: float, rollover_ft3: float | None) -> Count:
        last = self.count or Count(time, 0.0, 0.0, reading_ft3)
        seconds, turned, blind_s = time - last.time, reading_ft3 - last.reading_ft3, 0.0
        if -WOBBLE_FT3 <= turned < 0:
            turned, reading_ft3 = 0.0, last.reading_ft3
        elif not possible(turned, seconds):
            kind: Literal["rollover", "reset", "jump"]
            if rollover_ft3 and possible(turned + rollover_ft3, seconds):
                kind, turned = "rollover", turned + rollover_ft3
            elif possible(reading_ft3, seconds):
                kind, turned, blind_s = "reset", reading_ft3, seconds
            else:
                kind, turned, blind_s = "jump", 0.0, seconds
            self.breaks.append(Break(time, kind, last.reading_ft3, reading_ft3))
        if turned or self.last_turned is None:
            self.last_turned = time
        self.count = Count(time, last.total_ft3 + turned, last.blind_s + blind_s, reading_ft3)
        return self.count
