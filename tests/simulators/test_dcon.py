"""Requests and replies as the ADAM-4000 manual prints them."""

import math

import pytest

from simulators.instruments.dcon.analog import AnalogModule
from simulators.instruments.dcon.counter import CounterModule
from simulators.instruments.dcon.relay import RelayModule

EIGHT_VOLTAGES = [7.2111, 7.2567, 7.3125, 7.1, 7.4712, 7.2555, 7.1234, 7.5678]


@pytest.mark.parametrize(
    ("module", "request_", "reply"),
    [
        (
            AnalogModule("4017", EIGHT_VOLTAGES, address=0x21, ranges=9),
            b"#21\r",
            b">+7.2111+7.2567+7.3125+7.1000+7.4712+7.2555+7.1234+7.5678\r",
        ),
        (AnalogModule("4017", [1.4567], address=0x12, ranges=9), b"#120\r", b">+1.4567\r"),
        (AnalogModule("4017", [3.5671], address=5, ranges=9, checksum=True), b"#050B8\r", b">+3.56719D\r"),
        (AnalogModule("4017", [3.5671], address=5, checksum=True), b"#050\r", b""),
        (AnalogModule("4017", [], address=2), b"#029\r", b"?02\r"),
        (AnalogModule("4017", [], address=2), b"#03\r", b""),
        (AnalogModule("4018", [], address=0x45, ranges=5), b"$452\r", b"!45050600\r"),
        (AnalogModule("4018", []), b"$01M\r", b"!014018\r"),
        (AnalogModule("4018", []), b"$018C0\r", b"?01\r"),
        (AnalogModule("4018+", [], ranges=[0x0F, 0x10]), b"$018C5\r", b"!01C5R10\r"),
        (AnalogModule("4018+", [20, -5, 20, 20, 20, 20, 20]), b"$01B\r", b"!0182\r"),
        (
            AnalogModule("4018", [1370, 1371, -1, math.nan, 20], disabled=[4, 5, 6, 7], no_reading="+888888"),
            b"#01\r",
            b">+1370.0+9999-0000+888888" + b" " * 28 + b"\r",
        ),
        (AnalogModule("4018", [400, -100], ranges=0x10, data_format="hex"), b"#010\r#011\r", b">7FFF\r>E000\r"),
        (AnalogModule("4017", [2.5], data_format="percent"), b"#010\r", b">+025.00\r"),
        (CounterModule([766], address=0x12), b"#120\r", b">000002FE\r"),
        (CounterModule([0], address=0x24, maximum=0xFFFF), b"$2430\r", b"!240000ffff\r"),
        (RelayModule(address=0x14), b"#140005\r$146\r", b">\r!050000\r"),
        (RelayModule(address=0x15), b"#151201\r#151001\r#151000\r$156\r", b">\r>\r>\r!040000\r"),
        (RelayModule("4060"), b"#011401\r", b"?01\r"),
    ],
)
def test_exchange(ask, module, request_, reply):
    assert ask(module, request_) == reply


def test_a_counter_rolls_over_says_so_once_and_can_be_cleared(ask):
    counter = CounterModule([0, 0x10005], address=0x13, maximum=0xFFFF)
    assert ask(counter, b"#131\r$1371\r$1371\r") == b">00000005\r!131\r!130\r"
    assert ask(counter, b"$1361\r#131\r") == b"!13\r>00000000\r"
    counter.readings["1"] += 3
    assert ask(counter, b"#131\r") == b">00000003\r"
    counter.power_cycle()
    assert ask(counter, b"#131\r") == b">00000000\r"


@pytest.mark.parametrize(("base", "timeout_s"), [(10, 5.0), (16, 8.0)])
def test_the_watchdog_opens_the_relays_once_the_host_falls_silent(ask, clock, base, timeout_s):
    module = RelayModule(timeout_base=base, now=clock)
    assert ask(module, b"$01X000500000\r#010005\r$01X1\r") == b">\r>\r!00500000\r"
    for _ in range(3):
        clock.time += timeout_s - 0.5
        assert ask(module, b"$01X2\r$016\r") == b"!00\r!050000\r"
    clock.time += timeout_s
    module.tick()
    assert module.relays.closed == []
    assert ask(module, b"$01X2\r") == b"!01\r"


def test_a_stuck_relay_acknowledges_and_reads_back_open(ask):
    module = RelayModule()
    module.inject("stuck_relay")
    assert ask(module, b"#011201\r$016\r") == b">\r!000000\r"


def test_a_change_over_breaks_before_it_makes(ask):
    moves = []
    ask(RelayModule(on_switch=lambda *move: moves.append(move)), b"#010004\r#010001\r")
    assert moves == [(2, True), (2, False), (0, True)]
