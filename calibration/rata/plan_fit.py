"""Whether a plan can give each of its CEMS a reference value in that CEMS's own terms."""

from collections.abc import Iterator

from calibration.plan import Plan
from calibration.rata.plan import Cems
from methods.limits import at_least
from methods.rata.assessment import LEAST_RUNS
from methods.rata.specification import OF_STANDARD_PCT, SYSTEMS
from methods.schema import Mistake, suggest


def least_run_minutes(cems: Cems) -> int:
    """PS-2 8.4.3.1, Part 75 Appendix A 6.5.7."""
    return 5 if cems.system == "flow" else 21


def reference_analyte(plan: Plan, cems: Cems) -> str | None:
    return cems.analyte or (plan.measuring(cems.species) if cems.species else None)


def mistakes(plan: Plan) -> Iterator[Mistake]:
    if plan.cems and not plan.analyte:
        yield Mistake("cems", "a CEMS is compared over gas runs, and this plan has none. Add an analyte.")
        return
    if plan.cems and plan.timezone is None:
        yield Mistake("timezone", "the plant's clock cannot be matched without it. Give one like 'America/Chicago'.")
    if plan.purpose != "part-75-rata" and any(cems.rule == "part-75" for cems in plan.cems.values()):
        yield Mistake("purpose", "a Part 75 CEMS is tested under the limits of 75.22. Make it 'part-75-rata'.")
    taken = {*map(plan.channel, plan.ranges), *(each.no_channel for each in plan.analyte.values())}
    taken.add(plan.sample_flow_channel)
    # One monitor may be tested under two rules.
    systems = {cems.channel: cems.system for cems in reversed(plan.cems.values())}
    for name, cems in plan.cems.items():
        yield from (Mistake(f"cems.{name}.{each.key}", each.detail) for each in cems_mistakes(plan, cems))
        if cems.channel and (cems.channel in taken or systems[cems.channel] != cems.system):
            detail = f"{cems.channel} is another instrument's in this plan. Name the plant's own signal."
            yield Mistake(f"cems.{name}.channel", detail)


def cems_mistakes(plan: Plan, cems: Cems) -> Iterator[Mistake]:
    """Keyed within the CEMS's own table."""
    if cems.system not in SYSTEMS[cems.rule]:
        rules = " or ".join(rule for rule, systems in SYSTEMS.items() if cems.system in systems)
        yield Mistake("rule", f"{cems.rule} does not cover {cems.system}. Its rule is {rules}.")
        return
    if cems.has_basis and cems.basis is None:
        yield Mistake("basis", "say whether the CEMS reports dry or wet. Ask the plant: a dilution probe reads wet.")
    if cems.basis and not cems.has_basis:
        yield Mistake("basis", f"{cems.system} is neither dry nor wet. Leave it out.")
    if cems.emission_standard and cems.rule not in OF_STANDARD_PCT:
        yield Mistake("emission_standard", f"{cems.rule} makes no use of it. Leave it out.")
    if cems.velocity_fps and cems.system != "flow":
        yield Mistake("velocity_fps", "is only for a flow monitor. Leave it out.")
    if cems.take_default_baf and cems.rule != "part-75":
        yield Mistake("take_default_baf", "only Part 75 has a bias adjustment factor. Leave it out.")
    yield from _analyte(plan, cems)
    yield from _diluent(plan, cems)


def warnings(plan: Plan) -> Iterator[str]:
    if not at_least(plan.run_minutes, least := max(map(least_run_minutes, plan.cems.values()), default=0)):
        yield f"This RATA's runs must last {least} minutes or more, and the plan's last {plan.run_minutes:g}."
    if plan.cems and plan.runs_wanted < LEAST_RUNS:
        yield f"A RATA needs {LEAST_RUNS} runs, and the plan asks for {plan.runs_wanted}."


def _analyte(plan: Plan, cems: Cems) -> Iterator[Mistake]:
    fitting = [name for name in plan.analyte if plan.species(name) == cems.species]
    if cems.species is None:
        if cems.analyte:
            yield Mistake("analyte", f"{cems.system} is held against a train or typed conditions. Leave it out.")
    elif not fitting:
        yield Mistake("system", f"the plan measures no {cems.species} to hold it against. Add that analyte.")
    elif cems.analyte and cems.analyte not in fitting:
        yield Mistake("analyte", f"{cems.analyte!r} is no {cems.species} analyte. {suggest(cems.analyte, fitting)}")
    elif len(fitting) > 1 and not cems.analyte:
        yield Mistake("analyte", f"{' and '.join(fitting)} each measure {cems.species}. Say which is the reference.")


def _diluent(plan: Plan, cems: Cems) -> Iterator[Mistake]:
    by_f_factor = (plan.measuring("O2") and plan.stack.fd) or (plan.measuring("CO2") and plan.stack.fc)
    if cems.unit == "lb/MMBtu" and not by_f_factor:
        yield Mistake("system", "lb/MMBtu needs `stack.fuel` and an O2 or CO2 analyte. Add what is missing.")
    if (gas := cems.corrected_to) is None:
        return
    key = f"reference_{gas.lower()}_pct"
    if cems.unit != "ppm" or cems.rule == "part-75":
        yield Mistake("corrected_to", "is only for ppm under a performance specification. Leave it out.")
    elif getattr(plan, key) is None or not plan.measuring(gas):
        yield Mistake("corrected_to", f"this needs `{key}` and an analyte for {gas}. Add what is missing.")
    elif cems.basis == "wet":
        yield Mistake("basis", f"ppm at a reference {gas} is compared dry (PS-2 12.1). Have the plant report it dry.")
