"""What a device hands to the daemon."""

from dataclasses import dataclass
from enum import IntFlag

import numpy as np
from numpy.typing import NDArray


class Flag(IntFlag):
    """What is wrong with a reading, or special about it. The bits are stored: never renumber them."""

    NO_REPLY = 1
    FAULT = 2
    WARM_UP = 4
    ANALYZER_CALIBRATING = 8
    # The daemon adds these.
    CALIBRATION = 16
    PURGE = 32
    OVER_SPAN = 64
    INCOMPLETE = 128


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str


@dataclass(frozen=True)
class Readings:
    """One value and one set of flags for each of a device's channels, in their order.

    A value is NaN where the device gave no number, and then always has a flag.
    """

    values: NDArray[np.float64]
    flags: NDArray[np.uint16]
