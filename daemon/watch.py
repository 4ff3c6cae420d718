"""Looks once a second for the conditions that raise an alarm."""

import shutil
from collections.abc import Iterator
from math import inf

import numpy as np

from calibration.guidance.omens import omens
from daemon.alarms import Alarms, Conditions
from daemon.gas.bench import Bench
from daemon.rack import Band, Rack
from daemon.record.entries import NOT_STACK, Frame, Layout, usable
from daemon.record.recorder import Recorder
from drivers.reading import Flag

DISK_INTERVAL_S = 10
_KINDS = ("device-lost", "frozen", "line-cold", "limit", "over-span", "disk-low", "diluent", "permit")

Condition = tuple[str, str]


class Watch:
    def __init__(self, rack: Rack, layout: Layout, bench: Bench, recorder: Recorder, alarms: Alarms) -> None:
        self._rack, self._layout, self._bench, self._recorder, self._alarms = rack, layout, bench, recorder, alarms
        self._settings = rack.settings.alarms
        self._column = {channel.name: column for column, channel in enumerate(layout.channels)}
        self._conditions = Conditions(alarms, lambda key: key.partition(":")[0] in _KINDS)
        self._unchanged: dict[str, tuple[float, float]] = {}
        self._disk_low: list[Condition] = []
        self._disk_checked = -inf

    async def look(self) -> None:
        frame, now = self._bench.newest_frame, self._bench.now
        if frame is None:
            return
        found = dict([*self._devices(frame), *self._bands(frame), *self._analyzers(frame), *self._disk(now)])
        self._conditions.see(found, now)
        failure = self._recorder.failure
        self._alarms.set("disk", failure and f"The record cannot be written: {failure}. Readings are held in memory.")

    def _devices(self, frame: Frame) -> Iterator[Condition]:
        silent = (frame.flags & Flag.NO_REPLY.value).astype(bool)
        for device in self._rack.devices if silent.any() else ():
            if device.channels and all(silent[self._column[channel.name]] for channel in device.channels):
                yield f"device-lost:{device.name}", f"Device {device.name} is lost. {device.health.last_error or ''}"

    def _bands(self, frame: Frame) -> Iterator[Condition]:
        for name, band in self._settings.limit.items():
            column = self._column[name]
            if not frame.flags[column] & NOT_STACK and (outside := self._outside(name, frame.values[column], band)):
                yield f"limit:{name}", f"{name} is {outside}."
        if (line := self._settings.heated_line) and self._bench.test:
            value = float(usable(frame.values, frame.flags)[self._column[line.channel]])
            if np.isnan(value):
                yield "line-cold", f"The heated line's temperature is unknown: {line.channel} has no reading."
            elif outside := self._outside(line.channel, value, Band(low=line.low)):
                yield "line-cold", f"The heated line is {outside}. Water in it takes up NO2 and SO2."

    def _outside(self, name: str, value: float, band: Band) -> str | None:
        unit = self._layout.channels[self._column[name]].unit
        if band.low is not None and value < band.low:
            return f"at {value:.4g} {unit}, below {band.low:g}"
        if band.high is not None and value > band.high:
            return f"at {value:.4g} {unit}, above {band.high:g}"
        return None

    def _analyzers(self, frame: Frame) -> Iterator[Condition]:
        if (test := self._bench.test) is None:
            self._unchanged.clear()
            return
        plan, minutes, stack = test.judge.plan, self._settings.frozen_minutes, {}
        for name in plan.analyte:
            column = self._column.get(plan.channel(name))
            if column is None or frame.flags[column] & NOT_STACK:
                self._unchanged.pop(name, None)
                continue
            stack[name] = value = float(frame.values[column]) * plan.analyte[name].scale
            if name not in self._unchanged or self._unchanged[name][0] != value:
                self._unchanged[name] = value, frame.time
            if frame.time - self._unchanged[name][1] >= minutes * 60:
                yield f"frozen:{name}", f"{name} has read exactly {value:.6g} for {minutes:g} minutes. Is it in hold?"
            if frame.flags[column] & Flag.OVER_SPAN.value:
                yield f"over-span:{name}", f"{name} is above its span of {plan.span(name):g}."
        yield from omens(test.judge, stack)

    def _disk(self, now: float) -> list[Condition]:
        if now - self._disk_checked >= DISK_INTERVAL_S:
            self._disk_checked = now
            try:
                free_mb = shutil.disk_usage(self._rack.data).free / 1e6
            except OSError:
                free_mb = 0
            low = free_mb < self._settings.least_disk_mb
            self._disk_low = [("disk-low", f"Only {free_mb:.0f} MB are free on the record's disk.")] if low else []
        return self._disk_low
