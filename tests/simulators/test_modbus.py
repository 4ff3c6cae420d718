import asyncio
import math
import struct

import pytest
from pymodbus import FramerType
from pymodbus.client import AsyncModbusTcpClient

from simulators.instruments.modbus import adam, analyzers, controllers
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.floats import float_device
from simulators.instruments.modbus.labjack import LabJackT7
from simulators.instruments.modbus.registers import Register
from simulators.instruments.modbus.waveshare import WaveshareRelay, waveshare_analog
from simulators.instruments.relays import Relays
from simulators.wire.ports import SerialPort, TcpPort
from tests.running import program

TCP = {"framing": "tcp"}


@pytest.fixture
def pdu(ask):
    """A request and its reply in hex, without the Modbus TCP header."""

    def pdu(device, request):
        data = bytes.fromhex(request)
        return ask(device, struct.pack(">HHHB", 7, 0, len(data) + 1, 1) + data)[7:].hex(" ").upper()

    return pdu


@pytest.mark.parametrize(
    ("device", "request_", "reply"),
    [
        (analyzers.teledyne("T300", {"co": 25.0}), "04 0012 0002", "04 04 41 C8 00 00"),
        (analyzers.teledyne("T200", {"nox": 25.0}), "04 001E 0002", "04 04 41 C8 00 00"),
        (analyzers.teledyne("T100", {"span_mode": 1}), "02 000F 0005", "02 01 14"),
        (analyzers.thermo("42i", {"nox": 25.0}), "03 0005 0002", "03 04 00 00 41 C8"),
        (analyzers.thermo("48i", {"co": 25.0}, offset=-1), "04 0000 0002", "04 04 00 00 41 C8"),
        (analyzers.thermo("48i", {"co": 25.0}, offset=-1), "04 0001 0002", "04 04 41 C8 00 00"),
        (analyzers.thermo("43i", {}), "01 0002 0008", "01 01 10"),
        (
            analyzers.servomex({"I2": ("CO", "%")}, {"I2": 25.0}, **TCP),
            "04 0007 0007",
            "04 0E 41 C8 00 00 43 4F 20 20 20 20 20 25 20 00",
        ),
        (analyzers.servomex({}, {"I2": math.nan, "I1_warming_up": 1}, **TCP), "02 0000 0010", "02 02 08 01"),
        (controllers.watlow_pm(75.0, **TCP), "03 0168 0003", "03 06 00 00 42 96 00 3D"),
        (controllers.watlow_pm(math.nan, **TCP), "03 016A 0001", "03 02 00 41"),
        (controllers.watlow_pm(75.0, **TCP), "03 09BA 0001", "03 02 00 1E"),
        (controllers.love_16b(24.6, **TCP), "03 1000 0001", "03 02 00 F6"),
        (controllers.love_16b(math.nan, **TCP), "03 1000 0001", "03 02 80 03"),
        (controllers.love_16b(24.6, **TCP), "03 1000 0009", "83 03"),
        (adam.adam_411x("4118", [23.79], ranges=0x10, **TCP), "03 0000 0001", "03 02 3F 61"),
        (adam.adam_411x("4118", [23.79], **TCP), "03 00D2 0001", "03 02 41 18"),
        (adam.adam_411x("4117", [1, 1], ranges=8, enabled=1, **TCP), "03 0001 0001", "03 02 00 00"),
        (adam.adam_411x("4118", [], **TCP), "03 00C8 000B", "83 02"),
        (adam.adam_6018([1370], ranges=[0x0F, 0x14]), "04 00C8 0002", "04 04 04 20 04 C0"),
        (adam.adam_6018([1370]), "04 0000 0001", "04 02 FF FF"),
        (adam.adam_6060(), "05 0015 FF00", "05 00 15 FF 00"),
        (adam.adam_6060(), "05 0000 FF00", "85 02"),
        (LabJackT7(), "03 D73C 0002", "03 04 00 11 22 33"),
        (LabJackT7({"AIN3": 1.0}), "03 0006 0002", "03 04 3F 80 00 00"),
        (waveshare_analog([0, 12.0], **TCP), "04 0001 0001", "04 02 2E E0"),
        (ModbusDevice(), "2B 0E01 00", "AB 01"),
        (ModbusDevice([Register("input", 0, "x", "int16")], {"x": math.nan}), "04 0000 0001", "84 04"),
    ],
)
def test_register_images(pdu, device, request_, reply):
    assert pdu(device, request_) == reply


@pytest.mark.parametrize(
    ("order", "data"),
    [("ABCD", "11 22 33 44"), ("CDAB", "33 44 11 22"), ("BADC", "22 11 44 33"), ("DCBA", "44 33 22 11")],
)
def test_byte_orders(pdu, order, data):
    device = ModbusDevice([Register("input", 0, "x", "uint32", order)], {"x": 0x11223344})
    assert pdu(device, "04 0000 0002") == f"04 04 {data}"


def test_rtu_finds_its_frame_after_rubbish_and_ignores_a_bad_crc(ask):
    frame, board = bytes.fromhex("01 05 00 00 FF 00 8C 3A"), WaveshareRelay()
    assert ask(board, frame[:-1] + b"\0") == b""
    assert ask(board, b"\xff\x10\x80" + frame) == frame
    assert board.relays.closed == [0]


def test_waveshare_toggles_pulses_and_switches_all(pdu, clock):
    board = WaveshareRelay(now=clock, **TCP)
    pdu(board, "05 0001 5500")
    pdu(board, "05 0203 0014")
    assert board.relays.closed == [1, 3]
    clock.time += 2
    assert pdu(board, "01 0000 0008") == "01 01 02"
    pdu(board, "05 00FF 0000")
    assert board.relays.closed == []


def test_a_labjack_thermocouple_needs_setting_up_and_begins_in_kelvin(pdu):
    labjack = LabJackT7({"TC0": 26.85})
    assert pdu(labjack, "03 1B58 0002") == "83 04"
    pdu(labjack, "10 2328 0002 04 0000 0016")
    assert pdu(labjack, "03 1B58 0002") == "03 04 43 96 00 00"  # 300.0


def test_a_labjack_lets_go_of_a_line_that_is_read_or_left_to_its_watchdog(pdu, clock):
    labjack = LabJackT7(now=clock)
    pdu(labjack, "10 07D0 0002 04 0001 0001")
    assert pdu(labjack, "03 0AF0 0002") == "03 04 00 00 00 03"
    pdu(labjack, "03 07D0 0001")
    assert labjack.relays.closed == [1]
    for register, value in ((61604, 5), (61630, 1), (61600, 1)):
        pdu(labjack, f"10 {register:04X} 0002 04 {value:08X}")
    clock.time += 5
    labjack.tick()
    assert labjack.relays.closed == []


@pytest.mark.parametrize(
    ("framing", "framer"), [("tcp", FramerType.SOCKET), ("rtu", FramerType.RTU), ("ascii", FramerType.ASCII)]
)
async def test_pymodbus_reads_and_writes_in_each_framing(framing, framer):
    device = ModbusDevice([Register("input", 4, "CO")], {"CO": 25.0}, address=9, framing=framing, relays=Relays(16))
    async with TcpPort(device) as port, AsyncModbusTcpClient("127.0.0.1", port=port.number, framer=framer) as client:
        assert (await client.read_input_registers(4, count=2, device_id=9)).registers == [0x41C8, 0]
        await client.write_coils(2, [True, False, True], device_id=9)
        await client.write_coil(9, True, device_id=9)
        bits = (await client.read_coils(0, count=16, device_id=9)).bits
        assert [n for n, bit in enumerate(bits) if bit] == device.relays.closed == [2, 4, 9]


@pytest.mark.parametrize("framing", ["tcp", "rtu"])
async def test_mbpoll_reads_floats(tmp_path, framing):
    device = float_device({"NOx": 21.5, "O2": 6.25}, framing=framing)
    async with TcpPort(device) if framing == "tcp" else SerialPort(tmp_path / "tty", device) as port:
        where = ["-p", str(port.number), "127.0.0.1"] if framing == "tcp" else ["-P", "none", str(port.path)]
        options = ["-m", framing, "-t", "3:float", "-B", "-0", "-r", "0", "-c", "2", "-1", "-q", "-o", "10"]
        mbpoll = await asyncio.create_subprocess_exec(
            program("mbpoll"), *options, *where, stdout=asyncio.subprocess.PIPE
        )
        printed, _ = await mbpoll.communicate()
    assert printed.split()[-4:] == [b"[0]:", b"21.5", b"[2]:", b"6.25"]
