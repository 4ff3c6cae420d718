"""What a protocol tells the bus: the bytes to send, and how to know the reply."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from drivers.errors import Garbled, NoReply, Refused

T = TypeVar("T")


@dataclass(slots=True)
class Reply(Generic[T]):
    start: int
    end: int
    answer: T | Refused | NoReply  # NoReply is a gateway's word that the device behind it is silent


class Request(ABC, Generic[T]):
    what: str  # its name in messages
    shape: Hashable  # equal for two requests whose replies could be taken for each other
    is_command = False  # it acts on the device, and its reply carries no value
    ends_by_count = False  # its reply has neither a checksum nor a terminator

    @property
    def fences(self) -> Sequence["Request[Any]"]:
        """Harmless requests to the same device whose replies have another shape. Any one will do."""
        return ()

    @abstractmethod
    def frame(self, number: int) -> bytes:
        """The bytes to send, as the link's `number`th request."""

    @abstractmethod
    def find(self, heard: bytes) -> Reply[T] | None:
        """The first whole, valid reply in `heard[1:]`. `heard[0]` is the byte that came before."""


class TextRequest(Request[T]):
    """A request whose reply is found by a pattern. `decode` may raise Garbled or Refused."""

    def __init__(
        self,
        what: str,
        text: bytes,
        pattern: bytes,
        decode: Callable[[re.Match[bytes]], T],
        *,
        shape: Hashable,
        fences: Sequence[Request[Any]] = (),
        is_command: bool = False,
    ) -> None:
        self.what, self.shape, self.is_command = what, shape, is_command
        self._text, self._pattern, self._decode, self._fences = text, re.compile(pattern), decode, fences

    @property
    def fences(self) -> Sequence[Request[Any]]:
        return self._fences

    def frame(self, number: int) -> bytes:
        return self._text

    def find(self, heard: bytes) -> Reply[T] | None:
        position = 1
        while match := self._pattern.search(heard, position):
            try:
                return Reply(*match.span(), self._decode(match))
            except Refused as refusal:
                return Reply(*match.span(), refusal)
            except Garbled:
                position = match.start() + 1  # it may be noise, with the true reply still to come
        return None
