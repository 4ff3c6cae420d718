import pytest
from pytest import approx

from tests.methods.worksheets.sheets import failed, refused_at, work


def orsat(*pairs, **keys):
    return work("orsat", analyses=[{"co2_pct": co2, "o2_pct": o2} for co2, o2 in pairs], **keys)


def test_excess_air_as_midwest_research_institute_reported_it_for_a_refinery_in_1971():
    worked = orsat(*[(7.0, 12.4)] * 3)
    assert (worked["excess_air_pct"], worked["dry_mol_weight"]) == approx((139.7, 29.616), abs=0.05)


def test_co_counts_in_excess_air_and_the_fuel_factor():
    worked = work("orsat", analyses=[{"co2_pct": 12, "o2_pct": 5, "co_pct": 2}] * 3)
    assert (worked["excess_air_pct"], worked["fuel_factor"]) == approx((400 / (21.384 - 4), 16.9 / 14))


def test_the_first_three_in_a_row_that_agree_are_averaged():
    worked = orsat((8.0, 6), (8.5, 6), (8.6, 6), (8.7, 6), (8.7, 6))
    assert (worked["co2_pct"], worked["analyses_used"]["O2"], worked["criteria_met"]) == (approx(8.6), [2, 3, 4], True)


@pytest.mark.parametrize(
    ("rule", "first", "last", "failures"),
    [
        ("consecutive", (8.0, 6.0), (8.2, 6.2), []),
        ("consecutive", (8.0, 6.0), (8.21, 6.21), ["Spread of CO2", "Spread of O2"]),
        ("method-3b", (8.0, 6.0), (8.3, 6.3), []),
        ("method-3b", (8.0, 6.0), (8.31, 6.31), ["Spread of CO2", "Spread of O2"]),
        ("method-3b", (3.9, 14.9), (4.2, 15.2), ["Spread of CO2", "Spread of O2"]),
        ("method-3b", (4.0, 14.8), (4.3, 15.1), []),
        ("method-3b", (3.0, 16.0), (3.2, 16.2), []),
    ],
)
def test_agreement(rule, first, last, failures):
    assert failed(orsat(first, first, last, rule=rule)) == failures


def test_only_method_3b_may_skip_an_analysis():
    pairs = [(8.0, 6), (9.0, 6), (8.1, 6), (8.2, 6)]
    assert failed(orsat(*pairs)) == ["Spread of CO2"]
    assert orsat(*pairs, rule="method-3b")["analyses_used"]["CO2"] == [1, 3, 4]


def test_two_analyses_are_too_few():
    assert failed(orsat((8, 6), (8, 6))) == ["Analyses"]


@pytest.mark.parametrize(("co2", "warned"), [(5.11, False), (5.09, True), (6.48, False), (6.51, True)])
def test_the_fuel_factor_against_the_1_75_of_natural_gas(co2, warned):
    assert bool(orsat(*[(co2, 10.9)] * 3, fuel="natural-gas")["warnings"]) == warned


def test_air_has_no_excess_air_or_fuel_factor():
    worked = orsat(*[(0, 20.9)] * 3)
    assert (worked["excess_air_pct"], worked["fuel_factor"]) == (None, None)


def test_gases_cannot_exceed_the_whole():
    assert refused_at({"kind": "orsat", "analyses": [{"co2_pct": 90, "o2_pct": 11}]}) == "analyses.1"
