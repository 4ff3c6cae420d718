"""What the journal holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from daemon.record import chain
from drivers.reading import Channel, Flag

Floats = NDArray[np.float64]
Flags = NDArray[np.uint16]
Source = Literal["measured", "simulated", "imported"]

# A reading with any of these is not a measurement. One with any of NOT_STACK is not of stack gas.
UNUSABLE = int(Flag.NO_REPLY | Flag.FAULT | Flag.WARM_UP | Flag.ANALYZER_CALIBRATING)
NOT_STACK = UNUSABLE | int(Flag.CALIBRATION | Flag.PURGE)

DAEMON = "stackdaq"


@dataclass(frozen=True)
class Layout:
    """Which channel is where in a frame. Imported frames belong to one test alone."""

    id: int
    channels: tuple[Channel, ...]
    source: Source
    test: int | None = None

    def columns(self, names: Sequence[str]) -> list[int]:
        """-1 for a channel that it lacks."""
        index = {channel.name: column for column, channel in enumerate(self.channels)}
        return [index.get(name, -1) for name in names]

    def as_json(self) -> dict[str, Any]:
        channels = [[channel.name, channel.unit] for channel in self.channels]
        return {"id": self.id, "channels": channels, "source": self.source, "test": self.test}

    @cached_property
    def digest(self) -> bytes:
        """In each frame's link, so that no channel can be renamed unseen."""
        return chain.layout_digest(chain.compact(self.as_json()))

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> "Layout":
        return cls(body["id"], tuple(Channel(*pair) for pair in body["channels"]), body["source"], body["test"])


@dataclass(frozen=True)
class Frame:
    time: float
    layout: Layout
    values: Floats
    flags: Flags

    def pack(self) -> bytes:
        return self.values.astype("<f8").tobytes() + self.flags.astype("<u2").tobytes()

    @classmethod
    def unpack(cls, time: float, layout: Layout, readings: bytes) -> "Frame":
        width = len(layout.channels)
        return cls(
            time, layout, np.frombuffer(readings[: 8 * width], "<f8"), np.frombuffer(readings[8 * width :], "<u2")
        )


@dataclass(frozen=True)
class Minute:
    """Derived from the frames, and so outside the chain. `time` is its start."""

    time: float
    layout: Layout
    values: Floats
    flags: Flags
    counts: Flags

    def pack(self) -> bytes:
        return b"".join(
            (
                self.values.astype("<f8").tobytes(),
                self.flags.astype("<u2").tobytes(),
                self.counts.astype("<u2").tobytes(),
            )
        )


@dataclass(frozen=True)
class Entry:
    """An event of any kind. Its time is that of the first frame that it affects."""

    time: float
    type: str
    body: Mapping[str, Any]
    test: int | None = None
    by: str = DAEMON
    # Its place in the chain, once it has been read back.
    seq: int = 0


def usable(values: Floats, flags: Flags) -> Floats:
    return np.where(flags & UNUSABLE, np.nan, values)


@cache
def flag_names(bits: int) -> tuple[str, ...]:
    return tuple(str(flag.name).lower().replace("_", "-") for flag in Flag(bits))
