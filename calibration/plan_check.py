"""Reads a plan, and finds the mistakes that lie between its keys."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from calibration import limits
from calibration.alternatives import plan_fit
from calibration.plan import LEVELS, Plan
from calibration.rata import plan_fit as rata
from methods.limits import between, less_than
from methods.schema import InputError, Mistake, parse, suggest
from methods.train.plan import site_warnings, stack_mistakes, train_mistakes


def read_plan(data: object) -> Plan:
    return check_plan(parse(Plan, data))


def check_plan(plan: Plan) -> Plan:
    if mistakes := list(_names(plan)) or list(_fit(plan)):
        raise InputError(*mistakes)
    return plan


def gas_range_mistakes(plan: Plan, name: str) -> Iterator[Mistake]:
    """7E 3.3, for one range."""
    analyte, span, component = plan.settings(name), plan.span(name), plan.analyte_of(name)
    at = f"analyte.{name}" if name == component else f"analyte.{component}.low_range"
    if span <= 0:
        yield Mistake(
            f"{at}.high",
            f"cylinder {analyte.high} certifies no {component}, so there is no span (7E 3.3.3). "
            f"Add {component} to its certified values, or name another cylinder.",
        )
        return
    low_pct, mid_pct = (100 * plan.gas(name, level) / span for level in ("low", "mid"))
    if not less_than(low_pct, limits.LOW_GAS_UNDER_PCT):
        yield Mistake(
            f"{at}.low",
            f"cylinder {analyte.low} is {low_pct:.4g} % of the span of {span:g} (7E 3.3.1). "
            f"Use a low gas of less than {limits.LOW_GAS_UNDER_PCT / 100 * span:.4g} {analyte.unit}.",
        )
    if not between(mid_pct, *limits.MID_GAS_PCT):
        least, most = (pct / 100 * span for pct in limits.MID_GAS_PCT)
        yield Mistake(
            f"{at}.mid",
            f"cylinder {analyte.mid} is {mid_pct:.4g} % of the span of {span:g} (7E 3.3.2). "
            f"Use a mid gas of {least:.4g} to {most:.4g} {analyte.unit}.",
        )


def _confidential(plan: Plan) -> Iterator[Mistake]:
    for name in plan.confidential:
        if name in plan.channels:
            yield Mistake(
                "confidential", f"{name} is emission data, which cannot be confidential. Take it off the list."
            )


def plan_warnings(plan: Plan) -> Iterator[str]:
    for name, cylinder in plan.cylinder.items():
        if cylinder.certified and cylinder.expires is None:
            yield f"Cylinder {name} has no expiry date, so 7E 7.1 cannot be checked."
    for name, analyte in plan.analyte.items():
        if analyte.method == "7E" and analyte.converter is None:
            yield f"{name} names no converter gas. An analyzer with an NO2 converter needs the test of 7E 8.2.4."
    for name, train in plan.train.items():
        yield from (f"Train {name}. {warning}" for warning in site_warnings(train))
    yield from rata.warnings(plan)


def _names(plan: Plan) -> Iterator[Mistake]:
    for name, analyte in plan.analyte.items():
        named = [(key, getattr(analyte, key)) for key in (*LEVELS, "converter")]
        for key, cylinder in [*named, *plan_fit.cylinders_named(plan, name)]:
            if cylinder is not None and cylinder not in plan.cylinder:
                detail = f"there is no cylinder {cylinder!r}. {suggest(cylinder, plan.cylinder)}"
                yield Mistake(f"analyte.{name}.{key}", detail)
    for name, cylinder in plan.cylinder.items():
        # `NOX` for `NOx` would quietly turn a low gas into a zero gas.
        for component in cylinder.certified.keys() - plan.analyte.keys():
            if alike := [each for each in plan.analyte if each.casefold() == component.casefold()]:
                yield Mistake(f"cylinder.{name}.certified.{component}", f"spell it {alike[0]!r}, as the analyte is.")
    if (traversed := plan.stratification.analyte) is not None and traversed not in plan.analyte:
        detail = f"there is no analyte {traversed!r}. {suggest(traversed, plan.analyte)}"
        yield Mistake("stratification.analyte", detail)
    if plan.timezone is not None:
        try:
            ZoneInfo(plan.timezone)
        except (KeyError, ValueError, OSError):
            yield Mistake("timezone", f"{plan.timezone!r} is not known. Use a name like 'America/Chicago'.")


def _fit(plan: Plan) -> Iterator[Mistake]:
    if not plan.analyte and not plan.train:
        yield Mistake("analyte", "this plan measures nothing. Add an analyte or a train.")
    if plan.analyte and not plan.run_minutes:
        yield Mistake("run_minutes", "this key is missing or zero. Give the least sampling time of a gas run.")
    references = {"reference_o2_pct": plan.reference_o2_pct, "reference_co2_pct": plan.reference_co2_pct}
    yield from train_mistakes(plan.train, references)
    if plan.analyte:
        yield from stack_mistakes(plan.train)
    for name in plan.ranges:
        yield from gas_range_mistakes(plan, name)
    yield from plan_fit.stratification_mistakes(plan)
    yield from rata.mistakes(plan)
    for name in plan.analyte:
        yield from plan_fit.analyte_mistakes(plan, name)
        yield from _options(plan, name)
        yield from _permit_limits(plan, name)
    yield from _confidential(plan)
    if plan.stratification.waived and plan.stratification.analyte:
        yield Mistake("stratification", "it is both waived and measured. Keep `analyte` or `waived`.")
    if plan.stratification.points == 1 and not plan.stratification.waived:
        yield Mistake("stratification.points", "a stratification test takes 3 or 12 points (7E 8.1.2).")
    most = limits.RATA_RUNS_PER_CHECK if plan.purpose == "rata" else 1
    if plan.runs_per_check > most:
        yield Mistake("runs_per_check", f"at most {most} for the purpose {plan.purpose!r} (7E 8.5).")
    owners: dict[int, str] = {}
    for name, cylinder in plan.cylinder.items():
        if cylinder.valve is not None and owners.setdefault(cylinder.valve, name) != name:
            detail = f"cylinder {owners[cylinder.valve]} is on valve {cylinder.valve} too. Give each its own."
            yield Mistake(f"cylinder.{name}.valve", detail)


def _options(plan: Plan, name: str) -> Iterator[Mistake]:
    analyte, at = plan.analyte[name], f"analyte.{name}"
    only_for = {
        "converter": "7E",
        "no_channel": "7E",
        "no2_pct_of_nox": "7E",
        "converter_bag": "7E",
        "co2_removed": "10",
        "integrated": "10",
        "species": "3A",
    }
    for key, method in only_for.items():
        if getattr(analyte, key) and analyte.method != method:
            yield Mistake(f"{at}.{key}", f"this is for Method {method} only. Remove it.")
    if analyte.is_diluent and plan.species(name) not in ("O2", "CO2"):
        yield Mistake(f"{at}.species", "Method 3A measures O2 or CO2. Say which.")
    if analyte.converter and not analyte.converter_bag and plan.holds(analyte.converter, "NO2") <= 0:
        yield Mistake(f"{at}.converter", f"cylinder {analyte.converter} certifies no NO2. Add its NO2 value.")
    splits = [analyte.no_channel is not None, analyte.no2_pct_of_nox is not None]
    if all(splits):
        yield Mistake(f"{at}.no2_pct_of_nox", "`no_channel` gives the NO2 already. Keep one of the two.")
    if any(splits) and analyte.converter is None:
        yield Mistake(f"{at}.converter", "Eq. 7E-8 needs a converter test. Name the NO2 cylinder.")
    if analyte.co2_removed and not analyte.integrated and not plan.measuring("CO2"):
        yield Mistake(f"{at}.co2_removed", "Eq. 10-1 needs the CO2. Add a CO2 analyte.")
    if analyte.expected and analyte.expected[0] > analyte.expected[1]:
        yield Mistake(f"{at}.expected", "give the lower value first.")


def _permit_limits(plan: Plan, name: str) -> Iterator[Mistake]:
    """A limit on a figure that could never be computed would be passed over in silence."""
    o2, co2 = plan.measuring("O2"), plan.measuring("CO2")
    needs = {
        "ppm_at_reference_o2": (
            o2 and plan.reference_o2_pct is not None,
            "`reference_o2_pct` and an O2 analyte",
        ),
        "ppm_at_reference_co2": (co2 and plan.reference_co2_pct, "`reference_co2_pct` and a CO2 analyte"),
        "lb_mmbtu": (
            (o2 and plan.stack.fd) or (co2 and plan.stack.fc),
            "`stack.fuel` and an O2 or CO2 analyte",
        ),
    }
    for figure in plan.analyte[name].limit:
        met, wanted = needs.get(figure, (True, ""))
        if plan.analyte[name].is_diluent:
            yield Mistake(f"analyte.{name}.limit", "O2 and CO2 have no permit limit. Use `expected` for a range.")
        elif not met:
            yield Mistake(f"analyte.{name}.limit.{figure}", f"this figure needs {wanted}. Add what is missing.")
