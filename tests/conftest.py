import gc
import os

# The longest first, so that no worker is left to finish them alone.
_SLOW = (
    "tests/daemon/test_a",
    "tests/stackdaq/test_demo",
    "tests/dashboard/",
    "tests/faults/",
    "tests/systemd/",
    "tests/daemon/",
    "tests/reports/package/",
    "tests/api/",
)


def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait on a browser, a broker or a time-out."""
    return min(len(os.sched_getaffinity(0)) + 1, 8)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: next((n for n, start in enumerate(_SLOW) if item.nodeid.startswith(start)), len(_SLOW)))


def pytest_collection_finish():
    # Else each collection of garbage walks every test and every module again.
    gc.freeze()
