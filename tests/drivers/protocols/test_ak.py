"""AK, against the frames of the CAI manuals."""

import pytest

from tests.drivers.bench import CALIBRATING, FAULT, NO_REPLY, read, scripted

AKON, ASTF = b"\x02 AKON K0\x03", b"\x02 ASTF K0\x03"
ASTZ = bytes.fromhex("02 20 41 53 54 5A 20 4B 30 03")
SWITCHING = "AKON 0 21.5 20.25 1.25 21.5 123456"


def analyzer(channels, akon, astz="ASTZ 0 SREM SMGA", astf="ASTF 0", model="cai-600-cld"):
    script = {request: f"\x02_{reply}\x03".encode() for request, reply in ((AKON, akon), (ASTZ, astz), (ASTF, astf))}
    return scripted({"model": model, "channel": channels}, script)


@pytest.mark.parametrize(
    ("akon", "no", "nox"),
    [
        (SWITCHING, 20.25, 21.5),
        ("AKON 0 21.5 20.25 1.25 #9999 123456", 20.25, FAULT),
        ("AKON 0 21.5 # 1.25 21.5 123456", FAULT, 21.5),
        ("AKON 0 21.5 20.25 1.25 123456", 20.25, FAULT),  # the timestamp is no concentration
        ("AKON 0 21.5 0.0 0.0 0.0 123456", FAULT, FAULT),  # not switching
        ("AKON 0 0.0 0.0 0.0 0.0 123456", 0, 0),
        ("???? 0", FAULT, FAULT),
        ("AKON 0 K0 OF", FAULT, FAULT),
        ("AKON 0 BS", FAULT, FAULT),
        ("AKON 0 3 NA", FAULT, FAULT),
        ("AKON 0 21.5 2x.25 1.25 21.5 123456", NO_REPLY, NO_REPLY),
        ("ARAW 0 21.5 20.25 1.25 21.5 123456", NO_REPLY, NO_REPLY),
    ],
)
async def test_replies(akon, no, nox):
    assert await read(analyzer({"NO": "no", "NOx": "nox"}, akon)) == {"NO": no, "NOx": nox}


@pytest.mark.parametrize(
    ("astz", "nox"),
    [
        ("ASTZ 0 SMAN SMGA SARE", 21.5),
        ("???? 0", 21.5),
        ("ASTZ 0 SREM STBY", FAULT),
        ("ASTZ 0 SREM SNGA", CALIBRATING),
        ("ASTZ 0 SREM SEGA", CALIBRATING),
        ("ASTZ 0 SREM SSPL", FAULT),  # a function that we do not know is not sampling
        ("ASTZ 0 SREM SMGA SENO", FAULT),
    ],
)
async def test_the_running_function(astz, nox):
    assert await read(analyzer({"NOx": "nox"}, SWITCHING, astz)) == {"NOx": nox}


async def test_held_in_nox_mode_the_present_reading_is_nox_and_the_other_fields_are_dead():
    device = analyzer({"NO": "no", "NOx": "nox"}, "AKON 0 30.5 20.25 1.25 21.5 123456", "ASTZ 0 SREM SMGA SNOX")
    assert await read(device) == {"NO": FAULT, "NOx": 30.5}


async def test_while_it_switches_the_present_reading_could_be_either_gas():
    device = analyzer({"present": "present", "NOx": "nox"}, SWITCHING, "ASTZ 0 SREM SMGA SNO2")
    assert await read(device) == {"present": FAULT, "NOx": 21.5}


@pytest.mark.parametrize(("astf", "nox"), [("ASTF 1 4", FAULT), ("ASTF 1 21", 21.5), ("???? 0", FAULT)])
async def test_a_fault_status_flags_the_reading_unless_it_is_a_concentration_alarm(astf, nox):
    device = analyzer({"NOx": "nox"}, "AKON 1 21.5 20.25 1.25 21.5 123456", astf=astf)
    assert await read(device) == {"NOx": nox}


async def test_an_infrared_analyzer_sends_no_unit_so_the_rack_file_gives_it():
    channels = {"CO": {"reading": "K1", "device_unit": "%", "unit": "ppm"}, "CO2": {"reading": "K2", "unit": "%"}}
    device = analyzer(channels, "AKON 1 0.0034 8.5 99", astf="ASTF 1 34", model="cai-700-ndir")
    assert await read(device) == {"CO": pytest.approx(34), "CO2": 8.5}
