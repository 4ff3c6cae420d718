"""During a run: the ΔH to hold, how isokinetic the sampling is, and the rate that would bring it back to 100 %."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt

from methods.isokinetic import rate, sampling
from methods.train.live.design import conditions, meter_f
from methods.train.logbook import Train
from methods.train.run import COUNT_GRACE_S, Mark, Run, Stay

# A counter's steps make a shorter time's volume too coarse to judge by.
LEAST_METERED_S = 30
# Steering by more than this trades one error for another: each point has to be near isokinetic too.
RECOVERY_PCT = (80, 120)


@dataclass(frozen=True)
class PointPace:
    isokinetic_pct: float
    # `meter` by the volume, or `orifice` by ΔH where the volume is not known yet.
    basis: str


@dataclass(frozen=True)
class RunPace:
    """Of the points that have their readings."""

    minutes: float
    # The part of them for which no volume is known yet, so that ΔH stands in.
    by_orifice_minutes: float
    volume_ft3: float
    dscf: float
    isokinetic_pct: float
    # What the orifice passed by the meter's count, as a percentage.
    meter_pct_of_orifice: float | None
    # At the end, if sampling goes on as it is going.
    final_pct: float
    final_dscf: float
    # The percent isokinetic to hold from here on, to end at 100 %. None when no time is left.
    recovery_pct: float | None


class Pace:
    def __init__(self, train: Train, run: Run, now: float, gas: Mapping[str, float]) -> None:
        self._train, self._run, self._gas = train, run, gas
        count = run.totalizer.count
        turning = run.sampling and count and count.time > run.marks[-1].time
        self._present = Mark(len(run.marks) + 1, count.time, "now", None, count) if count and turning else None
        self._seconds = run.seconds_at(now)
        self._counted_seconds = run.seconds_at(self._present.time) if self._present else self._seconds

    def conditions(self, readings: Mapping[str, float]) -> rate.Conditions | None:
        if "stack_f" not in readings:
            return None
        return conditions(
            self._train, self._run.settings, self._gas, readings["stack_f"], meter_f(self._train, readings)
        )

    def of_point(self, stay: Stay) -> PointPace | None:
        dp, dh, stack_f = (stay.value(key) for key in ("dp_inh2o", "dh_inh2o", "stack_f"))
        if not dp or dh is None or stack_f is None:
            return None
        run, temp_f = self._run, self._train.plan.estimate.meter_f if stay.meter_f is None else stay.meter_f
        stack = conditions(self._train, run.settings, self._gas, stack_f, temp_f)
        seconds = (self._counted_seconds if stay is run.stay else self._seconds).get(stay.point, 0.0)
        volume = run.volume_at(stay, self._present)
        if volume and seconds - volume.blind_s >= LEAST_METERED_S:
            dscf = self._dscf(volume.ft3, dh, temp_f)
            minutes = (seconds - volume.blind_s) / 60
            return PointPace(sampling.isokinetic_pct(dscf, minutes, stack.isokinetic_dscfm(dp)), "meter")
        return PointPace(sampling.isokinetic_pct(stack.orifice_dscfm(dh), 1, stack.isokinetic_dscfm(dp)), "orifice")

    def of_run(self) -> RunPace | None:
        """By the meter as far as its volume is known, and by the orifice from there on."""
        run, ft3, seconds, by_orifice_s = self._run, 0.0, dict[str, float](), 0.0
        for mark in filter(None, (self._present, *run.marks[:0:-1])):
            volume, until_mark = run.metered(run.marks[0], mark), run.seconds_at(mark.time)
            if volume and not any(run.stays[point].lacks for point in until_mark):
                ft3, seconds = volume.ft3, until_mark
                break
        for point, spent in self._seconds.items():
            unmetered_s = spent - seconds.get(point, 0.0)
            if unmetered_s > COUNT_GRACE_S and (cfm := self._orifice_cfm(run.stays[point])) is not None:
                ft3, seconds[point], by_orifice_s = ft3 + cfm * unmetered_s / 60, spent, by_orifice_s + unmetered_s
        return self._so_far(ft3, seconds, by_orifice_s) if sum(seconds.values()) >= LEAST_METERED_S else None

    def _orifice_cfm(self, stay: Stay) -> float | None:
        """The rate that the dial should show at a point's ΔH."""
        dh, stack_f, temp_f = stay.value("dh_inh2o"), stay.value("stack_f"), stay.meter_f
        if stay.lacks or dh is None or stack_f is None or temp_f is None:
            return None
        stack = conditions(self._train, self._run.settings, self._gas, stack_f, temp_f)
        return stack.orifice_dscfm(dh) / self._dscf(1, dh, temp_f)

    def _dscf(self, ft3: float, dh_inh2o: float, meter_f: float) -> float:
        settings, standard = self._run.settings, self._train.basis.standard_temp_f
        return sampling.standard_volume_dscf(
            ft3, settings["meter_y"], settings["barometric_inhg"], dh_inh2o, meter_f, standard
        )

    def _so_far(self, ft3: float, seconds: Mapping[str, float], by_orifice_s: float) -> RunPace | None:
        """Eq. 5-8 with each point weighted by its time, which is the final equation once the times are equal."""
        run, total_s = self._run, sum(seconds.values())
        root_dp = root_dh = dh = stack_f = temp_f = 0.0
        for point, spent in seconds.items():
            stay, weight = run.stays[point], spent / total_s
            root_dp += weight * sqrt(stay.value("dp_inh2o") or 0)
            root_dh += weight * sqrt(own_dh := stay.value("dh_inh2o") or 0)
            dh += weight * own_dh
            stack_f += weight * (stay.value("stack_f") or 0)
            temp_f += weight * (stay.meter_f or 0)
        if not root_dp:
            return None
        stack, minutes = conditions(self._train, run.settings, self._gas, stack_f, temp_f), total_s / 60
        dscf, ideal = self._dscf(ft3, dh, temp_f), stack.isokinetic_dscfm(root_dp**2) * minutes
        by_orifice, ideal_left = stack.orifice_dscfm(root_dh**2) * minutes, ideal * self._left_over_done(seconds)
        pct = 100 * dscf / ideal
        final_dscf = dscf + ideal_left * (self._lately_pct() or pct) / 100
        return RunPace(
            minutes,
            by_orifice_s / 60,
            ft3,
            dscf,
            pct,
            100 * dscf / by_orifice if by_orifice else None,
            100 * final_dscf / (ideal + ideal_left),
            final_dscf,
            100 * (1 + (ideal - dscf) / ideal_left) if ideal_left else None,
        )

    def _left_over_done(self, seconds: Mapping[str, float]) -> float:
        """The isokinetic volume still to come, over that so far. A preliminary traverse says which points are fast."""
        train = self._train
        weights = {name: sqrt(each.dp_inh2o) for name, each in train.preliminary.items() if each.dp_inh2o}
        if len(weights) < len(train.route):
            weights = dict.fromkeys(train.route, 1.0)
        last = list(seconds)[-1]
        waiting = (name for name in train.route if name == last or name not in seconds)
        left = sum(weights[name] * max(self._run.point_s - seconds.get(name, 0.0), 0.0) for name in waiting)
        return left / sum(weights[name] * spent for name, spent in seconds.items())

    def _lately_pct(self) -> float | None:
        """The present point's, once it has settled, or else that of the point before it."""
        *earlier, stay = self._run.stays.values()
        settled = self._seconds.get(stay.point, 0.0) >= 2 * LEAST_METERED_S or "dh_inh2o" in stay.typed
        paces = (self.of_point(each) for each in [*[stay] * settled, *earlier[-1:]])
        return next((each.isokinetic_pct for each in paces if each), None)
