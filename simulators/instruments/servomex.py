"""The frames that a Servomex 4000 series analyzer sends in continuous mode."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from simulators.wire.instrument import Instrument, Readings

UNNAMED = "||||||"


@dataclass
class Transducer:
    """One channel's label and state."""

    name: str
    unit: str = "%"
    decimals: int = 3
    alarms: str = ""
    failed: bool = False
    maintenance: bool = False
    calibrating: bool = False
    warming_up: bool = False


class Servomex(Instrument):
    """Readings and transducers go by channel id, such as `I1`. Each `tick` sends one frame."""

    def __init__(
        self,
        transducers: Mapping[str, Transducer],
        readings: Readings,
        *,
        start_byte: bytes = b" ",
        now: Callable[[], float] = time.time,
    ) -> None:
        super().__init__(readings)
        # The two mA inputs always come last.
        self.transducers = dict(transducers) | {
            each: transducers.get(each, Transducer(UNNAMED, "mA", decimals=1)) for each in ("E1", "E2")
        }
        self.failed = False
        self.maintenance = False
        self.calibration_groups = "S1S1S1S1"
        self._start_byte = start_byte
        self._now = now

    def answer(self, request: bytes) -> bytes:
        return b""  # Continuous mode is output only.

    def tick(self) -> bytes:
        fields = [
            f"{datetime.fromtimestamp(self._now(), UTC):%d-%m-%y;%H:%M:%S}",
            _mark("F", self.failed) + _mark("M", self.maintenance),
            self.calibration_groups,
            f"{len(self.transducers):02d}",
        ]
        for channel, transducer in self.transducers.items():
            fields += [channel, *_describe(transducer, self.read(channel))]
        body = "".join(f"{field};" for field in fields).encode("latin-1")
        return self._start_byte + body + f"{sum(body) & 0xFFFF:04X};\r\n".encode()

    def _end_of_data(self, reply: bytes) -> int:
        return reply.index(b";E1;")


def _describe(transducer: Transducer, value: float) -> list[str]:
    # What a failed channel shows is not documented. A believable zero is the harder case for a driver.
    shown = 0.0 if math.isnan(value) else value
    return [
        f"{transducer.name:<6.6}",
        f"{shown:6.{transducer.decimals}f}"[:6],
        f"{transducer.unit:^3}" if len(transducer.unit) == 1 else f"{transducer.unit:>3}",
        f"{transducer.alarms:<4}",
        _mark("F", transducer.failed or math.isnan(value)) + _mark("M", transducer.maintenance),
        _mark("C", transducer.calibrating),
        _mark("W", transducer.warming_up),
    ]


def _mark(letter: str, is_set: bool) -> str:
    return letter if is_set else " "
