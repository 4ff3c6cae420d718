"""Alarms. Each stays listed until its cause has gone and someone has acknowledged it."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from daemon.clock import stamp
from daemon.record.entries import DAEMON, Entry
from daemon.record.recorder import Recorder

log = logging.getLogger(__name__)

ENTRY_TYPES = ("alarm", "alarm_cleared", "alarm_acknowledged")
# A condition has to last this long to raise its alarm, and be gone this long to clear it.
PERSISTENCE_S = 5


@dataclass
class Alarm:
    id: int
    # What it is about, as `kind` or `kind:subject`. Only one alarm of a key is active at a time.
    key: str
    text: str
    time: float
    active: bool
    acknowledged_by: str | None = None

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"time": stamp(self.time)}


class Alarms:
    def __init__(self, recorder: Recorder, history: Iterable[Entry], test_id: Callable[[], int | None]) -> None:
        self._recorder = recorder
        self._test_id = test_id
        self._last_id = 0
        self._active: dict[str, Alarm] = {}
        self.listed: dict[int, Alarm] = {}
        for entry in history:
            self._apply(entry)

    @property
    def active_keys(self) -> set[str]:
        return set(self._active)

    def announce(self, key: str, text: str) -> None:
        """Of something that has happened, and so never clears."""
        self._raise(key, text, active=False)

    def set(self, key: str, text: str | None) -> None:
        """Of a condition, which holds for as long as `text` is given."""
        if text and key not in self._active:
            self._raise(key, text, active=True)
        elif not text and key in self._active:
            self._record("alarm_cleared", {"id": self._active[key].id})

    def acknowledge(self, alarm_id: int, by: str) -> None:
        alarm = self.listed.get(alarm_id)
        if alarm and not alarm.acknowledged_by:
            self._record("alarm_acknowledged", {"id": alarm_id}, by)

    def _raise(self, key: str, text: str, *, active: bool) -> None:
        log.warning("alarm: %s", text)
        self._record("alarm", {"id": self._last_id + 1, "key": key, "text": text, "active": active})

    def _record(self, kind: str, body: dict[str, Any], by: str = DAEMON) -> None:
        self._apply(self._recorder.add_event(kind, body, test=self._test_id(), by=by))

    def _apply(self, entry: Entry) -> None:
        if entry.type == "alarm":
            alarm = Alarm(time=entry.time, **entry.body)
            self._last_id = alarm.id
            # A condition that comes and goes is listed once. The record keeps each time.
            self.listed = {id: each for id, each in self.listed.items() if each.key != alarm.key or each.active}
            self.listed[alarm.id] = alarm
            if alarm.active:
                self._active[alarm.key] = alarm
            return
        alarm = self.listed[entry.body["id"]]
        if entry.type == "alarm_cleared":
            alarm.active = False
            del self._active[alarm.key]
        else:
            alarm.acknowledged_by = entry.by
        if alarm.acknowledged_by and not alarm.active:
            del self.listed[alarm.id]


class Conditions:
    """Raises an alarm for each condition that lasts, and clears it once that has stayed away."""

    def __init__(self, alarms: Alarms, is_ours: Callable[[str], bool]) -> None:
        """`is_ours` tells by their keys the alarms that this may clear, those from before a restart included."""
        self._alarms, self._is_ours = alarms, is_ours
        self._first_seen: dict[str, float] = {}
        self._last_seen: dict[str, float] = {}

    def see(self, found: Mapping[str, str], now: float) -> None:
        """Takes the text of each condition that holds now, by its key."""
        self._first_seen = {key: self._first_seen.get(key, now) for key in found}
        for key, text in found.items():
            self._last_seen[key] = now
            if now - self._first_seen[key] >= PERSISTENCE_S:
                self._alarms.set(key, text)
        for key in self._alarms.active_keys - found.keys():
            if self._is_ours(key) and now - self._last_seen.setdefault(key, now) >= PERSISTENCE_S:
                self._alarms.set(key, None)
