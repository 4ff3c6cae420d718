"""All that is known of one test, read from the package's own record. Every file of the package is made from it."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from calibration.judge import Judge
from calibration.plan import Plan
from calibration.trace import Trace
from daemon.record.entries import Entry, Layout, usable
from daemon.record.minutes import unlike
from daemon.record.reader import Block, Reader
from daemon.record.recorded_test import OPENED, RecordedTest, load_test
from methods.schema import InputError
from reports.package.public import PUBLIC_COPY
from reports.seconds import hours, minute_averages

RECORD = "record"
Json = dict[str, Any]


class Dossier:
    def __init__(self, folder: Path, reader: Reader) -> None:
        self.folder, self.reader = folder, reader
        opened = reader.events(types=[OPENED])
        test = load_test(reader, opened[0].test or 0) if len(opened) == 1 else None
        if test is None:
            raise InputError("does not hold exactly one test.", source=str(folder / RECORD))
        self.test: RecordedTest = test
        self.entries: list[Entry] = reader.events(test=test.id)
        self.results: Json = test.results()
        self.head_seq, head = reader.head()
        self.head = head.hex()

    @property
    def judge(self) -> Judge:
        return self.test.judge

    @property
    def plan(self) -> Plan:
        """With its corrections."""
        return self.judge.plan

    @property
    def title(self) -> str:
        return " ".join(self.plan.job.name.split()) or f"Test {self.test.id}"

    @cached_property
    def public(self) -> Json | None:
        """Of a public copy: what it leaves out, and the head of the record that it was made from."""
        return next((dict(entry.body) for entry in self.entries if entry.type == PUBLIC_COPY), None)

    @cached_property
    def layouts(self) -> list[Layout]:
        return list(self.reader.layouts(self.test.imported_id).values())

    @cached_property
    def warning(self) -> str:
        """For every page."""
        sources = {self.test.source, *(layout.source for layout in self.layouts)} - {"measured"}
        marks = [f"{source.upper()} DATA" for source in sorted(sources)] + ["PUBLIC COPY"] * bool(self.public)
        return " · ".join(marks)

    @cached_property
    def units(self) -> dict[str, str]:
        """By channel. A rack file that was changed in mid-test can give one channel several."""
        found: dict[str, dict[str, None]] = {name: {} for name in self.judged_channels}
        for layout in self.layouts:
            for channel in layout.channels:
                found.setdefault(channel.name, {})[channel.unit] = None
        return {name: ", then ".join(units) for name, units in found.items()}

    def judged_unit(self, name: str) -> str:
        """Of a channel or a low range as the judge takes it, which is with any dilution undone."""
        channel = name if name in self.units else self.plan.channel(name)
        scale = self.plan.scales.get(channel, 1)
        return self.units[channel] + (f" (shown × {scale:g})" if scale != 1 else "")

    def hours(self) -> Iterator[Block]:
        return hours(self.reader, list(self.units), self.test.imported_id)

    def minutes(self) -> Iterator[Block]:
        """As in the daemon's own, a channel has no value for a minute in which its unit changed."""
        changes = [entry.time // 60 * 60 for entry in self.reader.events(types=["layout"])[1:]]
        for block in map(minute_averages, self.hours()):
            for row in np.flatnonzero(np.isin(block.times, changes)):
                if used := self.reader.layouts_between(block.times[row], block.times[row] + 60):
                    mixed = {each.channels[column].name for each in used for column in unlike(each, used)}
                    columns = np.isin(list(self.units), list(mixed))
                    block.values[row, columns], block.counts[row, columns] = np.nan, 0
            yield block

    @property
    def judged_channels(self) -> list[str]:
        """Those that a result rests on."""
        return list(dict.fromkeys(self.test.channels))

    @cached_property
    def judged(self) -> Block:
        """Every second of them."""
        return self.reader.frames(self.judged_channels, -np.inf, np.inf, self.test.imported_id)

    @cached_property
    def row_s(self) -> float:
        """The usual time from one row to the next."""
        times = self.judged.times
        return min(Trace(times, times).interval_s, 60.0) if self.test.imported_id else 1.0

    def trace(self, channel: str) -> Trace:
        column, block = self.judged_channels.index(channel), self.judged
        values = usable(block.values[:, column], block.flags[:, column])
        return Trace(block.times, values).where(np.isfinite(values))

    def stamp(self, time: float) -> str:
        return self.judge.stamp(time)
