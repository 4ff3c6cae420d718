"""Any bytes in any pieces give a reading or a flag: never an exception, and never a hang."""

import asyncio
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.drivers.bench import SERIAL, TCP, Flagged, read, virtual
from tests.drivers.specimens import SPECIMENS

A, B = 12.5, 81.5
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=50)
cuts = st.lists(st.integers(0, 250), max_size=8)
every_specimen = pytest.mark.parametrize("name", SPECIMENS)


def poll(name, damage, cuts):
    """One poll in which each reply is damaged, then arrives in pieces."""
    specimen = SPECIMENS[name]
    instrument = specimen.instrument(A, B)
    (device,) = virtual(specimen.table | {"link": SERIAL if specimen.serial else TCP})

    def deliver(data):
        edges = sorted({0, len(data), *(cut % (len(data) + 1) for cut in cuts)})
        for start, end in pairwise(edges):
            device.link.arrive(data[start:end], 0.01)

    device.link.on_send = lambda request: deliver(damage(instrument.answer(request)))
    if specimen.streams:
        deliver(b"\r" + damage(instrument.tick()))
    return asyncio.run(read(device)), specimen.truth(A, B)


@every_specimen
@seeded
@given(cuts)
def test_a_sound_reply_reads_the_same_in_any_pieces(name, cuts):
    readings, truth = poll(name, lambda reply: reply, cuts)
    assert readings == truth


@every_specimen
@seeded
@given(st.binary(max_size=300), cuts)
def test_random_bytes_are_flagged(name, junk, cuts):
    readings, _ = poll(name, lambda reply: junk, cuts)
    assert all(isinstance(value, Flagged) for value in readings.values())


@every_specimen
@seeded
@given(
    st.integers(0, 250), st.integers(0, 6), st.binary(max_size=6) | st.text("0123456789+-.E#; \r").map(str.encode), cuts
)
def test_a_reply_with_any_part_replaced_is_read_or_flagged(name, at, length, patch, cuts):
    def damage(reply):
        start = at % len(reply)
        return reply[:start] + patch + reply[start + length :]

    readings, truth = poll(name, damage, cuts)
    assert readings.keys() == truth.keys()  # `read` has checked that each is a finite number or flagged


@pytest.mark.parametrize("name", [name for name, each in SPECIMENS.items() if each.checksummed])
def test_no_single_flipped_bit_gets_past_a_checksum(name):
    def flip(reply, position):
        damaged = bytearray(reply)
        damaged[position // 8 % len(reply)] ^= 1 << position % 8
        return bytes(damaged)

    for position in range(8 * (100 if name == "servomex" else 40)):
        readings, truth = poll(name, lambda reply, position=position: flip(reply, position), [])
        assert all(isinstance(value, Flagged) or value == truth[key] for key, value in readings.items())


@every_specimen
def test_no_reply_that_is_cut_short_gives_a_wrong_value(name):
    for length in range(70):
        readings, truth = poll(name, lambda reply, length=length: reply[:length], [])
        assert all(isinstance(value, Flagged) or value == truth[key] for key, value in readings.items())
