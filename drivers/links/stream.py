"""A device that talks unasked, one line at a time."""

from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

from drivers.errors import Garbled, NoReply
from drivers.links.link import Link

T = TypeVar("T")

_LONGEST_LINE = 1024
_STALE_S = 2.0  # a line that waited longer than this to be read is not the present reading
_LONGEST_PAUSE_S = 0.25  # inside a line; after a longer one, its end was lost and this is the next
_SILENCES_BEFORE_REDIAL = 4


class Stream(Generic[T]):
    """Lines end at any byte of `endings`. `decode` raises Garbled for one that is not sound."""

    def __init__(
        self, link: Link, endings: bytes, decode: Callable[[bytes], T], timeout_s: float, *, checksummed: bool
    ) -> None:
        self.link, self._decode, self._timeout_s, self._checksummed = link, decode, timeout_s, checksummed
        self._ending = endings[:1]
        self._to_one_ending = bytes.maketrans(endings, self._ending * len(endings))
        self._lines: deque[tuple[float, bytes]] = deque(maxlen=32)
        self._partial, self._partial_at = b"", 0.0
        self._partial_is_whole = False  # whether we heard it from its first byte
        self._silences = 0
        link.receiver = self

    def received(self, data: bytes) -> None:
        if self._partial and self.link.heard_at - self._partial_at > _LONGEST_PAUSE_S:
            self._partial_is_whole = False
        *lines, partial = (self._partial + data.translate(self._to_one_ending)).split(self._ending)
        for line in lines:
            # The tail of "123.4" is a fine number too, so only a checksum can vouch for a line joined midway.
            if line and (self._partial_is_whole or self._checksummed):
                self._lines.append((self.link.heard_at, line))
            self._partial_is_whole = True
        self._partial_is_whole &= len(partial) <= _LONGEST_LINE
        self._partial, self._partial_at = partial[-_LONGEST_LINE:], self.link.heard_at
        self._silences = 0

    async def newest(self) -> T:
        """The newest sound line not yet handed out. It waits for one, at most for the time-out."""
        deadline = self.link.now() + self._timeout_s
        if not self.link.is_open:
            self._partial, self._partial_is_whole = b"", False
            await self.link.open(self._timeout_s)
        complaint = None
        while True:
            fresh = [line for heard_at, line in self._lines if self.link.now() - heard_at < _STALE_S]
            self._lines.clear()
            for line in reversed(fresh):
                try:
                    return self._decode(line)
                except Garbled as error:
                    complaint = error
            if (left := deadline - self.link.now()) <= 0:
                raise complaint or self._timed_out()
            await self.link.wait(left)

    def _timed_out(self) -> NoReply:
        if self._partial and self.link.now() - self.link.heard_at < self._timeout_s:
            return Garbled(
                f"No whole line came, only {self._partial[:60]!r}. Check the baud rate, parity and terminator."
            )
        self._silences += 1
        if self._silences % _SILENCES_BEFORE_REDIAL == 0:
            self.link.suspect_dead()
        return NoReply(
            f"Nothing came within {self._timeout_s:g} s. Check that the device is set to send once a second, "
            "its baud rate, and the cable."
        )
