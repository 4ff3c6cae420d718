"""Every reason for which a run is invalid or a step is refused. The codes are stable."""

from dataclasses import dataclass

from methods.breach import CitedBreach, CitedRule


class Rule(CitedRule):
    GAS_RANGE = "gas-range", "7E 3.3", "Start a test whose low, mid and high gases are in range."
    CYLINDER_EXPIRED = "cylinder-expired", "7E 7.1", "Use a cylinder that is within its certification."
    STRATIFICATION = "stratification", "7E 8.1.2", "Sample at every required point, or void the run."
    CALIBRATION_ERROR = (
        "calibration-error",
        "7E 8.2.3",
        "Pass a calibration error test: low, mid and high gas, direct to the analyzer.",
    )
    CONVERTER = "converter", "7E 8.2.4", "Repair the converter and pass a converter test."
    PRE_RUN_BIAS = (
        "pre-run-bias",
        "7E 8.2.5",
        "Pass a system bias check: upscale gas, then low gas, through the probe.",
    )
    PURGE = "purge", "7E 8.4", "Sample stack gas for twice the response time first."
    POINT_TIME = (
        "point-time",
        "7E 8.4",
        "Stay equally long at each point, and at least twice the response time.",
    )
    RUN_TOO_SHORT = "run-too-short", "the plan's run_minutes", "Keep sampling, or void the run."
    DATA_GAP = "data-gap", "7E 8.4", "Restore the readings and repeat the run."
    OVER_SPAN = "over-span", "7E 3.4", "Repeat the run in a test with a higher span."
    SAMPLE_FLOW = (
        "sample-flow",
        "7E 9.0",
        "Bring the sample flow back to that of the response time test, and repeat the run.",
    )
    POST_RUN_BIAS = (
        "post-run-bias",
        "7E 8.5",
        "Find the cause, pass a calibration error test and a bias check, and repeat the run.",
    )
    ADJUSTMENT = (
        "adjustment",
        "7E 8.5",
        "Pass a calibration error test and a bias check, and repeat the run.",
    )
    VOIDED = "voided", "the tester's decision", "Repeat the run."
    INTERFERENCE = "interference", "7E 13.4", "Use an analyzer that has passed the interference check."
    SPIKE = "spike", "7E 16.1", "Pass a low and a high spike before the first run, and again after the last."
    BAG = "bag", "Method 10 8.4.2", "Analyze each run's bag between two bias checks."
    BAG_LEAK = "bag-leak", "Method 10 6.2.5", "Repeat the run with a bag that has passed a leak test."
    LOCATION = (
        "sampling-location",
        "Chapter X 13.6",
        "Pass the test at another location, or plan `multipoint` sampling if the District agrees.",
    )

    # Steps that make no sense where the test stands.
    NO_TEST = "no-test", "", "Open a test with its plan first."
    NO_ANALYTES = "no-analytes", "", "Run its trains, or open a test whose plan has an analyte."
    TEST_CLOSED = "test-closed", "", "Open a new test."
    RUN_IN_PROGRESS = "run-in-progress", "7E 8.4", "End or void the run first."
    NO_RUN = "no-run", "", "Start a run first, or name one that exists."
    RUN_PAUSED = "run-paused", "", "Resume the run first, or void it."
    RUN_NOT_PAUSED = "run-not-paused", "", "Pause it first."
    GAS_FLOWING = "gas-flowing", "", "Close the gas and go back to sample first."
    CHECK_DUE = "check-due", "7E 8.5", "Do the post-run bias check, or void the run."
    SPIKE_TARGET = "spike-target", "7E 16.1.2", "Set the flows near those of the plan."
    SPIKE_NATIVE = "spike-native", "7E 16.1.3", "Sample stack gas for a minute more than twice the response time."
    NOT_IN_PLAN = "not-in-plan", "", "Open a test whose plan chooses it."
    UNKNOWN_NAME = "unknown-name", "", "Use a name from the plan."
    STALE = "stale", "", "Look at where the test stands now, and try again."
    MANIFOLD = "manifold", "", "Check the relay board and its link, and shut the cylinders by hand."
    NOT_RECORDING = "not-recording", "", "Make room on the disk, or replace it."


@dataclass(frozen=True)
class Breach(CitedBreach):
    rule: Rule


class Refused(Exception):
    def __init__(self, breach: CitedBreach) -> None:
        super().__init__(str(breach))
        self.breach = breach
