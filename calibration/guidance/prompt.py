"""A step as it is put to the tester, or to the autopilot."""

from dataclasses import dataclass
from typing import Literal

from calibration import events

Phase = Literal[
    "calibration-error",
    "converter",
    "bias",
    "spike",
    "bag",
    "post-run-bias",
    "purge",
    "stratification",
    "run",
    "finished",
]


@dataclass(frozen=True)
class NextStep:
    phase: Phase
    text: str
    command: events.Event | None
    # What has to finish first: a wait of known length, or a reading that is still settling.
    wait_s: float = 0.0
    settling: bool = False
    # Someone has to move the probe, or decide, before the command is true.
    by_hand: bool = False

    @property
    def due(self) -> bool:
        return self.command is not None and self.wait_s <= 0 and not self.settling
