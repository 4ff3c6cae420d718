"""Named test days, each with one thing wrong that Method 7E is meant to catch."""

from dataclasses import dataclass

# A leak or a drift waits for this much unbroken sampling after a bias check, and then grows to its full
# size. It so falls inside the first run, however long the tester took over the checks before it.
ONSET_S = 15 * 60
GROWTH_S = 4 * 60


@dataclass(frozen=True)
class Scenario:
    description: str
    leak: float = 0.0  # the share of the sample that is air
    nox_drift: float = 0.0  # a fraction of span
    converter_efficiency: float = 0.975
    empty_cylinder: str | None = None
    spread: float = 0.01  # how far the worst point lies from the mean, as a fraction of it


SCENARIOS = {
    "clean": Scenario("Nothing is wrong: every check passes."),
    "leaking-line": Scenario(
        "A fitting works loose during run 1 and lets in air, so the post-run bias check fails.", leak=0.2
    ),
    "drifting-analyzer": Scenario(
        "The NOx analyzer drifts by 4 % of span during run 1: bias passes, and drift fails.", nox_drift=0.04
    ),
    "spent-converter": Scenario(
        "The converter turns only 80 % of NO2 into NO, so the converter test fails.",
        converter_efficiency=0.8,
    ),
    "empty-cylinder": Scenario(
        "The HIGH cylinder is empty, so no calibration error test for NOx or CO can pass.",
        empty_cylinder="HIGH",
    ),
    "stratified-stack": Scenario(
        "NOx and CO differ by up to 25 % from the mean across the stack, which calls for 12 points.",
        spread=0.25,
    ),
}
