"""Checks a data directory: its chain, its stored minutes against its seconds, and its certificates."""

from pathlib import Path

import numpy as np

from daemon.clock import stamp
from daemon.record import certificates, schema
from daemon.record.entries import Layout
from daemon.record.reader import Block, Reader
from daemon.record.recorded_test import OPENED, load_test
from reports.package.manifest import sha256
from reports.seconds import hours, minute_averages
from reports.verify.fault import Fault
from reports.verify.findings import Findings, walk_to_head


def verify_record(directory: Path, known_head: bytes | None) -> Findings:
    with Reader(directory) as reader:
        findings = walk_to_head(directory, None, known_head)
        layouts = [Layout.from_json(entry.body) for entry in reader.events(types=["layout"])]
        for imported_test in dict.fromkeys(layout.test for layout in layouts):
            names = {each.name: None for layout in layouts if layout.test == imported_test for each in layout.channels}
            _check_minutes(reader, list(names), imported_test)
        findings.checked.append("Every stored minute is the average of its seconds.")
        for entry in reader.events(types=[certificates.ATTACHED]):
            path = directory / certificates.FOLDER / Path(entry.body["file"]).name
            if not path.is_file() or sha256(path) != entry.body["sha256"]:
                raise Fault(f"{path} is missing, or is not the certificate that was attached.")
        for entry in reader.events(types=[OPENED]):
            if test := load_test(reader, entry.test or 0):
                findings.add_test(test.results())
    return findings


def _check_minutes(reader: Reader, channels: list[str], imported_test: int | None) -> None:
    # The minute that the daemon is in, or died in, is stored later.
    unfinished = (reader.last_time(schema.frames, imported_test) or 0) // 60 * 60
    rack_changes = [entry.time // 60 * 60 for entry in reader.events(types=["layout"])[1:]]
    since = -np.inf
    for seconds in hours(reader, channels, imported_test):
        computed = minute_averages(seconds)
        until = computed.times[-1] + 60
        _compare(reader.minutes(channels, since, until, imported_test), computed, channels, unfinished, rack_changes)
        since = until
        if until > unfinished:
            break
    last = reader.last_time(schema.minutes, imported_test)
    if last is not None and reader.next_frame_time(last, imported_test) is None:
        raise Fault(f"The minute of {stamp(last)} is stored, and has no seconds.")


def _compare(stored: Block, computed: Block, channels: list[str], unfinished: float, rack_changes: list[float]) -> None:
    if len(extra := np.setdiff1d(stored.times, computed.times)):
        raise Fault(f"The minute of {stamp(extra[0])} is stored, and has no seconds.")
    if len(missing := np.setdiff1d(computed.times[computed.times < unfinished], stored.times)):
        raise Fault(f"The minute of {stamp(missing[0])} has seconds, and is not stored.")
    rows = computed.times.searchsorted(stored.times)
    values, counts = computed.values[rows], computed.counts[rows]
    differs = ~np.isclose(stored.values, values, rtol=1e-12, atol=1e-12, equal_nan=True) | (stored.counts != counts)
    # A channel that left the rack in mid-minute is not in that minute's row.
    differs &= (stored.counts > 0) | ~np.isin(stored.times, rack_changes)[:, None]
    for row, column in np.argwhere(differs & (stored.times < unfinished)[:, None])[:1]:
        raise Fault(
            f"The minute of {stamp(stored.times[row])} is stored with {channels[column]} at "
            f"{stored.values[row, column]} from {stored.counts[row, column]} readings, and its seconds give "
            f"{values[row, column]} from {counts[row, column]}."
        )
