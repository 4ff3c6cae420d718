"""The trains of one test, as its journal has them. The live test, a restart and a report all come through here."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from calibration.figures import StackFigures
from calibration.judge import Judge
from daemon.record.entries import Entry, Floats
from daemon.train import exchange
from methods.train import events, gates
from methods.train.live.scene import Scene
from methods.train.logbook import Basis, Train
from methods.train.results import container_warnings, results
from methods.train.rules import TrainBreach, TrainRule
from methods.train.run import Run
from methods.train.sheet import GASES, Analyzed
from methods.train.verdict import Verdict, judge_runs
from methods.train.wiring import Wiring

# The journal's type for a train's event is this and the event's own.
PREFIX = "train."
WIRED = f"{PREFIX}wired"


class Trains:
    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        plan = judge.plan
        basis = Basis(plan.standard_temp_f, plan.reference_o2_pct, plan.reference_co2_pct)
        self.by_name = {name: Train(name, each, basis) for name, each in plan.train.items()}
        self.channels: list[str] = []
        self._kept: dict[str, tuple[object, list[Verdict]]] = {}

    @property
    def listening(self) -> bool:
        return any(train.listening for train in self.by_name.values())

    @property
    def timing(self) -> bool:
        return any(train.run for train in self.by_name.values())

    def apply(self, entry: Entry, body: Mapping[str, Any]) -> None:
        train = self.by_name[body["train"]]
        if entry.type == WIRED:
            train.wiring = Wiring.model_validate(body["wiring"])
            taps = (tap for each in self.by_name.values() for tap in each.wiring.taps.values())
            self.channels = list(dict.fromkeys(tap.channel for tap in taps))
        else:
            train.apply(entry.time, events.EVENTS[entry.type.removeprefix(PREFIX)].model_validate(body))

    def read(self, times: Sequence[float], rows: Floats) -> None:
        """Takes rows with a column for each of `channels`, and NaN where there is no valid reading."""
        for time, row in zip(times, rows.tolist(), strict=True):
            channels = dict(zip(self.channels, row, strict=True))
            for train in self.by_name.values():
                train.read(time, channels)

    def close(self) -> None:
        for train in self.by_name.values():
            train.closed = True

    def bar_to_closing(self) -> TrainBreach | None:
        return next(filter(None, map(gates.bar_to_closing, self.by_name.values())), None)

    def box_busy(self, train: Train) -> TrainBreach | None:
        """Trains may share a meter box, but only in turn."""
        box = train.plan.meter_box
        users = (
            each for each in self.by_name.values() if each is not train and each.run and each.plan.meter_box == box
        )
        user = next(users, None) if box else None
        return TrainBreach(TrainRule.BOX_IN_USE, f"Train {user.name} is running on meter box {box}") if user else None

    def scene(self, train: Train, now: float, present: Mapping[str, float]) -> Scene:
        analyzed = self._analyzed(train, train.run) if train.run else {}
        has_analyzers = train.plan.with_analyzers and any(map(self._judge.plan.measuring, GASES.values()))
        return Scene(train, now, present, self._ended(train), analyzed, has_analyzers)

    def results(self) -> dict[str, Any]:
        shared = container_warnings(self.by_name)
        return {
            name: results(train, self.verdicts(train), self._judge.stamp, shared[name])
            for name, train in self.by_name.items()
        }

    def verdicts(self, train: Train) -> list[Verdict]:
        """Afresh, so that no result can depend on when it was last looked at."""
        return judge_runs(train, train.runs, partial(self._analyzed, train))

    def stack_of_gas_runs(self, verdicts: Mapping[str, list[Verdict]] | None = None) -> dict[int, StackFigures]:
        """By default from each train's own verdicts."""
        sharing = {name: train for name, train in self.by_name.items() if train.plan.with_analyzers}
        beside = {name: verdicts[name] if verdicts else self.verdicts(train) for name, train in sharing.items()}
        return exchange.stack_of_gas_runs(self._judge, beside)

    def _analyzed(self, train: Train, run: Run) -> dict[str, Analyzed]:
        return exchange.analyzed(self._judge, run) if train.plan.with_analyzers else {}

    def _ended(self, train: Train) -> list[Verdict]:
        """Kept from second to second. The judge makes a new standing at each of its events."""
        state = (train.revision, train.listening, self._judge.standing)
        kept = self._kept.get(train.name)
        if kept is None or kept[0] != state:
            ended = [run for run in train.runs if run is not train.run]
            kept = self._kept[train.name] = state, judge_runs(train, ended, partial(self._analyzed, train))
        return kept[1]
