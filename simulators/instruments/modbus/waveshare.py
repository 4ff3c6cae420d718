"""Waveshare's relay and analog input boards."""

import time
from collections.abc import Callable, Sequence

from simulators.instruments.modbus.device import COIL_OFF, COIL_ON, ModbusDevice
from simulators.instruments.modbus.registers import Register, setting
from simulators.instruments.relays import Relays
from simulators.wire.instrument import Source

CHANNELS = 8
ALL_RELAYS = 0x00FF
TOGGLE = 0x5500
PULSE_ON, PULSE_OFF = 0x02, 0x04  # the high byte of the coil's address


class WaveshareRelay(ModbusDevice):
    """It has no watchdog. A timed pulse ends at the first request or `tick` after its time."""

    def __init__(
        self,
        *,
        on_switch: Callable[[int, bool], None] | None = None,
        address: int = 1,
        framing: str = "rtu",
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        layout, relays = [setting(0x4000, "address")], Relays(CHANNELS, on_switch)
        super().__init__(layout, {"address": address}, address=address, framing=framing, relays=relays)
        self._now = now
        self._pulses: dict[int, tuple[float, bool]] = {}

    def answer(self, request: bytes) -> bytes:
        self.tick()
        return super().answer(request)

    def tick(self) -> bytes:
        for relay, (ends, closed) in list(self._pulses.items()):
            if self._now() >= ends:
                self.relays.switch(relay, closed)
                del self._pulses[relay]
        return b""

    def _write_coil(self, address: int, value: int) -> None:
        kind, relay = divmod(address, 0x100)
        if kind in (PULSE_ON, PULSE_OFF):
            self._write_relays(relay, 1, kind == PULSE_ON)
            self._pulses[relay] = (self._now() + value / 10, kind == PULSE_OFF)
        elif address == ALL_RELAYS and value in (COIL_ON, COIL_OFF):
            self._write_relays(0, CHANNELS, value >> 8)
        elif value == TOGGLE:
            self._write_relays(address, 1, not self.relays[address])
        else:
            super()._write_coil(address, value)


def waveshare_analog(
    inputs: Sequence[Source], *, modes: Sequence[int] = (2,) * CHANNELS, address: int = 1, framing: str = "rtu"
) -> ModbusDevice:
    """Inputs are the readings "0" to "7": volts in modes 0 and 1, mA in modes 2 and 3."""
    # The board sends mV or µA. It has no mark for a broken wire, which reads zero.
    layout = [Register("input", n, str(n), "uint16", scale=0.001, no_reading=0) for n in range(CHANNELS)]
    layout += [setting(0x1000 + n, f"mode_{n}") for n in range(CHANNELS)]
    readings = {str(n): each for n, each in enumerate(inputs)} | {f"mode_{n}": m for n, m in enumerate(modes)}
    return ModbusDevice(layout, readings, address=address, framing=framing)
