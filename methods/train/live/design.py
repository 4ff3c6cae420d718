"""Before a run: the nozzle, the K factor and the time at each point."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean
from typing import Any

from methods.isokinetic import molecular_weight, rate, velocity
from methods.isokinetic.moisture import saturation_pct
from methods.isokinetic.run.averaging import LEAST_ROOT_DP
from methods.limits import at_least
from methods.train.logbook import Train
from methods.train.run import METER_TEMPS


def conditions(
    train: Train, settings: Mapping[str, float], gas: Mapping[str, float], stack_f: float, meter_f: float
) -> rate.Conditions:
    """`gas` has the moisture, O2 and CO2."""
    barometric, static = settings["barometric_inhg"], settings.get("static_inh2o", 0.0)
    most_moisture = saturation_pct(stack_f, velocity.absolute_inhg(barometric, static))
    return rate.Conditions(
        settings.get("nozzle_in", 1.0),
        settings["pitot_cp"],
        settings["dh_at_inh2o"],
        barometric,
        static,
        stack_f,
        meter_f,
        min(gas["moisture_pct"], most_moisture),
        molecular_weight.dry_mol_weight(gas["o2_pct"], gas["co2_pct"]),
        train.basis.standard_temp_f,
    )


def meter_f(train: Train, readings: Mapping[str, float]) -> float:
    ends = [readings[key] for key in METER_TEMPS if key in readings]
    return fmean(ends) if ends else train.plan.estimate.meter_f


def expected_stack(train: Train) -> tuple[list[float], float | None]:
    """Each ΔP and the mean temperature: of the preliminary traverse, or else the last run, or else the plan."""
    points = [(each.dp_inh2o, each.stack_f) for each in train.preliminary.values()]
    if not points and train.runs:
        points = [(stay.value("dp_inh2o"), stay.value("stack_f")) for stay in train.runs[-1].stays.values()]
    known = [(dp, temp) for dp, temp in points if dp is not None and temp is not None]
    if known:
        return [dp for dp, _ in known], fmean(temp for _, temp in known)
    return [train.plan.estimate.dp_inh2o or 0.0], train.plan.estimate.stack_f


def design(
    train: Train, gas: Mapping[str, float], present: Mapping[str, float], *, every_nozzle: bool = False
) -> dict[str, Any]:
    """Empty until the pressure, a ΔP and a temperature are known. It is for the nozzle in use, or else the best."""
    plan, points, (heads, stack_f) = train.plan, len(train.route), expected_stack(train)
    dp = velocity.mean_root(heads) ** 2
    if stack_f is None or dp < LEAST_ROOT_DP**2 or "barometric_inhg" not in train.settings:
        return {}
    stack = conditions(train, train.settings, gas, stack_f, meter_f(train, present))

    def with_nozzle(nozzle_in: float) -> dict[str, Any]:
        fitted = replace(stack, nozzle_in=nozzle_in)
        dscfm = fitted.isokinetic_dscfm(dp)
        return {
            "nozzle_in": nozzle_in,
            "k_factor": fitted.k_factor(dp),
            "dh_inh2o": fitted.target_dh_inh2o(dp),
            "highest_dh_inh2o": fitted.target_dh_inh2o(max(heads)),
            "rate_dscfm": dscfm,
            "least_minutes_per_point": rate.least_point_minutes(points, plan.least_minutes, plan.least_dscf, dscfm),
            "expected_dscf": dscfm * train.point_minutes * points,
        }

    ideal = stack.ideal_nozzle_in(dp, rate.USUAL_RATE_DSCFM)
    best = rate.nearest_nozzle_in(ideal, plan.nozzles_in)
    chosen = with_nozzle(train.settings.get("nozzle_in", best))
    return chosen | {
        "dp_inh2o": dp,
        "stack_f": stack_f,
        "velocity_fps": stack.velocity_fps(dp),
        "ideal_nozzle_in": ideal,
        "best_nozzle_in": best,
        "minutes_per_point": train.point_minutes,
        "enough_volume": at_least(chosen["expected_dscf"], plan.least_dscf),
        "nozzles": [with_nozzle(nozzle) for nozzle in plan.nozzles_in if every_nozzle],
    }
