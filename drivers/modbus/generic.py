"""The model `modbus`: any device, with its registers listed in the rack file."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from drivers.links.bus import Station
from drivers.links.link import Link
from drivers.modbus.client import Client
from drivers.modbus.device import Coils, ModbusRelays
from drivers.modbus.framing import BIT_TABLES, REQUESTS, Framing, TableName, rtu_gap_s
from drivers.modbus.meaning import Encoding, Meaning
from drivers.modbus.registers import ByteOrder, NumberType, Point
from drivers.scaling import RawScaling
from drivers.settings import Byte, DeviceSettings, Model, Timeout
from methods.schema import InputError, Mistake, Name

Register = Annotated[int, Field(strict=True, ge=0, le=0xFFFF)]
MaxRegisters = Annotated[int, Field(strict=True, ge=1, le=125)]
MaxGap = Annotated[int, Field(strict=True, ge=0, le=125)]
Gap = Annotated[float, Field(strict=True, ge=0, le=5)]


class ModbusSettings(DeviceSettings):
    address: Byte = 1
    framing: Framing | None = None
    order: ByteOrder = "ABCD"
    timeout_s: Timeout = 0.5
    gap_s: Gap = 0.0
    max_registers: MaxRegisters = 125
    max_gap: MaxGap = 0  # an unlisted register may be refused, or act when it is read

    def client(self, link: Link) -> Client:
        framing = self.framing or ("rtu" if link.is_serial else "tcp")
        if framing == "tcp" and link.is_serial:
            raise InputError(Mistake("framing", 'a serial port cannot carry "tcp". Choose "rtu" or "ascii".'))
        if framing != "tcp" and self.address == 0:
            raise InputError(Mistake("address", "0 is the broadcast address. Give the device's own, from 1."))
        gap_s = max(self.gap_s, rtu_gap_s(link.character_s) if framing == "rtu" else 0.0)
        station = Station(link, ("modbus", self.address), self.timeout_s, gap_s)
        return Client(station, REQUESTS[framing], self.address, self.max_registers, self.max_gap)


class RegisterChannel(RawScaling):
    table: TableName
    # pydantic would take a field named `register` for the method that every abstract class has.
    number: Register = Field(alias="register")
    type: NumberType | None = None
    order: ByteOrder | None = None

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        if self.table in BIT_TABLES and (self.type or self.order):
            raise ValueError(f"a {self.table} is one bit. Leave out `type` and `order`.")
        if self.table not in BIT_TABLES and self.type is None:
            raise ValueError('`type` is missing. Add it, such as "float32", "int16" or "uint16".')
        return self

    def meaning(self, device_order: ByteOrder, at: str) -> Meaning:
        kind = self.type or "uint16"
        point = Point(self.table, self.number, kind, self.order or order_for(kind, device_order))
        require_in_table(point, f"{at}.register")
        faults = {point.as_decoded(raw): says for raw, says in self.fault_messages().items()}
        return Meaning(point, self.settled("", None, at), Encoding(self.line, None, faults))


def order_for(kind: NumberType, device_order: ByteOrder) -> ByteOrder:
    """A device's order is that of its long numbers. A single register is big-endian by the specification."""
    return "ABCD" if kind.endswith("16") else device_order


def require_in_table(point: Point, at: str) -> None:
    if point.register < 0 or point.end > 0x10000:
        raise InputError(Mistake(at, f"a {point.type} at {point.register} lies outside registers 0 to 65535."))


class GenericSettings(ModbusSettings):
    channel: dict[Name, RegisterChannel] = Field(default_factory=dict)
    first_coil: Register = 0


def _build(name: str, settings: GenericSettings, link: Link) -> ModbusRelays:
    meanings = {key: each.meaning(settings.order, f"channel.{key}") for key, each in settings.channel.items()}
    coils = Coils(settings.first_coil, 0x10000 - settings.first_coil)
    return ModbusRelays(name, settings.model, settings.client(link), meanings, coils)


MODELS = {"modbus": Model(GenericSettings, _build, "Any Modbus device, with its registers in the rack file")}
