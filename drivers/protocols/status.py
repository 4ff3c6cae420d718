"""A query that not every model knows."""

from typing import Generic, TypeVar

from drivers.errors import Garbled, LinkDown, NoReply, Refused
from drivers.links.bus import Station
from drivers.links.request import Request

T = TypeVar("T")


class StatusQuery(Generic[T]):
    """Older models refuse it, or ignore it. Neither is a fault, unless the device has answered it before.

    Ask it only just after the device has answered something else, so that silence is about the query.
    """

    def __init__(self, station: Station, request: Request[T]) -> None:
        self._station, self._request = station, request
        self._answered = self._ignored = False

    async def ask(self) -> T | None:
        if self._ignored:
            return None
        for _ in range(2):  # one silence may be a lost reply
            try:
                answer = await self._station.ask(self._request)
            except Refused:
                if self._answered:
                    raise  # it may be busy calibrating, and we would not know
                return None
            except NoReply as error:
                if self._answered or isinstance(error, Garbled | LinkDown):
                    raise
            else:
                self._answered = True
                return answer
        self._ignored = True  # or every poll would wait out a time-out
        return None

    def reconsider(self) -> None:
        """After an outage: the silence may have been the start of it, or another unit may be there now."""
        self._ignored = False
