"""Each driver against each field fault, on real sockets and pseudo-terminals."""

import asyncio
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

import pytest

from drivers.errors import DeviceError
from simulators.instruments.dcon.relay import RelayModule
from simulators.instruments.modbus import analyzers
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register
from simulators.instruments.modbus.waveshare import WaveshareRelay
from simulators.wire.faults import Fault
from simulators.wire.ports import SerialPort, TcpPort
from tests.drivers.bench import FAULT, NO_REPLY, PATIENT_S, Flagged, connected, read, register
from tests.drivers.specimens import SPECIMENS, adam, c_link, modbus

A, B = 12.5, 81.5
# Short, because the faults wait it out. A loaded machine may add gaps, which every test here allows.
TIMEOUT_S = 0.1
WIRE_FAULTS = [fault for fault in Fault if fault is not Fault.STUCK_RELAY]


@asynccontextmanager
async def running(specimen, path, timeout_s=TIMEOUT_S, **port_options):
    instrument = specimen.instrument(A, B)
    port = SerialPort(path, instrument, **port_options) if specimen.serial else TcpPort(instrument, **port_options)

    async def stream():
        while specimen.streams:
            port.tick()
            await asyncio.sleep(0.02)

    async with connected(port, specimen.table | {"timeout_s": timeout_s}) as (device,):
        ticker = asyncio.create_task(stream())
        try:
            yield device, instrument, port
        finally:
            ticker.cancel()
            with suppress(asyncio.CancelledError):
                await ticker


async def read_never_wrong(device, truth):
    readings = await read(device)
    assert all(isinstance(value, Flagged) or value == truth[name] for name, value in readings.items()), readings
    return readings


async def read_until(device, truth, wanted):
    async with asyncio.timeout(30):
        while await read_never_wrong(device, truth) != wanted:
            await asyncio.sleep(0.005)


async def survive(specimen, fault, path):
    truth = specimen.truth(A, B)
    async with running(specimen, path) as (device, instrument, _):
        await read_until(device, truth, truth)
        if fault in (Fault.LATE, Fault.JOINED):
            instrument.inject(fault, 1, delay_s=1.5 * TIMEOUT_S)
            for _ in range(4):
                await read_never_wrong(device, truth)
        else:
            instrument.inject(fault)
            for _ in range(2):
                await read_never_wrong(device, truth)
            if fault in (Fault.ECHO, Fault.SPLIT):
                await read_until(device, truth, truth)  # these lose nothing
            elif fault is not Fault.NOISE:
                await read_until(device, truth, dict.fromkeys(truth, FAULT if fault is Fault.NAN else NO_REPLY))
                assert "heck" in device.problems["a"]
        instrument.heal()
        await read_until(device, truth, truth)


@pytest.mark.parametrize("name", SPECIMENS)
async def test_every_fault_gives_a_flagged_gap_then_recovery_and_never_a_wrong_value(name, tmp_path):
    specimen = SPECIMENS[name]
    # With no checksum a changed digit is a valid reply, and no driver can know.
    faults = [fault for fault in WIRE_FAULTS if specimen.checksummed or fault is not Fault.BAD_CHECKSUM]
    async with asyncio.TaskGroup() as group:  # side by side, since they mostly wait
        for fault in faults:
            group.create_task(survive(specimen, fault, tmp_path / fault), name=fault)


@pytest.mark.parametrize("name", SPECIMENS)
async def test_a_port_that_vanishes_comes_back_under_the_same_name(name, tmp_path):
    truth = SPECIMENS[name].truth(A, B)
    async with running(SPECIMENS[name], tmp_path / "port") as (device, _, port):
        await read_until(device, truth, truth)
        await port.unplug()
        await read_until(device, truth, dict.fromkeys(truth, NO_REPLY))
        assert device.health.errors and "Check" in device.health.last_error
        await port.plug_in()
        await read_until(device, truth, truth)


@pytest.mark.parametrize("name", SPECIMENS)
async def test_a_device_that_is_absent_at_the_first_poll_is_read_once_it_is_there(name, tmp_path):
    truth = SPECIMENS[name].truth(A, B)
    async with running(SPECIMENS[name], tmp_path / "port") as (device, _, port):
        await port.unplug()
        assert await read(device) == dict.fromkeys(truth, NO_REPLY)
        await port.plug_in()
        await read_until(device, truth, truth)


async def test_a_servomex_that_loses_back_to_back_requests_is_given_its_pause(tmp_path):
    analyzer = analyzers.servomex({"I1": ("Oxygen", "%")}, {"I1": A}, min_gap_s=0.05)
    table = {"model": "servomex-4000-modbus", "channel": {"O2": "I1"}}
    async with connected(SerialPort(tmp_path / "port", analyzer), table) as (device,):
        assert [await read(device) for _ in range(2)] == [{"O2": A}] * 2


@pytest.mark.parametrize("name", [name for name, each in SPECIMENS.items() if each.streams or not each.serial])
async def test_a_half_open_connection_is_given_up_and_redialled(name, tmp_path):
    truth = SPECIMENS[name].truth(A, B)
    async with running(replace(SPECIMENS[name], serial=False), tmp_path) as (device, _, port):
        await read_until(device, truth, truth)
        port.go_half_open()
        await read_until(device, truth, dict.fromkeys(truth, NO_REPLY))
        await read_until(device, truth, truth)


@pytest.mark.parametrize("name", [name for name, each in SPECIMENS.items() if each.serial and not each.streams])
async def test_an_adapter_that_echoes_costs_no_reading(name, tmp_path):
    async with running(SPECIMENS[name], tmp_path / "port", PATIENT_S, echo=True) as (device, _, _):
        assert [await read(device) for _ in range(3)] == [SPECIMENS[name].truth(A, B)] * 3


@pytest.mark.parametrize("name", SPECIMENS)
async def test_cancelling_a_read_stops_it_and_the_next_is_right(name, tmp_path):
    truth = SPECIMENS[name].truth(A, B)
    async with running(SPECIMENS[name], tmp_path / "port", 0.3) as (device, instrument, _):
        instrument.inject(Fault.SILENT)
        reading = asyncio.create_task(device.read())
        for _ in range(3):
            await asyncio.sleep(0)
        reading.cancel()
        with pytest.raises(asyncio.CancelledError):
            await reading
        instrument.heal()
        await read_until(device, truth, truth)


async def test_one_late_reply_does_not_shift_every_later_value_by_one_register(tmp_path):
    numbers = (2, 4, 6, 8)
    layout = [Register("holding", n, str(n), "uint16") for n in numbers]
    truth = {str(n): 100.0 * n for n in numbers}
    instrument = ModbusDevice(layout, truth, framing="rtu")
    channels = {str(n): register(n, "uint16", "holding") for n in numbers}
    table = {"model": "modbus", "timeout_s": 0.3, "channel": channels}
    async with connected(SerialPort(tmp_path / "port", instrument), table) as (device,):
        instrument.inject(Fault.LATE, 1, delay_s=0.4)
        await read_never_wrong(device, truth)
        await read_until(device, truth, truth)


@pytest.mark.parametrize("floats", range(10, 50, 2))
async def test_half_a_modbus_tcp_reply_and_then_junk_is_no_reading(floats):
    layout = [Register("input", 2 * n, "value") for n in range(floats)]
    instrument = ModbusDevice(layout, {"value": A})
    table = {"model": "modbus", "timeout_s": 0.3, "channel": {str(n): register(2 * n) for n in range(floats)}}
    async with connected(TcpPort(instrument), table) as (device,):
        instrument.inject(Fault.ENDLESS)
        assert list((await read(device)).values()) == [NO_REPLY] * floats


@pytest.mark.parametrize(
    "specimen",
    [lambda n: modbus("rtu", True, n), lambda n: adam(False, n), lambda n: c_link(True, n)],
    ids=["rtu", "adam", "c-link"],
)
async def test_a_silent_device_costs_its_neighbour_no_reading(specimen, tmp_path):
    quiet, healthy = specimen(1).instrument(1.5, 2.5), specimen(2).instrument(A, B)
    tables = specimen(1).table | {"timeout_s": TIMEOUT_S}, specimen(2).table
    async with connected(SerialPort(tmp_path / "bus", quiet, healthy), *tables) as (first, second):
        quiet.inject(Fault.SILENT)
        for _ in range(3):
            assert await asyncio.gather(read(first), read(second)) == [{"a": NO_REPLY, "b": NO_REPLY}, {"a": A, "b": B}]
        quiet.heal()
        await read_until(first, {"a": 1.5, "b": 2.5}, {"a": 1.5, "b": 2.5})


@pytest.mark.parametrize(("model", "board"), [("waveshare-relay", WaveshareRelay), ("adam-4068", RelayModule)])
@pytest.mark.parametrize("echo", [False, True])
async def test_a_relay_that_acknowledges_and_does_not_switch_shows_in_the_read_back(model, board, echo, tmp_path):
    board = board()
    async with connected(SerialPort(tmp_path / "port", board, echo=echo), {"model": model}) as (device,):
        board.inject(Fault.STUCK_RELAY)
        await device.write_relay(3, True)
        assert await device.read_relays(range(8)) == set()
        board.heal()
        await device.write_relay(3, True)
        assert await device.read_relays(range(8)) == {3}


async def test_an_echo_is_not_taken_for_the_acknowledgement_of_a_silent_board(tmp_path):
    board = WaveshareRelay()
    port = SerialPort(tmp_path / "port", board, echo=True)
    table = {"model": "waveshare-relay", "link": f"{port.link}&echo=true", "timeout_s": TIMEOUT_S}
    async with connected(port, table) as (device,):
        board.inject(Fault.SILENT)
        with pytest.raises(DeviceError, match="No reply"):
            await device.write_relay(0, True)
