"""Chapter X, sections 4, 6, 7, 8, 11 and 12."""

import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, refused_at, varied, work


@pytest.mark.parametrize(
    ("vm_ft3", "intervals", "decision", "corrected"),
    [
        (60, [(60, 0.02)], "no-correction", 60),
        (60, [(60, 0.021)], "correct", 59.94),
        # At 0.25 cfm, 4 % of the rate is the lesser limit.
        (15, [(60, 0.01)], "no-correction", 15),
        (15, [(60, 0.02)], "correct", 14.4),
        # A tight interval earns nothing back.
        (60, [(20, 0.05), (40, 0)], "correct", 59.4),
        (60, [(60, 0.12)], "correct", 54),
        (60, [(60, 0.121)], "void", None),
        (60, [(20, 0.03), (20, 0), (20, 0)], "void", None),
        (60, [(20, 0.02), (20, 0), (20, 0)], "no-correction", 60),
    ],
)
def test_leak_correction(vm_ft3, intervals, decision, corrected):
    rows = [{"minutes": minutes, "leak_cfm": cfm} for minutes, cfm in intervals]
    worked = work("leak-correction", vm_ft3=vm_ft3, intervals=rows)
    assert (worked["decision"], worked["corrected_vm_ft3"]) == (decision, approx(corrected))


@pytest.mark.parametrize(
    ("isokinetic_pct", "emission", "case", "decision", "meets"),
    [
        (90, 101, 1, "accept", False),
        (110, 99, 1, "accept", True),
        (89.9, 101, 2, "retest", None),
        (110.1, 99, 3, "retest", None),
        (80, 100, 2, "accept", True),
        (80, 100.1, 2, "retest", None),
        (80, 125, 2, "retest", None),
        (80, 125.1, 2, "accept", False),
        (125, 100.1, 3, "accept", False),
        (125, 100, 3, "retest", None),
        (125, 80.1, 3, "retest", None),
        (125, 80, 3, "accept", True),
    ],
)
def test_table_x_1(isokinetic_pct, emission, case, decision, meets):
    worked = work("non-isokinetic", isokinetic_pct=isokinetic_pct, emission=emission, standard=100)
    assert (worked["case"], worked["decision"], worked["meets_standard"]) == (case, decision, meets)
    assert worked["criteria_met"] is bool(meets)


@pytest.mark.parametrize(
    "halved",
    [
        {"o2_pct": 15.9, "undiluted_o2_pct": 10.9},
        {"co2_pct": 4, "undiluted_co2_pct": 8},
        {"flow_dscfm": 3000, "dilution_dscfm": 1500},
    ],
)
@pytest.mark.parametrize(
    ("emitted", "finding"), [(50, "complies"), (50.1, "rule-408"), (100, "rule-408"), (100.1, "exceeds-limit")]
)
def test_dilution_air(halved, emitted, finding):
    worked = work("dilution-air", concentration=emitted, limit=100, **halved)
    assert (worked["finding"], worked["reported_concentration"]) == (finding, emitted)
    assert worked["corrected_concentration"] == approx(2 * emitted)


def rule_404(*outlets):
    limits = [{"flow_dscfm": 1000, "gr_dscf": 0.2}, {"flow_dscfm": 5000, "gr_dscf": 0.1}]
    keys = ("system", "flow_dscfm", "gr_dscf")
    return work(
        "rule-404", limits=limits, outlets=[{"name": "x", **dict(zip(keys, each, strict=True))} for each in outlets]
    )


def test_parallel_devices_share_a_limit_that_each_must_meet():
    outlets = rule_404(("A", 1000, 0.15), ("a", 2000, 0.151), (None, 2000, 0.151), (None, 1000, 0.2))["outlets"]
    assert [each["allowed_gr_dscf"] for each in outlets] == approx([0.15, 0.15, 0.175, 0.2])
    assert [each["complies"] for each in outlets] == [True, False, True, True]


def test_the_table_is_not_extrapolated():
    worked = rule_404((None, 10, 0), (None, 90000, 0))
    assert ([each["allowed_gr_dscf"] for each in worked["outlets"]], len(worked["warnings"])) == ([0.2, 0.1], 2)


def rule_405(*units, outlets=({"lb_hr": 0},)):
    return varied(
        "rule-405", units=[{"name": "x"} | each for each in units], outlets=[{"name": "y"} | each for each in outlets]
    )


@pytest.mark.parametrize(("lb_hr", "complies"), [(2.52, True), (2.53, False)])
def test_the_chapters_own_batch_is_allowed_1_26_lb(lb_hr, complies):
    worked = rule_405({"charge_lb": 500, "operating_minutes": 30}, outlets=[{"lb_hr": lb_hr}])
    assert (worked["units"][0]["process_lb_hr"], worked["allowed_lb"], worked["complies"]) == (
        1000,
        approx(1.26),
        complies,
    )


@pytest.mark.parametrize(
    ("unit", "allowed"),
    [
        ({"process_lb_hr": 50}, 0.99),
        ({"process_lb_hr": 610}, 1.755),
        ({"process_lb_hr": 5000}, 2.52),
        ({"process_lb_hr": 100, "passes": 10}, 2.52),
        ({"charge_lb": 400, "operating_minutes": 24}, 1.008),
        ({"charge_lb": 300, "operating_minutes": 18}, 0.99),
        ({"charge_lb": 2000, "operating_minutes": 120, "cycle_minutes": 300}, 2.52),
        # The busiest hour holds one batch and two thirds of the next.
        ({"charge_lb": 500, "operating_minutes": 30, "cycle_minutes": 40}, 2.1),
        ({"charge_lb": 125, "operating_minutes": 7.5, "cycle_minutes": 15}, 1.26),
        ({"charge_lb": 122, "operating_minutes": 7.5, "cycle_minutes": 12}, 1.755),
    ],
)
def test_a_units_allowance(unit, allowed):
    assert rule_405(unit)["allowed_lb"] == approx(allowed)


def test_allowances_and_outlets_add_up():
    outlets = [{"lb_hr": 2}, {"lb_hr": 3, "minutes_an_hour": 20}]
    worked = rule_405({"process_lb_hr": 1000}, {"process_lb_hr": 220}, outlets=outlets)
    assert (worked["allowed_lb"], worked["emitted_lb"]) == approx((3.51, 3))


@pytest.mark.parametrize(
    ("kind", "changes", "key"),
    [
        ("leak-correction", {"intervals": [{"minutes": 60, "leak_cfm": 2}]}, "intervals"),
        ("dilution-air", {"undiluted_o2_pct": 16}, "undiluted_o2_pct"),
        ("dilution-air", {"undiluted_o2_pct": None}, "undiluted_o2_pct"),
        ("dilution-air", {"co2_pct": 4}, "co2_pct"),
        ("rule-404", {"limits": [{"flow_dscfm": 5, "gr_dscf": 1}] * 2}, "limits.2.flow_dscfm"),
        ("rule-405", {"limits": [{"process_lb_hr": 2000, "allowed_lb_hr": 4}]}, "limits"),
        ("rule-405", {"units": [{"name": "x", "charge_lb": 5}]}, "units.1.operating_minutes"),
        (
            "rule-405",
            {"units": [{"name": "x", "charge_lb": 5, "operating_minutes": 9, "cycle_minutes": 8}]},
            "units.1.cycle_minutes",
        ),
    ],
)
def test_impossible_input(kind, changes, key):
    assert refused_at(example(kind, **changes)) == key
