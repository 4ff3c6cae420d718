"""Commissioning: read everything once, and say what to check about whatever fails."""

import asyncio
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from serial.tools.list_ports import comports

from drivers.device import Device, Relays
from drivers.errors import DeviceError
from drivers.modbus.device import ModbusDevice
from drivers.reading import Channel, Flag


@dataclass(frozen=True)
class ChannelReport:
    channel: Channel
    value: float  # NaN if there is none; a flagged reading may still have a number
    flags: Flag
    advice: str | None
    byte_orders: dict[str, float | None]  # for a Modbus float: its registers read each way, unscaled


@dataclass(frozen=True)
class DeviceReport:
    name: str
    model: str
    link: str
    error: str | None  # the only word on a relay board, which has no channels
    channels: tuple[ChannelReport, ...]
    relays_on: list[int] | None  # None unless they were asked for and read

    @property
    def ok(self) -> bool:
        return not self.error and not any(channel.flags for channel in self.channels)


async def probe(devices: Sequence[Device], relays: Mapping[str, Collection[int]]) -> list[DeviceReport]:
    """Reads each device and the `relays` listed under its name, then closes the links. It switches nothing."""
    try:
        return list(await asyncio.gather(*(_probe(device, relays.get(device.name, ())) for device in devices)))
    finally:
        for link in {device.link for device in devices}:
            await link.close()


async def _probe(device: Device, relays: Collection[int]) -> DeviceReport:
    for _ in range(2):  # a stream is joined in mid-line, and a serial line may hold stray bytes at first
        errors = device.health.errors
        readings = await device.read()
        if not (failed := device.health.errors > errors):
            break
    floats: dict[str, dict[str, float]] = {}
    if isinstance(device, ModbusDevice) and not (readings.flags & Flag.NO_REPLY).any():
        with suppress(DeviceError):
            floats = await device.floats_in_every_order()
    channels = tuple(
        ChannelReport(
            channel,
            value,
            Flag(flags),
            device.problems.get(channel.name),
            {order: _finite(number) for order, number in floats.get(channel.name, {}).items()},
        )
        for channel, value, flags in zip(
            device.channels, readings.values.tolist(), readings.flags.tolist(), strict=True
        )
    )
    error = device.health.last_error if failed else None
    relays_on = None
    if relays and isinstance(device, Relays):
        try:
            relays_on = sorted(await device.read_relays(relays))
        except DeviceError as fault:
            error = str(fault)
    return DeviceReport(device.name, device.model, device.link.name, error, channels, relays_on)


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


@dataclass(frozen=True)
class SerialPort:
    path: str  # for the rack file: the most stable name that it has
    device: str  # what the kernel calls it today
    description: str


def serial_ports(aliases: Path = Path("/dev/serial")) -> list[SerialPort]:
    """`by-id` follows an adapter to any socket. One with no serial number is known only by its socket."""
    described = {port.device: port for port in comports()}
    by_id, by_path = (_names((aliases / folder).glob("*")) for folder in ("by-id", "by-path"))
    ports = []
    for device in sorted({*described, *by_id, *by_path}):
        port = described.get(device)
        first, second = (by_path, by_id) if port and not port.serial_number else (by_id, by_path)
        path = first.get(device) or second.get(device) or device
        ports.append(SerialPort(path, device, port.description if port else ""))
    return ports


def _names(aliases: Iterable[Path]) -> dict[str, str]:
    return {str(alias.resolve()): str(alias) for alias in sorted(aliases)}
