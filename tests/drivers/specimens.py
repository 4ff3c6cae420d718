"""One device of each protocol, beside the simulated instrument that answers it.

Each measures two things where it can, so that a value which lands on the wrong channel shows.
"""

from collections.abc import Callable
from dataclasses import dataclass

from simulators.instruments.ak import AkAnalyzer
from simulators.instruments.clink import Thermo
from simulators.instruments.dcon.analog import AnalogModule
from simulators.instruments.iseries import ISeries
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register
from simulators.instruments.servomex import Servomex, Transducer
from simulators.instruments.text import TextInstrument
from tests.drivers.bench import register


@dataclass(frozen=True)
class Specimen:
    table: dict
    instrument: Callable  # takes the sources of the channels a and b, in the channels' units
    serial: bool = True
    checksummed: bool = True
    streams: bool = False

    def truth(self, a, b):
        return {name: value for name, value in (("a", a), ("b", b)) if name in self.table["channel"]}


def modbus(framing, serial, address=1):
    # Two reads of one size: nothing in a reply tells which it answers.
    layout = [Register("input", 0, "a"), Register("input", 10, "b")]
    return Specimen(
        {"model": "modbus", "framing": framing, "address": address, "channel": {"a": register(0), "b": register(10)}},
        lambda a, b: ModbusDevice(layout, {"a": a, "b": b}, framing=framing, address=address),
        serial,
        checksummed=framing != "tcp",
    )


def c_link(serial, address=42):
    return Specimen(
        {"model": "thermo-42i", "address": address, "channel": {"a": "no", "b": "nox"}},
        lambda a, b: Thermo("42i", {"no": a, "nox": b}, address=address),
        serial,
    )


def adam(checksum, address=1):
    return Specimen(
        {
            "model": "adam-4018",
            "address": address,
            "checksum": checksum,
            "channel": {"a": {"input": 0}, "b": {"input": 5}},
        },
        lambda a, b: AnalogModule("4018", [a, 1, 2, 3, 4, b], address=address, checksum=checksum),
        checksummed=checksum,
    )


def text(command):
    table = {"model": "text", "terminator": "\r", "fields": 3, "channel": {"a": {"field": 2}, "b": {"field": 3}}}
    return Specimen(
        table | ({"command": command} if command else {}),
        lambda a, b: TextInstrument(
            "A {a:+08.2f} {b:+08.2f}\r", {"a": a, "b": b}, command=command and command.encode()
        ),
        checksummed=False,
        streams=not command,
    )


SPECIMENS = {
    "modbus-tcp": modbus("tcp", serial=False),
    "modbus-rtu": modbus("rtu", serial=True),
    "modbus-ascii": modbus("ascii", serial=True),
    "modbus-rtu-over-tcp": modbus("rtu", serial=False),
    "c-link-serial": c_link(serial=True),
    "c-link-tcp": c_link(serial=False),
    "ak": Specimen(
        {"model": "cai-600-cld", "channel": {"a": "present", "b": "no"}},
        lambda a, b: AkAnalyzer({"present": a, "no": b, "no2": 0, "nox": 0}, now=lambda: 0),
        serial=False,
        checksummed=False,
    ),
    "adam": adam(checksum=False),
    "adam-checksum": adam(checksum=True),
    "iseries": Specimen(
        {"model": "omega-iseries", "address": 1, "channel": {"a": {"unit": "degF"}}},
        lambda a, b: ISeries(a, address=1),
        checksummed=False,
    ),
    "servomex": Specimen(
        {"model": "servomex-4000", "channel": {"a": "I1", "b": "I2"}},
        lambda a, b: Servomex({"I1": Transducer("O2"), "I2": Transducer("CO2")}, {"I1": a, "I2": b}, now=lambda: 0),
        streams=True,
    ),
    "text-polled": text("A"),
    "text-streaming": text(None),
}
