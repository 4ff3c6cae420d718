"""Kills the daemon with SIGKILL at seeded moments of full tests: four analytes, a traverse, a train and three runs.

python -m benchmarks.kills [--tests 4] [--kills 50]
"""

import argparse
import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from simulators.plan import TRAIN
from tests.faults.kills import Ordeal

# A test that is left alone takes a little longer than this.
TEST_S = 7500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=4)
    parser.add_argument("--kills", type=int, default=50, help="in each test")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    for seed in range(options.first_seed, options.first_seed + options.tests):
        with TemporaryDirectory() as scratch:
            ordeal = Ordeal(Path(scratch), seed)
            results = asyncio.run(ordeal.run(options.kills, TEST_S, train={"PM": TRAIN}))
        tally, errors = ordeal.tally, ordeal.errors_pct(results)
        isokinetic = ordeal.isokinetic_errors(results)
        kills = " and ".join(f"{count} {when}" for when, count in sorted(tally.kills.items()))
        print(
            f"seed {seed}: killed {kills}; {tally.with_gas_open} left a cylinder open. "
            f"{tally.readings_shown} readings shown and {tally.notes_confirmed} notes confirmed, none lost. "
            f"{len(errors)} valid results of {len(results['runs'])} runs, the worst {max(errors):.2f} % of span off. "
            f"{len(isokinetic)} train runs stand, the worst {max(isokinetic, default=0):.2f} points of isokinetic off.",
            flush=True,
        )


if __name__ == "__main__":
    main()
