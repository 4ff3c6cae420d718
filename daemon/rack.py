"""The rack file: the hardware, which seldom changes."""

from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from calibration.alternatives.interference import InterferenceCheck
from daemon.files import read_toml, read_toml_folder
from daemon.office.settings import Mqtt
from daemon.train.meter_box import MeterBox
from drivers.catalog import build_devices
from drivers.device import Device, Relays
from drivers.reading import Channel
from methods.schema import InputError, Mistake, Name, NonNegative, Number, Positive, Table, parse, suggest
from methods.train.wiring import Wiring

Valve = Annotated[int, Field(ge=0, le=255, strict=True)]


class Tls(Table):
    certificate: str
    key: str


class Server(Table):
    listen: str = "127.0.0.1:8470"
    data: str = "data"
    profiles: str | None = None
    # Marks everything recorded, and every page made from it.
    simulated: bool = False
    # Names by which tablets may reach it, beside its addresses and the PC's own name.
    hosts: list[str] = []
    tls: Tls | None = None

    @field_validator("listen")
    @classmethod
    def _host_and_port(cls, listen: str) -> str:
        try:
            parts = urlsplit(f"//{listen}")
            if parts.hostname and parts.port is not None and parts.netloc == listen:
                return listen
        except ValueError:
            pass
        raise ValueError(f"{listen!r} is not an address and a port. Write it like '127.0.0.1:8470'.")

    @field_validator("data")
    @classmethod
    def _names_a_folder(cls, data: str) -> str:
        if not data or "\0" in data:
            raise ValueError("this names no folder. Write it like 'data', which is beside the rack file.")
        return data

    @property
    def host(self) -> str:
        return urlsplit(f"//{self.listen}").hostname or ""

    @property
    def port(self) -> int:
        return urlsplit(f"//{self.listen}").port or 0

    def url(self, host: str, port: int | None = None) -> str:
        return f"{'https' if self.tls else 'http'}://{f'[{host}]' if ':' in host else host}:{port or self.port}/"

    @property
    def loopback_only(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


class ManifoldSettings(Table):
    device: Name
    system_valve: Valve
    valves: list[Valve] | None = None
    max_gas_minutes: Annotated[Positive, Field(le=60)] = 15


class SampleLine(Table):
    # Gas channels that calibration gas does not reach, such as the plant's own CEMS.
    apart: list[Name] = []


class Band(Table):
    """In the channel's own unit."""

    low: Number | None = None
    high: Number | None = None


class HeatedLine(Table):
    channel: Name
    low: Number


class AlarmSettings(Table):
    heated_line: HeatedLine | None = None
    limit: dict[Name, Band] = {}
    frozen_minutes: Positive = 5
    least_disk_mb: NonNegative = 500


class RackFile(Table):
    server: Server = Server()
    device: dict[Name, dict[str, Any]] = {}
    meter_box: dict[Name, MeterBox] = {}
    manifold: ManifoldSettings | None = None
    # By channel, so that it stays with the analyzer from job to job.
    interference: dict[Name, InterferenceCheck] = {}
    sample_line: SampleLine = SampleLine()
    alarms: AlarmSettings = AlarmSettings()
    mqtt: Mqtt | None = None


@dataclass(frozen=True)
class Rack:
    settings: RackFile
    devices: list[Device]
    folder: Path

    @property
    def data(self) -> Path:
        return self.folder / self.settings.server.data

    @property
    def channels(self) -> tuple[Channel, ...]:
        return tuple(channel for device in self.devices for channel in device.channels)

    @property
    def units(self) -> dict[str, str]:
        return {channel.name: channel.unit for channel in self.channels}

    def wiring(self, meter_box: str | None) -> Wiring:
        """A box that is not here has no channels, and so is typed."""
        return self.settings.meter_box.get(meter_box or "", MeterBox()).wiring(self.units)

    @property
    def relays(self) -> Relays | None:
        manifold = self.settings.manifold
        named = (device for device in self.devices if manifold and device.name == manifold.device)
        return next((device for device in named if isinstance(device, Relays)), None)


def read_rack(path: Path) -> Rack:
    tables = read_toml(path)
    with InputError.about(path):
        return build_rack(tables, path.parent)


def build_rack(tables: object, folder: Path) -> Rack:
    settings = parse(RackFile, tables)
    rack = Rack(settings, build_devices(settings.device, _read_profiles(settings.server, folder)), folder)
    if mistakes := _mistakes(rack):
        raise InputError(*mistakes)
    return rack


def _read_profiles(server: Server, folder: Path) -> dict[str, dict[str, Any]]:
    if server.profiles is None:
        return {}
    if not (folder / server.profiles).is_dir():
        raise InputError(Mistake("server.profiles", f"there is no folder {folder / server.profiles}. Create it."))
    try:
        return read_toml_folder(folder / server.profiles)
    except InputError as error:
        raise InputError(Mistake("server.profiles", str(error))) from None


def _mistakes(rack: Rack) -> list[Mistake]:
    mistakes = []
    for name in rack.settings.interference.keys() - rack.units.keys():
        mistakes.append(Mistake(f"interference.{name}", f"there is no such channel. {suggest(name, rack.units)}"))
    owners: dict[str, str] = {}
    for device in rack.devices:
        for channel in device.channels:
            if owners.setdefault(channel.name, device.name) != device.name:
                detail = f"device {owners[channel.name]} has a channel of this name too. Rename one."
                mistakes.append(Mistake(f"device.{device.name}.channel.{channel.name}", detail))
    alarms = rack.settings.alarms
    named = [("sample_line.apart", name) for name in rack.settings.sample_line.apart]
    named += [(f"alarms.limit.{name}", name) for name in alarms.limit]
    named += [("alarms.heated_line.channel", alarms.heated_line.channel)] if alarms.heated_line else []
    for key, name in named:
        if name not in owners:
            mistakes.append(Mistake(key, f"there is no channel {name!r}. {suggest(name, owners)}"))
    for name, box in rack.settings.meter_box.items():
        mistakes += [Mistake(f"meter_box.{name}.{each.key}", each.detail) for each in box.mistakes(rack.units)]
    if (manifold := rack.settings.manifold) and rack.relays is None:
        boards = [device.name for device in rack.devices if isinstance(device, Relays)]
        detail = f"{manifold.device!r} is not a device with relays. {suggest(manifold.device, boards)}"
        mistakes.append(Mistake("manifold.device", detail))
    return mistakes
