"""The sheets of gases and their responses: the plan's inputs, and Tables 7E-1 and 7E-2."""

from dataclasses import replace
from datetime import datetime

from calibration import limits
from calibration.alternatives.converter_bag import BagTest
from calibration.checks.ledger import Ledger
from calibration.checks.records import BiasCheck, Check, ConverterTest, Response
from calibration.judge import Judge
from calibration.logbook import Injection
from calibration.plan import Plan
from reports.package.workbook.pages import Book, Choice, Page, Row
from reports.package.workbook.term import written

# Floating point must not fail a value that is on its limit.
DUST = "1E-9"


def plan_in_cells(book: Book, plan: Plan) -> Plan:
    """The same plan, with each number that a result needs standing for its cell."""
    page = book.page("Plan", "Cylinders and constants", "Certified values are as corrected.", (34, 14, 14, 18, 14))
    page.headings("Cylinder", "Component", "Certified", "Serial number", "Expires")
    cylinders = {}
    for name, cylinder in plan.cylinder.items():
        zeros = [plan.analyte_of(each) for each in plan.ranges if plan.settings(each).low == name]
        certified = {}
        for component, value in (dict.fromkeys(zeros, 0.0) | cylinder.certified).items():
            row = page.row(name, component)
            certified[component] = row.number(value)
            row.add(cylinder.serial)
            row.add(str(cylinder.expires or ""))
        cylinders[name] = cylinder.model_copy(update={"certified": certified})

    def constant(name: str, value: float | None) -> float | None:
        return None if value is None else page.row(name).number(value)

    page.headings("Constant", "Value")
    stack = {
        "fd_dscf_mmbtu": constant("Fd, dscf/MMBtu", plan.stack.fd),
        "fc_scf_mmbtu": constant("Fc, scf/MMBtu", plan.stack.fc),
        "flow_dscfm": constant("Stack flow, dscfm", plan.stack.flow_dscfm),
        "moisture_pct": constant("Stack moisture, %", plan.stack.moisture_pct),
    }
    analytes = {
        name: each.model_copy(
            update={
                "no2_pct_of_nox": constant(f"NO2, % of {name}", each.no2_pct_of_nox),
                "dilution_factor": constant(f"Dilution factor of {name}", each.dilution_factor),
            }
        )
        for name, each in plan.analyte.items()
    }
    return plan.model_copy(
        update={
            "standard_temp_f": constant("Standard temperature, °F", plan.standard_temp_f),
            "reference_o2_pct": constant("Reference O2, %", plan.reference_o2_pct),
            "reference_co2_pct": constant("Reference CO2, %", plan.reference_co2_pct),
            "stack": plan.stack.model_copy(update=stack),
            "analyte": analytes,
            "cylinder": cylinders,
        }
    )


class Responses:
    """Every gas response, failed ones too, each with its numbers standing for their cells."""

    def __init__(self, book: Book, judge: Judge, plan: Plan) -> None:
        self._zone, self._plan = judge.zone, plan
        self._responses: dict[tuple[str, Injection], Response] = {}
        self._converter_tests: dict[tuple[str, Injection], ConverterTest] = {}
        widths = (12, 7, 9, 14, 19, *[12] * 7)
        remark = f"The limit is a percent of span, or else {limits.ALTERNATIVE:g} ppm or % (7E 13)."
        direct = book.page("Calibration error", "Calibration error (Table 7E-1) and converter", remark, widths)
        system = book.page("Bias", "System bias (Table 7E-2)", f"{remark} Drift is with the runs.", widths)
        first = ("Analyte", "Check", "Level", "Cylinder", "Ended", "Certified", "Response")
        direct.headings(*first, "Held against", "Span", "Error, % of span", "Limit, %", "Result")
        system.headings(*first, "Held against", "Span", "Bias, % of span", "Limit, %", "Result", freeze=True)
        ledgers = judge.standing.ledgers.values()
        for ledger in ledgers:
            self._add_checks(direct, ledger, [*ledger.calibration_tests, ledger.direct])
            self._add_checks(system, ledger, [*ledger.bias_checks, ledger.system])
        by_no2 = {each: [test for test in each.converter_tests if isinstance(test, ConverterTest)] for each in ledgers}
        if any(by_no2.values()):
            direct.headings(*first, "Efficiency, %", "Least, %", "Result")
        for ledger, tests in by_no2.items():
            for number, test in enumerate(tests, 1):
                self._add_converter_test(self._row(direct, ledger.name, number, "NO2", test.injection), ledger, test)

    def check(self, analyte: str, check: BiasCheck | None) -> BiasCheck | None:
        if check is None:
            return None
        responses = {level: self._responses[analyte, each.injection] for level, each in check.responses.items()}
        return replace(check, responses=responses)

    def converter_test(self, analyte: str, test: ConverterTest | BagTest | None) -> ConverterTest | BagTest | None:
        return self._converter_tests[analyte, test.injection] if isinstance(test, ConverterTest) else test

    def _undiluted(self, name: str, value: float) -> float:
        """For a dilution system, the C_S × DF of Eq. 7E-3."""
        factor = self._plan.settings(name).dilution_factor
        return value / float(factor) * factor if factor else value

    def _row(self, page: Page, analyte: str, number: int, level: str, injection: Injection) -> Row:
        ended = datetime.fromtimestamp(injection.end, self._zone)
        return page.row(analyte, str(number), level, injection.cylinder, ended)

    def _add_checks(self, page: Page, ledger: Ledger, checks: list[Check]) -> None:
        for number, check in enumerate(checks, 1):
            for level, response in check.responses.items():
                row, name = self._row(page, ledger.name, number, level, response.injection), ledger.name
                certified = row.number(self._plan.holds(response.injection.cylinder, name))
                value = row.number(self._undiluted(name, response.value))
                direct = response.direct and self._responses[name, response.direct]
                reference, span = row.number(direct.value if direct else certified), row.number(self._plan.span(name))
                live = replace(response, certified=certified, value=value, reference=reference, span=span)
                self._responses[name, response.injection] = live
                error, limit = row.number(live.error_pct), row.number(response.limit_pct)
                near = f"{written(abs(value - reference))}<={limits.ALTERNATIVE}+{DUST}"
                row.add(Choice(f"OR({written(abs(error))}<={written(limit)}+{DUST},{near})", response.passed))

    def _add_converter_test(self, row: Row, ledger: Ledger, test: ConverterTest) -> None:
        certified = row.number(self._plan.holds(test.injection.cylinder, "NO2"))
        live = replace(test, certified=certified, value=row.number(self._undiluted(ledger.name, test.value)))
        self._converter_tests[ledger.name, test.injection] = live
        efficiency, least = row.number(live.efficiency_pct), row.number(limits.CONVERTER_EFFICIENCY_PCT)
        row.add(Choice(f"{written(efficiency)}>={written(least)}-{DUST}", test.passed))
