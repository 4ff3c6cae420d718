"""Alternate Method 1, 2.6: from a plume signal and its reference signal to an opacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, fsum, hypot, sqrt
from statistics import fmean
from typing import NamedTuple

from methods.limits import at_most

SHORTEST_PICK_M = 15.0
FEWEST_PICK_SAMPLES = 5
LARGEST_DEVIATION_PCT = 8.0
# The near and far intervals to try, by rank: the far one is changed twice, and then the near one once.
_ATTEMPTS = ((0, 0), (0, 1), (0, 2), (1, 2))


class Amplitude(NamedTuple):
    mean: float  # Eq. AM1-3 and AM1-4
    deviation: float  # Eq. AM1-5 and AM1-6


@dataclass(frozen=True)
class Pick:
    """Two pick intervals, as sample numbers, and the amplitudes in them."""

    near: range
    far: range
    i_n: Amplitude
    i_f: Amplitude
    r_n: Amplitude
    r_f: Amplitude

    @property
    def transmittance(self) -> float:
        """The light crosses the plume twice."""
        return sqrt(self.i_f.mean / self.r_f.mean * self.r_n.mean / self.i_n.mean)

    @property
    def opacity_pct(self) -> float:
        """Eq. AM1-2."""
        return 100 * (1 - self.transmittance)

    @property
    def deviation_pct(self) -> float:
        """Eq. AM1-7."""
        relative = (each.deviation / each.mean for each in (self.i_n, self.i_f, self.r_n, self.r_f))
        return 50 * self.transmittance * hypot(*relative)

    @property
    def steady(self) -> bool:
        return at_most(self.deviation_pct, LARGEST_DEVIATION_PCT)


@dataclass(frozen=True)
class Regions:
    """The samples before and beyond the plume, and how many make a pick interval."""

    near: range
    far: range
    pick_samples: int

    def pick(self, plume: Sequence[float], reference: Sequence[float]) -> Pick | None:
        """The first attempt that is steady, or else the last. None if a region has no usable interval.

        Both signals are already corrected for range.
        """
        size = self.pick_samples
        # Nearest the plume first, which settles a tie.
        nears = _lowest(range(self.near.stop - size, self.near.start - 1, -1), size, plume, reference)
        fars = _lowest(range(self.far.start, self.far.stop - size + 1), size, plume, reference)
        if not (nears and fars):
            return None
        for near_rank, far_rank in _ATTEMPTS:
            near, far = nears[min(near_rank, len(nears) - 1)], fars[min(far_rank, len(fars) - 1)]
            amplitudes = (_amplitude(signal, part) for signal in (plume, reference) for part in (near, far))
            if (pick := Pick(near, far, *amplitudes)).steady:
                break
        return pick


def pick_samples(sample_interval_m: float) -> int:
    return max(FEWEST_PICK_SAMPLES, ceil(round(SHORTEST_PICK_M / sample_interval_m, 9)))


def _lowest(starts: range, size: int, plume: Sequence[float], reference: Sequence[float]) -> list[range]:
    """The three intervals of least normalized amplitude.

    They do not overlap: an interval moved by one sample would hold the same noise as the one it replaces.
    """
    import numpy as np

    with np.errstate(all="ignore"):
        signals = np.array([plume, reference, np.divide(plume, reference)])
        through, clear, normalized = np.lib.stride_tricks.sliding_window_view(signals, size, axis=1)
        usable = ((clear.min(axis=1) > 0) & (through.sum(axis=1) > 0))[starts]
        # Single precision, so that the rounding of the range correction breaks no tie.
        totals = normalized.sum(axis=1).astype(np.float32)[starts]
    chosen: list[int] = []
    for index in np.argsort(totals, kind="stable"):
        if usable[index] and all(abs(starts[index] - other) >= size for other in chosen):
            chosen.append(starts[index])
            if len(chosen) == 3:
                break
    return [range(start, start + size) for start in chosen]


def _amplitude(signal: Sequence[float], interval: range) -> Amplitude:
    samples = signal[interval.start : interval.stop]
    mean = fmean(samples)
    return Amplitude(mean, sqrt(fsum((each - mean) ** 2 for each in samples) / (len(samples) - 1)))
