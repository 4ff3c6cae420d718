"""The replies that the devices on one link still owe. No I/O and no clock.

Most replies do not say which request they answer, and one that missed its time-out may come at any later
moment. So a request stays owed until its reply is heard, or until the same device answers a later request:
a device answers in order, so by then the older reply has come or never will.
"""

from collections.abc import Collection, Hashable
from typing import Any

from drivers.links.request import Request

# A dead device is asked for ever, so repeats are counted only this far: we take it that no device saves up
# more requests than this to answer later. One of every shape is always kept.
_MOST_OWED = 256


class Ledger:
    def __init__(self) -> None:
        self._owed: dict[Hashable, list[Request[Any]]] = {}

    def requests(self) -> list[Request[Any]]:
        return [request for owed in self._owed.values() for request in owed]

    def owes(self, station: Hashable, shape: Hashable) -> bool:
        return any(request.shape == shape for request in self._owed.get(station, ()))

    def anyone_owes(self, shape: Hashable) -> bool:
        return any(self.owes(station, shape) for station in self._owed)

    def sent(self, station: Hashable, request: Request[Any]) -> None:
        owed = self._owed.setdefault(station, [])
        if len(owed) < _MOST_OWED or not self.owes(station, request.shape):
            owed.append(request)

    def heard(self, fits: Collection[Request[Any]], asking: Hashable) -> None:
        """Books a reply that could answer any of `fits`, while the station `asking` is waiting for such a one."""
        debtors = [station for station, owed in self._owed.items() if any(each in fits for each in owed)]
        if asking in debtors:
            debtors = [asking]
        if len(debtors) != 1:
            return  # we cannot tell who paid, so all still owe
        owed = self._owed[debtors[0]]
        # The oldest that fits is the safe guess: it never strikes off a reply that may still come.
        oldest = next(index for index, request in enumerate(owed) if request in fits)
        del owed[: oldest + 1]
        if not owed:
            self.forgive(debtors[0])

    def forgive(self, station: Hashable) -> None:
        self._owed.pop(station, None)
