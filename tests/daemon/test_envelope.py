import numpy as np

from calibration.trace import Trace
from daemon.record.envelope import envelope


def test_a_one_second_peak_and_a_one_second_gap_survive_a_day_wide_view():
    times = np.delete(np.arange(86400.0), 5000)
    thinned = envelope(Trace(times, np.where(times == 40000, 99.0, 1.0)), bucket_s=100)
    assert len(thinned.times) < 870
    assert np.nanmax(thinned.highest) == 99
    assert thinned.times[np.isnan(thinned.lowest)].tolist() == [5000]
    assert np.all(np.diff(thinned.times) > 0)
