"""How well, and how soon, the autopilot tells that a reading is stable.

Each seeded rack is a dead time and a first-order lag with Gaussian noise, read once a second.
It is taken through the steps of a calibration, in percent of span.
"""

import argparse
from dataclasses import dataclass
from math import log

import numpy as np

from calibration.checks import stability
from calibration.trace import Trace

SPAN = 100.0
PLAN_DEAD_TIME_S = 60.0
TIMER_S = 180
LONGEST_S = 900


@dataclass(frozen=True)
class Hold:
    seconds: int
    error: float
    timer_error: float
    # When the noise-free signal comes within the accuracy; None if it starts there.
    needed_s: float | None


def inject(rng: np.random.Generator, old: float, new: float, dead_s: float, lag_s: float, noise: float) -> Hold:
    times = np.arange(float(LONGEST_S))
    values = new + (old - new) * np.exp(-np.maximum(times - dead_s, 0) / lag_s) + rng.normal(0, noise, LONGEST_S)
    trace = Trace(times, values)
    now = next(
        (s for s in range(1, LONGEST_S) if stability.progress(trace.between(0, s), 0, s, SPAN, PLAN_DEAD_TIME_S) == 1),
        LONGEST_S,
    )
    accepted = stability.response(trace.between(0, now), 0, now, SPAN, PLAN_DEAD_TIME_S)
    step = abs(new - old) / stability.ACCURACY_PCT
    return Hold(
        now,
        np.inf if accepted is None else abs(accepted - new),
        abs(values[TIMER_S - 30 : TIMER_S].mean() - new),
        dead_s + lag_s * log(step) if step > 1 else None,
    )


def rack(seed: int) -> list[Hold]:
    rng = np.random.default_rng(seed)
    dead_s, lag_s, noise = rng.uniform(2, 60), rng.uniform(3, 60), rng.uniform(0, 0.2)
    stack, mid = rng.uniform(20, 80), rng.uniform(40, 60)
    steps = [(stack, 0), (0, mid), (mid, 100), (100, mid), (mid, 0), (0, 0), (stack, mid)]
    return [inject(rng, old, new, dead_s, lag_s, noise) for old, new in steps]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--racks", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    holds = [hold for seed in range(options.racks) for hold in rack(options.first_seed + seed)]
    accurate = np.mean([hold.error <= stability.ACCURACY_PCT for hold in holds])
    timer_accurate = np.mean([hold.timer_error <= stability.ACCURACY_PCT for hold in holds])
    ratio = np.median([hold.seconds / hold.needed_s for hold in holds if hold.needed_s])
    print(f"{len(holds)} injections on {options.racks} racks")
    print(f"within 0.25 % of span of the plateau: {accurate:.1%} (target 99 %); 3-minute timer {timer_accurate:.1%}")
    print(f"worst error, % of span: {max(h.error for h in holds):.2f}; timer {max(h.timer_error for h in holds):.2f}")
    print(f"median hold over the noise-free need: {ratio:.2f} (target 1.5)")
    print(f"mean gas time: {np.mean([hold.seconds for hold in holds]):.0f} s; timer {TIMER_S} s")
    raise SystemExit(0 if accurate >= 0.99 and ratio <= 1.5 else 1)


if __name__ == "__main__":
    main()
