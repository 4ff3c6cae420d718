"""How close a poll cycle on a shared serial bus comes to the time that its bytes need.

Eight simulated devices answer on one pseudo-terminal, paced at 9600 baud 8N1, and the daemon's poller reads
them. The floor is worked out from the protocol: one request for each device, its reply, and for Modbus RTU the
3.5 characters of silence before the next request. The devices answer at once, so no turnaround is allowed for.
"""

import argparse
import asyncio
import time
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any

from daemon.poller import Poller
from drivers.catalog import build_devices
from simulators.instruments.dcon.analog import AnalogModule
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register
from simulators.wire.instrument import Instrument
from simulators.wire.ports import SerialPort

BAUD = 9600
CHARACTER_S = 10 / BAUD
RTU_GAP_CHARACTERS = 3.5
TARGET = 1.15
ADDRESSES = range(1, 9)


@dataclass(frozen=True)
class Drop:
    """One device on the bus."""

    instrument: Instrument
    table: dict[str, Any]
    truth: list[float]
    least_characters: float


def rtu(address: int, values: int, kind: str) -> Drop:
    words = 2 if kind == "float32" else 1
    truth = {f"{address}.{n}": 100.0 * address + n for n in range(values)}
    registers = {name: words * n for n, name in enumerate(reversed(truth))}  # listed out of order
    layout = [Register("input", at, name, kind) for name, at in registers.items()]
    instrument = ModbusDevice(layout, truth, address=address, framing="rtu")
    instrument.min_gap_s = RTU_GAP_CHARACTERS * CHARACTER_S  # a request that comes sooner is lost
    channels = {name: {"table": "input", "register": registers[name], "type": kind} for name in truth}
    table = {"model": "modbus", "address": address, "channel": channels}
    return Drop(instrument, table, list(truth.values()), 8 + (5 + 2 * words * values) + RTU_GAP_CHARACTERS)


def adam(address: int) -> Drop:
    truth = [100.0 * address + n for n in range(8)]
    table = {"model": "adam-4018", "address": address, "channel": {f"{address}.{n}": {"input": n} for n in range(8)}}
    return Drop(AnalogModule("4018", truth, address=address), table, truth, len("#01\r") + len(">\r") + 7 * 8)


async def cycles_s(drops: list[Drop], count: int) -> list[float]:
    truth = [value for drop in drops for value in drop.truth]
    with TemporaryDirectory() as folder:
        async with SerialPort(Path(folder, "bus"), *(drop.instrument for drop in drops), baud=BAUD, paced=True) as port:
            poller = Poller(build_devices({str(n): {"link": port.link, **each.table} for n, each in enumerate(drops)}))
            ends = []
            for second in range(count + 1):  # the first opens the port and asks for settings
                frame = await poller.sweep(second + 1, None)
                ends.append(time.perf_counter())
                if frame.values.tolist() != truth:
                    raise SystemExit(f"Cycle {second} lost or misread a value.")
            await poller.close()
    return [end - start for start, end in pairwise(ends)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=40)
    count = parser.parse_args().cycles
    buses = {
        "Modbus RTU, 1 to 8 floats each": [rtu(address, address, "float32") for address in ADDRESSES],
        "Modbus RTU, one register each": [rtu(address, 1, "uint16") for address in ADDRESSES],
        "ADAM ASCII, 8 inputs each": [adam(address) for address in ADDRESSES],
    }
    ratios = []
    for name, drops in buses.items():
        floor_s = sum(drop.least_characters for drop in drops) * CHARACTER_S
        times = asyncio.run(cycles_s(drops, count))
        ratios.append(median(times) / floor_s)
        print(
            f"{name}: floor {1000 * floor_s:.1f} ms, median cycle {1000 * median(times):.1f} ms, "
            f"ratio {ratios[-1]:.3f} (target {TARGET}); 90th percentile {quantiles(times, n=10)[-1] / floor_s:.3f}"
        )
    raise SystemExit(0 if max(ratios) <= TARGET else 1)


if __name__ == "__main__":
    main()
