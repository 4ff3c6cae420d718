"""Alternate Method 1: a lidar data run."""

from bisect import bisect_left, bisect_right
from typing import Annotated, Any

from pydantic import Field

from methods.limits import at_least
from methods.schema import NonNegative, Number, Positive, Table
from methods.working import Working
from methods.worksheets.fields import Rows, YesOrNo
from methods.worksheets.opacity.backscatter import Pick, Regions, pick_samples
from methods.worksheets.opacity.lidar_angles import (
    DriftAngle,
    Elevation,
    Source,
    drift_is_usable,
    show_corrected,
    show_drift_angle,
)
from methods.worksheets.opacity.lidar_references import Signal, judge_references, reference_for
from methods.worksheets.sheet import Sheet, impossible, needed

LEAST_CLEARANCE_M = 50.0  # 2.1: or three pick intervals, whichever is greater
WIDEST_BEAM = 0.75  # Eq. AM1-1, of the plume's diameter
SUN_CONE_DEG = 15.0  # 2.2
PULSE_S = 10  # 2.4
MOST_SAMPLES = 4096


class Trace(Table):
    time_s: Number = Field(description="When it was fired, from any fixed moment")
    amplitudes: list[Number] = Field(
        min_length=1, max_length=MOST_SAMPLES, description="Backscatter in each sample interval, in any one unit"
    )


class Shot(Trace):
    drift_angle_deg: DriftAngle | None = Field(None, description="In place of the run's, for this shot")


class Lidar(Sheet):
    """Opacity by lidar (Alternate Method 1).

    Pick intervals are chosen by 2.6; one that replaces another does not overlap it. A shot is discarded for a
    `deviation` over 8 %, for `no-signal`, for a `drift-angle` of 30° or less from the beam, or for its `references`.
    A plume with a drift angle is corrected for azimuth and any other for elevation, when that changes it by 1 % or
    more. Eq. AM1-15 can leave a faint plume below zero, and that figure is kept.
    """

    kind = "lidar"
    example = """
        first_range_m = 270
        sample_interval_m = 3
        range_corrected = true
        convergence_m = 80
        plume_range_m = 300
        plume_diameter_m = 4
        elevation_deg = 22
        references = [
          { time_s = 0, amplitudes = [80,81,79,80,82,80,79,81,80,80,81,79,80,81,80,79,80,82,80,79,81] },
          { time_s = 10, amplitudes = [81,80,80,79,81,80,80,82,79,80,80,81,79,80,81,80,79,81,80,80,80] },
          { time_s = 20, amplitudes = [80,80,81,80,79,81,80,80,81,79,80,80,81,80,79,80,81,80,80,81,79] },
          { time_s = 90, amplitudes = [79,81,80,80,81,80,79,80,82,80,79,81,80,80,81,79,80,80,81,80,80] },
          { time_s = 100, amplitudes = [80,79,81,81,80,79,80,81,80,80,81,80,79,81,80,80,81,79,80,81,80] },
          { time_s = 110, amplitudes = [81,80,79,80,80,81,80,79,80,81,80,79,81,80,80,81,79,80,81,80,79] },
        ]
        shots = [
          { time_s = 50, amplitudes = [80,81,80,79,80,81,79,80,81,80,390,44,39,40,38,39,40,39,38,40,39] },
          { time_s = 60, amplitudes = [81,80,79,80,81,80,80,79,80,81,420,41,36,35,37,36,35,36,37,36,35] },
        ]
    """

    first_range_m: NonNegative = Field(description="Range of the first sample of every trace")
    sample_interval_m: Annotated[Number, Field(ge=0.1, le=1000)] = Field(description="Range between samples")
    range_corrected: YesOrNo = Field(False, description="Whether the amplitudes are already corrected for 1/R²")
    convergence_m: NonNegative = Field(description="Range at which the beam and the receiver's view overlap")
    plume_range_m: Positive = Field(description="Range to the middle of the plume")
    plume_diameter_m: Positive = Field(description="Diameter of the plume")
    elevation_deg: Elevation = Field(0, description="Elevation of the beam")
    drift_angle_deg: DriftAngle | None = Field(None, description="Angle ε between the beam and a drifted plume")
    source: Source | None = Field(None, description="Where the outlet is, to work out ε for a level plume")
    beam_exit_cm: NonNegative | None = Field(None, description="Diameter of the beam as it leaves the laser")
    divergence_mrad: NonNegative | None = Field(None, description="Divergence of the beam")
    sun_angle_deg: DriftAngle | None = Field(None, description="Angle between the line of sight and the sun")
    averaging_minutes: Annotated[Positive, Field(le=1440)] = Field(6, description="The standard's averaging interval")
    references: Rows[Trace] = Field(description="Signals through clear air, in order of time")
    shots: Rows[Shot] = Field(description="Signals through the plume, in order of time")

    def work_out(self, working: Working) -> dict[str, Any]:
        ranges = [self.first_range_m + n * self.sample_interval_m for n in range(len(self.references[0].amplitudes))]
        references, signals = self._signals("references", ranges), self._signals("shots", ranges)
        if shared := {each.time_s for each in references} & {each.time_s for each in signals}:
            raise impossible("shots", f"one was fired at {min(shared):g} s, as was a reference. Check the times.")
        regions, drift = self._regions(ranges), self._drift_angle(working)
        self._check_position(working, regions)
        sets = judge_references(working, references, [each.time_s for each in signals], regions)
        shots = []
        for shot, signal in zip(self.shots, signals, strict=True):
            angle = drift if shot.drift_angle_deg is None else shot.drift_angle_deg
            reference = reference_for(shot.time_s, sets)
            pick = regions.pick(signal.amplitudes, reference.amplitudes) if reference else None
            discarded = _reason_to_discard(pick, angle) if reference else "references"
            page, row = working.about(f"Shot at {shot.time_s:g} s"), {"time_s": shot.time_s, "discarded": discarded}
            if pick:
                row |= _measured(page, pick, ranges)
            if pick and not discarded:
                row |= self._actual(page, pick, angle)
            shots.append(row)
        return self._averages(working, shots) | {"drift_angle_deg": drift, "shots": shots}

    def _signals(self, key: str, ranges: list[float]) -> list[Signal]:
        signals: list[Signal] = []
        for number, trace in enumerate(getattr(self, key), 1):
            if len(trace.amplitudes) != len(ranges):
                lengths = f"has {len(trace.amplitudes)} samples, and the first reference {len(ranges)}"
                raise impossible(f"{key}.{number}.amplitudes", f"{lengths}. Give every trace the same ranges.")
            if signals and trace.time_s <= signals[-1].time_s:
                raise impossible(f"{key}.{number}.time_s", "is not after the one before. List them in order of time.")
            corrected = [amplitude * range_m**2 for amplitude, range_m in zip(trace.amplitudes, ranges, strict=True)]
            signals.append(Signal(trace.time_s, trace.amplitudes if self.range_corrected else corrected))
        return signals

    def _regions(self, ranges: list[float]) -> Regions:
        radius, size = self.plume_diameter_m / 2, pick_samples(self.sample_interval_m)
        near = range(bisect_left(ranges, self.convergence_m), bisect_left(ranges, self.plume_range_m - radius))
        far = range(bisect_right(ranges, self.plume_range_m + radius), len(ranges))
        for side, region in (("between the convergence and", near), ("beyond", far)):
            if len(region) < size:
                lack = f"leaves {len(region)} samples {side} the plume, and a pick interval takes {size}"
                raise impossible("plume_range_m", f"{lack}. The traces run from {ranges[0]:g} to {ranges[-1]:g} m.")
        return Regions(near, far, size)

    def _drift_angle(self, working: Working) -> float | None:
        if self.source is None:
            return self.drift_angle_deg
        if self.drift_angle_deg is not None:
            raise impossible("drift_angle_deg", "is worked out from `source`. Give one of the two.")
        return show_drift_angle(working, self.source, self.plume_range_m, self.elevation_deg)

    def _check_position(self, working: Working, regions: Regions) -> None:
        least = max(LEAST_CLEARANCE_M, 3 * regions.pick_samples * self.sample_interval_m)
        working.at_least(
            "Plume beyond the convergence", "Alternate 1, 2.1", self.plume_range_m - self.convergence_m, least, "m"
        )
        if self.beam_exit_cm is not None or self.divergence_mrad is not None:
            at_exit = needed(self.beam_exit_cm, "beam_exit_cm", "with the divergence")
            spread = needed(self.divergence_mrad, "divergence_mrad", "with the beam's diameter") / 1000
            range_cm = self.plume_range_m * 100
            beam = at_exit + range_cm * spread
            working.show(
                "Beam at the plume", "Eq. AM1-1", "{A} + {R} × {φ}", beam, "cm", A=at_exit, R=range_cm, φ=spread
            )
            working.at_most("Beam at the plume", "Eq. AM1-1", beam, WIDEST_BEAM * self.plume_diameter_m * 100, "cm")
        if self.sun_angle_deg is not None:
            working.more_than("Angle from the sun", "Alternate 1, 2.2", self.sun_angle_deg, SUN_CONE_DEG, "°")

    def _actual(self, working: Working, pick: Pick, drift_deg: float | None) -> dict[str, Any]:
        corrected, deviation = (
            show_corrected(working, pick.opacity_pct, self.elevation_deg, drift_deg),
            pick.deviation_pct,
        )
        actual = corrected - (2 * deviation + 5)
        working.show("Actual opacity", "Eq. AM1-15", "{Opc} − (2 × {So} + 5)", actual, "%", Opc=corrected, So=deviation)
        return {"corrected_pct": corrected, "actual_pct": actual}

    def _averages(self, working: Working, shots: list[dict[str, Any]]) -> dict[str, Any]:
        kept = {each["time_s"]: each["actual_pct"] for each in shots if not each["discarded"]}
        if len(kept) < len(shots):
            working.warn(f"Shots discarded: {len(shots) - len(kept)} of {len(shots)}.")
        working.at_least("Shots kept", "Alternate 1, 2.6", len(kept), 1)
        mean = working.mean("Mean actual opacity", "Eq. AM1-16", list(kept.values()), "%") if kept else None
        length, end = self.averaging_minutes * 60, shots[-1]["time_s"] + PULSE_S
        starts = [each["time_s"] for each in shots if at_least(end - each["time_s"], length)]
        intervals = [[pct for time, pct in kept.items() if start <= time < start + length] for start in starts]
        top = max(filter(None, intervals), key=lambda each: sum(each) / len(each), default=None)
        highest = working.mean(f"Highest {self.averaging_minutes:g} minutes", "Eq. AM1-16", top, "%") if top else None
        return {"actual_opacity_pct": mean, "highest_average_pct": highest, "shots_kept": len(kept)}


def _reason_to_discard(pick: Pick | None, drift_deg: float | None) -> str | None:
    if pick is None:
        return "no-signal"
    if not pick.steady:
        return "deviation"
    return None if drift_deg is None or drift_is_usable(drift_deg) else "drift-angle"


def _measured(working: Working, pick: Pick, ranges: list[float]) -> dict[str, Any]:
    amplitudes = {"In": pick.i_n, "If": pick.i_f, "Rn": pick.r_n, "Rf": pick.r_f}
    means = {symbol: each.mean for symbol, each in amplitudes.items()}
    deviations = {f"S{symbol}": each.deviation for symbol, each in amplitudes.items()}
    transmittance = "√({If} × {Rn} / ({Rf} × {In}))"
    noise = "√(({SIn} / {In})^2 + ({SIf} / {If})^2 + ({SRn} / {Rn})^2 + ({SRf} / {Rf})^2)"
    working.show("Opacity", "Eq. AM1-2", f"100 × (1 − {transmittance})", pick.opacity_pct, "%", **means)
    working.show(
        "Deviation", "Eq. AM1-7", f"50 × {transmittance} × {noise}", pick.deviation_pct, "%", **means, **deviations
    )
    return {
        "near_pick_m": ranges[pick.near.start],
        "far_pick_m": ranges[pick.far.start],
        "opacity_pct": pick.opacity_pct,
        "deviation_pct": pick.deviation_pct,
    }
