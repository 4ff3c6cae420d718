"""Which channel plays which role in a meter box. A role with no channel is typed."""

from collections.abc import Mapping
from typing import NamedTuple

from methods.schema import Table

VOLUME = "meter_ft3"
REFERENCE_STACK = "reference_stack_f"


class Role(NamedTuple):
    # As the rack file names it.
    name: str
    label: str
    unit: str
    # Beyond these a number is a fault, not a reading. A little below zero is only a gauge's noise.
    low: float = -100
    high: float = 4000


# By the key that holds the role's value on a field sheet.
ROLES = {
    VOLUME: Role("volume", "Meter volume", "ft3", 0, 1e9),
    "dp_inh2o": Role("dp", "ΔP", "inH2O", -0.02, 100),
    "dh_inh2o": Role("dh", "ΔH", "inH2O", -0.1, 100),
    "vacuum_inhg": Role("vacuum", "Vacuum", "inHg", -1, 30),
    "stack_f": Role("stack", "Stack temperature", "degF"),
    "probe_f": Role("probe", "Probe temperature", "degF"),
    "filter_f": Role("filter", "Filter temperature", "degF"),
    "impinger_exit_f": Role("impinger_exit", "Impinger exit temperature", "degF"),
    "meter_in_f": Role("meter_in", "Meter inlet temperature", "degF"),
    "meter_out_f": Role("meter_out", "Meter outlet temperature", "degF"),
    REFERENCE_STACK: Role("reference_stack", "Second stack sensor", "degF"),
}


class Tap(Table):
    """The role's value is the channel's, times `scale`, plus `offset`."""

    channel: str
    scale: float = 1.0
    offset: float = 0.0


class Wiring(Table):
    """It is recorded with the test, which can then be judged again with no rack file."""

    taps: dict[str, Tap] = {}
    rollover_ft3: float | None = None

    def values(self, channels: Mapping[str, float]) -> dict[str, float]:
        """By role, for those that have a believable reading."""
        found = {}
        for key, tap in self.taps.items():
            role, value = ROLES[key], channels.get(tap.channel, float("nan")) * tap.scale + tap.offset
            if role.low <= value <= role.high:
                found[key] = value if role.unit == "degF" else max(value, 0.0)
        return found
