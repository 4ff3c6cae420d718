"""One connection to a bus of instruments: who hears what, and when each byte goes out."""

import asyncio
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from simulators.wire.faults import Fault
from simulators.wire.instrument import Instrument

BITS_PER_CHARACTER = 10
INPUT_BUFFER_BYTES = 1024
SPLIT_PAUSE_S = 0.01
BABBLE, BABBLE_PAUSE_S = b"8" * 64, 0.005


@dataclass
class Bus:
    """The instruments behind a port, which all hear every byte."""

    instruments: Sequence[Instrument]
    # With a baud rate, bytes take as long as on a real line. Without, replies are immediate.
    baud: int | None = None
    # An RS-485 adapter that hands back every byte sent, whether or not anything answers.
    echo: bool = False
    # The latest requests that an instrument took for its own.
    requests: deque[bytes] = field(default_factory=lambda: deque(maxlen=10_000))


class Line:
    def __init__(self, bus: Bus, write: Callable[[bytes], None]) -> None:
        self._bus = bus
        self._write = write
        self._loop = asyncio.get_running_loop()
        self._heard = {instrument: bytearray() for instrument in bus.instruments}
        self._deaf_until = dict.fromkeys(bus.instruments, 0.0)
        self._held = b""
        self._outbox: deque[tuple[float, bytes]] = deque()
        self._busy_until = 0.0
        self._timer: asyncio.TimerHandle | None = None
        self._babbler: Instrument | None = None

    def hear(self, data: bytes) -> None:
        # The bytes are here at once, but a real wire would still be carrying them.
        self._queue(data if self._bus.echo else b"", wire_bytes=len(data))
        for instrument, heard in self._heard.items():
            heard += data
            while (request := instrument.take_request(heard)) is not None:
                if instrument.is_addressed(request) and self._loop.time() >= self._deaf_until[instrument]:
                    self._serve(instrument, request)
            del heard[:-INPUT_BUFFER_BYTES]
        self._flush()

    def say(self, instrument: Instrument, frame: bytes, fault: Fault | None) -> None:
        """Sends a frame that nobody asked for."""
        self._transmit(instrument, b"", frame, fault)
        self._flush()

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _serve(self, instrument: Instrument, request: bytes) -> None:
        self._bus.requests.append(request)
        if instrument.fault is Fault.SILENT:
            instrument.spend_fault()
        elif reply := instrument.answer(request):
            self._transmit(instrument, request, reply, instrument.spend_fault())
            if instrument.min_gap_s:
                self._deaf_until[instrument] = self._busy_until + instrument.min_gap_s

    def _transmit(self, instrument: Instrument, request: bytes, reply: bytes, fault: Fault | None) -> None:
        held, self._held = self._held, b""
        reply = held + reply
        match fault:
            case Fault.SILENT:
                pass
            case Fault.LATE:
                self._send(reply, after_s=instrument.delay_s)
            case Fault.ECHO:
                self._send(request + reply)
            case Fault.NOISE:
                self._send(instrument.noise + reply + instrument.noise)
            case Fault.SPLIT:
                for piece in (reply[:1], reply[1:-1], reply[1:][-1:]):
                    self._send(piece, after_s=SPLIT_PAUSE_S)
            case Fault.JOINED if not held:
                self._held = reply
            case Fault.TRUNCATED:
                self._send(reply[: len(reply) // 2])
            case Fault.BAD_CHECKSUM:
                self._send(instrument.corrupt(reply))
            case Fault.ENDLESS:
                self._send(reply[: len(reply) // 2])
                self._babbler = instrument
            case _:
                self._send(reply)

    def _send(self, data: bytes, after_s: float = 0.0) -> None:
        self._busy_until = max(self._busy_until, self._loop.time()) + after_s
        for piece in [bytes([byte]) for byte in data] if self._bus.baud else [data]:
            self._queue(piece, wire_bytes=len(piece))

    def _queue(self, data: bytes, wire_bytes: int) -> None:
        wire_s = wire_bytes * BITS_PER_CHARACTER / self._bus.baud if self._bus.baud else 0.0
        self._busy_until = max(self._busy_until, self._loop.time()) + wire_s
        if data:
            self._outbox.append((self._busy_until, data))

    def _flush(self) -> None:
        """Writes what is due. Deadlines are absolute, so a late wake-up does not slow the line."""
        self.close()
        due = bytearray()
        while self._outbox and self._outbox[0][0] <= self._loop.time():
            due += self._outbox.popleft()[1]
        if due:
            self._write(bytes(due))
        if self._babbler and self._babbler.fault is not Fault.ENDLESS:
            self._babbler = None
        if self._babbler and not self._outbox:
            self._send(BABBLE, after_s=BABBLE_PAUSE_S)
        if self._outbox:
            self._timer = self._loop.call_at(self._outbox[0][0], self._flush)
