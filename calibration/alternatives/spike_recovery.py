"""One dynamic spike and its recovery: 7E 12.11, 13.6 and 16.1."""

from dataclasses import dataclass, field

from calibration.logbook import Logbook, Spike
from methods.limits import at_most, less_than
from methods.working import Working

RECOVERY_WITHIN_PCT = 10.0  # 13.6
ALTERNATIVE_PPM = 0.2  # 13.6
LEAST_MINUTES = 5  # 16.1.2
SPIKE_FLOW_PCT = 10.0  # 16.1.3, of the total. It is part of an example, so more is only warned of.
# Ours: the stack's own concentration is the mean of at most this long before the spike.
NATIVE_S = 300.0


def calculated_ppm(certified: float, spike_lpm: float, total_lpm: float) -> float:
    """Eq. 7E-11."""
    return certified * spike_lpm / total_lpm


@dataclass(frozen=True)
class Recovery:
    injection: Spike
    certified: float
    native: float
    spiked: float
    minutes: tuple[float, ...]

    @property
    def dilution_factor(self) -> float:
        return self.injection.total_lpm / self.injection.spike_lpm

    @property
    def calculated(self) -> float:
        return calculated_ppm(self.certified, self.injection.spike_lpm, self.injection.total_lpm)

    @property
    def measured(self) -> float:
        """What the spike added, allowing for the stack gas that it displaced."""
        return self.spiked - self.native * (1 - 1 / self.dilution_factor)

    @property
    def pct(self) -> float:
        """Eq. 7E-12."""
        return (self.dilution_factor * (self.spiked - self.native) + self.native) / self.certified * 100

    @property
    def passed(self) -> bool:
        near = at_most(abs(self.measured - self.calculated), ALTERNATIVE_PPM)
        return near or at_most(abs(self.pct - 100), RECOVERY_WITHIN_PCT)

    def show(self, working: Working) -> None:
        spike = self.injection
        flows = {"C_Spike": self.certified, "Q_Spike": spike.spike_lpm, "Q_Total": spike.total_lpm}
        equation = "{C_Spike} × {Q_Spike} / {Q_Total}"
        working.show(f"{spike.level} spike, calculated", "Eq. 7E-11", equation, self.calculated, "ppm", **flows)
        numbers = {"DF": self.dilution_factor, "C_SS": self.spiked, "C_native": self.native, "C_Spike": self.certified}
        equation = "({DF} × ({C_SS} − {C_native}) + {C_native}) / {C_Spike} × 100"
        working.show(f"{spike.level} spike recovery", "Eq. 7E-12", equation, self.pct, "%", **numbers)


@dataclass
class SpikeCheck:
    """A spike at each of the two levels. `passed` is None while it is incomplete."""

    recoveries: dict[str, Recovery] = field(default_factory=dict)
    passed: bool | None = None


def native_ppm(logbook: Logbook, analyte: str, sampling_since: float, until: float, purge_s: float) -> float | None:
    """None without a whole minute of purged stack gas."""
    start = max(sampling_since + purge_s, until - NATIVE_S)
    return None if until - start < 60 else logbook.chart.trace(logbook.plan.channel(analyte), start, until).mean


def off_target(logbook: Logbook, spike: Spike) -> str | None:
    """16.1.2 asks for two levels, both under the span, and the flows on the day may not be the plan's."""
    plan = logbook.plan
    settings, certified = plan.analyte[spike.analyte].spike, plan.holds(spike.cylinder, spike.analyte)
    if settings is None or certified <= 0 or spike.spike_lpm >= spike.total_lpm:
        return "its gas and flows make no spike"
    target = calculated_ppm(certified, spike.spike_lpm, spike.total_lpm)
    halfway = calculated_ppm(certified, (settings.low_lpm + settings.high_lpm) / 2, settings.total_lpm)
    if not less_than(target, plan.span(spike.analyte)):
        return f"its target of {target:.4g} ppm is not under the span"
    if (target < halfway) != (spike.level == "low"):
        return f"its target of {target:.4g} ppm is nearer the plan's other level"
    return None


def read_spike(logbook: Logbook, spike: Spike, purge_s: float) -> Recovery | str:
    """The recovery, or why there is none."""
    if cause := off_target(logbook, spike):
        return cause
    native = native_ppm(logbook, spike.analyte, spike.native_since, spike.native_until, purge_s)
    if native is None:
        return "no minute of purged stack gas came before it"
    trace = logbook.chart.trace(logbook.plan.channel(spike.analyte), spike.start, spike.end)
    minutes = trace.last_minutes(spike.start + purge_s, spike.end)
    means = tuple(mean for mean in minutes if mean is not None)
    if len(means) < LEAST_MINUTES:
        return f"it has {len(means)} of {LEAST_MINUTES} 1-minute averages after twice the response time"
    return Recovery(spike, logbook.plan.holds(spike.cylinder, spike.analyte), native, sum(means) / len(means), means)
