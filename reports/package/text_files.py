"""The package's plain files, unrounded. Each comes in pieces of whole lines, so that none is ever all in memory."""

import csv
import io
import json
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import groupby
from math import inf
from typing import Any

import numpy as np
import tomli_w
from pydantic_core import to_json

from calibration.events import EVENTS
from daemon.record import chain
from daemon.record.entries import Entry, flag_names, usable
from daemon.record.reader import Block
from reports.package.dossier import Dossier
from reports.reading import log_trains
from reports.reading.log_events import write_event

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def seconds(dossier: Dossier) -> Iterator[str]:
    """A log that `replay` reads. An event at a time with no readings gets an empty row."""
    yield _rows([["time", *_headings(dossier), "event", "flagged channels"]])
    steps = [(entry.time, text) for entry in dossier.entries if (text := _event_text(entry))]
    due = deque((time, "\n".join(text for _, text in alike)) for time, alike in groupby(steps, lambda step: step[0]))
    flags, nothing = _flag_words(dossier), "," * len(dossier.units)

    def before(time: float) -> Iterator[str]:
        while due and due[0][0] < time:
            then, text = due.popleft()
            yield f"{dossier.stamp(then)}{nothing},{_cell(text)},\r\n"

    for block in dossier.hours():
        lines: list[str] = []
        for time, numbers, bits in zip(
            block.times.tolist(), _numbers(usable(block.values, block.flags)), block.flags, strict=True
        ):
            lines += before(time)
            event = _cell(due.popleft()[1]) if due and due[0][0] == time else ""
            lines.append(f"{dossier.stamp(time)}{numbers},{event},{flags(bits.tobytes())}\r\n")
        yield "".join(lines)
    yield "".join(before(inf))


def minutes(dossier: Dossier) -> Iterator[str]:
    """Means of stack gas, each at its minute's start."""
    counts = (f"readings of {name}" for name in dossier.units)
    yield _rows([["time", *_headings(dossier), *counts, "flagged channels"]])
    flags = _flag_words(dossier)
    for block in dossier.minutes():
        yield "".join(_minute_lines(dossier, block, flags))


def events(dossier: Dossier) -> Iterator[str]:
    """All that happened. `event` is what `replay` reads; the rest, such as alarms, is in `type` and `detail`."""
    rows: list[list[object]] = [["time", "event", "by", "entry", "type", "detail"]]
    for entry in dossier.entries:
        text = _event_text(entry)
        detail = "" if text or entry is dossier.entries[0] else chain.compact(entry.body)
        rows.append([dossier.stamp(entry.time), text, entry.by, entry.seq, entry.type, detail])
    yield _rows(rows)


def plan(dossier: Dossier) -> Iterator[str]:
    """As the test was opened. Corrections are events."""
    yield tomli_w.dumps(_without_nulls(dossier.test.opening.body["plan"]))


def results(dossier: Dossier) -> Iterator[str]:
    yield json.dumps(dossier.results, indent=2, allow_nan=False) + "\n"


TEXT_FILES: dict[str, Callable[[Dossier], Iterator[str]]] = {
    "seconds.csv": seconds,
    "minutes.csv": minutes,
    "events.csv": events,
    "plan.toml": plan,
    "results.json": results,
}


def _minute_lines(dossier: Dossier, block: Block, flags: Callable[[bytes], str]) -> Iterator[str]:
    columns = _numbers(block.values), _numbers(block.counts), block.flags
    for time, means, counts, bits in zip(block.times.tolist(), *columns, strict=True):
        yield f"{dossier.stamp(time)}{means}{counts},{flags(bits.tobytes())}\r\n"


def _event_text(entry: Entry) -> str:
    body = {key: value for key, value in entry.body.items() if key != "request"}
    if entry.type in log_trains.KINDS:
        return write_event(log_trains.TrainEvent(entry.type, body))
    return write_event(EVENTS[entry.type].model_validate(body)) if entry.type in EVENTS else ""


def _headings(dossier: Dossier) -> list[str]:
    return [f"{name} ({unit})" if unit else name for name, unit in dossier.units.items()]


def _numbers(table: Any) -> list[str]:
    """Each row's cells, a comma before each. Pydantic writes the shortest exact digits ten times as fast as `repr`."""
    if not table.size:
        return [""] * len(table)
    text = to_json(table.tolist(), inf_nan_mode="null").decode().replace("null", "")
    return f",{text[2:-2]}".replace("],[", "\n,").split("\n")


def _flag_words(dossier: Dossier) -> Callable[[bytes], str]:
    @cache
    def words(packed: bytes) -> str:
        flagged: dict[str, list[str]] = {}
        for channel, bits in zip(dossier.units, np.frombuffer(packed, np.uint16).tolist(), strict=True):
            for name in flag_names(bits):
                flagged.setdefault(name, []).append(channel)
        return _cell("; ".join(f"{name}: {' '.join(channels)}" for name, channels in flagged.items()))

    return words


def _rows(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    # A spreadsheet would run a cell that starts like a formula.
    csv.writer(text).writerows(
        [f"'{cell}" if str(cell).startswith(_FORMULA_STARTS) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def _cell(text: str) -> str:
    return _rows([[text]]).removesuffix("\r\n") if text else ""


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(each) for key, each in value.items() if each is not None}
    return [_without_nulls(each) for each in value] if isinstance(value, list) else value
