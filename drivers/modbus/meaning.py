"""What the number at a point means: its scale, its fault markers, and the status that goes with it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from drivers.errors import BadValue, Refused
from drivers.modbus.framing import ILLEGAL_ADDRESS
from drivers.modbus.registers import Point
from drivers.reading import Flag
from drivers.scaling import Scale, Transfer
from methods.units import Linear

NumberAt = Callable[[Point], float]  # raises Refused for a point that the device would not read

_NO_SUCH_POINT = (1, ILLEGAL_ADDRESS)


@dataclass(frozen=True)
class Encoding:
    """How raw numbers stand for a quantity."""

    line: Linear = field(default_factory=Linear)
    unit: str | None = None
    faults: Mapping[float, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Selector:
    """A setting in the device, such as an input's range, that decides the encoding."""

    point: Point
    encodings: Mapping[float, Encoding]

    def encoding(self, number_at: NumberAt) -> Encoding:
        code = number_at(self.point)
        if code not in self.encodings:
            raise BadValue(
                f"The range or unit code in {self.point.table} {self.point.register} is {code:.0f}, "
                "which the profile does not know. Change the device's setting, or add the code to a profile."
            )
        return self.encodings[code]


@dataclass(frozen=True)
class Condition:
    """A state of the device that flags a reading."""

    point: Point
    bit: int | None  # of the number at the point; None for all of it
    numbers: frozenset[float]
    when_among: bool  # whether `numbers` are the bad ones, or the only good ones
    flag: Flag
    says: str

    def holds(self, number: float) -> bool:
        if self.bit is not None:
            number = number // 2**self.bit % 2
        return (number in self.numbers) == self.when_among


@dataclass(frozen=True)
class Meaning:
    point: Point
    scale: Scale
    encoding: Encoding
    selector: Selector | None = None
    unit_text: tuple[Point, ...] = ()  # registers that spell out the unit
    conditions: tuple[Condition, ...] = ()

    @property
    def supporting_points(self) -> list[Point]:
        selecting = [self.selector.point] if self.selector else []
        return [*selecting, *self.unit_text, *(condition.point for condition in self.conditions)]

    def plain_transfer(self) -> Transfer | None:
        """All there is to it, if it needs no other point and has no fault numbers."""
        if self.supporting_points or self.encoding.faults:
            return None
        return self.scale.transfer(self.encoding.unit).after(self.encoding.line)

    def value(self, number_at: NumberAt) -> float:
        raw = number_at(self.point)
        selected = self.selector.encoding(number_at) if self.selector else Encoding()
        if fault := self.encoding.faults.get(raw) or selected.faults.get(raw):
            raise BadValue(fault)
        unit = self._spelled_unit(number_at) if self.unit_text else selected.unit or self.encoding.unit
        return self.scale.transfer(unit).after(self.encoding.line.then(selected.line))(raw)

    def _spelled_unit(self, number_at: NumberAt) -> str:
        text = b"".join(int(number_at(point)).to_bytes(2) for point in self.unit_text)
        return text.decode("latin-1").strip("\0 ") or "a blank unit"

    def states(self, number_at: NumberAt) -> Iterator[tuple[Flag, str]]:
        for condition in self.conditions:
            try:
                if condition.holds(number_at(condition.point)):
                    yield condition.flag, condition.says
            except Refused as refusal:
                # An older model lacks some status points. One that is busy or failing is another matter.
                if refusal.code not in _NO_SUCH_POINT:
                    yield Flag.FAULT, str(refusal)
