"""ADAM-4017 and 4018 analog and thermocouple inputs, over DCON."""

import re
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

from pydantic import Field

from drivers.device import Device, Poll
from drivers.errors import BadValue, NoReply
from drivers.links.link import Link
from drivers.protocols.dcon import CONFIGURATION, HEX, NAME, DconSettings, Module
from drivers.protocols.status import StatusQuery
from drivers.reading import Channel, Flag
from drivers.scaling import Scale, Scaling
from drivers.settings import Model
from methods.schema import InputError, Mistake, Name

_NO_READING = "The module has no reading for this input. Check for an open thermocouple."
# Each of these would pass for a number, and they differ in width from a real field.
_MARKERS = {
    "+9999.9": _NO_READING,
    "-9999.9": _NO_READING,
    "+888888": _NO_READING,
    "+9999": "The input is over range. Check for an open thermocouple, and the input's type.",
    "-0000": "The input is under range. Check the thermocouple's polarity, and the input's type.",
    " " * 7: "This input is switched off in the module. Enable it.",
}
_NUMBER = r"[+-](?:\d\.\d{4}|\d\d\.\d{3}|\d{3}\.\d\d|\d{4}\.\d)"
_FIELD = "|".join([_NUMBER, *map(re.escape, _MARKERS)])

_UNIT_OF_RANGE = {
    **dict.fromkeys((0x00, 0x0B, 0x0C, 0x4C), "mV"),
    **dict.fromkeys((0x05, 0x08, 0x09, 0x0A, 0x4A), "V"),
    **dict.fromkeys((0x07, 0x0D, 0x4D), "mA"),
    **dict.fromkeys(range(0x0E, 0x15), "degC"),
}
_DATA_FORMAT = 0b11  # bits of the format byte; 0 is engineering units


class Input(Scaling):
    input: Annotated[int, Field(strict=True, ge=0, le=15)]


class Settings(DconSettings):
    inputs: Annotated[int, Field(strict=True, ge=1, le=16)] = 8  # how many the module has
    channel: dict[Name, Input] = Field(min_length=1)


@dataclass
class _Setup:
    """How the module is set, which its readings do not say."""

    ranges: dict[int, int] = field(default_factory=dict)  # by input; empty if the module would not tell
    burn_out: StatusQuery[int] | None = None


class AnalogInputs(Device):
    def __init__(self, usual_unit: str | None, name: str, settings: Settings, link: Link) -> None:
        self._inputs: list[tuple[int, Scale]] = []
        for key, channel in settings.channel.items():
            if channel.input >= settings.inputs:
                detail = f"the module's inputs are 0 to {settings.inputs - 1}. If it has more, set `inputs`."
                raise InputError(Mistake(f"channel.{key}.input", detail))
            scale = channel.settled(usual_unit, None, f"channel.{key}", _UNIT_OF_RANGE.values())
            self._inputs.append((channel.input, scale))
        units = (scale.unit for _, scale in self._inputs)
        super().__init__(name, settings.model, link, map(Channel, settings.channel, units))
        self._module, self._usual_unit = Module(link, settings), usual_unit
        self._setup: _Setup | None = None
        used = {number for number, _ in self._inputs}
        self._fetched = list(used) if len(used) == 1 else list(range(settings.inputs))
        command = f"#AA{self._fetched[0]:X}" if len(used) == 1 else "#AA"
        self._read = self._module.query(command, ">" + f"({_FIELD})" * len(self._fetched), re.Match.groups)

    async def _poll(self, poll: Poll) -> None:
        try:
            fields = dict(zip(self._fetched, await self._module.station.ask(self._read), strict=True))
            setup = self._setup = self._setup or await self._read_setup()
            burnt_out = setup.burn_out and await setup.burn_out.ask()
        except NoReply:
            self._setup = None  # it may come back reconfigured, or be another module
            raise
        for index, (number, scale) in enumerate(self._inputs):
            try:
                if marker := _MARKERS.get(fields[number]):
                    raise BadValue(marker)
                poll.values[index] = scale.value(float(fields[number]), self._unit(setup.ranges.get(number), scale))
            except BadValue as error:
                poll.reject(index, error)
            if burnt_out and burnt_out >> number & 1:
                poll.flag(index, Flag.FAULT, "The module reports this input as open or out of range. Check its wiring.")

    def _unit(self, code: int | None, scale: Scale) -> str:
        unit = (scale.device_unit or self._usual_unit) if code is None else _UNIT_OF_RANGE.get(code, scale.device_unit)
        if unit is None:
            raise BadValue("The unit of this input's range is not known. Give it as `device_unit`.")
        return unit

    async def _read_setup(self) -> _Setup:
        module, station = self._module, self._module.station
        configuration = await StatusQuery(station, module.query(*CONFIGURATION, re.Match.groupdict)).ask()
        if configuration is None:
            return _Setup()
        if int(configuration["format"], 16) & _DATA_FORMAT:
            # Per cent of full scale looks just like a temperature.
            raise BadValue("The module does not send engineering units. Change its data format.")
        setup = _Setup({number: int(configuration["range"], 16) for number, _ in self._inputs})
        name = await StatusQuery(station, module.query(*NAME, lambda reply: reply[1])).ask()
        if name not in ("4017", "4018"):  # later modules have a range for each input
            queries = {n: module.query(f"$AA8C{n:X}", f"!AAC{n:X}R({HEX}{{2}})", _hexadecimal) for n in setup.ranges}
            # Once it has told one range, it must tell them all: another input's would turn mV into V.
            if await StatusQuery(station, queries[min(queries)]).ask() is not None:
                setup.ranges = {number: await station.ask(query) for number, query in queries.items()}
        if name in ("4018P", "4018+"):
            setup.burn_out = StatusQuery(station, module.query("$AAB", f"!AA({HEX}{{2}})", _hexadecimal))
        return setup


def _hexadecimal(reply: re.Match[str]) -> int:
    return int(reply[1], 16)


MODELS = {
    "adam-4017": Model(Settings, partial(AnalogInputs, None), "Advantech ADAM-4017 analog inputs, in ASCII"),
    "adam-4018": Model(Settings, partial(AnalogInputs, "degC"), "Advantech ADAM-4018 thermocouple inputs, in ASCII"),
}
