"""Sends every route whatever Schemathesis can think of, and fails on any 500.

python -m benchmarks.any_request [SEED] [EXAMPLES]
"""

import asyncio
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.faults.fuzz import fuzz


def main(seed: str = "1", examples: str = "25") -> None:
    failed = False
    for known_names, phases in ((True, "examples,coverage,fuzzing"), (False, "fuzzing")):
        with TemporaryDirectory() as scratch:
            options = "--seed", seed, "--max-examples", examples, "--phases", phases, "--continue-on-failure"
            status, report = asyncio.run(fuzz(Path(scratch), *options, known_names=known_names))
        print(report, flush=True)
        failed |= status != 0
    sys.exit(failed)


if __name__ == "__main__":
    main(*sys.argv[1:])
