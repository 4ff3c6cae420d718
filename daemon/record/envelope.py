"""Thins readings for a chart, keeping every peak and every gap."""

from dataclasses import dataclass

import numpy as np

from calibration.trace import Floats, Trace


@dataclass(frozen=True)
class Envelope:
    """Each point stands for the readings from its time to the next point's. NaN breaks the line."""

    times: Floats
    lowest: Floats
    highest: Floats


def envelope(trace: Trace, bucket_s: float, row_s: float = 1.0) -> Envelope:
    """`row_s` is the usual time between readings. Buckets lie on multiples of `bucket_s`, so panning moves none."""
    if not len(trace):
        return Envelope(trace.times, trace.values, trace.values)
    after_gap = np.diff(trace.times, prepend=trace.times[0]) > 1.5 * row_s
    bucket = trace.times // bucket_s
    new_bucket = np.diff(bucket, prepend=-np.inf) > 0
    # One break to a bucket shows a gap. More could only multiply the points.
    gaps = np.flatnonzero(after_gap)
    first_gaps = gaps[np.unique(bucket[gaps], return_index=True)[1]]
    starts = np.union1d(np.flatnonzero(new_bucket), first_gaps)
    breaks = np.searchsorted(starts, first_gaps)
    return Envelope(
        np.insert(trace.times[starts], breaks, trace.times[first_gaps - 1] + row_s),
        np.insert(np.minimum.reduceat(trace.values, starts), breaks, np.nan),
        np.insert(np.maximum.reduceat(trace.values, starts), breaks, np.nan),
    )
