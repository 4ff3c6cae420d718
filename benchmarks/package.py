"""Times `stackdaq report` and `stackdaq verify` on a 40-channel test of 12 hours, and on one ten times as long.

python benchmarks/package.py [HOURS ...]
"""

import os
import subprocess
import sys
import time
from datetime import UTC
from multiprocessing import Process
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from calibration import events
from calibration.plan_check import read_plan
from reports.reading.log import Log, LoggedEvent
from reports.replay import store

START = 1_780_000_000
ANALYTES = {"NOx": "7E", "CO": "10", "O2": "3A", "CO2": "3A"}
CHANNELS = [*ANALYTES, *(f"other_{number}" for number in range(36))]
GASES = {"N2": 0.0, "MID": 10.0, "HIGH": 20.0}
STACK = 8.0
PLAN = {
    "run_minutes": 60,
    "reference_o2_pct": 15,
    "stack": {"fuel": "natural-gas", "flow_dscfm": 30000},
    "stratification": {"waived": "benchmark"},
    "analyte": {
        name: {"method": method, "low": "N2", "mid": "MID", "high": "HIGH"} for name, method in ANALYTES.items()
    },
    "cylinder": {name: {"certified": dict.fromkeys(ANALYTES, value)} for name, value in GASES.items()},
}


def day(hours: float) -> Log:
    """Hour-long runs, back to back with their checks. Every reading has all 17 digits."""
    check = [(events.Gas(cylinder=name, path="system"), 180) for name in ("MID", "N2")] + [(events.Sample(), 120)]
    steps = [(events.Gas(cylinder=name, path="direct"), 180) for name in GASES] + check
    seconds = int(hours * 3600)
    while sum(length for _, length in steps) + 4080 <= seconds:
        steps += [(events.StartRun(), 3600), (events.EndRun(), 0), *check]
    values = np.random.default_rng(0).normal(STACK, 0.01, (seconds, len(CHANNELS)))
    logged, now = [], 0
    for event, length in steps:
        logged.append(LoggedEvent(START + now, event))
        if isinstance(event, events.Gas):
            values[now + 20 : now + length + 20, : len(ANALYTES)] += GASES[event.cylinder] - STACK
        now += length
    return Log(START + np.arange(seconds, dtype=float), CHANNELS, values, logged, UTC)


def measure(*arguments: object) -> str:
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "stackdaq", *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"stackdaq {arguments[0]} failed")
    cpu_s = usage.ru_utime + usage.ru_stime
    return f"{time.perf_counter() - began:5.1f} s {cpu_s:5.1f} s of CPU {usage.ru_maxrss / 1024:5.0f} MB"


def record(hours: float, data: Path) -> None:
    results = store(day(hours), read_plan(PLAN), data).results()
    print(f"{hours:g} hours, {len(results['mean']['NOx']['runs'])} valid runs", flush=True)


def main() -> None:
    for hours in map(float, sys.argv[1:] or (12, 120)):
        with TemporaryDirectory() as scratch:
            data, package = Path(scratch, "data"), Path(scratch, "package")
            # In a process of its own, since a child's peak memory starts from its parent's.
            maker = Process(target=record, args=(hours, data))
            maker.start()
            maker.join()
            print("  report        ", measure("report", data, "-o", package))
            print("  verify package", measure("verify", package))
            print("  verify record ", measure("verify", data), flush=True)


if __name__ == "__main__":
    main()
