"""Measures the daemon against its speed targets, and beside collectd and modpoll. Linux only.

python -m benchmarks.speed [--modpoll PATH] [--seconds 60] [devices] [trailer] [soak]
"""

import argparse
import asyncio
import os
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed import many_devices, soak, trailer
from benchmarks.speed.gauges import MISSED

PARTS = {"devices": many_devices.measure, "trailer": trailer.measure, "soak": soak.measure}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), metavar="|".join(PARTS))
    parser.add_argument("--seconds", type=int, default=60, help="of each measurement")
    parser.add_argument("--days", type=int, default=30, help="of record under the trailer")
    parser.add_argument("--soak-hours", type=int, default=12)
    parser.add_argument("--modpoll", default="modpoll", help="from an environment of its own, as it pins pymodbus")
    options = parser.parse_args()
    for part in options.parts:
        with TemporaryDirectory(prefix="stackdaq-speed-") as scratch:
            asyncio.run(PARTS[part](Path(scratch), options))
    print(f"{len(MISSED)} targets missed, on {os.cpu_count()} cores.", *MISSED, sep="\n")
    raise SystemExit(bool(MISSED))


if __name__ == "__main__":
    main()
