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
from daemon.record.entries import Entry, Source, usable
from daemon.record.reader import Reader

OPENED = "test_opened"
END_OF_LOG = "end_of_log"
_END_OF_CHAIN = 2**62


@dataclass
class RecordedTest:
    opening: Entry
    judge: Judge = field(init=False)
    # How many events it has. A tablet that shows an older revision is out of step.
    revision: int = 0
    # The keys of the requests that made them, so that a retry is not a second command.
    requests: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        plan = Plan.model_validate(self.opening.body["plan"])
        self.judge = Judge(plan, zone_of(plan, self.opening.body["utc_offset_s"]))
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

    def apply(self, entry: Entry) -> None:
        if entry.type == END_OF_LOG:
            self.judge.end_of_log(entry.time)
        elif entry.type in events.EVENTS:
            body = dict(entry.body)
            if request := body.pop("request", None):
                self.requests.add(request)
            self.judge.apply(entry.time, events.EVENTS[entry.type].model_validate(body))
            self.revision += 1

    def results(self) -> dict[str, Any]:
        body = self.opening.body
        about = {"id": self.opening.test, "source": self.source, "opened": self.judge.stamp(self.opening.time)}
        return about | {"recorded_by": {"version": body["version"], "rules": body["rules"]}} | results(self.judge)


def zone_of(plan: Plan, utc_offset_s: float) -> tzinfo:
    return ZoneInfo(plan.timezone) if plan.timezone else timezone(timedelta(seconds=utc_offset_s))


def opening_body(plan: Plan, source: Source, utc_offset_s: float) -> dict[str, Any]:
    """The plan goes in with every default, so that a later change of default cannot rejudge the test."""
    about = {"source": source, "utc_offset_s": utc_offset_s, "version": version("stackdaq"), "rules": RULES}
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
        if test.judge.logbook.listening:
            block = reader.frames_between(test.judge.plan.channels, entry.seq, next_seq, test.imported_id)
            test.judge.read(block.times, usable(block.values, block.flags))
    return test


def next_test_id(reader: Reader) -> int:
    return len(reader.events(types=[OPENED])) + 1


def latest_live_test(reader: Reader) -> RecordedTest | None:
    live = [entry.test for entry in reader.events(types=[OPENED]) if entry.body["source"] != "imported"]
    return load_test(reader, live[-1] or 0) if live else None
