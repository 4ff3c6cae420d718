"""A meter box in the rack file: roles, each bound to any channel of any device. A role left out is typed."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import BeforeValidator

from methods.schema import Mistake, Name, Positive, Table, suggest
from methods.train.wiring import ROLES, VOLUME, Tap, Wiring
from methods.units import Linear, UnitError, conversion


class VolumeChannel(Table):
    channel: Name
    # For a pulse counter whose channel is in counts.
    ft3_per_count: Positive | None = None
    # The reading, in the channel's own unit, at which it starts again from zero.
    rollover: Positive | None = None


def _shorthand(given: object) -> object:
    return {"channel": given} if isinstance(given, str) else given


class MeterBox(Table):
    volume: Annotated[VolumeChannel, BeforeValidator(_shorthand)] | None = None
    dp: Name | None = None
    dh: Name | None = None
    vacuum: Name | None = None
    stack: Name | None = None
    probe: Name | None = None
    filter: Name | None = None
    impinger_exit: Name | None = None
    meter_in: Name | None = None
    meter_out: Name | None = None
    # A second sensor in the stack, or the plant's own.
    reference_stack: Name | None = None

    def mistakes(self, units: Mapping[str, str]) -> Iterator[Mistake]:
        """`units` has the unit of each of the rack's channels."""
        for key, channel in self._channels().items():
            role = ROLES[key]
            if channel not in units:
                yield Mistake(role.name, f"there is no channel {channel!r}. {suggest(channel, units)}")
                continue
            try:
                self._line(key, units[channel])
            except UnitError:
                cause = (
                    f"channel {channel} is in {units[channel] or 'no unit'}, which cannot be converted to {role.unit}."
                )
                counts = ", or give `ft3_per_count` here" if key == VOLUME else ""
                yield Mistake(role.name, f"{cause} Give the channel its `unit`{counts}.")

    def wiring(self, units: Mapping[str, str]) -> Wiring:
        taps = {}
        for key, channel in self._channels().items():
            line = self._line(key, units[channel])
            taps[key] = Tap(channel=channel, scale=line.scale, offset=line.offset)
        rollover = self.volume.rollover if self.volume else None
        return Wiring(taps=taps, rollover_ft3=rollover and rollover * taps[VOLUME].scale)

    def _channels(self) -> dict[str, str]:
        named = {key: getattr(self, role.name) for key, role in ROLES.items()}
        named[VOLUME] = self.volume and self.volume.channel
        return {key: channel for key, channel in named.items() if channel}

    def _line(self, key: str, unit: str) -> Linear:
        if key == VOLUME and self.volume and self.volume.ft3_per_count:
            return Linear(self.volume.ft3_per_count)
        return conversion(unit, ROLES[key].unit)
