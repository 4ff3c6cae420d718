"""The format of a Modbus profile: a model's register map, as data."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from drivers.modbus.framing import TableName
from drivers.modbus.generic import Gap, MaxGap, MaxRegisters, Register
from drivers.modbus.registers import ByteOrder, NumberType
from drivers.settings import Byte, Unit
from methods.schema import Name, Number, Table, Text


def _number_in_key(key: object) -> object:
    """TOML keys are text, and manuals give codes in hex."""
    try:
        return float(int(key, 16) if key.lower().startswith("0x") else key) if isinstance(key, str) else key
    except ValueError:
        raise ValueError(f"{key!r} is not a number. Write it as 30 or 0x1E.") from None


Code = Annotated[float, BeforeValidator(_number_in_key)]
Step = Annotated[int, Field(strict=True, ge=0, le=1000)]
Bit = Annotated[int, Field(strict=True, ge=0, le=31)]


class Place(Table):
    table: TableName
    number: Register = Field(alias="register")
    type: NumberType = "uint16"
    step: Step = 0  # how far it moves for each further name of a reading


class Status(Place):
    """Flags a reading `when` the point holds one of some numbers, or `unless` it does."""

    bit: Bit | None = None
    bit_step: Bit = 0
    when: tuple[Number, ...] = ()
    unless: tuple[Number, ...] = ()
    flag: Literal["fault", "warm-up", "calibrating"] = "fault"
    says: Text

    @model_validator(mode="after")
    def _has_one_test(self) -> Self:
        if bool(self.when) == bool(self.unless):
            raise ValueError("give one of `when` and `unless`, such as when = [1].")
        return self


class Range(Table):
    """What one code of a setting means."""

    unit: Unit
    ends: tuple[Number, Number] | None = None  # what the raw numbers 0 and 65535 stand for
    faults: dict[Code, Text] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _ends_differ(self) -> Self:
        if self.ends and self.ends[0] == self.ends[1]:
            raise ValueError("the two `ends` are equal. Give the values at raw 0 and raw 65535.")
        return self


class UnitText(Place):
    registers: Annotated[int, Field(strict=True, ge=1, le=8)]


class Reading(Place):
    names: tuple[Name, ...] = ()  # for a row of like inputs; otherwise its key is its name
    type: NumberType = "float32"
    scale: Number = 1.0
    unit: Unit | None = None  # of the channel, unless the rack file says
    device_unit: Unit | None = None
    setting: Place | None = None  # holds a key of the profile's `codes`
    unit_text: UnitText | None = None
    faults: dict[Code, Text] = Field(default_factory=dict)
    status: tuple[Status, ...] = ()

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        if len(self.names) > 1 and not self.step:
            raise ValueError("`step` is missing. Add how many registers lie between one name and the next.")
        if self.scale == 0:
            raise ValueError("a `scale` of 0 would hide the reading. Leave it out for 1.")
        return self


class RelayBank(Table):
    first_coil: Register = 0
    count: Annotated[int, Field(strict=True, ge=1, le=256)]


class Profile(Table):
    description: Text = ""
    also: tuple[Name, ...] = ()  # other models with the same map
    address: Byte = 1
    order: ByteOrder = "ABCD"
    gap_s: Gap = 0.0
    max_registers: MaxRegisters = 125
    max_gap: MaxGap = 0
    reading: dict[Name, Reading] = Field(default_factory=dict)
    status: tuple[Status, ...] = ()  # for every reading
    codes: dict[Code, Range] = Field(default_factory=dict)
    relays: RelayBank | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.reading or self.relays):
            raise ValueError("a profile needs a [reading.NAME] or a [relays] table.")
        if not self.codes and any(reading.setting for reading in self.reading.values()):
            raise ValueError("a reading has a `setting`. Add [codes] to say what each of its numbers means.")
        return self

    def readings(self) -> Mapping[str, tuple[Reading, int]]:
        """Each name, with its reading and its place in that reading's row."""
        return {
            name: (reading, place)
            for key, reading in self.reading.items()
            for place, name in enumerate(reading.names or (key,))
        }
