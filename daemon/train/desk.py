"""The trains' desk: takes their commands, records them, and watches each run for trouble."""

from collections import deque
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any

from calibration.rules import Breach, Refused, Rule
from daemon.alarms import Alarms, Conditions
from daemon.gas.bench import Bench
from daemon.record.entries import Frame, Layout, usable
from daemon.record.recorded_test import RecordedTest
from daemon.record.recorder import Recorder
from daemon.train.fold import PREFIX
from methods.schema import suggest
from methods.train import events
from methods.train.gates import refusal
from methods.train.live.omens import omens
from methods.train.live.outlook import outlook
from methods.train.live.scene import Scene
from methods.train.logbook import Train
from methods.train.rules import TrainBreach, TrainRule
from methods.train.wiring import VOLUME, Wiring

# A gauge shows the mean of this many seconds, or the target ΔH would dance with the pitot.
STEADIED_S = 3
ALARM = "train-"
# These can bring to light something that a reviewer would object to.
_REVEALING = (events.EndRun, events.LeakCheck, events.PitotCheck, events.Impingers, events.Composition, events.Lab)


class Desk:
    def __init__(self, layout: Layout, bench: Bench, recorder: Recorder, alarms: Alarms) -> None:
        self._names = [channel.name for channel in layout.channels]
        self._bench, self._recorder, self._alarms = bench, recorder, alarms
        self._frames: deque[Frame] = deque(maxlen=30)
        self._scenes: dict[str, tuple[object, Scene]] = {}
        self._conditions = Conditions(alarms, lambda key: key.startswith(ALARM))

    def take_readings(self, frame: Frame) -> None:
        self._frames.append(frame)

    def scene(self, test: RecordedTest, train: Train, *, for_show: bool = False) -> Scene:
        """The alarms and the tablets look at the same moment, so they share the work."""
        newest = self._newest(for_show)
        moment = (test.id, test.revision, train.revision, self._bench.now, newest)
        kept = self._scenes.get(train.name)
        if kept is None or kept[0] != moment:
            scene = test.trains.scene(train, self._bench.now, self._present(train, newest))
            kept = self._scenes[train.name] = moment, scene
        return kept[1]

    def outlooks(self, test: RecordedTest) -> dict[str, Any]:
        trains, wanted = test.trains, test.judge.plan.runs_wanted
        return {
            name: outlook(self.scene(test, train, for_show=True), wanted, test.judge.stamp, trains.box_busy(train))
            for name, train in trains.by_name.items()
        }

    async def command(
        self,
        event: events.Event,
        by: str,
        *,
        test: RecordedTest | None = None,
        request: str | None = None,
        revision: int | None = None,
    ) -> tuple[RecordedTest, Train, list[str]]:
        """Gives also what the command brought to light. Raises Refused.

        `test` is an earlier one to add to; `revision` is the train's, as the sender last saw it.
        """
        if (addressed := test or self._bench.latest) and request in addressed.requests:
            return addressed, _train(addressed, event), []
        test = test or self._bench.test
        if test is None:
            raise Refused(Breach(Rule.NO_TEST, "No test is open"))
        train = _train(test, event)
        if revision is not None and revision != train.revision:
            raise Refused(Breach(Rule.STALE, f"Train {train.name} has moved on since this was asked for"))
        present = self._present(train, self._newest())
        event = _completed(event, train, present)
        starting = isinstance(event, events.StartRun)
        if breach := refusal(train, self._bench.now, event, present) or (starting and test.trains.box_busy(train)):
            raise Refused(breach)
        # A run under way keeps its true times, in memory if need be. Anything else can wait for the disk.
        if train.run is None:
            self._bench.require_disk()

        known = _findings(test, train) if isinstance(event, _REVEALING) else None
        body = event.model_dump(mode="json", exclude={"type"}, exclude_none=True)
        body |= {"request": request} if request else {}
        test.apply(self._recorder.add_event(PREFIX + event.type, body, test=test.id, by=by))
        found = [] if known is None else [text for text in _findings(test, train) if text not in known]
        # An alarm goes into the open test's record, where another job's findings do not belong.
        if found and (self._bench.test or test) is test:
            self._alarms.announce(f"{ALARM}finding:{train.name}:{train.revision}", f"{train.name}: {' '.join(found)}")
        await self._bench.sync()
        return test, train, found

    async def look(self) -> None:
        """Once a second."""
        test, now, found = self._bench.test, self._bench.now, {}
        for train in test.trains.by_name.values() if test else ():
            if test and (train.run or train.preparation.plant_stack_f is not None):
                for kind, text in omens(self.scene(test, train)):
                    found[f"{ALARM}{kind}:{train.name}"] = f"{train.name}: {text}"
        self._conditions.see(found, now)

    def _newest(self, for_show: bool = False) -> float:
        """The time of the latest frame to go by. What is shown is on disk."""
        if not for_show:
            return self._bench.now - 1
        stored = self._recorder.stored_frame
        return stored.time if stored and not self._recorder.failure else 0

    def _present(self, train: Train, newest: float) -> dict[str, float]:
        """A role with no reading in the last few seconds is left out."""
        frames = [frame for frame in self._frames if 0 <= newest - frame.time < STEADIED_S]
        channels = (dict(zip(self._names, usable(each.values, each.flags).tolist(), strict=True)) for each in frames)
        return steadied(train.wiring, channels)


def steadied(wiring: Wiring, seconds: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """By role, from the last few seconds' channels: the latest volume, and the mean of each gauge."""
    rows = [wiring.values(each) for each in seconds] if wiring.taps else []
    read = {key: values for key in wiring.taps if (values := [row[key] for row in rows if key in row])}
    return {key: values[-1] if key == VOLUME else fmean(values) for key, values in read.items()}


def _train(test: RecordedTest, event: events.Event) -> Train:
    trains = test.trains.by_name
    name = event.train or (next(iter(trains)) if len(trains) == 1 else "")
    if name not in trains:
        cause = f"The plan has no train {name!r}" if name else "The command names no train"
        raise Refused(TrainBreach(TrainRule.UNKNOWN_NAME, f"{cause} ({suggest(name, trains).rstrip('.')})"))
    return trains[name]


def _completed(event: events.Event, train: Train, present: dict[str, float]) -> events.Event:
    """As it is recorded: whole, so that it means the same whenever it is read again."""
    filled: dict[str, object] = {"train": train.name}
    # A pitot that is turned to find the yaw reads no ΔP, which must not replace the point's.
    if isinstance(event, events.Preliminary) and (event.yaw_deg is None or event.point not in train.preliminary):
        filled |= {key: present.get(key) for key in ("dp_inh2o", "stack_f") if getattr(event, key) is None}
    return event.model_copy(update=filled)


def _findings(test: RecordedTest, train: Train) -> list[str]:
    ended = (run for run in test.trains.results()[train.name]["runs"] if run["end"] and not run["void_reason"])
    return [
        f"Run {run['number']}: {text}"
        for run in ended
        for text in (*(reason["detail"] for reason in run["reasons"]), *run["warnings"])
    ]
