"""Output that others recorded from real instruments. It is theirs, so it is read from beside the checkout."""

import ast
import re
from pathlib import Path

import pytest

from drivers.errors import Refused
from drivers.protocols import clink
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import setting
from tests.drivers.bench import FAULT, NO_REPLY, answered, read, register, rtu, scripted, streamed

CAPTURES = Path(__file__).parents[3] / "shared/instruments/captures.md"

pytestmark = pytest.mark.skipif(not CAPTURES.exists(), reason="the recordings are not present")


def section(heading):
    return next(part for part in CAPTURES.read_text("utf-8").split("\n### ") if part.startswith(heading))


def byte_strings(heading):
    return [ast.literal_eval(each) for each in re.findall(r"(?m)^ +(?:restored: +)?(b['\"].*)$", section(heading))]


def rows(heading, word=""):
    """The code spans of each table row that holds `word`."""
    lines = (line for line in section(heading).splitlines() if line.startswith("|") and word in line)
    return [spans for line in lines if (spans := re.findall("`(.+?)`", line))]


def unescaped(span):
    return span.encode().decode("unicode_escape").encode()


def c_link_answer(command, start, decode=str, damage=lambda reply: reply):
    reply = next(each for each in byte_strings("Thermo 49i") if each.startswith(start.encode()))
    found = clink.request(49, command, decode).find(b"\r" + damage(reply) + b"\r")
    return found and found.answer


def test_c_link_replies():
    assert c_link_answer("o3 bkg", "o3 bkg", clink.quantity) == (0.0, "ppb")
    assert c_link_answer("o3 coef", "o3 coef") == "1.004"
    assert c_link_answer("flags", "flags ") == "0D800500"
    assert c_link_answer("date", "date") == "07-28-21"
    assert c_link_answer("o3 coef", "o3 coef", damage=lambda reply: reply.replace(b"1.", b"2.")) is None


def test_c_link_refusals():
    assert isinstance(c_link_answer("lr", "lr bad"), Refused)
    assert isinstance(c_link_answer("high o3 coef", "high"), Refused)


def test_two_c_link_commands_run_together_answer_neither():
    assert c_link_answer("flags", "flagslrec") is None
    assert c_link_answer("lrec layout", "flagslrec") is None


def test_the_number_format_of_a_thermo_48():
    assert clink.quantity(re.search(r" co (\S+ \S+) flags", section("Thermo 42i"))[1]) == (946.0, "ppb")


async def test_servomex_frame():
    (frame,) = byte_strings("Servomex")
    device = streamed({"model": "servomex-4000", "channel": {"O2": "I1", "CO": "I2", "CO2": "I3", "mA": "E1"}}, frame)
    assert await read(device) == pytest.approx({"O2": 20.376, "CO": 840, "CO2": 0.25, "mA": 0})


@pytest.mark.parametrize(("row", "values"), [*enumerate([[24.6], [25.9], [25], [-54.6], [-54.6, 35], [-54.6]])])
async def test_modbus_serial_frames(row, values):
    spans = rows("Modbus serial")[row]
    is_ascii = spans[0].startswith(":")
    request, reply = map(unescaped if is_ascii else bytes.fromhex, spans)
    keys = {"framing": "ascii", "address": int(request[1:3], 16)} if is_ascii else {"address": request[0]}
    channels = {str(n): register(0x1000 + n, "int16", "holding", scale=0.1) for n in range(len(values))}
    device = scripted({"model": "modbus", "channel": channels, **keys}, {request: reply})
    assert list((await read(device)).values()) == pytest.approx(values)


async def test_the_cn7500_profile_on_a_recorded_frame():
    request, reply = map(bytes.fromhex, rows("Modbus serial")[0])
    script = {request: reply, rtu("01 02 0811 0001"): rtu("01 02 01 01")}
    device = scripted({"model": "omega-cn7500", "channel": {"t": {"reading": "temperature", "unit": "degC"}}}, script)
    assert await read(device) == {"t": pytest.approx(24.6)}


@pytest.mark.parametrize(
    ("file", "ranges_of", "truth"),
    [
        ("4118-01", "4118-01", [(7.492, "degC"), (7.889, "degC"), (0.490, "mV"), (FAULT, "mA")]),
        ("4118-02", "4118-01", [(23.789, "degC"), (25.788, "degC")]),
        ("4117-01", "4117-01", [(1.566, "mV"), (1.657, "mV")]),
        ("4117-02", "4117-02", [(2.305, "mV"), (3.065, "mV"), None, None, (FAULT, "mV")]),
    ],
)
async def test_adam_register_dumps(file, ranges_of, truth):
    def words(row, column):
        return [int(word, 16) for word in rows("ADAM-4117", row)[0][column].split()]

    image = dict(enumerate(words(file, 0))) | dict(enumerate((words(ranges_of, 1) * 8)[:8], 200))
    image[220] = words(ranges_of, 2)[2]
    registers = {str(at): word for at, word in image.items()}
    instrument = ModbusDevice([setting(at, str(at)) for at in image], registers, framing="rtu")
    wanted = {str(n): each for n, each in enumerate(truth) if each}
    channels = {n: {"input": int(n), "unit": unit} for n, (_, unit) in wanted.items()}
    readings = await read(answered({"model": f"adam-{file[:4]}", "channel": channels}, instrument))
    assert readings == {n: FAULT if v is FAULT else pytest.approx(v, abs=5e-4) for n, (v, _) in wanted.items()}


@pytest.mark.parametrize(
    ("word", "assemble", "truth"),
    [
        ("ADAM-4118:", lambda spans: spans[0] + r"\r", [4.75, 21.6, *[FAULT] * 6]),
        ("six channels:", lambda spans: spans[0], [27.84, *[FAULT] * 5]),
        ("ten channels:", lambda spans: spans[0] + 9 * spans[1] + r"\r", [22.9, *[FAULT] * 9]),
        ("ADAM-4019+", lambda spans: f">{' ' * 7}{spans[2]}".ljust(57) + r"\r", [FAULT, 9.73, *[FAULT] * 6]),
    ],
)
async def test_adam_ascii_replies(word, assemble, truth):
    table = {"model": "adam-4018", "inputs": len(truth), "channel": {str(n): {"input": n} for n in range(len(truth))}}
    device = scripted(table, {b"#01\r": unescaped(assemble(rows("Strings", word)[0]))})
    assert list((await read(device)).values()) == truth


@pytest.mark.parametrize("word", ["INFINITY", "same family"])
async def test_omega_errors(word):
    reply = unescaped(next(span for span in rows("Strings", word)[0] if "?" in span).replace("_", "1"))
    device = scripted(
        {"model": "omega-iseries", "address": 1, "channel": {"t": {"unit": "degF"}}}, {b"*01X01\r": reply}
    )
    assert await read(device) == {"t": FAULT}


@pytest.mark.parametrize(
    ("word", "frame", "order", "value"),
    [
        ("inverter", bytes.fromhex, "CDAB", 1.0),
        ("a PLC", lambda words: rtu(f"01 03 04 {words}"), "CDAB", 8800.75),
        ("both swapped", lambda words: rtu(f"01 03 04 {words}"), "DCBA", 31.4335),
    ],
)
async def test_floats(word, frame, order, value):
    table = {"model": "modbus", "order": order, "channel": {"x": register(0, table="holding")}}
    device = scripted(table, {rtu("01 03 0000 0002"): frame(rows("Floats", word)[0][0])})
    assert await read(device) == {"x": pytest.approx(value, rel=2e-6)}


async def test_an_echoed_request_is_no_reply():
    request = bytes.fromhex(rows("Floats", "echoed")[0][0])
    table = {"model": "modbus", "address": 0x7E, "channel": {"x": register(0, "uint16", "holding")}}
    device = scripted(table, {request: request})
    assert await read(device) == {"x": NO_REPLY}
    assert device.sent == [request]


async def test_watlow_standard_bus_is_not_taken_for_modbus():
    script = {rtu("01 03 0168 0003"): bytes.fromhex(rows("Floats", "Standard Bus")[0][1])}
    assert await read(scripted({"model": "watlow-pm", "channel": {"t": "temperature"}}, script)) == {"t": NO_REPLY}
