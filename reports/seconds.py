"""Goes through a record's seconds an hour at a time, so that memory does not grow with its length."""

from collections.abc import Iterator, Sequence

import numpy as np

from daemon.record.entries import NOT_STACK
from daemon.record.reader import Block, Reader

HOUR_S = 3600


def hours(reader: Reader, channels: Sequence[str], imported_test: int | None) -> Iterator[Block]:
    """Each clock hour that has any readings."""
    end = -np.inf
    while (first := reader.next_frame_time(end, imported_test)) is not None:
        end = first // HOUR_S * HOUR_S + HOUR_S
        yield reader.frames(channels, first, end, imported_test)


def minute_averages(seconds: Block) -> Block:
    """Of stack gas alone. The daemon's are worked out apart from these, so that each checks the other."""
    times, starts = np.unique(seconds.times // 60 * 60, return_index=True)
    counted = (seconds.flags & NOT_STACK) == 0
    counts = np.add.reduceat(counted, starts, dtype=np.uint16)
    sums = np.add.reduceat(np.where(counted, seconds.values, 0.0), starts)
    values = np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0)
    return Block(times, values, np.bitwise_or.reduceat(seconds.flags, starts), counts)
