"""A train at one moment, with all that is known of its gas."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from methods.train.live.pace import Pace, RunPace
from methods.train.logbook import Train
from methods.train.sheet import GASES, Analyzed, gases
from methods.train.verdict import Verdict, best_estimates


@dataclass(frozen=True)
class Scene:
    train: Train
    now: float
    # The meter box's channels, by role.
    present: Mapping[str, float]
    # Of the runs that have ended.
    verdicts: list[Verdict]
    # Of the run in progress.
    analyzed: Mapping[str, Analyzed]
    has_analyzers: bool = False

    @cached_property
    def readings(self) -> dict[str, float]:
        """The channels, and over them what was last typed at the present point."""
        typed = self.train.run.stay.typed if self.train.run else {}
        return {**self.present, **{key: values[-1] for key, values in typed.items()}}

    @cached_property
    def estimates(self) -> dict[str, tuple[float, str]]:
        """Moisture, O2 and CO2, each with its source."""
        found = best_estimates(self.train.estimates, self.verdicts)
        if run := self.train.run:
            measured = gases(run, self.analyzed, {key: value for key, (value, _) in found.items()})
            found |= {key: (measured[key], "analyzers") for key in self.analyzed}
            found |= {key: (measured[key], "typed") for key in GASES if key in run.gases}
        return found

    @cached_property
    def gas(self) -> dict[str, float]:
        return {key: value for key, (value, _) in self.estimates.items()}

    @cached_property
    def pace(self) -> Pace | None:
        return Pace(self.train, self.train.run, self.now, self.gas) if self.train.run else None

    @cached_property
    def so_far(self) -> RunPace | None:
        return self.pace.of_run() if self.pace else None
