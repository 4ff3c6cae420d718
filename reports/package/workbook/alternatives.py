"""The sheets of the alternative procedures that a test used: converter bags, spikes, interference, South Coast."""

from dataclasses import replace
from datetime import datetime, tzinfo
from statistics import fmean

from calibration.alternatives import converter_bag, interference, reference_point, spike_recovery
from calibration.alternatives.converter_bag import BagTest
from calibration.alternatives.reference_point import ReferenceStratification, Survey
from calibration.alternatives.spiking import SpikeLedger
from calibration.judge import Judge
from calibration.plan import Plan
from reports.package.workbook.checks import DUST
from reports.package.workbook.pages import Book, Choice, Page
from reports.package.workbook.term import call, written

_WIDTHS = (16, 14, 19, *[12] * 16)


def add_alternatives(book: Book, judge: Judge, plan: Plan) -> None:
    """`plan` is the one in cells."""
    ledgers, stratification = judge.standing.ledgers, judge.standing.stratification
    bags = [
        (name, test) for name, each in ledgers.items() for test in each.converter_tests if isinstance(test, BagTest)
    ]
    if bags:
        remark = "Peak and final are 1-minute means."
        _converter_bags(book.page("Converter bag", "Converter bag (7E 16.2.2)", remark, _WIDTHS), bags, judge.zone)
    if spiked := [each for each in ledgers.values() if isinstance(each, SpikeLedger)]:
        remark = f"In ppm. A spike also passes within {spike_recovery.ALTERNATIVE_PPM:g} ppm of the calculated (13.6)."
        _spikes(book.page("Spikes", "Dynamic spiking (7E 16.1)", remark, _WIDTHS), spiked, plan, judge.zone)
    if checked := {name: check for name in ledgers if (check := judge.plan.settings(name).interference)}:
        page = book.page("Interference", "Interference (7E 13.4)", "The larger of the two responses counts.", _WIDTHS)
        for name, check in checked.items():
            _interference(page, name, check, plan.settings(name).unit)
    if isinstance(stratification, ReferenceStratification):
        remark = f"Of {stratification.analyte}, normalized to the first reading at the reference point."
        page = book.page("Stratification", "Stratification (South Coast Chapter X, 13)", remark, _WIDTHS)
        for count, survey in enumerate(stratification.surveys, 1):
            _survey(page, f"{count}{', in force' * (survey is stratification.survey_in_force())}", survey)


def _at_most(value: float, limit: float) -> str:
    return f"{written(value)}<={written(limit)}+{DUST}"


def _converter_bags(page: Page, tests: list[tuple[str, BagTest]], zone: tzinfo) -> None:
    page.headings("Analyte", "Filled from", "Ended", "Peak, ppm", "Final, ppm", "Decrease, %", "Most, %", "Result")
    for name, test in tests:
        row = page.row(name, test.injection.cylinder, datetime.fromtimestamp(test.injection.end, zone))
        live = replace(test, peak=row.number(test.peak), final=row.number(test.final))
        row.add(Choice(_at_most(row.number(live.decrease_pct), row.number(converter_bag.DECREASE_PCT)), test.passed))


def _spikes(page: Page, ledgers: list[SpikeLedger], plan: Plan, zone: tzinfo) -> None:
    page.headings(
        *("Analyte", "Check", "Ended", "Spike gas", "Spike, L/min", "Total, L/min", "Native", "Spiked"),
        *("Calculated", "Measured", "Recovery, %", "Result", "1-minute averages"),
    )
    first_minute = 12
    for ledger in ledgers:
        for count, check in enumerate([*ledger.spike_checks, ledger.spiking], 1):
            for level, recovery in check.recoveries.items():
                spike = recovery.injection
                row = page.row(ledger.name, f"{count}, {level}", datetime.fromtimestamp(spike.end, zone))
                minutes = [page.number(row.index, *each) for each in enumerate(recovery.minutes, first_minute)]
                live = replace(
                    recovery,
                    certified=row.number(plan.holds(spike.cylinder, ledger.name)),
                    injection=replace(
                        spike, spike_lpm=row.number(spike.spike_lpm), total_lpm=row.number(spike.total_lpm)
                    ),
                    native=row.number(recovery.native),
                    spiked=row.number(call("AVERAGE", recovery.spiked, minutes)),
                )
                calculated, measured, pct = map(row.number, (live.calculated, live.measured, live.pct))
                near = _at_most(abs(measured - calculated), spike_recovery.ALTERNATIVE_PPM)
                within = _at_most(abs(pct - 100), spike_recovery.RECOVERY_WITHIN_PCT)
                row.add(Choice(f"OR({within},{near})", recovery.passed))


def _interference(page: Page, name: str, check: interference.InterferenceCheck, unit: str) -> None:
    page.headings(f"{name}, {check.date}", "Interferent", "Concentration", "Alone", "With the pollutant", "Counted")
    counted = []
    for gas in check.gases:
        row = page.row("", gas.gas, gas.concentration)
        both = [abs(row.number(gas.alone)), abs(row.number(gas.with_pollutant))]
        counted.append(row.number(call("MAX", gas.response, both)))
    total = page.row(f"Total, {unit}").number(call("SUM", check.total, counted))
    span = page.row("Span").number(check.span)
    pct = page.row("% of span").number(total / span * 100)
    passes = f"OR({_at_most(pct, interference.LIMIT_PCT)},{_at_most(total, check.alternative(unit))})"
    page.row("Result", Choice(passes, check.passed(unit)))


def _survey(page: Page, label: str, survey: Survey) -> None:
    page.headings("Traverse", "Point", "First reference", "Reference before", "Value", "Reference after", "Normalized")
    values = []
    for each in survey.comparisons:
        row = page.row(label, each.point)
        first, before, value, after = map(row.number, (each.first_reference, each.before, each.value, each.after))
        values.append(row.number(reference_point.Comparison(each.point, value, before, after, first).normalized))
    if survey.pct is not None:
        ways = (("MAX", max(values)), ("MIN", min(values)), ("AVERAGE", fmean(values)))
        row = page.row("Stratification, %")
        pct = row.number(reference_point.stratification_pct(*(call(way, value, values) for way, value in ways)))
        row.add(Choice(_at_most(pct, reference_point.LIMIT_PCT), not survey.stratified))
