"""Plays a recorded table over Modbus TCP, as if its instruments were there."""

import math
from bisect import bisect_right
from collections.abc import AsyncIterator, Callable, Iterable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from simulators.instruments.modbus.floats import float_channels, float_device
from simulators.wire.ports import TcpPort

Row = tuple[float, Mapping[str, float]]


@dataclass(frozen=True)
class Playback:
    rack: dict[str, Any]
    port: TcpPort


@asynccontextmanager
async def serve(
    rows: Iterable[Row], units: Mapping[str, str], now: Callable[[], float], *, until_s: float = math.inf
) -> AsyncIterator[Playback]:
    """Serves a channel for each column of `units`, starting now.

    A row is (seconds from the start, column -> value), and stands until the next one or `until_s`.
    Outside the table, and where a row lacks a column, the reading is NaN.
    """
    table = sorted(rows, key=lambda row: row[0])
    times = [seconds for seconds, _ in table]
    start = now()

    def read(column: str) -> float:
        elapsed = now() - start
        index = bisect_right(times, elapsed) - 1
        return table[index][1].get(column, math.nan) if index >= 0 and elapsed < until_s else math.nan

    device = float_device({column: partial(read, column) for column in units})
    async with TcpPort(device) as port:
        entry = {"model": "modbus", "link": port.link, "address": 1, "channel": float_channels(device, units)}
        yield Playback({"device": {"playback": entry}}, port)
