"""Each Modbus profile against its simulator, which was written apart from it, and against literal frames."""

import math

import pytest

from drivers.modbus.profiled import built_in
from simulators.instruments.modbus import analyzers
from simulators.instruments.modbus.adam import adam_411x, adam_6018, adam_6060
from simulators.instruments.modbus.controllers import love_16b, watlow_pm
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.labjack import LabJackT7
from simulators.instruments.modbus.registers import Register
from simulators.instruments.modbus.waveshare import WaveshareRelay, waveshare_analog
from simulators.wire.faults import Fault
from tests.drivers.bench import CALIBRATING, FAULT, TCP, WARM_UP, answered, read, rtu, scripted

PPB = {"device_unit": "ppb"}
LOOP = {"signal": "4-20 mA", "range": [0, 25], "unit": "%"}


def teledyne(model, address, **readings):
    return analyzers.teledyne(model, {"held_nox": 9, "held_co": 9, "held_so2": 9, **readings}, address=address)


def thermo(model, **readings):
    return analyzers.thermo(model, readings, address=int(model[:2]), offset=-1)


def servomex():
    return analyzers.servomex({"I2": ("CO", "vpm")}, {"I1": 1, "I2": 84_000}, framing="tcp")


# By model: a channel, an instrument, and what the channel should read.
CASES = {
    "teledyne-t100": ("so2", lambda: teledyne("T100", 100, so2=12_500), 12.5),
    "teledyne-t200": ("nox", lambda: teledyne("T200", 200, nox=21_500), 21.5),
    "teledyne-t300": ("co", lambda: teledyne("T300", 1, co=34.5), 34.5),
    "thermo-42i-modbus": ({"reading": "nox", **PPB}, lambda: thermo("42i", no2=1, nox=21_543), 21.543),
    "thermo-43i-modbus": ({"reading": "so2", **PPB}, lambda: thermo("43i", so2=12_543), 12.543),
    "thermo-48i-modbus": ({"reading": "co", **PPB}, lambda: thermo("48i", co=34_543), 34.543),
    "servomex-4000-modbus": ({"reading": "I2", "unit": "%"}, servomex, 8.4),
    "watlow-pm": ("temperature", lambda: watlow_pm(120, unit="degC", framing="tcp"), 248),
    "love-16b": ("temperature", lambda: love_16b(-10.5, framing="tcp"), 13.1),
    "omega-cn7500": ("temperature", lambda: love_16b(248.5, unit="degF", framing="tcp"), 248.5),
    "adam-4117": ({"input": 1, **LOOP}, lambda: adam_411x("4117", [1, 12], ranges=[0x08, 0x07], framing="tcp"), 12.5),
    "adam-4118": ({"input": 1}, lambda: adam_411x("4118", [1, 171], framing="tcp"), 171),
    "adam-6018": ({"input": 1}, lambda: adam_6018([1, -20], ranges=[0x0F, 0x10]), -20),
    "labjack-t7": ("tc1", lambda: LabJackT7({"TC1": 100, "feature_1": 22}), 212),
    "waveshare-analog": ({"input": 1, **LOOP}, lambda: waveshare_analog([0, 12], modes=[0, 3], framing="tcp"), 12.5),
}
BOARDS = {"adam-6060": adam_6060, "waveshare-relay": lambda: WaveshareRelay(framing="tcp")}


def pair(model, **keys):
    channel, make, _ = CASES[model]
    instrument = make()
    return answered({"model": model, "link": TCP, "channel": {"x": channel}, **keys}, instrument), instrument


def test_every_profile_has_a_case():
    assert built_in().keys() == CASES.keys() | BOARDS.keys()


@pytest.mark.parametrize("model", CASES)
async def test_it_reads_the_truth_and_flags_a_failed_sensor(model):
    device, instrument = pair(model)
    # A 16-bit count of a type K range is 0.02 °C.
    assert await read(device) == {"x": pytest.approx(CASES[model][2], abs=0.011 if "adam" in model else 1e-4)}
    instrument.inject(Fault.NAN)
    assert await read(device) == {"x": FAULT}


@pytest.mark.parametrize("model", BOARDS)
async def test_relay_boards(model):
    board = BOARDS[model]()
    device = answered({"model": model, "link": TCP}, board)
    for relay, on in (0, True), (5, True), (2, True), (0, False):
        await device.write_relay(relay, on)
    assert sorted(await device.read_relays(range(6))) == board.relays.closed == [2, 5]


@pytest.mark.parametrize("model", ["waveshare-relay", "modbus"])
async def test_a_silent_board_with_no_channels_counts_errors(model):
    device = scripted({"model": model}, {})
    await device.read()
    assert device.health.errors == 1


async def test_a_generic_board_need_not_have_coil_0():
    device = answered({"model": "modbus", "link": TCP}, ModbusDevice())
    await device.read()
    assert (len(device.sent), device.health.errors) == (1, 0)


TELEDYNE_STATES = {"invalid": FAULT, "flow_warning": FAULT, "system_ok": FAULT} | dict.fromkeys(
    ("zero_mode", "span_mode", "multipoint_mode"), CALIBRATING
)
THERMO_STATES = {"alarm": FAULT, "zero_mode": CALIBRATING, "span_mode": CALIBRATING}
STATES = {
    **dict.fromkeys(("teledyne-t100", "teledyne-t200", "teledyne-t300"), TELEDYNE_STATES),
    **dict.fromkeys(("thermo-43i-modbus", "thermo-48i-modbus"), THERMO_STATES),
    "thermo-42i-modbus": THERMO_STATES | {"no_mode": FAULT},
    "servomex-4000-modbus": {
        "fault": FAULT,
        "I2_maintenance": FAULT,
        "I2_calibrating": CALIBRATING,
        "I2_warming_up": WARM_UP,
    },
}


@pytest.mark.parametrize(("model", "bit"), [(model, bit) for model, bits in STATES.items() for bit in bits])
async def test_the_analyzers_own_state_flags_the_reading(model, bit):
    device, instrument = pair(model)
    instrument.readings[bit] = not instrument.setting(bit)
    assert await read(device) == {"x": STATES[model][bit]}


# The simulators' names for the readings that the profiles call otherwise.
SIMULATED_AS = {"sample_flow": "flow", "sample_pressure": "pressure"}


@pytest.mark.parametrize("model", [model for model in CASES if model.startswith(("teledyne", "thermo"))])
async def test_every_reading_of_an_analyzer_is_at_its_own_register(model):
    instrument = CASES[model][1]()
    maps = analyzers.TELEDYNE_VALUES | analyzers.THERMO_VALUES
    registers = next(each for name, each in maps.items() if name.lower() in model)
    instrument.readings |= {name: 100.0 + at for name, at in registers.items()}
    channels, truth = {}, {}
    for reading in built_in()[model].readings:
        name = SIMULATED_AS.get(reading, reading.replace("temperature", "temp").replace("range2", "range_2"))
        channels[reading] = {"reading": reading, "device_unit": "ppm", "unit": "ppm"}
        truth[reading] = 100.0 + registers[name]
    assert await read(answered({"model": model, "link": TCP, "channel": channels}, instrument)) == truth


async def test_a_model_with_no_status_bits_is_no_fault():
    instrument = ModbusDevice([Register("input", 18, "co")], {"co": 25}, framing="rtu")
    assert await read(answered({"model": "teledyne-t300", "channel": {"CO": "co"}}, instrument)) == {"CO": 25}


@pytest.mark.parametrize("order", ["CDAB", "ABCD"])
@pytest.mark.parametrize("offset", [0, 1])
async def test_word_order_and_offset_can_follow_either_source(order, offset):
    instrument = analyzers.thermo("42i", {"no2": 1.234, "nox": 21.543}, address=42, offset=offset - 1, order=order)
    channels = {"NOx": {"reading": "nox", "device_unit": "ppm"}}
    table = {"model": "thermo-42i-modbus", "link": TCP, "order": order, "register_offset": offset, "channel": channels}
    device = answered(table, instrument)
    assert await read(device) == {"NOx": pytest.approx(21.543)}
    instrument.readings["span_mode"] = 1
    assert await read(device) == {"NOx": CALIBRATING}


async def test_a_disabled_input_and_an_unknown_range_are_faults():
    instrument = adam_411x("4118", [20, 20, math.nan], enabled=0b110)
    instrument.readings["range_1"] = 0x77
    device = answered({"model": "adam-4118", "channel": {str(n): {"input": n} for n in range(3)}}, instrument)
    assert list((await read(device)).values()) == [FAULT] * 3


async def test_a_labjack_input_that_is_not_set_up_as_a_thermocouple_is_a_fault():
    instrument = LabJackT7({"AIN3": 2.5, "TC1": 100})
    device = answered({"model": "labjack-t7", "link": TCP, "channel": {"v": {"input": 3}, "t": "tc1"}}, instrument)
    assert await read(device) == {"v": 2.5, "t": FAULT}


@pytest.mark.parametrize(
    ("model", "channel", "frames", "value"),
    [
        ("teledyne-t300", "co", {"04 0012 0002": "04 04 41C8 0000", "02 000E 0007": "02 01 10"}, 25),
        ("watlow-pm", "temperature", {"03 0168 0003": "03 06 0000 4296 003D", "03 09BA 0001": "03 02 001E"}, 75),
        ("watlow-pm", "temperature", {"03 0168 0003": "03 06 0000 4296 0041", "03 09BA 0001": "03 02 001E"}, FAULT),
        ("love-16b", "temperature", {"03 1000 0001": "03 02 00F6", "02 0811 0001": "02 01 00"}, 24.6),
        ("love-16b", "temperature", {"03 1000 0001": "03 02 8003", "02 0811 0001": "02 01 00"}, FAULT),
    ],
)
async def test_literal_frames(model, channel, frames, value):
    script = {rtu(f"01 {request}"): rtu(f"01 {reply}") for request, reply in frames.items()}
    readings = await read(scripted({"model": model, "channel": {"x": channel}}, script))
    assert readings == {"x": FAULT if value is FAULT else pytest.approx(value)}


async def test_the_frame_that_closes_a_waveshare_relay():
    frame = bytes.fromhex("01 05 00 00 FF 00 8C 3A")
    device = scripted({"model": "waveshare-relay"}, {frame: frame})
    await device.write_relay(0, True)
    assert device.sent == [frame]
