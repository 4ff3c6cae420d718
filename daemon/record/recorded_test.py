"""A test as the record holds it, and the fold that judges it again."""

from dataclasses import dataclass, field
from datetime import timedelta, timezone, tzinfo
from importlib.metadata import version
from typing import Any
from zoneinfo import ZoneInfo

from calibration import events
from calibration.judge import RULES, Judge
from calibration.plan import Plan
from calibration.results import results
from calibration.worksheet import Worksheet
from daemon.record.entries import Entry, Floats, Source, usable
from daemon.record.reader import Reader
from daemon.record.worksheets import ATTACHED, Worksheets
from daemon.train import fold
from daemon.train.fold import Trains
from methods.train.results import RULES as TRAIN_RULES

OPENED = "test_opened"
END_OF_LOG = "end_of_log"
_END_OF_CHAIN = 2**62


@dataclass
class RecordedTest:
    opening: Entry
    judge: Judge = field(init=False)
    trains: Trains = field(init=False)
    worksheets: Worksheets = field(default_factory=Worksheets)
    # How many events its gas test has. A tablet that shows an older revision is out of step.
    revision: int = 0
    # The keys of the requests that made them, so that a retry is not a second command.
    requests: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        plan = Plan.model_validate(self.opening.body["plan"])
        self.judge = Judge(plan, zone_of(plan, self.opening.body["utc_offset_s"]))
        self.trains = Trains(self.judge)
        self.requests |= {self.opening.body["request"]} if "request" in self.opening.body else set()

    @property
    def id(self) -> int:
        return self.opening.test or 0

    @property
    def source(self) -> Source:
        source: Source = self.opening.body["source"]
        return source

    @property
    def imported_id(self) -> int | None:
        return self.id if self.source == "imported" else None

    @property
    def channels(self) -> list[str]:
        """Those that `read` takes. An event can change them."""
        return [*self.judge.plan.channels, *self.trains.channels]

    @property
    def listening(self) -> bool:
        """Whether readings now bear on any result."""
        return self.judge.logbook.listening or self.trains.listening

    def apply(self, entry: Entry) -> None:
        if entry.type == END_OF_LOG:
            self.judge.end_of_log(entry.time)
        elif entry.type == ATTACHED:
            self.worksheets.attach(Worksheet.model_validate(self._body(entry)), self.judge.stamp(entry.time))
            self.revision += 1
        elif entry.type in events.EVENTS:
            self.judge.apply(entry.time, events.EVENTS[entry.type].model_validate(self._body(entry)))
            self.revision += 1
        elif entry.type.startswith(fold.PREFIX):
            self.trains.apply(entry, self._body(entry))
        if self.judge.logbook.closed or self.judge.logbook.imported:
            self.trains.close()

    def read(self, times: Floats, rows: Floats) -> None:
        """Takes rows with a column for each of `channels`, and NaN where there is no valid reading."""
        gases = rows.shape[1] - len(self.trains.channels)
        self.judge.read(times, rows[:, :gases])
        if self.trains.listening:
            self.trains.read(times.tolist(), rows[:, gases:])

    def results(self) -> dict[str, Any]:
        body = self.opening.body
        about: dict[str, Any] = {
            "id": self.opening.test,
            "source": self.source,
            "opened": self.judge.stamp(self.opening.time),
        }
        about |= {"recorded_by": {key: body[key] for key in ("version", "rules", "train_rules") if key in body}}
        beside = {"trains": self.trains.results(), "worksheets": self.worksheets.results()}
        return about | results(self.judge, self.trains.stack_of_gas_runs()) | beside

    def _body(self, entry: Entry) -> dict[str, Any]:
        body = dict(entry.body)
        if request := body.pop("request", None):
            self.requests.add(request)
        return body


def zone_of(plan: Plan, utc_offset_s: float) -> tzinfo:
    return ZoneInfo(plan.timezone) if plan.timezone else timezone(timedelta(seconds=utc_offset_s))


def opening_body(plan: Plan, source: Source, utc_offset_s: float) -> dict[str, Any]:
    """The plan goes in with every default, so that a later change of default cannot rejudge the test."""
    about = {"source": source, "utc_offset_s": utc_offset_s, "version": version("stackdaq"), "rules": RULES}
    about |= {"train_rules": TRAIN_RULES} if plan.train else {}
    return about | {"plan": plan.model_dump(mode="json")}


def event_body(event: events.Event) -> dict[str, Any]:
    return event.model_dump(mode="json", exclude={"type"})


def load_test(reader: Reader, test_id: int) -> RecordedTest | None:
    entries = reader.events(test=test_id)
    opening = next((entry for entry in entries if entry.type == OPENED), None)
    if opening is None:
        return None
    test = RecordedTest(opening)
    for entry, next_seq in zip(entries, [*(entry.seq for entry in entries[1:]), _END_OF_CHAIN], strict=True):
        test.apply(entry)
        if test.listening:
            block = reader.frames_between(test.channels, entry.seq, next_seq, test.imported_id)
            test.read(block.times, usable(block.values, block.flags))
    return test


def next_test_id(reader: Reader) -> int:
    return len(reader.events(types=[OPENED])) + 1


def latest_live_test(reader: Reader) -> RecordedTest | None:
    live = [entry.test for entry in reader.events(types=[OPENED]) if entry.body["source"] != "imported"]
    return load_test(reader, live[-1] or 0) if live else None
