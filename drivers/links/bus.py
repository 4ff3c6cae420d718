"""Request and reply on a link that devices share: one at a time, and never a reply to another request.

A healthy exchange is one request and one reply. After a time-out two more steps guard it, each by means of
a *fence*, a harmless request whose reply has another shape:

- Before: while the device owes a reply that would look like the one we want, it is sent only fences.
- After: while a look-alike may still come from elsewhere, such as a neighbour whose replies carry no
  address, a fence follows the request. The answer counts only if nothing else like it came in between.

Where a protocol has no fence, we listen for a whole time-out instead.
"""

import asyncio
from collections.abc import Hashable
from typing import Any, TypeVar

from drivers.errors import DeviceError, Garbled, NoReply
from drivers.links.ledger import Ledger
from drivers.links.link import Link
from drivers.links.request import Request

T = TypeVar("T")

_LONGEST_REPLY = 1024  # bytes; all that is kept of an endless one
_WARY_S = 30.0  # how long after a time-out we do not even trust a device to answer in order
_TAIL_S = 0.05  # how long we listen for more after a reply that came in pieces and has no end mark
_SILENCES_BEFORE_REDIAL = 2


class Station:
    """One device's place on a link. `identity` is its protocol and address."""

    def __init__(self, link: Link, identity: Hashable, timeout_s: float, gap_s: float = 0.0) -> None:
        self.link, self.identity, self.timeout_s, self.gap_s = link, identity, timeout_s, gap_s
        self.fences_missed = 0
        self._bus = link.receiver = link.receiver if isinstance(link.receiver, Bus) else Bus(link)

    async def ask(self, request: Request[T]) -> T:
        """The answer to `request`, or a DeviceError."""
        return await self._bus.ask(self, request)


class Bus:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._turn = asyncio.Lock()
        self._ledger = Ledger()
        self._missed_at: dict[Hashable, float] = {}  # by shape
        self._answers: dict[Request[Any], list[Any]] = {}  # to the requests of the exchange under way
        self._heard = b"\n"  # what is not yet accounted for, after one byte that is
        self._echo = b""  # what we sent, until it has come back
        self._requests_sent = self._bytes_heard = self._pieces_heard = self._silences = 0

    def received(self, data: bytes) -> None:
        self._silences = 0
        self._bytes_heard += len(data)
        self._pieces_heard += 1
        self._heard = (self._heard + data)[-2 * _LONGEST_REPLY :]

    async def ask(self, station: Station, request: Request[T]) -> T:
        while True:
            async with self._turn:  # given up between fences, so that catching up holds nobody else back
                if not self._link.is_open:
                    await self._link.open(station.timeout_s)
                self._answers = {}
                self._sift(None)
                if request.is_command or not self._in_doubt(request):
                    await self._exchange(station, request)  # closing a valve never waits on a fence
                elif not request.fences:
                    await self._exchange_and_listen(station, request)
                elif self._ledger.owes(station.identity, request.shape):
                    await self._fence(station, request)
                    continue
                else:
                    await self._exchange_and_fence(station, request)
                answer: T = _only(self._answers[request], request)
                return answer

    def _in_doubt(self, request: Request[Any]) -> bool:
        if self._ledger.anyone_owes(request.shape):
            return True
        return bool(self._missed_at and self._since_missed(request) < _WARY_S and request.fences)

    def _since_missed(self, request: Request[Any]) -> float:
        return self._link.now() - self._missed_at.get(request.shape, float("-inf"))

    async def _exchange_and_fence(self, station: Station, request: Request[Any]) -> None:
        await self._exchange(station, request)
        try:
            await self._fence(station, request)
        except BaseException:
            self._ledger.sent(station.identity, request)  # what we heard may have been the look-alike
            self._missed_at[request.shape] = self._link.now()
            raise

    async def _fence(self, station: Station, request: Request[Any]) -> None:
        fence = request.fences[station.fences_missed % len(request.fences)]
        try:
            await self._exchange(station, fence, on_behalf_of=request)
        except NoReply:
            station.fences_missed += 1  # perhaps it ignores this one
            raise

    async def _exchange_and_listen(self, station: Station, request: Request[Any]) -> None:
        await self._listen(station, until=self._link.now() + station.timeout_s - self._since_missed(request))
        await self._exchange(station, request)
        # If that was the late reply, the device has only now got to our request.
        await self._listen(station, until=self._link.now() + station.timeout_s)
        self._ledger.forgive(station.identity)

    async def _listen(self, station: Station, until: float) -> None:
        while (left := until - self._link.now()) > 0:
            await self._link.wait(left)
            self._sift(station)

    async def _exchange(
        self, station: Station, request: Request[Any], on_behalf_of: Request[Any] | None = None
    ) -> None:
        """Sends `request` and waits for the first reply that fits it."""
        what = (on_behalf_of or request).what
        if station.gap_s:
            await self._keep_gap(station)
        self._sift(None)  # whatever came before the request is no reply to it
        answers = self._answers[request] = []
        try:
            self._send(station, request)
            deadline = self._link.now() + station.timeout_s
            while not answers:
                # Time on the wire is not the device's delay: a long reply on a slow line is not cut off.
                on_wire_s = min(self._bytes_heard, _LONGEST_REPLY // 2) * self._link.character_s
                if (left := deadline + on_wire_s - self._link.now()) <= 0:
                    raise self._timed_out(station, what)
                await self._link.wait(left)
                self._sift(station)
            if isinstance(answers[0], NoReply):
                raise answers[0]
            if request.ends_by_count:
                await self._require_clean_end(station, what)
        except BaseException:  # a lost link or a cancelled read leaves the reply owed as well
            self._missed_at[request.shape] = self._link.now()
            raise
        if self._echo and not request.is_command:
            self._link.echo = False
        self._echo = b""

    async def _require_clean_end(self, station: Station, what: str) -> None:
        """Half a reply and then junk can add up to the right count. Only the junk left over gives it away."""
        if self._pieces_heard > 1:
            await self._listen(station, until=self._link.now() + _TAIL_S)
        if len(self._heard) > 1:
            raise Garbled(f"Stray bytes followed the reply to {what}. Check `framing`, and any gateway.")

    def _send(self, station: Station, request: Request[Any]) -> None:
        self._requests_sent += 1
        frame = request.frame(self._requests_sent)
        self._heard, self._bytes_heard, self._pieces_heard = self._heard[-1:], 0, 0
        # A Modbus write is acknowledged by a copy of itself, which is an echo only on a link that echoes.
        self._echo = frame if self._link.echo or not request.is_command else b""
        self._link.send(frame)
        if not request.is_command:
            self._ledger.sent(station.identity, request)

    async def _keep_gap(self, station: Station) -> None:
        give_up = self._link.now() + station.gap_s + station.timeout_s
        # On a line that never falls quiet we send all the same: it may be the order to close a valve.
        while (left := min(self._link.heard_at + station.gap_s, give_up) - self._link.now()) > 0:
            await self._link.wait(left)

    def _sift(self, asking: Station | None) -> None:
        """Takes each whole reply out of what was heard, in order, and books it."""
        if self._echo and (at := self._heard.find(self._echo, 1)) > 0:
            self._heard = self._heard[:at] + self._heard[at + len(self._echo) :]
            self._bytes_heard -= len(self._echo)
            self._link.echo, self._echo = True, b""
        while len(self._heard) > 1:
            expected = dict.fromkeys((*self._ledger.requests(), *self._answers))
            found = {request: reply for request in expected if (reply := request.find(self._heard))}
            if not found:
                return
            end = min(reply.end for reply in found.values())
            fits = {request: reply.answer for request, reply in found.items() if reply.end == end}
            self._heard = self._heard[end - 1 :]
            awaited = fits.keys() & self._answers.keys()
            for request in awaited:
                self._answers[request].append(fits[request])
            if not any(isinstance(answer, NoReply) for answer in fits.values()):
                self._ledger.heard(fits, asking.identity if asking and awaited else None)

    def _timed_out(self, station: Station, what: str) -> NoReply:
        self._silences += 1
        if self._silences >= _SILENCES_BEFORE_REDIAL:
            self._silences = 0
            self._link.suspect_dead()
        if junk := self._heard[1:]:
            return Garbled(
                f"No valid reply to {what}, only {junk[:60]!r}{'…' * (len(junk) > 60)}. "
                "Check the baud rate, parity, protocol and checksum settings, and the cable for noise."
            )
        return NoReply(f"No reply to {what} within {station.timeout_s:g} s. {self._link.silence_advice}")


def _only(answers: list[Any], request: Request[Any]) -> Any:
    first, *others = answers
    if isinstance(first, DeviceError):
        raise first
    # A later refusal is no rival: the fence's own would fit the request too.
    if others and any(other != first and not isinstance(other, DeviceError) for other in others):
        raise Garbled(
            f"Two replies came to {request.what}, so neither is used. "
            "Check that no two devices share an address, and raise `timeout_s` of the link's slowest."
        )
    return first
