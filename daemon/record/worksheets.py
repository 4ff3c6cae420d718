"""The worksheets that are attached to a test. The record holds their inputs alone, and all else is worked out."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from calibration.worksheet import Worksheet
from daemon.record.entries import Entry
from methods.schema import InputError

Json = dict[str, Any]

ATTACHED = "worksheet"


@dataclass
class Attachment:
    event: Worksheet
    stamp: str

    @property
    def withheld(self) -> bool:
        """A public copy keeps the title of a confidential sheet, and none of its keys."""
        return self.event.confidential and not self.event.sheet

    @cached_property
    def outcome(self) -> Json:
        """Live, a sheet with mistakes is refused. A log can still hold one."""
        if self.withheld:
            return {"results": None, "mistakes": []}
        from methods.worksheets.registry import calculate, describe, sheet_of

        try:
            worked = calculate(self.event.sheet)
        except InputError as error:
            return {"results": None, "mistakes": [asdict(each) for each in error.mistakes]}
        if self.event.sheet == describe(sheet_of(worked["kind"]))["example"]:
            worked["warnings"] = ["These are the figures of the built-in example.", *worked["warnings"]]
        return {"results": worked, "mistakes": []}


@dataclass
class Worksheets:
    attached: list[Attachment] = field(default_factory=list)

    def attach(self, event: Worksheet, stamp: str) -> None:
        self.attached.append(Attachment(event, stamp))

    def results(self) -> list[Json]:
        """Oldest first. Each is superseded by the next that has its title."""
        listed, later = [], dict[str, int]()
        for number, each in reversed(list(enumerate(self.attached, 1))):
            event, title = each.event, filed_under(each.event.title)
            about = {"number": number, "title": event.title, "time": each.stamp, "superseded_by": later.get(title)}
            marks = {"confidential": event.confidential, "withheld": each.withheld}
            listed.append(about | marks | {"inputs": event.sheet} | each.outcome)
            later[title] = number
        return listed[::-1]


def filed_under(title: str) -> str:
    """Titles that differ only in case or spacing are the same title."""
    return " ".join(title.casefold().split())


def confidential_entries(entries: Sequence[Entry]) -> set[int]:
    """The `seq` of each sheet that a public copy leaves out. A mark that was forgotten, and added by attaching the
    sheet again, covers the earlier ones too."""
    found, marked = set(), set()
    for entry in (each for each in reversed(entries) if each.type == ATTACHED):
        title = filed_under(entry.body["title"])
        if entry.body["confidential"] or title in marked:
            marked.add(title)
            found.add(entry.seq)
    return found


def withheld(entry: Entry) -> Entry:
    return replace(entry, body={**entry.body, "sheet": {}, "confidential": True})
