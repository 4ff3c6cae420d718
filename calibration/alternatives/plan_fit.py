"""The mistakes that a plan can make in choosing an alternative."""

from collections.abc import Iterator
from itertools import combinations

from calibration.alternatives.spike_recovery import calculated_ppm
from calibration.plan import LEVELS, Plan
from methods.limits import less_than
from methods.schema import Mistake

_GO_TOGETHER = ("dilution_factor", "low_range")


def cylinders_named(plan: Plan, name: str) -> Iterator[tuple[str, str]]:
    """Each key under the analyte that names a cylinder for an alternative, and that cylinder."""
    analyte = plan.analyte[name]
    if analyte.low_range:
        yield from ((f"low_range.{level}", getattr(analyte.low_range, level)) for level in LEVELS)
    if analyte.spike:
        yield "spike.cylinder", analyte.spike.cylinder


def analyte_mistakes(plan: Plan, name: str) -> Iterator[Mistake]:
    analyte, at = plan.analyte[name], f"analyte.{name}"
    chosen = [key for key in ("dilution_factor", "low_range", "spike", "integrated") if getattr(analyte, key)]
    for pair in combinations(chosen, 2):
        if pair != _GO_TOGETHER:
            yield Mistake(f"{at}.{pair[1]}", f"this cannot be judged together with `{pair[0]}`. Keep one of the two.")
    for other, each in plan.analyte.items():
        if other < name and plan.channel(other) == plan.channel(name) and each.scale != analyte.scale:
            yield Mistake(f"{at}.dilution_factor", f"{other} reads the same channel. Give both the same factor.")
    if analyte.low_range:
        yield from _low_range(plan, name)
    if analyte.converter_bag:
        yield from _converter_bag(plan, name)
    yield from _spike(plan, name)


def stratification_mistakes(plan: Plan) -> Iterator[Mistake]:
    settings = plan.stratification
    if settings.procedure != "south-coast":
        for key in ("area_ft2", "shape", "multipoint"):
            if getattr(settings, key):
                yield Mistake(f"stratification.{key}", 'this is for `procedure = "south-coast"` only. Remove it.')
        return
    for key in ("analyte", "area_ft2", "shape"):
        if not getattr(settings, key):
            yield Mistake(f"stratification.{key}", "South Coast's test needs this key (Chapter X 13). Add it.")
    if settings.points:
        yield Mistake("stratification.points", "the area sets the number of points (Chapter X 13.5). Remove it.")
    if settings.analyte and plan.analyte[settings.analyte].spike:
        detail = "South Coast's test lies between two bias checks (Chapter X 13.4). Name an analyte that is not spiked."
        yield Mistake("stratification.analyte", detail)


def _low_range(plan: Plan, name: str) -> Iterator[Mistake]:
    at, low = f"analyte.{name}.low_range", plan.ranges_of(name)[-1]
    if low in plan.analyte or low in plan.channels:
        yield Mistake(at, f"this range is called {low!r}, and so is an analyte or a channel. Rename that one.")
    elif plan.span(low) >= plan.span(name):
        detail = (
            f"its span of {plan.span(low):g} is not under {name}'s {plan.span(name):g}. Swap the two sets of gases."
        )
        yield Mistake(f"{at}.high", detail)
    if plan.analyte[name].no_channel:
        yield Mistake(f"analyte.{name}.no_channel", "NO is not read on two ranges. Use `no2_pct_of_nox`.")


def _converter_bag(plan: Plan, name: str) -> Iterator[Mistake]:
    analyte, at = plan.analyte[name], f"analyte.{name}"
    if analyte.converter is None:
        yield Mistake(f"{at}.converter", "the bag is filled from a cylinder of NO (7E 16.2.2). Name it.")
    elif plan.holds(analyte.converter, name) <= 0:
        detail = f"cylinder {analyte.converter} certifies no {name}. The bag takes mid or high NO gas (7E 16.2.2)."
        yield Mistake(f"{at}.converter", detail)
    if analyte.no_channel or analyte.no2_pct_of_nox is not None:
        yield Mistake(f"{at}.converter_bag", "a bag gives no efficiency for Eq. 7E-8. Test with NO2 gas instead.")


def _spike(plan: Plan, name: str) -> Iterator[Mistake]:
    analyte, at = plan.analyte[name], f"analyte.{name}.spike"
    if (spike := analyte.spike) is None:
        return
    if analyte.method not in ("7E", "10"):
        yield Mistake(at, "this is for Methods 7E and 10 only. Remove it.")
    if plan.purpose == "part-75-rata":
        yield Mistake(at, "Part 75 does not take spikes in place of bias checks (40 CFR 75.22(a)(5)). Remove it.")
    if analyte.response_time_s is None:
        detail = "with no bias check nothing times the response (7E 8.2.6). Give the time from a stopwatch."
        yield Mistake(f"analyte.{name}.response_time_s", detail)
    certified = plan.holds(spike.cylinder, name)
    target = calculated_ppm(certified, spike.high_lpm, spike.total_lpm)
    if certified <= 0:
        yield Mistake(f"{at}.cylinder", f"cylinder {spike.cylinder} certifies no {name}. Add its {name} value.")
    elif not spike.low_lpm < spike.high_lpm < spike.total_lpm:
        yield Mistake(f"{at}.high_lpm", "it has to be above `low_lpm` and below `total_lpm`.")
    elif not less_than(target, plan.span(name)):
        detail = f"its target of {target:.4g} ppm is not under the span of {plan.span(name):g} (7E 16.1.2). Lower it."
        yield Mistake(f"{at}.high_lpm", detail)
