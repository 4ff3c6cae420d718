"""Requests and replies as the manuals print them."""

import ast
import math
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

from simulators.instruments.ak import AkAnalyzer
from simulators.instruments.clink import Thermo
from simulators.instruments.iseries import ISeries
from simulators.instruments.servomex import Servomex, Transducer
from simulators.instruments.text import TextInstrument

CAPTURES = Path(__file__).parents[3] / "shared/instruments/captures.md"
needs_captures = pytest.mark.skipif(not CAPTURES.exists(), reason="the recordings are not here")


def recorded(beginning):
    return ast.literal_eval(re.search(rf"b'{re.escape(beginning)}.*'", CAPTURES.read_text())[0])


@pytest.mark.parametrize(
    ("analyzer", "request_", "reply"),
    [
        (Thermo("42i", {"nox": 12.34}), b"\xaanox\r", b"nox 1.234E+01 ppm*\nsum 04d5\r"),
        (Thermo("42i", {"nox": 12.34}), b"\xabnox\r", b""),
        (Thermo("42i", {"nox": 12.34}), b"nox\r", b""),
        (Thermo("42i", {"no": 5000}, address=0, checksum=False), b"NO\r", b"NO 5.000E+03 ppm*\r"),
        (Thermo("48i", {"co": 40}, numbers="short-exponent", checksum=False), b"\xb0co\r", b"co 4.000E+1 ppm*\r"),
        (Thermo("48C", {"co": 505.7}, unit="ppb", checksum=False), b"\xb0co\r", b"co 5057E-1 ppb\r"),
        (Thermo("410i", {"o2": 15}, address=0, checksum=False), b"o2\r", b"o2 15.00 %*\r"),
        (Thermo("43C", {"pres": 753.4}, checksum=False), b"\xabpres\r", b"pres 753.4 mmHg\r"),
        (Thermo("43C", {"so2": math.nan}, checksum=False), b"\xabso2\r", b"so2 data not valid\r"),
        (Thermo("42C", unknown=["gas mode"], checksum=False), b"\xaagas mode\r", b"gas mode bad cmd\r"),
        (Thermo("42C", unknown=["gas mode"], ignores_unknown=True), b"\xaagas mode\r", b""),
    ],
)
def test_clink(ask, analyzer, request_, reply):
    assert ask(analyzer, request_) == reply


def test_clink_settings_need_remote_mode(ask):
    analyzer = Thermo("48C", {"co": 0.5057}, checksum=False)
    assert ask(analyzer, b"\xb0set zero\r") == b"set zero can't, wrong settings\r"
    ask(analyzer, b"\xb0set mode remote\r\xb0set zero\r\xb0set gas unit ppb\r")
    assert ask(analyzer, b"\xb0gas mode\r\xb0co\r") == b"gas mode zero\rco 5057E-1 ppb\r"
    analyzer.mode = "service"
    assert ask(analyzer, b"\xb0set sample\r") == b"set sample can't, mode is service\r"


@needs_captures
@pytest.mark.parametrize("command", ["flags", "set gas unit ppb", "set format 01", "lr"])
def test_clink_matches_a_real_analyzer(ask, command):
    analyzer = Thermo("42i", address=0)
    analyzer.flags, analyzer.mode = 0x0D800500, "remote"
    assert ask(analyzer, command.encode() + b"\r") == recorded(f"{command} ") + b"\r"


def test_ak(ask, clock):
    analyzer = AkAnalyzer({"CO": 48.9, "CO2": math.nan}, now=clock)
    clock.time += 12.5
    for command, reply in [
        ("AKON K0", "AKON 0 48.900 #9999 125"),
        ("AKON K1", "AKON 0 48.900 125"),
        ("AKON K3", "AKON 0 3 NA"),
        ("AKON", "AKON 0 SE"),
        ("ABCD K0", "???? 0"),
        ("ASTF K0", "ASTF 0"),
        ("STBY K0", "STBY 0 K0 OF"),
        ("SREM K0", "SREM 0"),
        ("STBY K0", "STBY 0"),
        ("ASTZ K0", "ASTZ 0 SREM STBY"),
    ]:
        assert ask(analyzer, f"\x02 {command}\x03".encode()) == f"\x02 {reply}\x03".encode()


def test_an_ak_fault_sets_the_status_digit_and_an_error_does_not(ask):
    analyzer = AkAnalyzer({"NOx": 20}, filler=b"_")
    analyzer.active_faults, analyzer.busy = [4, 12], True
    assert ask(analyzer, b"\x02 ASTF K0\x03") == b"\x02_ASTF 1 4 12\x03"
    assert ask(analyzer, b"\x02 SMAN K0\x03") == b"\x02_SMAN 0 BS\x03"


def test_servomex_fields_have_their_widths_and_sum():
    analyzer = Servomex({"I1": Transducer("O2", warming_up=True)}, {"I1": 6.5}, start_byte=b"\x01", now=lambda: 0)
    body = b"01-01-70;00:00:00;  ;S1S1S1S1;03;I1;O2    ; 6.500; % ;    ;  ; ;W;"
    body += b"E1;||||||;   0.0; mA;    ;  ; ; ;E2;||||||;   0.0; mA;    ;  ; ; ;"
    assert analyzer.tick() == b"\x01%b%04X;\r\n" % (body, sum(body))
    assert analyzer.corrupt(analyzer.tick()) == analyzer.tick().replace(b"6.500", b"6.501")
    analyzer.inject("nan")
    assert b"I1;O2    ; 0.000; % ;    ;F ;" in analyzer.tick()


@needs_captures
def test_servomex_matches_a_real_analyzer():
    analyzer = Servomex(
        {"I1": Transducer("Oxygen"), "I2": Transducer("CO"), "I3": Transducer("CO2")},
        {"I1": 20.376, "I2": 0.084, "I3": 0.25},
        now=datetime(2020, 10, 6, 2, 54, 12, tzinfo=UTC).timestamp,
    )
    assert analyzer.tick() == recorded(" 06-10-20").replace(b"\n", b"\r\n")


@pytest.mark.parametrize(
    ("indicator", "request_", "reply"),
    [
        (ISeries(75.4), b"*X01\r", b"X01075.4\r"),
        (ISeries(75.4, address=1), b"*01X01\r", b"01X01075.4\r"),
        (ISeries(75.4, address=26, echo=False), b"*1AX01\r", b"075.4\r"),
        (ISeries(75.4, address=1), b"*02X01\r", b""),
        (ISeries(75.4), b"#X01\r", b""),
        (ISeries(75.4), b"*X99\r", b"?43\r"),
        (ISeries(75.4), b"*X1\r", b"?46\r"),
        (ISeries(math.nan), b"*X01\r", b"X01?+9999\r"),
        (ISeries(1000.0), b"*X01\r", b"X01?+9999\r"),
    ],
)
def test_iseries(ask, indicator, request_, reply):
    assert ask(indicator, request_) == reply


def test_a_text_instrument_is_polled_or_streams(ask):
    balance = TextInstrument("S S {mass:10.2f} g\r\n", {"mass": 100}, command=b"S", terminator=b"\r\n")
    assert (ask(balance, b"Z\r\nS\r\n"), balance.tick()) == (b"S S     100.00 g\r\n", b"")
    printer = TextInstrument("O2 ; {O2} ; %\r\n", {"O2": 20.3})
    assert (ask(printer, b"\r"), printer.tick()) == (b"", b"O2 ; 20.3 ; %\r\n")
