"""The public copy: the same test, less what is marked as confidential production data.

Emission data cannot be confidential (Clean Air Act 114(c)). What is left has a chain of its own.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path

from daemon.record import worksheets
from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import Item, Journal
from daemon.record.reader import Reader
from daemon.record.recorded_test import OPENED, RecordedTest, load_test
from daemon.record.schema import seal
from methods.schema import InputError, Mistake, suggest

PUBLIC_COPY = "public_copy"
WITHHELD_TEXT = "Confidential: left out of this copy."
_ROWS_AT_A_TIME = 3600


def redact(source: Path, test_id: int, target: Path, also: Collection[str] = ()) -> None:
    """`source` is a record of one test. `also` names fields and channels that its plan did not mark."""
    with Reader(source) as reader, Journal(target) as journal:
        entries = reader.events(test=test_id)
        opening = next(entry for entry in entries if entry.type == OPENED)
        test = load_test(reader, test_id) or RecordedTest(opening)
        imported_id = test.imported_id
        layouts = reader.layouts(imported_id)
        names = _names(test, also, entries, layouts.values())
        kept = {
            number: replace(layout, channels=tuple(each for each in layout.channels if each.name not in names))
            for number, layout in layouts.items()
        }
        secret_sheets = worksheets.confidential_entries(entries)
        last, head = reader.head()
        journal.append(Entry(opening.time, "layout", layout.as_json()) for layout in kept.values())
        for entry, following in pairwise([*entries, replace(entries[-1], seq=last + 1)]):
            journal.append([worksheets.withheld(entry) if entry.seq in secret_sheets else _redacted(entry, names)])
            if entry is opening:
                journal.append([Entry(entry.time, PUBLIC_COPY, {"of_head": head.hex(), "left_out": names}, test_id)])
            after = entry.seq
            while frames := reader.whole_frames(after, following.seq, _ROWS_AT_A_TIME, imported_id):
                journal.append(_narrowed(frames.values(), kept))
                after = max(frames)
    seal(target)


def _narrowed(frames: Collection[Frame], kept: dict[int, Layout]) -> Iterator[Item]:
    columns = {frame.layout.id: frame.layout for frame in frames}
    chosen = {id: whole.columns([each.name for each in kept[id].channels]) for id, whole in columns.items()}
    for frame in frames:
        keep = chosen[frame.layout.id]
        yield Frame(frame.time, kept[frame.layout.id], frame.values[keep], frame.flags[keep])


def _redacted(entry: Entry, names: list[str]) -> Entry:
    def blanked(fields: dict[str, str]) -> dict[str, str]:
        return {name: WITHHELD_TEXT if name in names else value for name, value in fields.items()}

    body = dict(entry.body)
    if entry.type == OPENED:
        body["plan"] = body["plan"] | {"production": blanked(body["plan"].get("production", {}))}
    elif entry.type == "production":
        body["values"] = blanked(body["values"])
    elif entry.type == "note" and body.get("confidential"):
        body["text"] = WITHHELD_TEXT
    elif entry.type == "alarm" and _may_quote(body["key"], names):
        body["text"] = f"A {body['key']} alarm. Its text may quote a confidential channel, and is left out."
    return replace(entry, body=body)


def _may_quote(alarm: str, names: list[str]) -> bool:
    """Only the rack file says which channels some alarms are of."""
    kind, _, subject = alarm.partition(":")
    return subject in names or (bool(names) and kind in ("line-cold", "device-lost"))


def _names(test: RecordedTest, also: Collection[str], entries: list[Entry], layouts: Collection[Layout]) -> list[str]:
    """What to leave out, as the record spells it. A misspelt name would leave the real one in the copy."""
    plan = test.judge.plan
    known = {
        *plan.production,
        *(name for entry in entries if entry.type == "production" for name in entry.body["values"]),
        *(channel.name for layout in layouts for channel in layout.channels),
    }
    asked = {name.casefold() for name in (*plan.confidential, *also)}
    names = sorted(name for name in known if name.casefold() in asked)
    found = {name.casefold() for name in names}
    # The plan can no longer be mended, and may name a field that was never filled in. Only a near miss stops it.
    near_misses = (name for name in plan.confidential if get_close_matches(name, known - {*names}, cutoff=0.8))
    for name in (*also, *near_misses):
        if name.casefold() not in found:
            cause = f"the test has no field or channel {name!r} to leave out."
            raise InputError(Mistake("--withhold", f"{cause} {suggest(name, sorted(known))} Name it with this flag."))
    for name in test.channels:
        if name.casefold() in map(str.casefold, also):
            raise InputError(Mistake("--withhold", f"{name} is emission data, which cannot be confidential."))
    return [name for name in names if name not in test.channels]
