"""Ports, buses and faults, seen from the driver's end."""

import asyncio
import time
from itertools import count

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from simulators.instruments.ak import AkAnalyzer
from simulators.instruments.clink import Thermo
from simulators.instruments.dcon.analog import AnalogModule
from simulators.instruments.dcon.counter import CounterModule
from simulators.instruments.dcon.relay import RelayModule
from simulators.instruments.iseries import ISeries
from simulators.instruments.modbus.floats import float_device
from simulators.instruments.modbus.labjack import LabJackT7
from simulators.instruments.modbus.waveshare import WaveshareRelay
from simulators.instruments.text import TextInstrument
from simulators.wire.faults import Fault
from simulators.wire.ports import SerialPort, TcpPort


def counting(command=b"?"):
    """Each reply holds the next number, which shows the request that it belongs to."""
    return TextInstrument("n={n:.0f}\r", {"n": count(1).__next__}, command=command)


@pytest.fixture(params=["tcp", "serial"])
def port_for(request, tmp_path):
    if request.param == "tcp":
        return TcpPort
    return lambda *instruments, **options: SerialPort(tmp_path / "tty", *instruments, **options)


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (Fault.SILENT, b"n=1\rn=2\r"),
        (Fault.LATE, b"n=1\rn=2\rn=3\r"),
        (Fault.ECHO, b"?\rn=1\rn=2\rn=3\r"),
        (Fault.NOISE, b"\xff\x80n=1\r\xff\x80n=2\rn=3\r"),
        (Fault.SPLIT, b"n=1\rn=2\rn=3\r"),
        (Fault.JOINED, b"n=1\rn=2\rn=3\r"),
        (Fault.TRUNCATED, b"n=n=2\rn=3\r"),
        (Fault.BAD_CHECKSUM, b"n=0\rn=2\rn=3\r"),
        (Fault.NAN, b"n=nan\rn=1\rn=2\r"),
    ],
)
async def test_a_fault_spoils_one_reply_and_keeps_the_order(connect, port_for, fault, said):
    instrument = counting()
    instrument.inject(fault, times=1, delay_s=0.02)
    reader, write = await connect(port_for(instrument))
    write(b"?\r?\r?\r")
    assert await reader.readexactly(len(said)) == said


async def test_a_late_reply_takes_its_time(connect):
    instrument = counting()
    instrument.inject(Fault.LATE, delay_s=0.05)
    reader, write = await connect(TcpPort(instrument))
    asked = time.monotonic()
    write(b"?\r")
    await reader.readuntil(b"\r")
    assert time.monotonic() - asked >= 0.05  # A busy machine only makes it later.


async def test_a_joined_reply_waits_for_the_next(connect):
    instrument = counting()
    instrument.inject(Fault.JOINED)
    reader, write = await connect(TcpPort(instrument))
    write(b"?\r")
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(reader.read(1), 0.05)
    write(b"?\r")
    assert await reader.read(100) == b"n=1\rn=2\r"


async def test_an_endless_reply_goes_on_until_healed(connect, port_for):
    instrument = counting()
    instrument.inject(Fault.ENDLESS)
    reader, write = await connect(port_for(instrument))
    write(b"?\r")
    assert b"\r" not in await reader.readexactly(500)
    instrument.heal()
    write(b"?\r")
    assert (await reader.readuntil(b"\r")).endswith(b"n=2\r")


async def test_a_silent_module_leaves_its_neighbour_answering(connect, port_for):
    silent, neighbour = AnalogModule("4018", [11.1], address=1), AnalogModule("4018", [22.2], address=2)
    silent.inject(Fault.SILENT)
    reader, write = await connect(port_for(silent, neighbour))
    write(b"#010\r#020\r")
    assert await reader.readuntil(b"\r") == b">+0022.2\r"


async def test_an_echoing_adapter_echoes_with_nobody_on_the_bus(connect, port_for):
    reader, write = await connect(port_for(echo=True))
    write(b"#010\r")
    assert await reader.readuntil(b"\r") == b"#010\r"


async def test_a_request_that_comes_too_soon_is_lost(connect):
    hurried, patient = counting(), TextInstrument("end\r", {}, command=b"!")
    hurried.min_gap_s = 60
    reader, write = await connect(TcpPort(hurried, patient))
    write(b"?\r?\r!\r")
    assert await reader.readuntil(b"end\r") == b"n=1\rend\r"


async def test_a_port_vanishes_and_returns_under_the_same_name(connect, port_for):
    port = port_for(counting())
    reader, write = await connect(port)
    write(b"?\r")
    await reader.readuntil(b"\r")
    link = port.link
    await port.unplug()
    with pytest.raises((OSError, asyncio.IncompleteReadError)):
        await reader.readexactly(1)
    reader, write = await connect(port)
    write(b"?\r")
    assert (await reader.readuntil(b"\r"), port.link) == (b"n=2\r", link)


async def test_a_half_open_connection_stays_open_and_mute_while_a_new_one_works(connect):
    port = TcpPort(counting())
    old, write_old = await connect(port)
    write_old(b"?\r")
    await old.readuntil(b"\r")
    port.go_half_open()
    write_old(b"?\r")
    new, write_new = await connect(port)
    write_new(b"?\r")
    assert await new.readuntil(b"\r") == b"n=2\r"
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(old.read(1), 0.05)


async def test_a_stream_gives_one_frame_a_tick_and_survives_having_no_reader(connect, tmp_path):
    async with SerialPort(tmp_path / "unread", TextInstrument("x" * 1000, {})) as unread:
        for _ in range(200):
            unread.tick()
    port = SerialPort(tmp_path / "tty", counting(command=None))
    reader, _ = await connect(port)
    port.tick()
    port.tick()
    assert await reader.readexactly(8) == b"n=1\rn=2\r"


async def test_a_paced_line_is_never_faster_than_its_baud_rate(connect, tmp_path):
    reader, write = await connect(SerialPort(tmp_path / "tty", AnalogModule("4017", []), baud=9600, paced=True))
    asked = time.monotonic()
    write(b"#01\r")
    assert len(await reader.readuntil(b"\r")) == 58
    assert time.monotonic() - asked >= (4 + 58) * 10 / 9600 - 1e-6


def test_no_bytes_make_an_instrument_raise_or_stop_answering(ask):
    rtu, tcp = bytes.fromhex("01 04 0000 0002 71CB"), bytes.fromhex("0001 0000 0006 01 03 0000 0002")
    speakers = [
        (Thermo("42i"), b"\xaanox\r"),
        (AkAnalyzer({"CO": 1}), b"\x02 AKON K0\x03"),
        (ISeries(1), b"*X01\r"),
        (AnalogModule("4018+", []), b"#010\r"),
        (RelayModule(), b"#011001\r"),
        (CounterModule([]), b"$0170\r"),
        (float_device({"x": 1}, framing="rtu"), rtu),
        (float_device({"x": 1}, framing="ascii"), b":010400000002F9\r\n"),
        (WaveshareRelay(framing="tcp"), tcp),
        (LabJackT7(), tcp),
    ]

    @seed(7)
    @settings(max_examples=300, deadline=None, database=None)
    @given(st.integers(0, 12), st.binary(max_size=6), st.integers(0, 6))
    def damage(at, rubbish, overwritten):
        for instrument, request in speakers:
            ask(instrument, request[:at] + rubbish + request[at + overwritten :])
            assert ask(instrument, request)

    damage()
