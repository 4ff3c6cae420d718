"""The model `modbus`, against frames worked out from the Modbus specifications."""

import pytest

from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register
from tests.drivers.bench import FAULT, NO_REPLY, SERIAL, TCP, answered, read, register, rtu, scripted

hexed = bytes.fromhex


@pytest.mark.parametrize(
    ("keys", "request_", "reply"),
    [
        ({"link": TCP}, hexed("0001 0000 0006 01 04 0012 0002"), hexed("0001 0000 0007 01 04 04 41C8 0000")),
        ({"link": SERIAL}, rtu("01 04 0012 0002"), rtu("01 04 04 41C8 0000")),
        ({"link": TCP, "framing": "rtu"}, rtu("01 04 0012 0002"), rtu("01 04 04 41C8 0000")),
        ({"link": SERIAL, "framing": "ascii"}, b":010400120002E7\r\n", b":01040441C80000EE\r\n"),
    ],
    ids=["tcp", "rtu", "rtu-over-tcp", "ascii"],
)
async def test_framings(keys, request_, reply):
    device = scripted({"model": "modbus", "channel": {"CO": register(18)}, **keys}, {request_: reply})
    assert await read(device) == {"CO": 25.0}


async def test_several_floats_low_word_first_keep_their_places():
    table = {"model": "modbus", "order": "CDAB", "channel": {"a": register(0), "b": register(2)}}
    device = scripted(table, {rtu("01 04 0000 0004"): rtu("01 04 08 0000 41C8 0000 4296")})
    assert await read(device) == {"a": 25, "b": 75}


async def value_of(data, **channel):
    size = len(hexed(data))
    script = {rtu(f"01 04 0000 {size // 2:04X}"): rtu(f"01 04 {size:02X} {data}")}
    return (await read(scripted({"model": "modbus", "channel": {"x": register(0, **channel)}}, script)))["x"]


@pytest.mark.parametrize("order", ["ABCD", "CDAB", "BADC", "DCBA"])
@pytest.mark.parametrize(
    ("kind", "big_endian", "value"),
    [("float32", "42F6E979", 123.456), ("uint32", "89ABCDEF", 2_309_737_967), ("int32", "89ABCDEF", -1_985_229_329)],
)
async def test_byte_orders(order, kind, big_endian, value):
    by_letter = dict(zip("ABCD", hexed(big_endian), strict=True))
    data = bytes(by_letter[letter] for letter in order).hex()
    assert await value_of(data, type=kind, order=order) == pytest.approx(value, abs=1e-5, rel=0)


@pytest.mark.parametrize(
    ("data", "channel", "value"),
    [
        ("FF85", {"type": "int16", "scale": 0.1}, -12.3),
        ("FF85", {"type": "uint16"}, 65413),
        ("0102", {"type": "uint16", "order": "BADC"}, 0x0201),
        ("0064", {"type": "uint16", "scale": 0.5, "offset": -10}, 40),
        ("4009 21FB 5444 2D18", {"type": "float64"}, 3.141592653589793),
        ("42C8 0000", {"device_unit": "degC", "unit": "degF"}, 212),
        ("42C8 0000", {"device_unit": "ppb", "unit": "ppm"}, 0.1),
        ("42C8 0000", {"device_unit": "ppm", "unit": "%"}, 0.01),
        ("42C8 0000", {"device_unit": "mmH2O", "unit": "in. H2O"}, 100 / 25.4),
    ],
)
async def test_types_scales_and_units(data, channel, value):
    assert await value_of(data, **channel) == pytest.approx(value)


@pytest.mark.parametrize(
    ("signal", "thousandths", "ppm"),
    [
        ("4-20 mA", 4000, 0),
        ("4-20 mA", 12000, 50),
        ("4-20 mA", 20000, 100),
        ("4-20 mA", 3840, -1),  # an analyzer's zero may drift below zero
        ("4-20 mA", 3500, FAULT),
        ("4-20 mA", 0, FAULT),
        ("4-20 mA", 21500, FAULT),
        ("0-10 V", 0, 0),
        ("0-10 V", 2500, 25),
        ("0-10 V", 11000, FAULT),
    ],
)
async def test_analog_signals(signal, thousandths, ppm):
    value = await value_of(f"{thousandths:04X}", type="uint16", scale=0.001, signal=signal, range=[0, 100], unit="ppm")
    assert value == (FAULT if ppm is FAULT else pytest.approx(ppm, abs=1e-9))


@pytest.mark.parametrize(
    ("data", "channel"),
    [
        ("7FC0 0000", {}),
        ("FF80 0000", {}),
        ("7F7F FFFF", {}),  # the largest float
        ("C61C 3C00", {"unit": "degF"}),  # -9999
        ("8000", {"type": "int16", "scale": 0.1, "unit": "degC"}),
        ("8003", {"type": "int16", "faults": [0x8003]}),
        ("FFFF", {"type": "uint16", "faults": [-1]}),
    ],
)
async def test_markers_are_not_measurements(data, channel):
    assert await value_of(data, **channel) == FAULT


@pytest.mark.parametrize(
    ("reply", "flagged", "advice"),
    [
        ("01 84 02", FAULT, "40001"),
        ("01 84 01", FAULT, "`table`"),
        ("01 84 0B", NO_REPLY, "gateway"),
        ("02 04 04 41C8 0000", NO_REPLY, "baud"),
        ("01 03 04 41C8 0000", NO_REPLY, "baud"),
        ("01 04 02 41C8", NO_REPLY, "baud"),
    ],
)
async def test_a_reply_that_is_not_the_value_says_what_to_check(reply, flagged, advice):
    device = scripted({"model": "modbus", "channel": {"CO": register(0)}}, {rtu("01 04 0000 0002"): rtu(reply)})
    assert await read(device) == {"CO": flagged}
    assert advice in device.problems["CO"]


@pytest.mark.parametrize(
    ("registers", "keys", "reads"),
    [
        ([4, 0, 2], {}, [(0, 6)]),
        ([0, 2, 8], {}, [(0, 4), (8, 2)]),
        ([0, 2, 8], {"max_gap": 4}, [(0, 10)]),
        ([0, 2, 4], {"max_registers": 5}, [(0, 4), (4, 2)]),
        (range(0, 140, 2), {}, [(0, 124), (124, 16)]),  # no float is split
    ],
)
async def test_neighbouring_registers_are_merged(registers, keys, reads):
    truth = {str(n): 10.0 + n for n in registers}
    layout = [Register("input", n, str(n)) for n in registers]
    table = {"model": "modbus", "channel": {str(n): register(n) for n in registers}, **keys}
    device = answered(table, ModbusDevice(layout, truth, framing="rtu", gaps_read_zero=True))
    assert await read(device) == truth
    assert device.sent == [rtu(f"01 04 {start:04X} {count:04X}") for start, count in reads]


async def test_one_refused_register_costs_its_neighbours_nothing():
    instrument = ModbusDevice([Register("input", 0, "a"), Register("input", 4, "c")], {"a": 1, "c": 3}, framing="rtu")
    device = answered(
        {"model": "modbus", "channel": {"a": register(0), "b": register(2), "c": register(4)}}, instrument
    )
    assert [await read(device) for _ in range(2)] == [{"a": 1, "b": FAULT, "c": 3}] * 2


async def test_bits_count_from_the_low_end_of_each_byte():
    channels = {str(n): {"table": "coil", "register": 19 + n} for n in range(10)}
    device = scripted({"model": "modbus", "channel": channels}, {rtu("01 01 0013 000A"): rtu("01 01 02 CD 01")})
    assert list((await read(device)).values()) == [1, 0, 1, 1, 0, 0, 1, 1, 1, 0]
