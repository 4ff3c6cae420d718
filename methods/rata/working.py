"""A RATA's equations, verdicts and warnings, written out for a reviewer."""

from collections.abc import Iterator

from methods.limits import at_most
from methods.rata.assessment import DEFAULT_BAF, LEAST_RUNS, MOST_DROPPED, Assessment
from methods.rata.specification import OF_STANDARD_PCT, PART_75_ALTERNATIVES, Comparison, rounded
from methods.rata.statistics import Statistics
from methods.rounding import fixed, significant
from methods.working import Working


def show_rata(working: Working, rata: Assessment) -> None:
    """A failed bias test or a semiannual frequency is no failed criterion: the RATA passes with either."""
    part_75 = rata.specification.rule == "part-75"
    source = "Part 75 A 6.5.9" if part_75 else "PS-2 8.4.4"
    working.at_least("Runs used", source, rata.runs_used, LEAST_RUNS)
    working.at_most("Runs dropped", source, len(rata.dropped), MOST_DROPPED)
    if found := rata.statistics:
        _show_statistics(working, rata, found)
        _show_bias(working, rata, found)
        working.check(
            "Accuracy so far" if rata.provisional else "Accuracy",
            "Part 75 A 3.3" if part_75 else f"{rata.specification.rule.upper()} 13.2",
            bool(rata.within_limit),
            "; or ".join(map(_against, rata.to_pass)) or "there is no relative accuracy to judge",
        )
    for warning in _warnings(rata):
        working.warn(warning)


def _show_statistics(working: Working, rata: Assessment, found: Statistics) -> None:
    specification, unit, n = rata.specification, rata.specification.unit, found.runs
    part_75 = specification.rule == "part-75"
    mean, deviation, confidence, accuracy = (
        f"Part 75 Eq. A-{7 + step}" if part_75 else f"PS-2 12.{2 + step}" for step in range(4)
    )
    d, sd, cc, rm = found.mean_difference, found.standard_deviation, found.confidence_coefficient, found.mean_reference
    working.show("Mean reference value", mean, "{ΣRM} / {n}", rm, unit, ΣRM=rm * n, n=n)
    working.show("Mean CEMS value", mean, "{ΣCEMS} / {n}", found.mean_cems, unit, ΣCEMS=found.mean_cems * n, n=n)
    working.show("Mean difference, reference less CEMS", mean, "{Σd} / {n}", d, unit, Σd=d * n, n=n)
    squares = {"Σ(d − d̄)²": sd**2 * (n - 1)}
    working.show("Standard deviation", deviation, "√({Σ(d − d̄)²} / ({n} − 1))", sd, unit, n=n, **squares)
    working.show("Confidence coefficient", confidence, "{t} × {Sd} / √{n}", cc, unit, t=found.t_value, Sd=sd, n=n)
    if (pct := found.relative_accuracy_pct) is not None:
        working.show("Relative accuracy", accuracy, "(|{d}| + |{CC}|) / {RM} × 100", pct, "%", d=d, CC=cc, RM=rm)
    if standard := specification.emission_standard:
        equation, pct = "(|{d}| + |{CC}|) / {standard} × 100", found.error / standard * 100
        working.show("Relative accuracy by the standard", accuracy, equation, pct, "%", d=d, CC=cc, standard=standard)
    if specification.velocity_fps and rm > 0:
        fps = specification.velocity_fps
        name, equation = "Mean difference as a velocity", "|{d}| / {RM} × {v}"
        working.show(name, "Part 75 A 3.3", equation, abs(d) / rm * fps, "ft/s", d=d, RM=rm, v=fps)


def _show_bias(working: Working, rata: Assessment, found: Statistics) -> None:
    if rata.bias_passed is False and rata.calculated_baf is not None:
        working.show(
            "Bias adjustment factor, to three decimals",
            "Part 75 Eq. A-12",
            "1 + |{d}| / {CEMS}",
            rata.calculated_baf,
            "",
            d=found.mean_difference,
            CEMS=found.mean_cems,
        )


def _against(comparison: Comparison) -> str:
    """With as many digits as it takes to tell the figure from its limit."""
    value, limit, unit = comparison.value, comparison.limit, comparison.unit
    digits = next((n for n in range(4, 10) if significant(value, n) != significant(limit, n)), 4)
    as_compared = f", rounded to {comparison.compared:g}," if comparison.compared != value else ""
    name = comparison.name[0].lower() + comparison.name[1:]
    relation = "within" if comparison.met else "over"
    return f"{name} {significant(value, digits)} {unit}{as_compared} is {relation} {limit:g} {unit}"


def _warnings(rata: Assessment) -> Iterator[str]:
    found, specification = rata.statistics, rata.specification
    if rata.provisional:
        yield f"Provisional: a RATA needs {LEAST_RUNS} runs in use, and this has {rata.runs_used}."
    if found is None:
        return
    if found.relative_accuracy_pct is None:
        yield "The mean reference value is not above zero, so there is no relative accuracy against it."
    elif not 0.1 < found.mean_cems / found.mean_reference < 10 and not rata.within_limit:
        yield f"The CEMS and the reference method differ tenfold. Check that both are in {specification.unit}."
    if specification.rule == "part-75":
        yield from _part_75_warnings(rata, found)
    elif not rata.within_limit and specification.rule in OF_STANDARD_PCT and not specification.emission_standard:
        yield "It may yet pass against the emission standard. Give `emission_standard`."


def _part_75_warnings(rata: Assessment, found: Statistics) -> Iterator[str]:
    specification = rata.specification
    for earned, comparisons in (("pass", rata.to_pass), ("annual frequency", rata.for_annual)):
        met = [each for each in comparisons if each.met]
        if met and not any(at_most(each.value, each.limit) for each in met):
            yield f"The {earned} rests on rounding: {_against(met[0])}. EPA's own checks round so."
    if specification.system == "flow" and not specification.velocity_fps and not any(c.met for c in rata.for_annual):
        yield "A stack at 10.0 ft/s or less has an alternative limit. Give `velocity_fps`."
    failed_low_rate = specification.system == "nox-rate" and not rata.within_limit and specification.is_low(found)
    if failed_low_rate and at_most(rounded(abs(found.mean_difference), 2), PART_75_ALTERNATIVES["nox-rate"].to_pass):
        yield "EPA's own checks round this mean difference to 0.02, and would pass it. The rule says 0.020."
    if rata.bias_passed is False:
        yield f"The CEMS reads low, and fails the bias test of Appendix A 7.6.4. {_adjustment(rata)}"
    if specification.take_default_baf and rata.bias_passed is False and rata.passed and not rata.default_baf_allowed:
        yield f"The default factor of {DEFAULT_BAF} is only for a low emitter's SO2 or NOx system, and is not taken."


def _adjustment(rata: Assessment) -> str:
    factor = rata.bias_adjustment_factor
    if not rata.passed:
        return "No adjustment factor applies until a RATA is passed."
    could = rata.default_baf_allowed and (factor is None or factor > DEFAULT_BAF)
    offer = f" A low emitter may use {DEFAULT_BAF} instead: set `take_default_baf`." if could else ""
    if factor is None:
        return f"Its mean is not above zero, so Eq. A-12 gives no factor.{offer}"
    loads = " At several loads, 7.6.5(c) and (d) choose the factor." if rata.specification.system == "flow" else ""
    return f"Its data are multiplied by {fixed(factor, 3)} from the next clock hour.{offer}{loads}"
