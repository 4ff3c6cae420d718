import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, refused_at, work

FLASK = {"gas_volume_ml": 2092, "initial_inhg": 3.3, "initial_f": 62, "final_inhg": 29.99, "final_f": 64, "no2_ug": 400}
BY_WHOLE_FLASK = {key: value for key, value in FLASK.items() if key != "gas_volume_ml"} | {"flask_ml": 2117}


@pytest.mark.parametrize("flask", [FLASK, BY_WHOLE_FLASK])
def test_a_flask_as_midwest_research_institute_reported_it_for_a_refinery_in_1971(flask):
    found = work("nox-flask", standard_temp_f=70, flasks=[flask])["flasks"][0]
    assert (found["sample_std_ml"], found["lb_dscf"]) == (approx(1886.63, rel=2e-3), approx(1.315e-5, rel=0.01))


def test_the_run_is_the_mean_of_its_flasks():
    full = {"gas_volume_ml": 2000, "initial_inhg": 0, "initial_f": 68, "final_inhg": 29.92, "final_f": 68}
    worked = work("nox-flask", flasks=[full | {"no2_ug": 300}, full | {"no2_ug": 500}], o2_pct=11.95, flow_dscfm=1000)
    # Table 19-1: 1 ppm of NOx is 1.912 mg/m³, or 1.194e-7 lb/scf.
    expected = {"mg_dscm": 200, "ppm": 104.6, "ppm_at_reference_o2": 209.2, "lb_hr": 0.7492}
    assert {key: worked[key] for key in expected} == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("inhg", "met"), [(3.0, True), (3.01, False)])
def test_a_flask_starts_at_3_inches_or_less(inhg, met):
    assert work("nox-flask", flasks=[FLASK | {"initial_inhg": inhg}])["criteria_met"] is met


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"initial_inhg": 26.7, "final_inhg": 0.5}, "final_inhg"),
        ({"flask_ml": 2117}, "flask_ml"),
        ({"reagent_ml": 25}, "reagent_ml"),
        ({"gas_volume_ml": None}, "gas_volume_ml"),
    ],
)
def test_impossible_flasks(changes, key):
    assert refused_at(example("nox-flask", flasks=[FLASK, FLASK | changes])) == f"flasks.2.{key}"
