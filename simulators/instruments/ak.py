"""The AK protocol of CAI 600 and 700 analyzers."""

import math
import re
import time
from collections.abc import Callable

from simulators.wire.instrument import Instrument, Readings

STX, ETX = b"\x02", b"\x03"
REQUEST = re.compile(r".(?P<code>[A-Z0-9]{4})(?: K(?P<channel>\d))?(?P<data>.*)", re.DOTALL)
FUNCTIONS = ("STBY", "SMGA", "SNGA", "SEGA")  # standby, and sample, zero and span gas
KNOWN = ("AKON", "ASTZ", "ASTF", "AKEN", "SREM", "SMAN", "SRES", *FUNCTIONS)


class AkAnalyzer(Instrument):
    """`AKON K0` gives the readings in their order, then a timestamp.

    A chemiluminescence analyzer has four: present, NO, NO2 and NOx. An infrared one has one a channel.
    """

    terminator = ETX

    def __init__(
        self,
        readings: Readings,
        *,
        filler: bytes = b" ",
        invalid: str = "#9999",
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        super().__init__(readings)
        self.active_faults: list[int] = []
        self.remote = False
        self.busy = False
        self.function = "SMGA"
        self._filler = filler
        self._invalid = invalid
        self._now = now
        self._switched_on = now()

    def is_addressed(self, request: bytes) -> bool:
        return STX in request

    def answer(self, request: bytes) -> bytes:
        parts = REQUEST.fullmatch(request.rpartition(STX)[2][:-1].decode("latin-1"))
        if not parts or parts["code"] not in KNOWN:
            code, words = "????", ["0"]
        elif error := self._objection(parts["code"], parts["channel"], parts["data"]):
            # An error leaves the status digit at 0, so the digit alone does not tell of success.
            code, words = parts["code"], ["0", error]
        else:
            code = parts["code"]
            words = ["1" if self.active_faults else "0", *self._perform(code, int(parts["channel"]))]
        return STX + self._filler + " ".join([code, *words]).encode() + ETX

    def _objection(self, code: str, channel: str | None, data: str) -> str | None:
        if channel is None or data.strip():
            return "SE"
        if int(channel) > (2 if code == "AKEN" else len(self.readings)):
            return f"{channel} NA"
        if self.busy and code not in ("SRES", "STBY") and not code.startswith("A"):
            return "BS"
        if not self.remote and code != "SREM" and not code.startswith("A"):
            return f"K{channel} OF"
        return None

    def _perform(self, code: str, channel: int) -> list[str]:
        match code:
            case "AKON":
                names = list(self.readings)
                values = [self.read(name) for name in (names[channel - 1 : channel] if channel else names)]
                tenths = round((self._now() - self._switched_on) * 10)
                return [*(self._invalid if math.isnan(each) else f"{each:.3f}" for each in values), str(tenths)]
            case "ASTZ":
                return ["SREM" if self.remote else "SMAN", self.function]
            case "ASTF":
                return [str(number) for number in self.active_faults]
            case "AKEN":
                return [("SIMULATOR", "AK", "0")[channel]]
            case "SREM" | "SMAN":
                self.remote = code == "SREM"
            case _:
                self.function, self.busy = code if code in FUNCTIONS else "STBY", False
        return []

    def _end_of_data(self, reply: bytes) -> int:
        # Damage to the timestamp would go unnoticed and do no harm.
        return reply.rfind(b" ") if reply[2:6] == b"AKON" else len(reply)
