"""Probing, serial ports by stable name, and the traces in traces/."""

import errno
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial

from drivers import probe, trace
from drivers.catalog import build_devices
from simulators.instruments.modbus.waveshare import WaveshareRelay
from simulators.wire.ports import SerialPort
from tests.drivers.bench import connected, read, register


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("traces").glob("*.toml")), ids=lambda path: path.stem)
async def test_a_trace_reads_as_it_did(path):
    recorded, replayed = zip(*await trace.replay(tomllib.loads(path.read_text("utf-8"))), strict=True)
    assert replayed == recorded


def test_a_port_is_named_by_its_adapter_or_if_that_has_no_serial_number_by_its_socket(tmp_path, monkeypatch):
    ports = []
    for name, serial_number in ("ttyUSB0", "A1"), ("ttyUSB1", None):
        ports.append(SimpleNamespace(device=str(tmp_path / name), serial_number=serial_number, description=name))
        for folder in "by-id", "by-path":
            (tmp_path / folder).mkdir(exist_ok=True)
            (tmp_path / folder / f"usb-{name[-1]}").symlink_to(tmp_path / name)
    monkeypatch.setattr(probe, "comports", lambda: ports)
    paths = [port.path for port in probe.serial_ports(tmp_path)]
    assert paths == [str(tmp_path / "by-id/usb-0"), str(tmp_path / "by-path/usb-1")]


async def test_a_port_without_permission_names_the_group(tmp_path, monkeypatch):
    def forbidden(*_, **__):
        raise serial.SerialException(errno.EACCES, "Permission denied")

    monkeypatch.setattr(serial, "Serial", forbidden)  # root may open anything
    table = {"model": "modbus", "link": f"serial://{tmp_path}/port", "channel": {"x": register(0)}}
    (report,) = await probe.probe(build_devices({"d": table}), {})
    assert not report.ok and "dialout" in report.channels[0].advice


async def test_a_port_that_another_program_holds_is_left_to_it(tmp_path):
    port = SerialPort(tmp_path / "port", WaveshareRelay())
    async with connected(port, {"model": "waveshare-relay"}) as (holder,):
        await read(holder)
        (report,) = await probe.probe(build_devices({"d": {"model": "waveshare-relay", "link": port.link}}), {})
    assert "in use" in report.error
