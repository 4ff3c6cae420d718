"""ADAM ASCII, against the examples of the ADAM-4000 manual."""

import pytest

from drivers.errors import DeviceError
from simulators.instruments.dcon.analog import AnalogModule
from simulators.instruments.dcon.counter import CounterModule
from simulators.instruments.dcon.relay import RelayModule
from tests.drivers.bench import FAULT, NO_REPLY, answered, read, scripted

TYPE_K = {b"$012\r": b"!010F0600\r", b"$01M\r": b"!014018\r"}


def inputs(count, **keys):
    return {str(n): {"input": n, **keys} for n in range(count)}


async def test_all_inputs():
    script = {b"#21\r": b">+7.2111+7.2567+7.3125+7.1000+7.4712+7.2555+7.1234+7.5678\r", b"$212\r": b"!21090600\r"}
    device = scripted({"model": "adam-4017", "address": 0x21, "channel": inputs(8, unit="V")}, script)
    assert list((await read(device)).values()) == [7.2111, 7.2567, 7.3125, 7.1, 7.4712, 7.2555, 7.1234, 7.5678]


async def test_one_input_in_the_unit_of_its_range():
    script = {b"#450\r": b">+1.4567\r", b"$452\r": b"!45050600\r"}
    device = scripted({"model": "adam-4017", "address": 0x45, "channel": inputs(1, unit="mV")}, script)
    assert await read(device) == {"0": pytest.approx(1456.7)}


@pytest.mark.parametrize(("reply", "value"), [(b">+3.56719D\r", 3.5671), (b">+3.56729D\r", NO_REPLY)])
async def test_checksums(reply, value):
    table = {"model": "adam-4017", "address": 5, "checksum": True, "channel": inputs(1, unit="V", device_unit="V")}
    assert await read(scripted(table, {b"#050B8\r": reply})) == {"0": value}  # the manual's `#0588`, with a 0 more


@pytest.mark.parametrize("marker", [b"-0000", b"+9999", b"+888888", b"+9999.9", b"       "])
@pytest.mark.parametrize("place", [0, 3, 7])
async def test_a_marker_is_no_temperature_and_shifts_no_neighbour(marker, place):
    fields, truth = [b"+01%d0.5" % n for n in range(8)], [100.5 + 10 * n for n in range(8)]
    fields[place], truth[place] = marker, FAULT
    device = scripted({"model": "adam-4018", "channel": inputs(8)}, TYPE_K | {b"#01\r": b">%s\r" % b"".join(fields)})
    assert list((await read(device)).values()) == truth


@pytest.mark.parametrize(
    ("reply", "value"),
    [(b">-0000.5\r", 31.1), (b">+0000.0\r", 32), (b">-0000\r", FAULT), (b"?01\r", FAULT), (b">+171.0\r", NO_REPLY)],
)
async def test_one_thermocouple_in_fahrenheit(reply, value):
    device = scripted({"model": "adam-4018", "channel": inputs(1, unit="°F")}, TYPE_K | {b"#010\r": reply})
    assert await read(device) == {"0": value if value in (FAULT, NO_REPLY) else pytest.approx(value)}


async def test_a_reply_that_lacks_a_field_is_not_used():
    device = scripted({"model": "adam-4018", "channel": inputs(2)}, TYPE_K | {b"#01\r": b">" + b"+0100.5" * 7 + b"\r"})
    assert await read(device) == {"0": NO_REPLY, "1": NO_REPLY}


@pytest.mark.parametrize("setup", [{"data_format": "percent"}, {"ranges": 0x00}], ids=["percent", "millivolts"])
async def test_a_module_that_is_not_set_to_degrees_gives_no_temperature(setup):
    device = answered({"model": "adam-4018", "channel": inputs(1)}, AnalogModule("4018", [12.5], **setup))
    assert await read(device) == {"0": FAULT}


async def test_a_4018_plus_has_a_range_and_a_burn_out_flag_for_each_input():
    script = {
        b"#02\r": b">" + b"+012.00" * 8 + b"\r",
        b"$022\r": b"!020E0600\r",
        b"$02M\r": b"!024018P\r",
        b"$028C0\r": b"!02C0R0E\r",
        b"$028C1\r": b"!02C1R0E\r",
        b"$028C5\r": b"!02C5R07\r",
        b"$02B\r": b"!0202\r",
    }
    channels = inputs(2) | {"loop": {"input": 5, "signal": "4-20 mA", "range": [0, 25], "unit": "%"}}
    device = scripted({"model": "adam-4018", "address": 2, "channel": channels}, script)
    assert await read(device) == {"0": 12, "1": FAULT, "loop": 12.5}


async def test_an_input_whose_range_went_unheard_does_not_borrow_another_inputs():
    script = {
        b"#01\r": b">+02.500+100.00" + b"+00.000" * 6 + b"\r",
        b"$012\r": b"!01080600\r",
        b"$01M\r": b"!014017P\r",
        b"$018C0\r": b"!01C0R08\r",
    }
    device = scripted({"model": "adam-4017", "channel": inputs(2, unit="V")}, script)
    assert await read(device) == {"0": NO_REPLY, "1": NO_REPLY}
    script[b"$018C1\r"] = b"!01C1R0B\r"
    assert await read(device) == {"0": 2.5, "1": 0.1}


async def test_relays_are_switched_behind_the_watchdog():
    script = {b"$15X000500000\r": b">\r", b"#151201\r": b">\r", b"#151200\r": b">\r", b"$156\r": b"!050000\r"}
    device = scripted({"model": "adam-4068", "address": 0x15}, script)
    await device.write_relay(2, True)
    await device.write_relay(2, False)
    assert await device.read_relays(range(8)) == {0, 2}
    assert device.sent == list(script)


async def test_a_write_that_a_tripped_watchdog_ignores_is_an_error():
    device = scripted({"model": "adam-4060", "watchdog_s": 0}, {b"#011001\r": b"!\r"})
    with pytest.raises(DeviceError, match="watchdog"):
        await device.write_relay(0, True)


async def test_no_relay_is_switched_on_without_the_watchdog():
    device = scripted({"model": "adam-4060"}, {b"#011001\r": b">\r"})
    with pytest.raises(DeviceError, match="watchdog_s = 0"):
        await device.write_relay(0, True)
    assert b"#011001\r" not in device.sent


@pytest.mark.parametrize("base", [10, 16])
async def test_the_watchdog_lets_go_when_the_host_dies(base):
    now = [0.0]
    module = RelayModule(timeout_base=base, now=lambda: now[0])
    await answered({"model": "adam-4068"}, module).write_relay(3, True)
    for now[0], closed in (4.9, [3]), (8.1, []):
        module.tick()
        assert module.relays.closed == closed


async def test_a_counter_is_hexadecimal():
    table = {"model": "adam-4080", "address": 0x12, "channel": {"volume": {"input": 0, "scale": 0.01, "unit": "ft3"}}}
    assert await read(scripted(table, {b"#120\r": b">000002FE\r"})) == {"volume": pytest.approx(7.66)}


async def test_a_counter_that_starts_again_is_flagged():
    module = CounterModule([766])
    device = answered({"model": "adam-4080", "channel": inputs(1)}, module)
    assert await read(device) == {"0": 766}
    module.power_cycle()
    assert [await read(device) for _ in range(2)] == [{"0": FAULT}, {"0": 0}]
