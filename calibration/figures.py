"""A run's corrected averages in the units of the permit. A figure is only as valid as all that went into it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from calibration.checks.verdict import Verdict
from calibration.logbook import Run
from calibration.plan import Plan
from methods import concentration, emission_rate
from methods.constants import AIR_O2_PCT

FIGURE_NAMES = {
    "ppm": "ppm, dry",
    "pct": "%, dry",
    "ppm_at_reference_o2": "ppm at reference O2",
    "ppm_at_reference_co2": "ppm at reference CO2",
    "lb_mmbtu": "lb/MMBtu",
    "lb_hr": "lb/hr",
}


@dataclass(frozen=True)
class Quantity:
    """`value` is None when something is missing, and `lacks` then says what."""

    value: float | None
    valid: bool | None = True
    lacks: str = ""


@dataclass(frozen=True)
class StackFigure:
    """The flow or the moisture behind a run's figures, and where it came from."""

    quantity: Quantity
    source: str | None


# By `flow_dscfm` and `moisture_pct`.
StackFigures = Mapping[str, StackFigure]


def stack_figures(plan: Plan, run: Run, from_trains: StackFigures | None = None) -> StackFigures:
    """What was typed for the run comes first, then what a train measured during it, then the plan's."""
    figures = {}
    for key, name in (("flow_dscfm", "the stack's flow"), ("moisture_pct", "the stack's moisture")):
        typed, planned = getattr(run, key), getattr(plan.stack, key)
        if typed is not None:
            figures[key] = StackFigure(Quantity(typed), "typed")
        elif from_trains and key in from_trains:
            figures[key] = from_trains[key]
        else:
            figures[key] = StackFigure(_known(planned, name), None if planned is None else "plan")
    return figures


def all_valid(verdicts: Iterable[bool | None]) -> bool | None:
    seen = set(verdicts)
    return False if False in seen else None if None in seen else True


def run_figures(
    plan: Plan, run: Run, verdicts: dict[str, Verdict], from_trains: StackFigures | None = None
) -> dict[str, dict[str, Quantity]]:
    """By analyte, then by figure. `ppm` and `pct` are dry, where the moisture is known."""
    stack = stack_figures(plan, run, from_trains)
    moisture, flow = stack["moisture_pct"].quantity, stack["flow_dscfm"]

    def dried(name: str | None) -> Quantity:
        if name is None or name not in verdicts:
            return Quantity(None, False, f"{name} in this run")
        corrected = _corrected(plan, name, verdicts[name])
        return _derive(concentration.dry, corrected, moisture) if plan.analyte[name].basis == "wet" else corrected

    o2, co2 = dried(plan.measuring("O2")), dried(plan.measuring("CO2"))
    figures = {}
    for name in verdicts:
        if plan.analyte[name].is_diluent:
            figures[name] = {"pct": dried(name)}
            continue
        ppm = dried(name)
        if plan.analyte[name].co2_removed:
            ppm = _derive(concentration.with_co2_restored, ppm, co2)
        figures[name] = _pollutant_figures(plan, name, ppm, o2, co2, flow)
    return figures


def _pollutant_figures(
    plan: Plan, name: str, ppm: Quantity, o2: Quantity, co2: Quantity, flow: StackFigure
) -> dict[str, Quantity]:
    species, stack = plan.species(name), plan.stack
    has_o2, has_co2 = plan.measuring("O2"), plan.measuring("CO2")
    if o2.value is not None and o2.value >= AIR_O2_PCT:
        o2 = Quantity(None, False, "an O2 below that of air")
    if co2.value is not None and co2.value <= 0:
        co2 = Quantity(None, False, "a CO2 above zero")

    figures = {"ppm": ppm}
    if has_o2 and plan.reference_o2_pct is not None:
        reference = Quantity(plan.reference_o2_pct)
        figures["ppm_at_reference_o2"] = _derive(concentration.at_reference_o2, ppm, o2, reference)
    if has_co2 and plan.reference_co2_pct:
        reference = Quantity(plan.reference_co2_pct)
        figures["ppm_at_reference_co2"] = _derive(concentration.at_reference_co2, ppm, co2, reference)
    if has_o2 and (fd := stack.fd):
        figures["lb_mmbtu"] = _derive(lambda c, pct: emission_rate.lb_mmbtu_by_o2(c, species, fd, pct), ppm, o2)
    elif has_co2 and (fc := stack.fc):
        figures["lb_mmbtu"] = _derive(lambda c, pct: emission_rate.lb_mmbtu_by_co2(c, species, fc, pct), ppm, co2)
    if flow.source or "lb_hr" in plan.analyte[name].limit:
        figures["lb_hr"] = _derive(
            lambda c, q: emission_rate.lb_hr(c, species, q, plan.standard_temp_f), ppm, flow.quantity
        )
    return figures


def _corrected(plan: Plan, name: str, verdict: Verdict) -> Quantity:
    analyte = plan.analyte[name]
    corrected = Quantity(verdict.corrected, verdict.valid, "" if verdict.corrected is not None else f"{name}'s checks")
    if analyte.no_channel:
        no = _known(verdict.correct(verdict.no_average), "readings of NO")
    elif (share := analyte.no2_pct_of_nox) is not None:
        no = _derive(lambda nox: nox * (1 - share / 100), corrected)
    else:
        return corrected
    test = verdict.checks.converter
    efficiency = _known(test.efficiency_pct if test and test.efficiency_pct > 0 else None, "the converter test")
    return _derive(concentration.converter_corrected, corrected, no, efficiency)


def _known(value: float | None, what: str) -> Quantity:
    return Quantity(None, None, what) if value is None else Quantity(value)


def _derive(formula: Callable[..., float], *inputs: Quantity) -> Quantity:
    valid = all_valid(each.valid for each in inputs)
    if missing := next((each for each in inputs if each.value is None), None):
        return Quantity(None, valid, missing.lacks)
    return Quantity(formula(*(each.value for each in inputs)), valid)
