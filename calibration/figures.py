"""A run's corrected averages in the units of the permit. A figure is only as valid as all that went into it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from calibration.checks.records import ConverterTest
from calibration.checks.verdict import Verdict
from calibration.logbook import Run
from calibration.plan import Plan
from methods import concentration, emission_rate
from methods.constants import AIR_O2_PCT, LB_SCF_PER_PPM, STANDARD_TEMP_F, rankine
from methods.working import Unshown, Working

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
    plan: Plan,
    run: Run,
    verdicts: dict[str, Verdict],
    from_trains: StackFigures | None = None,
    working: Working | None = None,
) -> dict[str, dict[str, Quantity]]:
    """By analyte, then by figure. `ppm` and `pct` are dry, where the moisture is known."""
    stack, working = stack_figures(plan, run, from_trains), working or Unshown()
    dried = {
        name: _dried(working.about(name), plan, name, verdict, stack["moisture_pct"].quantity)
        for name, verdict in verdicts.items()
    }
    o2, co2 = (
        dried.get(name or "", Quantity(None, False, f"{name} in this run"))
        for name in map(plan.measuring, ("O2", "CO2"))
    )

    def restored(name: str, ppm: Quantity) -> Quantity:
        """A bag's own CO2 comes before the run's."""
        if not plan.analyte[name].co2_removed:
            return ppm
        in_bag, equation, formula = verdicts[name].co2_pct, "{C} × (1 − {CO2} / 100)", concentration.with_co2_restored
        removed = co2 if in_bag is None and plan.measuring("CO2") else _known(in_bag, "the bag's CO2")
        label = "with its CO2 put back"
        return _derive(working.about(name), "ppm", label, "Eq. 10-1", equation, formula, C=ppm, CO2=removed)

    return {
        name: {"pct": dry}
        if plan.analyte[name].is_diluent
        else _pollutant_figures(working.about(name), plan, name, restored(name, dry), o2, co2, stack["flow_dscfm"])
        for name, dry in dried.items()
    }


def _dried(working: Working, plan: Plan, name: str, verdict: Verdict, moisture: Quantity) -> Quantity:
    analyte = plan.analyte[name]
    derive = partial(_derive, working, analyte.unit)
    corrected = verdict.correct(verdict.average, working, analyte.unit)
    found = Quantity(corrected, verdict.valid, "" if corrected is not None else f"{name}'s checks")
    if analyte.no_channel or analyte.no2_pct_of_nox is not None:
        if analyte.no_channel:
            no = _known(verdict.correct(verdict.no_average, working.about("NO"), "ppm"), "readings of NO")
        else:
            share, equation = Quantity(analyte.no2_pct_of_nox), "{NOx} × (1 − {NO2_pct} / 100)"
            no = derive("NO", "7E 8.2.4", equation, lambda nox, pct: nox * (1 - pct / 100), NOx=found, NO2_pct=share)
        test = verdict.checks.converter
        tested = test.efficiency_pct if isinstance(test, ConverterTest) and test.efficiency_pct > 0 else None
        efficiency = _known(tested, "the converter test")
        equation, formula = "{NO} + ({NOx} − {NO}) / {Eff} × 100", concentration.converter_corrected
        found = derive("corrected for the converter", "Eq. 7E-8", equation, formula, NOx=found, NO=no, Eff=efficiency)
    if analyte.basis == "wet":
        found = derive("dry", "Eq. 7E-10", "{C_W} / (1 − {H2O} / 100)", concentration.dry, C_W=found, H2O=moisture)
    return found


def _pollutant_figures(
    working: Working, plan: Plan, name: str, ppm: Quantity, o2: Quantity, co2: Quantity, flow: StackFigure
) -> dict[str, Quantity]:
    species, stack = plan.species(name), plan.stack
    has_o2, has_co2 = plan.measuring("O2"), plan.measuring("CO2")
    if o2.value is not None and o2.value >= AIR_O2_PCT:
        o2 = Quantity(None, False, "an O2 below that of air")
    if co2.value is not None and co2.value <= 0:
        co2 = Quantity(None, False, "a CO2 above zero")
    figures, density = {"ppm": ppm}, f"{LB_SCF_PER_PPM[species]:.4g}"

    def figure(key: str, source: str, equation: str, formula: Callable[..., float], **inputs: Quantity) -> None:
        """Each formula takes the concentration first."""
        unit = FIGURE_NAMES[key].split()[0]
        figures[key] = _derive(working, unit, FIGURE_NAMES[key], source, equation, formula, C=ppm, **inputs)

    if has_o2 and plan.reference_o2_pct is not None:
        equation, reference = "{C} × (20.9 − {O2_ref}) / (20.9 − {O2})", Quantity(plan.reference_o2_pct)
        figure("ppm_at_reference_o2", "O2 correction", equation, concentration.at_reference_o2, O2=o2, O2_ref=reference)
    if has_co2 and plan.reference_co2_pct:
        equation, reference = "{C} × {CO2_ref} / {CO2}", Quantity(plan.reference_co2_pct)
        formula = concentration.at_reference_co2
        figure("ppm_at_reference_co2", "CO2 correction", equation, formula, CO2=co2, CO2_ref=reference)
    if has_o2 and stack.fd:
        equation = f"{{C}} × {density} × {{Fd}} × 20.9 / (20.9 − {{O2}})"
        by_o2 = _of_species(emission_rate.lb_mmbtu_by_o2, species)
        figure("lb_mmbtu", "Eq. 19-1", equation, by_o2, Fd=Quantity(stack.fd), O2=o2)
    elif has_co2 and stack.fc:
        equation = f"{{C}} × {density} × {{Fc}} × 100 / {{CO2}}"
        by_co2 = _of_species(emission_rate.lb_mmbtu_by_co2, species)
        figure("lb_mmbtu", "Eq. 19-6", equation, by_co2, Fc=Quantity(stack.fc), CO2=co2)
    if flow.source or "lb_hr" in plan.analyte[name].limit:
        equation = f"{{C}} × {density} × {rankine(STANDARD_TEMP_F):g} / ({{T_std}} + {rankine(0):g}) × {{Q_sd}} × 60"
        by_flow = _of_species(emission_rate.lb_hr, species)
        figure("lb_hr", "Table 19-1", equation, by_flow, Q_sd=flow.quantity, T_std=Quantity(plan.standard_temp_f))
    return figures


def _of_species(rate: Callable[[float, str, float, float], float], species: str) -> Callable[..., float]:
    return lambda ppm, first, second: rate(ppm, species, first, second)


def _known(value: float | None, what: str) -> Quantity:
    return Quantity(None, None, what) if value is None else Quantity(value)


def _derive(
    working: Working,
    unit: str,
    name: str,
    source: str,
    equation: str,
    formula: Callable[..., float],
    /,
    **inputs: Quantity,
) -> Quantity:
    """`inputs` are named as in `equation`, and are in the order that `formula` takes them."""
    valid = all_valid(each.valid for each in inputs.values())
    if missing := next((each for each in inputs.values() if each.value is None), None):
        return Quantity(None, valid, missing.lacks)
    numbers = {symbol: each.value for symbol, each in inputs.items() if each.value is not None}
    return Quantity(working.show(name, source, equation, formula(*numbers.values()), unit, **numbers), valid)
