import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, refused_at, varied, work


def destroyed(inlet, outlet, **keys):
    compound = {"name": "x", "inlet_lb_hr": inlet, "outlet_lb_hr": outlet}
    return work("destruction-efficiency", compounds=[compound], **keys)


@pytest.mark.parametrize(
    ("inlet", "outlet", "efficiency", "bound"),
    [
        # San Diego APCD's review of a landfill gas flare, 1992: benzene, vinyl chloride and chloroform.
        (0.0027, 0.00038, approx(85.9, abs=0.06), "exact"),
        (0.0012, "<0.00028", approx(76.7, abs=0.06), "at-least"),
        ("<0.0004", "<0.00029", None, None),
        ("< 4e-4", "0.0003", approx(25), "at-most"),
        (1, 2, -100, "exact"),
    ],
)
def test_efficiency_with_non_detects(inlet, outlet, efficiency, bound):
    found = destroyed(inlet, outlet)["compounds"][0]
    assert (found["efficiency_pct"], found["bound"]) == (efficiency, bound)


@pytest.mark.parametrize(
    ("inlet", "outlet", "meets"),
    [
        (100, 2, True),
        (100, 2.01, False),
        (100, "<2", True),
        (100, "<3", None),
        ("<100", 1, None),
        ("<100", 3, False),
        ("<100", "<1", None),
    ],
)
def test_a_requirement_is_met_only_when_it_is_shown(inlet, outlet, meets):
    worked = destroyed(inlet, outlet, required_pct=98)
    assert (worked["compounds"][0]["meets_requirement"], worked["criteria_met"]) == (meets, bool(meets))


@pytest.mark.parametrize("inlet", [0, -1, "ND", "<0", "<", ">5", "nan", "<inf", "0,5", True, [1]])
def test_what_is_no_inlet_rate(inlet):
    compounds = [{"name": "x", "inlet_lb_hr": inlet, "outlet_lb_hr": 1}]
    assert refused_at(example("destruction-efficiency", compounds=compounds)) == "compounds.1.inlet_lb_hr"


def test_a_canister_from_minus_9_1_to_4_psig_is_diluted_3_34_times():
    worked = varied(
        "canister", initial_psig=-9.1, final_psig=4.0, compounds=[{"name": "x", "mol_weight": 78, "ppb": "<10"}]
    )
    assert worked["dilution_factor"] == approx(3.34, abs=0.005)
    assert (worked["compounds"][0]["ppb"], worked["compounds"][0]["detected"]) == (approx(33.4, abs=0.05), False)


@pytest.mark.parametrize(("standard_temp_f", "liters_per_mole"), [(68, 24.055), (77, 24.465)])
def test_ppb_to_mass(standard_temp_f, liters_per_mole):
    benzene = {"name": "benzene", "mol_weight": 78.11, "ppb": 100}
    found = work("canister", compounds=[benzene], flow_dscfm=1000, standard_temp_f=standard_temp_f)["compounds"][0]
    ug_m3 = 100 * 78.11 / liters_per_mole
    # 1000 cfm is 1699.01 m³/hr.
    assert (found["ug_m3"], found["lb_hr"]) == approx((ug_m3, ug_m3 * 1699.01 / 453.592e6), rel=2e-4)


CARBON = {"co2_pct": 7.9, "co_ppm": 600, "hydrocarbons_c1_ppm": 400, "inlet_ch4_pct": 45, "inlet_co2_pct": 35}


def test_carbon_balance_in_both_directions():
    forward = work("carbon-balance", **CARBON, flow_dscfm=4000, inlet_flow_dscfm=420)
    assert (forward["inlet_flow_dscfm"], forward["meter_difference_pct"]) == approx((400, 5))
    assert work("carbon-balance", **CARBON, inlet_flow_dscfm=400)["flow_dscfm"] == approx(4000)


def test_factors_by_heat_input():
    pollutants = [
        {"name": "NOx", "ppm": 10},
        {"name": "methane", "ppm": "<10", "mol_weight": 16.04},
        {"name": "PM", "lb_hr": 0.6},
    ]
    worked = work(
        "emission-factor", pollutants=pollutants, flow_dscfm=5000, fuel_flow_scfm=400, heating_value_btu_scf=500
    )
    assert worked["heat_input_mmbtu_hr"] == approx(12)
    assert [each["lb_mmbtu"] for each in worked["pollutants"]] == approx([0.02985, 0.010407, 0.05], rel=1e-3)
    assert [each["detected"] for each in worked["pollutants"]] == [True, False, True]


@pytest.mark.parametrize("standard_temp_f", [60, 68])
def test_f_factors_do_not_depend_on_the_standard_temperature(standard_temp_f):
    gas = {"fuel": "natural-gas", "o2_pct": 3, "co2_pct": 10, "standard_temp_f": standard_temp_f}
    found = work("emission-factor", pollutants=[{"name": "NOx", "ppm": 30}], **gas)["pollutants"][0]
    assert (found["lb_mmbtu_by_o2"], found["lb_mmbtu_by_co2"]) == approx((0.036428, 0.037253), rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "changes", "key"),
    [
        ("canister", {"initial_psig": -14.7}, "initial_psig"),
        ("canister", {"initial_psig": 9.1}, "final_psig"),
        ("canister", {"final_psig": None}, "final_psig"),
        ("carbon-balance", {"flow_dscfm": None}, "flow_dscfm"),
        ("carbon-balance", {"inlet_ch4_pct": 70}, "inlet_ch4_pct"),
        ("carbon-balance", {"inlet_ch4_pct": 0, "inlet_co2_pct": 0}, "inlet_ch4_pct"),
        ("emission-factor", {"flow_dscfm": None}, "flow_dscfm"),
        ("emission-factor", {"heating_value_btu_scf": None}, "heating_value_btu_scf"),
        ("emission-factor", {"heat_input_mmbtu_hr": 9}, "heat_input_mmbtu_hr"),
        ("emission-factor", {"pollutants": [{"name": "HCl", "ppm": 3}]}, "pollutants.1.mol_weight"),
    ],
)
def test_impossible_input(kind, changes, key):
    assert refused_at(example(kind, **changes)) == key
