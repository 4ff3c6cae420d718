"""The checks of one analyte, as they go into Tables 7E-1 and 7E-2."""

from dataclasses import dataclass, field

from calibration import limits
from calibration.alternatives.converter_bag import BagTest
from calibration.alternatives.spike_recovery import SpikeCheck
from calibration.logbook import Injection, Run
from calibration.rules import Breach
from methods.limits import at_least
from methods.working import Working


@dataclass(frozen=True)
class Response:
    """A stable reading, and what it is held against: the certified value, or the direct response."""

    injection: Injection
    certified: float
    value: float
    reference: float
    span: float
    limit_pct: float
    # The injection whose response is the reference, if that is not the certified value.
    direct: Injection | None = None
    # Of a dilution system. `value` is multiplied by it already.
    dilution_factor: float | None = None

    @property
    def error_pct(self) -> float:
        """Eq. 7E-1, 7E-2 or 7E-3."""
        return (self.value - self.reference) / self.span * 100

    def show(self, working: Working, level: str) -> None:
        if factor := self.dilution_factor:
            name, equation = f"{level} system calibration error", "({C_S} × {DF} − {C_V}) / {CS} × 100"
            shown = {"C_S": self.value / factor, "DF": factor, "C_V": self.reference, "CS": self.span}
            working.show(name, "Eq. 7E-3", equation, self.error_pct, "% of span", **shown)
            return
        name, source, measured, held = (
            ("system bias", "Eq. 7E-2", "C_S", "C_Dir")
            if self.direct
            else ("calibration error", "Eq. 7E-1", "C_Dir", "C_V")
        )
        equation, numbers = (
            f"({{{measured}}} − {{{held}}}) / {{CS}} × 100",
            {measured: self.value, held: self.reference},
        )
        working.show(f"{level} {name}", source, equation, self.error_pct, "% of span", CS=self.span, **numbers)

    @property
    def passed(self) -> bool:
        return limits.passes(self.value - self.reference, self.limit_pct, self.span)


@dataclass
class Check:
    """A calibration error test or a bias check, by level. `passed` is None while it is incomplete."""

    responses: dict[str, Response] = field(default_factory=dict)
    passed: bool | None = None

    @property
    def start(self) -> float:
        return min(response.injection.start for response in self.responses.values())

    @property
    def end(self) -> float:
        return max(response.injection.end for response in self.responses.values())


@dataclass(frozen=True)
class ResponseTime:
    seconds: float
    rise_s: float
    fall_s: float
    sample_flow: float | None
    from_coarse_rows: bool


@dataclass
class BiasCheck(Check):
    # Only the first check after a calibration error test has one.
    response_time: ResponseTime | None = None


@dataclass(frozen=True)
class ConverterTest:
    injection: Injection
    certified: float
    value: float

    @property
    def efficiency_pct(self) -> float:
        """Eq. 7E-7."""
        return self.value / self.certified * 100

    @property
    def passed(self) -> bool:
        return at_least(self.efficiency_pct, limits.CONVERTER_EFFICIENCY_PCT)

    @property
    def finding(self) -> str:
        return f"the converter's efficiency was {self.efficiency_pct:.1f} %"

    def show(self, working: Working) -> None:
        equation, numbers = "{C_Dir} / {C_V} × 100", {"C_Dir": self.value, "C_V": self.certified}
        working.show("converter efficiency", "Eq. 7E-7", equation, self.efficiency_pct, "%", **numbers)


@dataclass(frozen=True)
class Drift:
    before: Response
    after: Response

    @property
    def pct(self) -> float:
        """Eq. 7E-4."""
        return abs(self.after.error_pct - self.before.error_pct)

    @property
    def passed(self) -> bool:
        """13.3. The alternative is on the responses themselves, whatever they were held against."""
        return limits.passes(self.after.value - self.before.value, 0, 0) or at_least(limits.DRIFT_PCT, self.pct)


@dataclass
class RunChecks:
    """The checks that stand behind one analyte's run."""

    run: Run
    calibration: Check | None
    pre: BiasCheck | None
    response_time: ResponseTime | None
    converter_before: ConverterTest | BagTest | None
    breaches: list[Breach]
    post: BiasCheck | None = None
    converter_after: ConverterTest | BagTest | None = None
    # 16.1: these take the place of `pre` and `post`.
    by_spikes: bool = False
    spikes_before: SpikeCheck | None = None
    spikes_after: SpikeCheck | None = None

    @property
    def injections(self) -> list[Injection]:
        checks = filter(None, (self.calibration, self.pre, self.post))
        spikes = filter(None, (self.spikes_before, self.spikes_after))
        return [
            *(response.injection for check in checks for response in check.responses.values()),
            *(recovery.injection for check in spikes for recovery in check.recoveries.values()),
            *([self.converter.injection] if self.converter else []),
        ]

    @property
    def drift(self) -> dict[str, Drift]:
        if not self.pre or not self.post:
            return {}
        before, after = self.pre.responses, self.post.responses
        return {level: Drift(before[level], after[level]) for level in before if level in after}

    @property
    def converter(self) -> ConverterTest | BagTest | None:
        return self.converter_before or self.converter_after

    def show(self, working: Working) -> None:
        """Upscale gases first, since a zero gas makes a poor example."""
        for check in filter(None, (self.calibration, self.pre, self.post)):
            for level, response in sorted(check.responses.items(), key=lambda each: each[0] == "low"):
                response.show(working, level)
        for spikes in filter(None, (self.spikes_before, self.spikes_after)):
            for recovery in spikes.recoveries.values():
                recovery.show(working)
        if self.converter:
            self.converter.show(working)
        for level, drift in sorted(self.drift.items(), reverse=True):
            numbers = {"SB_final": drift.after.error_pct, "SB_i": drift.before.error_pct}
            working.show(f"{level} drift", "Eq. 7E-4", "|{SB_final} − {SB_i}|", drift.pct, "% of span", **numbers)
