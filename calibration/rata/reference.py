"""The reference method's value for a run, in the unit and on the basis of the CEMS (PS-2 8.4.5)."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from calibration.figures import Quantity, StackFigure, StackFigures, run_figures, stack_figures
from calibration.judge import Judge
from calibration.logbook import Run
from calibration.plan import Plan
from calibration.rata.plan import Cems
from calibration.rata.plan_fit import reference_analyte
from methods.constants import STANDARD_TEMP_F, rankine
from methods.working import Unshown, Working

_MEASURE = "measured in this run: run a train, or type it"


@dataclass(frozen=True)
class Reference:
    """`valid` is None while something is awaited. `why` says what, or why it is False.

    `value` comes from `figure` and `moisture_pct` by `in_plant_terms`.
    """

    valid: bool | None
    why: str = ""
    value: float | None = None
    figure: float | None = None
    moisture_pct: float | None = None


def references(judge: Judge, cems: Cems, from_trains: Mapping[int, StackFigures]) -> dict[int, Reference]:
    runs = judge.logbook.runs
    stacks = {run.number: stack_figures(judge.plan, run, from_trains.get(run.number)) for run in runs}
    if cems.species:
        return {run.number: _of_gas(judge, cems, run, stacks[run.number]) for run in runs}
    standing = (stacks[run.number][cems.figure] for run in runs if not run.void_reason)
    uses = Counter(train_run for figure in standing for train_run in _train_runs(figure))
    return {run.number: _of_stack(judge.plan, cems, run, stacks[run.number], uses) for run in runs}


def in_plant_terms(working: Working, cems: Cems, figure: float, moisture_pct: float | None, standard_f: float) -> float:
    """Our figures are dry, and flow is at the plan's standard temperature. Part 75's is at 68 °F."""
    if cems.system == "flow":
        equation = f"{{Q_sd}} × 60 × {rankine(STANDARD_TEMP_F):g} / ({{T_std}} + {rankine(0):g})"
        dscfh = figure * 60 * rankine(STANDARD_TEMP_F) / rankine(standard_f)
        figure = working.show("dry flow at 68 °F", "Part 75", equation, dscfh, "scfh", Q_sd=figure, T_std=standard_f)
    if cems.basis != "wet" or moisture_pct is None:
        return figure
    dry_share, numbers = 1 - moisture_pct / 100, {"dry": figure, "H2O": moisture_pct}
    sign, wet = ("/", figure / dry_share) if cems.system == "flow" else ("×", figure * dry_share)
    return working.show("wet basis", "PS-2 8.4.5", f"{{dry}} {sign} (1 − {{H2O}} / 100)", wet, cems.unit, **numbers)


def _of_gas(judge: Judge, cems: Cems, run: Run, stack: StackFigures) -> Reference:
    plan, verdicts = judge.plan, judge.verdicts(run)
    names = _analytes_behind(plan, cems)
    if absent := [name for name in names if name not in verdicts]:
        return Reference(False, f"{absent[0]} was not measured in this run")
    figure = run_figures(plan, run, verdicts, stack)[names[0]][cems.figure]
    bases = {plan.analyte[name].basis for name in names}
    # Wet against wet, the moisture that dries our figure is the same that wets it again, so an estimate will do.
    matters = bases != {cems.basis or "dry"}
    moisture = _measured(stack["moisture_pct"], "moisture") if matters else stack["moisture_pct"].quantity
    needed = moisture if matters or cems.basis == "wet" else None
    broken = dict.fromkeys(f"{name} {each.rule.code}" for name in names for each in verdicts[name].breaches)
    awaited = dict.fromkeys(f"{name} {each}" for name in names for each in verdicts[name].awaiting)
    return _reference(plan, cems, run, figure, needed, broken=", ".join(broken), awaited=", ".join(awaited))


def _of_stack(plan: Plan, cems: Cems, run: Run, stack: StackFigures, uses: Counter[str]) -> Reference:
    """A failed bias check is no fault in a flow. One train run is one measurement, however many gas runs it spans."""
    what = "flow" if cems.system == "flow" else "moisture"
    figure = _measured(stack[cems.figure], what)
    if shared := [each for each in _train_runs(stack[cems.figure]) if uses[each] > 1]:
        figure = Quantity(None, None, f"a {what} of its own, since train {shared[0]} spans several runs: type it")
    return _reference(
        plan, cems, run, figure, _measured(stack["moisture_pct"], "moisture") if cems.basis == "wet" else None
    )


def _reference(
    plan: Plan, cems: Cems, run: Run, figure: Quantity, moisture: Quantity | None, broken: str = "", awaited: str = ""
) -> Reference:
    lacking = next((each for each in (figure, moisture) if each and each.value is None), None)
    moisture_pct, value = moisture.value if moisture else None, None
    if figure.value is not None and not lacking:
        value = in_plant_terms(Unshown(), cems, figure.value, moisture_pct, plan.standard_temp_f)
    valid: bool | None = None
    if run.void_reason:
        valid, why = False, f"Voided: {run.void_reason}"
    elif figure.valid is False:
        valid, why = False, f"Invalid: {broken}" if broken else f"It lacks {figure.lacks or 'a valid CO2'}"
    elif run.end == inf:
        why = "The run is in progress"
    elif awaited or not figure.valid or lacking:
        why = f"It waits for {awaited or (lacking.lacks if lacking else 'a check')}"
    else:
        valid, why = True, ""
    return Reference(valid, why, value, figure.value, moisture_pct)


def _analytes_behind(plan: Plan, cems: Cems) -> list[str]:
    """The reference analyte, and then any diluent in its figure."""
    by_f_factor = "O2" if plan.measuring("O2") and plan.stack.fd else "CO2"
    diluent = by_f_factor if cems.unit == "lb/MMBtu" else cems.corrected_to
    return [name for name in (reference_analyte(plan, cems), diluent and plan.measuring(diluent)) if name]


def _measured(figure: StackFigure, what: str) -> Quantity:
    """The plan's figure is an estimate, and no reference."""
    return Quantity(None, None, f"the {what} {_MEASURE}") if figure.source in (None, "plan") else figure.quantity


def _train_runs(figure: StackFigure) -> list[str]:
    source = figure.source or ""
    return source.removeprefix("train ").split(" and ") if source.startswith("train ") else []
