import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, refused_at, work

# At this O2, the correction to 3 % doubles a concentration.
RUN = {"nox_ppm": 20, "o2_pct": 11.95}


def no2(nox_response_ppm, **keys):
    return {"no2_gas_ppm": 50, "nox_response_ppm": nox_response_ppm, "no_response_ppm": 3} | keys


def test_a_run_as_san_diego_apcd_recomputed_it_for_a_flare_in_1992():
    worked = work("gas-run", nox_ppm=10.5, no_ppm=9.75, no2_recovery_pct=90.2, o2_pct=11.45)
    assert (worked["nox_ppm"], worked["nox_ppm_at_reference_o2"]) == (approx(10.58, abs=0.01), approx(20.04, abs=0.04))


def test_the_no_mode_response_comes_off_first():
    worked = work("gas-run", **RUN, no_ppm=16, converter=no2(51), recovery=no2(43))
    assert [worked[key] for key in ("converter_efficiency_pct", "no2_recovery_pct", "nox_ppm")] == approx([96, 80, 21])


@pytest.mark.parametrize(("response", "enough"), [(48, True), (47.99, False)])
def test_a_low_converter_fails_only_against_a_stated_limit(response, enough):
    unstated = work("gas-run", **RUN, converter=no2(response))
    assert (unstated["criteria_met"], not unstated["warnings"]) == (None, enough)
    assert work("gas-run", **RUN, converter=no2(response, least_pct=90))["criteria_met"] is enough


@pytest.mark.parametrize(
    ("peaks", "stratified", "reported"),
    [([], False, 40), ([30], False, 40), ([30, 25], False, 40), ([25.01, 30], False, 60), ([26, 30], True, 40)],
)
def test_two_excursions_above_the_limit_replace_the_average(peaks, stratified, reported):
    worked = work("gas-run", **RUN, limit_ppm=50, stratified=stratified, excursions=[{"nox_ppm": n} for n in peaks])
    assert (worked["reported_ppm"], worked["criteria_met"]) == (approx(reported), reported < 50)


def test_an_excursion_is_corrected_as_the_average_is():
    peaks = [{"nox_ppm": 40}, {"nox_ppm": 40, "no_ppm": 40, "o2_pct": 3}]
    worked = work("gas-run", **RUN, no_ppm=16, no2_recovery_pct=80, limit_ppm=50, excursions=peaks)
    assert [each["nox_ppm_at_reference_o2"] for each in worked["excursions"]] == approx([84, 40])


def test_co_and_mass_rates():
    worked = work("gas-run", **RUN, co_ppm=100, flow_dscfm=1000)
    assert [worked[key] for key in ("co_ppm_at_reference_o2", "nox_lb_hr", "co_lb_hr")] == approx(
        [200, 0.14328, 0.4362]
    )


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"no_ppm": 25}, "no_ppm"),
        ({"no_ppm": None}, "no_ppm"),
        ({"o2_pct": 20.9}, "o2_pct"),
        ({"limit_ppm": None}, "limit_ppm"),
        ({"no2_recovery_pct": 95}, "no2_recovery_pct"),
        ({"recovery": no2(3)}, "recovery.nox_response_ppm"),
        ({"converter": no2(2)}, "converter.no_response_ppm"),
    ],
)
def test_impossible_runs(changes, key):
    assert refused_at(example("gas-run", **changes)) == key
