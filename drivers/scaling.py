"""From the number that a device sends to the value of a channel: units, and analog signals."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from drivers.errors import BadValue
from drivers.settings import Unit
from methods.schema import InputError, Mistake, Name, Number, Table, suggest
from methods.units import Linear, UnitError, alike, conversion

_SIGNAL = re.compile(r"([-+]?\d+(?:\.\d+)?) ?(?:-|to) ?\+?(\d+(?:\.\d+)?) ?(mA|mV|V)")

# NAMUR NE 43: a 4-20 mA loop has failed at or below 3.6 mA and at or above 21 mA. As parts of the span:
_LOOP_BROKEN = 0.4 / 16
_OFF_SCALE = 1 / 16


@dataclass(frozen=True)
class Transfer:
    """A device's numbers are measurements only strictly between `low` and `high`."""

    line: Linear
    low: float = -math.inf
    high: float = math.inf
    signal: str = ""

    def __call__(self, number: float) -> float:
        if not math.isfinite(number):
            raise BadValue(f"The device sent {number}, not a number. Check its sensor.")
        if not self.low < number < self.high:
            raise BadValue(
                f"The signal is outside {self.signal}. "
                "Check the loop for a break, and the transmitter's power and range."
            )
        return self.line(number)

    def after(self, first: Linear) -> "Transfer":
        """The same, for numbers that go through `first` before."""
        low, high = sorted(map(first.inverse(), (self.low, self.high)))
        return Transfer(first.then(self.line), low, high, self.signal)


class Scaling(Table):
    """The keys of a channel that say what its numbers mean."""

    unit: Unit | None = None
    device_unit: Unit | None = None  # for a device that does not name its own
    signal: str | None = None  # "4-20 mA"
    range: tuple[Number, Number] | None = None  # what the two ends of the signal stand for

    @model_validator(mode="after")
    def _signal_has_range(self) -> Self:
        if (self.signal is None) != (self.range is None):
            raise ValueError('`signal` and `range` go together, as in signal = "4-20 mA", range = [0, 100].')
        if self.signal is not None and self.range is not None:
            _ends(self.signal)
            if self.range[0] == self.range[1]:
                raise ValueError("the two ends of `range` are equal. Give the values at each end of the signal.")
            if self.unit is None:
                raise ValueError("`unit` is missing. Add the unit of `range`.")
        return self

    def settled(self, usual_unit: str | None, sent_in: str | None, at: str, may_send: Iterable[str] = ()) -> "Scale":
        """Fills in the model's unit, and checks it against the one that the device is known to send.

        Where that depends on how the device is set, `may_send` has all that it could be.
        """
        unit = usual_unit if self.unit is None else self.unit
        if unit is None:
            raise InputError(Mistake(f"{at}.unit", "this key is missing. Add it."))
        scale = Scale(unit, self.device_unit, self.signal, self.range)
        if source := sent_in or self.device_unit:
            try:
                scale.transfer(source)
            except BadValue as error:
                cure = str(error) if self.signal else f"{source} cannot be converted to {unit!r}."
                raise InputError(Mistake(f"{at}.unit", f"{cure} {suggest(unit, alike(source))}")) from None
        elif not self.signal:
            reachable = dict.fromkeys(each for source in may_send for each in alike(source))
            if reachable and unit not in reachable:
                cure = f"{suggest(unit, reachable)} For a transmitter, add its `signal` and `range`."
                raise InputError(Mistake(f"{at}.unit", f"this model does not read in {unit!r}. {cure}"))
        return scale


class RawScaling(Scaling):
    """For a device that we know nothing about, so that the rack file must explain its raw numbers too."""

    scale: Number = 1.0
    offset: Number = 0.0
    faults: tuple[Number, ...] = ()  # raw numbers that are markers, not measurements

    @model_validator(mode="after")
    def _scale_keeps_reading(self) -> Self:
        if self.scale == 0:
            raise ValueError("a `scale` of 0 would hide the reading. Leave it out for 1.")
        return self

    @property
    def line(self) -> Linear:
        return Linear(self.scale, self.offset)

    def fault_messages(self) -> dict[float, str]:
        return {raw: f"The device sent {raw:g}, which `faults` lists. Check its sensor." for raw in self.faults}


class _NamedChannel(Scaling):
    reading: Name


def shorthand(given: object) -> object:
    """Lets `channel.NOx = "nox"` stand for `channel.NOx = { reading = "nox" }`."""
    return {"reading": given} if isinstance(given, str) else given


NamedChannel = Annotated[_NamedChannel, BeforeValidator(shorthand)]


def usual_gas_unit(channel: str) -> str:
    """For a transducer that could measure any gas. Readings are converted, so a poor guess is still right."""
    return "ppm" if re.match(r"(?i)(CO|NO[X2]?|SO2|N2O|CH4|THC)(?![a-z0-9])", channel) else "%"


@dataclass(frozen=True)
class Scale:
    unit: str
    device_unit: str | None = None
    signal: str | None = None
    range: tuple[float, float] | None = None

    def transfer(self, sent_in: str | None = None) -> Transfer:
        """For numbers sent in this unit. With none named, they are taken to need no conversion."""
        return _transfer(self, sent_in or self.device_unit)

    def value(self, number: float, sent_in: str | None = None) -> float:
        return self.transfer(sent_in)(number)


@lru_cache(maxsize=1024)
def _transfer(scale: Scale, sent_in: str | None) -> Transfer:
    transfer, unit = Transfer(Linear()), scale.unit
    if scale.signal and scale.range:
        low, high, unit = _ends(scale.signal)
        span = high - low
        floor = low - span * (_LOOP_BROKEN if low > 0 else _OFF_SCALE)
        transfer = Transfer(Linear.between((low, high), scale.range), floor, high + span * _OFF_SCALE, scale.signal)
    try:
        return transfer.after(conversion(sent_in or unit, unit))
    except UnitError:
        raise BadValue(
            f"The device reads in {sent_in}, which cannot be converted to {unit}. "
            "Check its unit or input range, and the channel's `unit` and `signal`."
        ) from None


def _ends(signal: str) -> tuple[float, float, str]:
    match = _SIGNAL.fullmatch(signal)
    if not match or float(match[1]) >= float(match[2]):
        raise ValueError(f'{signal!r:.40} is not a signal. Write it as "4-20 mA", "0-10 V" or "0-100 mV".')
    return float(match[1]), float(match[2]), match[3]
