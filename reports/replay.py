"""Judges a log with the same fold as a live test, and stores it as an imported one."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from calibration.plan import Plan
from calibration.trace import Trace
from daemon.gas.flags import GasFlags
from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import DiskError, Item, Journal
from daemon.record.minutes import Averager
from daemon.record.reader import Reader
from daemon.record.recorded_test import END_OF_LOG, OPENED, RecordedTest, event_body, next_test_id, opening_body
from drivers.reading import Channel, Flag
from methods.schema import InputError
from reports.reading.log import Log
from reports.reading.log_events import Event
from reports.reading.log_trains import TrainEvent, require_possible

IMPORT = "import"
# The entry that says which files an imported test came from, and what was assumed in reading them.
IMPORTED_FROM = "imported_from"


def replay(log: Log, plan: Plan) -> RecordedTest:
    test = RecordedTest(_opening(log, plan, None))
    for _ in _fold(log, test):
        pass
    return test


def store(log: Log, plan: Plan, directory: Path) -> RecordedTest:
    """In one transaction, so that an import is there whole or not at all."""
    with Journal(directory) as journal, Reader(directory) as reader:
        test = RecordedTest(_opening(log, plan, next_test_id(reader)))
        units = {plan.channel(name): plan.settings(name).unit for name in plan.ranges}
        channels = tuple(Channel(name, units.get(name, "")) for name in log.channels)
        layout = Layout(reader.next_layout_id(), channels, "imported", test.id)
        try:
            journal.append(_items(log, test, layout))
        except DiskError as error:
            raise InputError(
                f"cannot be written: {error}. Make room, and import again.", source=str(directory)
            ) from None
    return test


def _opening(log: Log, plan: Plan, test_id: int | None) -> Entry:
    start = min([float(log.times[0]), *(each.time for each in log.events)])
    offset = datetime.fromtimestamp(start, log.zone).utcoffset()
    return Entry(
        start, OPENED, opening_body(plan, "imported", offset.total_seconds() if offset else 0), test_id, IMPORT
    )


def _body(event: Event) -> Mapping[str, Any]:
    return event.body if isinstance(event, TrainEvent) else event_body(event)


def _interval_s(log: Log) -> float:
    return min(Trace(log.times, log.times).interval_s, 60.0)


def _fold(log: Log, test: RecordedTest) -> Iterator[Entry | slice]:
    """Gives each event and each stretch of rows, just after the judge has taken it."""
    test_id, done = test.opening.test, 0
    entries = [Entry(each.time, each.event.type, _body(each.event), test_id, each.by or IMPORT) for each in log.events]
    end = max([float(log.times[-1]) + _interval_s(log), *(entry.time for entry in entries)])
    for entry in [*entries, Entry(end, END_OF_LOG, {}, test_id, IMPORT)]:
        row = int(log.times.searchsorted(entry.time))
        test.read(log.times[done:row], log.values[done:row, [log.channels.index(name) for name in test.channels]])
        yield slice(done, row)
        done = row
        require_possible(test, entry, log.channels, log.times, log.values)
        test.apply(entry)
        yield entry


def _items(log: Log, test: RecordedTest, layout: Layout) -> Iterator[Item]:
    yield Entry(test.opening.time, "layout", layout.as_json(), by=IMPORT)
    yield test.opening
    yield Entry(test.opening.time, IMPORTED_FROM, {"files": log.files, "warnings": log.warnings}, test.id, IMPORT)
    gas_flags, averager = GasFlags(layout), Averager(layout, _interval_s(log))
    gas_flags.follow(test.judge)
    for taken in _fold(log, test):
        if isinstance(taken, Entry):
            gas_flags.follow(test.judge)
            yield taken
            continue
        for time, values in zip(log.times[taken].tolist(), log.values[taken], strict=True):
            flags = np.where(np.isnan(values), Flag.NO_REPLY, 0).astype(np.uint16)
            gas_flags.mark(time, values, flags)
            frame = Frame(time, layout, values, flags)
            yield frame
            yield from averager.add(frame)
    yield from averager.finish()
