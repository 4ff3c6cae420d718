import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, failed, refused_at, varied, work


def fraction(**keys):
    return [{"titrant_ml": 10, "solution_ml": 1000, "aliquot_ml": 10} | keys]


def test_acid_mist_as_san_diego_apcd_recomputed_it_for_a_flare_in_1992():
    fractions = [
        {"titrant_ml": 0.2, "solution_ml": 250, "aliquot_ml": 10},
        {"titrant_ml": 0.1, "solution_ml": 220, "aliquot_ml": 10},
    ]
    keys = {"vm_std_dscf": 28.64, "normality": 0.00971, "co2_pct": 8.04, "flow_dscfm": 4192}
    worked = work("titration", species="H2SO4", fractions=fractions, **keys)
    assert [worked[key] for key in ("gr_dscf", "gr_dscf_12co2", "lb_hr")] == approx(
        [0.0018471, 0.0027569, 0.0664], rel=2e-3
    )


def test_so2_as_midwest_research_institute_reported_it_for_a_refinery_in_1971():
    fractions = fraction(titrant_ml=7.8, blank_ml=0.8, solution_ml=100)
    worked = work(
        "titration", species="SO2", vm_std_dscf=2.122, normality=0.0096, standard_temp_f=70, fractions=fractions
    )
    assert (worked["lb_dscf"], worked["ppm"]) == (approx(2.233e-5, rel=4e-3), approx(132, abs=4))


@pytest.mark.parametrize(("species", "mg_per_meq"), [("SO2", 32.03), ("H2SO4", 49.04), ("SO3", 40.03)])
def test_ten_milliequivalents_in_a_cubic_meter(species, mg_per_meq):
    worked = work("titration", species=species, vm_std_dscf=35.3147, normality=0.01, fractions=fraction())
    # 5 mmol is 120.3 ml at 20 °C.
    assert (worked["mg_dscm"], worked["ppm"]) == approx((10 * mg_per_meq, 120.27), rel=3e-4)


@pytest.mark.parametrize(
    ("titrant_ml", "agree"), [([5.0, 5.2], True), ([5.0, 5.21], False), ([39.8, 40.2], True), ([39.79, 40.21], False)]
)
def test_replicates_agree_within_the_greater_of_1_percent_and_0_2_ml(titrant_ml, agree):
    worked = varied("titration", fractions=fraction(titrant_ml=titrant_ml))
    assert (worked["fractions"][0]["replicates_agree"], worked["criteria_met"]) == (agree, agree)
    assert worked["fractions"][0]["titrant_ml"] == approx(sum(titrant_ml) / 2)


def test_a_fraction_under_its_blank_takes_nothing_from_the_others():
    worked = varied("titration", fractions=fraction(titrant_ml=0.1, blank_ml=[0.2, 0.3]) + fraction())
    assert [each["meq"] for each in worked["fractions"]] == approx([0, 10])
    assert any("counts as zero" in each for each in worked["warnings"])


@pytest.mark.parametrize(("minutes", "failures"), [(31.2, []), (31.1, ["Mean sampling rate"])])
def test_sampling_rate(minutes, failures):
    assert failed(varied("titration", vm_std_dscf=31.2, minutes=minutes)) == failures


@pytest.mark.parametrize(("titrant_ml", "warned"), [(0.037, True), (0.038, False)])
def test_detection_limit(titrant_ml, warned):
    worked = varied("titration", vm_std_dscf=35.3147, fractions=fraction(titrant_ml=[titrant_ml] * 2))
    assert bool(worked["warnings"]) == warned


def test_an_aliquot_cannot_exceed_its_solution():
    assert refused_at(example("titration", fractions=fraction(solution_ml=5))) == "fractions.1.aliquot_ml"
