"""Makes a model out of a Modbus profile, built in or the user's own."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from drivers.links.link import Link
from drivers.modbus.device import Coils, ModbusDevice, ModbusRelays
from drivers.modbus.framing import BIT_TABLES
from drivers.modbus.generic import ModbusSettings, order_for, require_in_table
from drivers.modbus.meaning import Condition, Encoding, Meaning, Selector
from drivers.modbus.profile import Place, Profile, Range, Reading, Status
from drivers.modbus.registers import Point
from drivers.reading import Flag
from drivers.scaling import Scaling, shorthand, usual_gas_unit
from drivers.settings import Model, choose
from methods.schema import InputError, Mistake, Name, parse
from methods.units import Linear

_FLAGS = {"fault": Flag.FAULT, "warm-up": Flag.WARM_UP, "calibrating": Flag.ANALYZER_CALIBRATING}
_PROFILE_DEFAULTS = ("address", "order", "gap_s", "max_registers", "max_gap")

Offset = Annotated[int, Field(strict=True, ge=-0xFFFF, le=0xFFFF)]


class ProfileChannel(Scaling):
    reading: Name | None = None
    input: Annotated[int, Field(strict=True, ge=0)] | None = None

    @model_validator(mode="after")
    def _names_one_source(self) -> Self:
        if (self.reading is None) == (self.input is None):
            raise ValueError("give one of `reading` and `input`.")
        return self


class ProfileSettings(ModbusSettings):
    register_offset: Offset = 0
    bit_offset: Offset | None = None  # for status bits and relays, where it is not `register_offset`
    channel: dict[Name, Annotated[ProfileChannel, BeforeValidator(shorthand)]] = Field(default_factory=dict)

    def offset(self, bits: bool) -> int:
        return self.bit_offset if bits and self.bit_offset is not None else self.register_offset


@cache
def built_in() -> dict[str, Model[Any]]:
    paths = files("drivers.modbus").joinpath("profiles").iterdir()
    return models_from({path.name.removesuffix(".toml"): tomllib.loads(path.read_text("utf-8")) for path in paths})


def models_from(profiles: Mapping[str, Mapping[str, Any]]) -> dict[str, Model[Any]]:
    models = {}
    for name, table in profiles.items():
        profile = parse(Profile, table, f"profile.{name}")
        model = Model(ProfileSettings, partial(_build, profile), profile.description, list(profile.readings()))
        models.update(dict.fromkeys((name, *profile.also), model))
    return models


def _build(profile: Profile, name: str, settings: ProfileSettings, link: Link) -> ModbusDevice:
    unset = (key for key in _PROFILE_DEFAULTS if key not in settings.model_fields_set)
    settings = settings.model_copy(update={key: getattr(profile, key) for key in unset})
    meanings = {key: _meaning(profile, settings, key, channel) for key, channel in settings.channel.items()}
    if profile.relays:
        first = profile.relays.first_coil + settings.offset(bits=True)
        for coil in first, first + profile.relays.count - 1:
            require_in_table(Point("coil", coil), "bit_offset")
        coils = Coils(first, profile.relays.count, read_together=True)
        return ModbusRelays(name, settings.model, settings.client(link), meanings, coils)
    if not meanings:
        raise InputError(Mistake("channel", f"this key is missing. Choose from: {', '.join(profile.readings())}."))
    return ModbusDevice(name, settings.model, settings.client(link), meanings)


def _meaning(profile: Profile, settings: ProfileSettings, key: str, channel: ProfileChannel) -> Meaning:
    at = f"channel.{key}"
    reading, place = choose(profile.readings(), channel.reading or str(channel.input), at)
    layout = _Layout(settings, place)
    sent_in = channel.device_unit or reading.device_unit
    if sent_in is None and not (reading.setting or reading.unit_text):
        cure = f'{{ reading = "{channel.reading or channel.input}", device_unit = "ppm" }}'
        detail = f"the device does not say its unit. Add the one on its display, as in {cure}."
        raise InputError(Mistake(f"{at}.device_unit", detail))
    usual = reading.unit or sent_in or (usual_gas_unit(key) if reading.unit_text else None)
    may_send = [code.unit for code in profile.codes.values()] if reading.setting else []
    point = layout.point(reading)
    return Meaning(
        point,
        channel.settled(usual, sent_in, at, may_send),
        Encoding(Linear(reading.scale), sent_in, _faults(reading, point)),
        _selector(layout.point(reading.setting), profile.codes, point) if reading.setting else None,
        layout.unit_text(reading),
        tuple(map(layout.condition, (*profile.status, *reading.status))),
    )


def _faults(source: Reading | Range, point: Point) -> dict[float, str]:
    return {point.as_decoded(raw): says for raw, says in source.faults.items()}


def _selector(setting: Point, codes: Mapping[float, Range], point: Point) -> Selector:
    def encoding(meaning: Range) -> Encoding:
        line = Linear.between((0, 0xFFFF), meaning.ends) if meaning.ends else Linear()
        return Encoding(line, meaning.unit, _faults(meaning, point))

    return Selector(setting, {setting.as_decoded(code): encoding(meaning) for code, meaning in codes.items()})


@dataclass(frozen=True)
class _Layout:
    """Where a profile's places fall for one device, and for the `place`th name of a reading."""

    settings: ProfileSettings
    place: int

    def point(self, where: Place) -> Point:
        register = where.number + self.place * where.step + self.settings.offset(where.table in BIT_TABLES)
        point = Point(where.table, register, where.type, order_for(where.type, self.settings.order))
        require_in_table(point, "register_offset")
        return point

    def unit_text(self, reading: Reading) -> tuple[Point, ...]:
        if not reading.unit_text:
            return ()
        first = self.point(reading.unit_text)
        return tuple(Point(first.table, first.register + each) for each in range(reading.unit_text.registers))

    def condition(self, status: Status) -> Condition:
        point = self.point(status)
        bit = None if status.bit is None else status.bit + self.place * status.bit_step
        numbers = frozenset(map(point.as_decoded, status.when or status.unless))
        return Condition(point, bit, numbers, bool(status.when), _FLAGS[status.flag], status.says)
