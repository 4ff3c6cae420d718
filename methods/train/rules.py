"""Every reason for which a train's run is invalid or its step is refused. The codes are stable."""

from dataclasses import dataclass

from methods.breach import CitedBreach, CitedRule


class TrainRule(CitedRule):
    CYCLONIC_FLOW = (
        "cyclonic-flow",
        "Method 1, 11.4.2",
        "Straighten the flow, use another site, or put the agency's approval in the plan.",
    )
    TRAIN_LEAK = "train-leak", "Method 5, 8.4.2", "Find the leak, and pass a leak check."
    LEAK_CHECK_DUE = "leak-check-due", "Method 5, 8.4", "Do the leak check, or void the run."
    LEAK_CHECK_VACUUM = "leak-check-vacuum", "Method 5, 8.4.4", "Check again at that vacuum or higher."
    PITOT_LEAK = (
        "pitot-leak",
        "Method 2, 8.1 and 8.3",
        "Mend the pitot lines, and pass a leak check before the next run.",
    )
    PITOT_CHECK = "pitot-check", "Method 2, 8.1", "Hold at least 3 in. H2O for 15 s on each side."
    POINT_TIME = "point-time", "Method 5, 8.2.4", "Stay the full time at each point, or void the run."
    POINTS_LEFT = "points-left", "Method 5, 8.5", "Sample at every point, or void the run."
    READINGS_MISSING = "readings-missing", "Method 5, 8.5.1", "Type what is missing."
    ISOKINETIC = "isokinetic", "Method 5, 12.11.3", "Repeat the run, unless the agency accepts it."
    RUN_TOO_SHORT = "run-too-short", "the plan's least_minutes", "Sample for longer at each point."
    VOLUME_TOO_SMALL = "volume-too-small", "the plan's least_dscf", "Repeat the run with a larger nozzle or more time."
    VOIDED = "voided", "the tester's decision", "Repeat the run."

    # Steps that make no sense where the train stands.
    NOT_SET_UP = "not-set-up", "", "Set the train up first."
    DIAL = "dial", "", "Read the meter's dial, and type it."
    RUN_IN_PROGRESS = "run-in-progress", "", "End or void the run first."
    NO_RUN = "no-run", "", "Start a run first, or name one that exists."
    RUN_PAUSED = "run-paused", "", "Resume the run first, or void it."
    RUN_NOT_PAUSED = "run-not-paused", "", "Stop the pump and pause the run first."
    PORT_CHANGE = "port-change", "", "Pause for the port change, and resume at that point."
    NO_POINT_LEFT = "no-point-left", "", "End the run."
    NO_LEAK = "no-leak", "", "Nothing needs to be done."
    BOX_IN_USE = "box-in-use", "", "End that run first."
    UNKNOWN_NAME = "unknown-name", "", "Use a name that exists."
    IMPOSSIBLE = "impossible", "", "Check what was typed."
    TEST_CLOSED = "test-closed", "", "Open a new test."


@dataclass(frozen=True)
class TrainBreach(CitedBreach):
    rule: TrainRule
