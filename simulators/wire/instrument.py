"""What every simulated instrument has: readings, a way to answer, and perhaps a fault."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from simulators.wire.faults import Fault

Source = float | Callable[[], float]
Readings = Mapping[str, Source]


class Instrument(ABC):
    """Turns requests into replies with no I/O. A port carries them, and acts out the faults."""

    terminator = b"\r"

    def __init__(self, readings: Readings | None = None) -> None:
        self.readings = dict(readings or {})
        self.fault: Fault | None = None
        self.delay_s = 0.0
        self.noise = b""
        # A request that follows its last reply sooner than this is lost.
        self.min_gap_s = 0.0
        self._faults_left = 0.0

    def inject(
        self,
        fault: Fault | str,
        times: int | None = None,
        *,
        delay_s: float = 0.4,
        noise: bytes = b"\xff\x80",
    ) -> None:
        """Spoils the next `times` replies, or all of them until `heal`."""
        self.fault, self.delay_s, self.noise = Fault(fault), delay_s, noise
        self._faults_left = math.inf if times is None or self.fault is Fault.ENDLESS else times

    def heal(self) -> None:
        self.fault = None

    def spend_fault(self) -> Fault | None:
        """The fault that befalls the reply just made."""
        fault = self.fault
        self._faults_left -= 1
        if self._faults_left <= 0:
            self.heal()
        return fault

    def read(self, name: str) -> float:
        """A measurement, which is NaN when there is none."""
        return math.nan if self.fault is Fault.NAN else self.setting(name)

    def setting(self, name: str) -> float:
        """A status or a set-up value, which a failed sensor leaves alone. Zero unless it was given."""
        source = self.readings.get(name, 0.0)
        return source() if callable(source) else source

    def take_request(self, heard: bytearray) -> bytes | None:
        """Removes the first whole request from `heard`."""
        request, terminator, rest = bytes(heard).partition(self.terminator)
        if not terminator:
            return None
        heard[:] = rest
        return request + terminator

    def is_addressed(self, request: bytes) -> bool:
        return True

    @abstractmethod
    def answer(self, request: bytes) -> bytes:
        """Acts on a whole request that is addressed to it. The reply is empty where it keeps silent."""

    def tick(self) -> bytes:
        """Does what it does unasked, such as check a watchdog. Gives its frame, if it streams."""
        return b""

    def corrupt(self, reply: bytes) -> bytes:
        """The reply with one digit changed, so that only a checksum can tell."""
        data = reply[: self._end_of_data(reply)]
        digits = [index for index, byte in enumerate(data) if byte in b"0123456789"]
        return flip_bit(reply, digits[-1] if digits else 0)

    def _end_of_data(self, reply: bytes) -> int:
        """Where the checksum begins, in a protocol that has one."""
        return len(reply)


def flip_bit(frame: bytes, index: int) -> bytes:
    damaged = bytearray(frame)
    damaged[index] ^= 1
    return bytes(damaged)
