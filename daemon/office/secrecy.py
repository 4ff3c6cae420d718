"""What may not leave the trailer."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from daemon.rack import Rack
from daemon.record.entries import Entry
from daemon.train.desk import ALARM as TRAIN_ALARM

WITHHELD_ALARM = "An alarm on a confidential channel."


class Secrecy:
    """A plan's list holds from the test before it to the test after, so as to cover setting up and packing."""

    def __init__(self, rack: Rack) -> None:
        self._rack = rack
        self._always = rack.settings.mqtt.withhold if rack.settings.mqtt else []
        self._marked: dict[int | None, list[str]] = {}
        self._live: list[tuple[float, list[str]]] = []

    def learn(self, opening: Entry) -> None:
        self._marked[opening.test] = marked = opening.body["plan"].get("confidential", [])
        if opening.body["source"] != "imported":
            self._live.append((opening.time, marked))

    def withheld(self, names: Collection[str], time: float, test: int | None = None) -> set[str]:
        """Those of `names` that are confidential in the minute from `time`. A misspelt one counts too."""
        first = max(bisect_left(self._live, time, key=lambda each: each[0]) - 1, 0)
        last = bisect_right(self._live, time + 60, key=lambda each: each[0])
        around = (name for _, marked in self._live[first : last + 1] for name in marked)
        asked = {name.casefold() for name in (*self._always, *self._marked.get(test, ()), *around)}
        known = {name.casefold() for name in (*names, *self._rack.units)} if asked else set()
        asked |= {near for name in asked - known for near in get_close_matches(name, known, cutoff=0.8)}
        return {name for name in names if name.casefold() in asked}

    def alarm_text(self, key: str, text: str, time: float) -> str:
        return WITHHELD_ALARM if self.withheld([*self._channels_quoted(key)], time) else text

    def _channels_quoted(self, key: str) -> Iterable[str]:
        """Those whose readings an alarm's text may hold."""
        rack, (kind, _, subject) = self._rack, key.partition(":")
        if kind == "line-cold":
            line = rack.settings.alarms.heated_line
            return [line.channel] if line else rack.units
        if kind == "device-lost":
            return (each.name for device in rack.devices if device.name == subject for each in device.channels)
        if kind.startswith(TRAIN_ALARM):
            return (tap.channel for box in rack.settings.meter_box for tap in rack.wiring(box).taps.values())
        return [subject]
