"""System response time, 7E 8.2.5 and 8.2.6."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from calibration import limits
from calibration.trace import Trace

# Rows further apart than this cannot time a response.
COARSEST_ROWS_S = 10.0


def rise_s(trace: Trace, start: float, upscale: float, alternative: float) -> float:
    """Until the reading stays within 5 % of its stable response, or within the alternative."""
    band = max(limits.RESPONSE_STEP_PCT / 100 * abs(upscale), alternative)
    return _time_to_stay_within(trace, start, upscale - band, upscale + band)


def fall_s(trace: Trace, start: float, *, low_gas: float, upscale_gas: float, low: float, alternative: float) -> float:
    """Until the reading stays within 5 % of the low gas (of the upscale gas, if the low gas is zero)."""
    share = limits.RESPONSE_STEP_PCT / 100
    band = max(share * (low_gas or upscale_gas), alternative)
    ceiling = low_gas + band
    if low > ceiling - band / 2:
        # A passing bias can leave the reading near or above that line for good. Then 8.2.6 applies alone.
        ceiling = max(ceiling, low + share * (upscale_gas - low_gas))
    return _time_to_stay_within(trace, start, -np.inf, ceiling)


def _time_to_stay_within(trace: Trace, start: float, floor: float, ceiling: float) -> float:
    if not len(trace):
        return 0.0
    values, interval_s = trace.values, trace.interval_s
    coarse = interval_s > COARSEST_ROWS_S
    if not coarse:
        # A running median keeps the edge where it is and drops stray spikes.
        values = np.median(sliding_window_view(np.pad(values, 2, mode="reflect"), 5), axis=1)
    outside = np.flatnonzero((values < floor) | (values > ceiling))
    settled = min(int(outside[-1]) + 1, len(trace) - 1) if len(outside) else 0
    # A coarse row may be the average of the whole interval that it opens.
    return float(trace.times[settled]) - start + (interval_s if coarse and len(trace) > 1 else 0.0)
