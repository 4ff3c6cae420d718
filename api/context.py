"""What the routes are handed."""

import asyncio
from collections import OrderedDict, deque
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Request

from api.access import Access, Caller
from api.feed import Feed
from daemon.record.recorded_test import RecordedTest, load_test
from daemon.station import Station

_EARLIER_TESTS_KEPT = 4


@dataclass
class Services:
    station: Station
    access: Access
    feed: Feed
    # The keys of the latest orders to the autopilot. A late retry of `start` must not undo an abort.
    autopilot_requests: deque[str] = field(default_factory=lambda: deque(maxlen=64))
    packaging: asyncio.Lock = field(default_factory=asyncio.Lock)
    # Long queries take turns. Side by side they would crowd out polling, and each hold its day in memory.
    querying: asyncio.Lock = field(default_factory=asyncio.Lock)
    _earlier: OrderedDict[int, RecordedTest] = field(default_factory=OrderedDict)
    _loading: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def test(self, test_id: int) -> RecordedTest:
        await self.station.recorder.synced()
        if (latest := self.station.bench.latest) and latest.id == test_id:
            return latest
        async with self._loading:
            test = self._earlier.pop(test_id, None) or await asyncio.to_thread(load_test, self.station.reader, test_id)
            if test is None:
                raise HTTPException(404, f"There is no test {test_id}. GET /api/tests lists them.")
            self._earlier[test_id] = test
            if len(self._earlier) > _EARLIER_TESTS_KEPT:
                self._earlier.popitem(last=False)
            return test


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


Daemon = Annotated[Services, Depends(_services)]
Who = Annotated[Caller, Depends(_caller)]
Id = Annotated[int, Path(ge=1, le=2**31)]
