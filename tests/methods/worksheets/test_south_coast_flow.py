"""Chapter X, sections 1, 2, 5 and 9."""

from math import pi, sqrt

import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, failed, refused_at, varied, work

SQUARE_FOOT = {"length_in": 12, "width_in": 12}


def test_cyclonic_flow_is_sampled_by_the_cosine_and_netted():
    points = [{"yaw_deg": yaw, "dp_inh2o": 1, "stack_f": 68} for yaw in (0, -60, 90, 120)]
    gas = {"barometric_inhg": 29.92, "wet_mol_weight": 29, "moisture_pct": 10}
    worked = work("cyclonic-alignment", stack=SQUARE_FOOT, minutes_per_point=6, points=points, **gas)
    fps = 56.0  # 85.49 × 0.84 × √(527.67 / (29.92 × 29))
    assert [each["velocity_fps"] for each in worked["points"]] == approx([fps] * 4, abs=0.01)
    assert [each["minutes"] for each in worked["points"]] == approx([6, 3, 0, 0])
    flows = [worked[key] for key in ("flow_acfm", "reverse_flow_acfm", "flow_dscfm")]
    assert flows == approx([15 * fps, -7.5 * fps, 13.5 * fps], rel=1e-4)


def site(yaws, pitch=0, stack=None):
    points = [{"yaw_deg": yaw, "pitch_deg": pitch} for yaw in yaws]
    return work("probe-site", stack=stack or {"diameter_in": 60}, points=points)


def test_the_resultant_of_45_and_45_degrees_is_60():
    assert site([45, -45], pitch=45)["mean_deg"] == approx(60)


# Half of 40 points this far above the mean and half below have a standard deviation of 10.
TEN = 10 * sqrt(39 / 40)


@pytest.mark.parametrize(
    ("yaws", "stack", "failures"),
    [
        ([20, -20] * 20, None, []),
        ([20.01] * 40, None, ["Mean resultant angle"]),
        ([15 - TEN, 15 + TEN] * 20, None, []),
        ([14.99 - TEN, 15 + TEN] * 20, None, ["Standard deviation"]),
        ([5] * 39, None, ["Points"]),
        ([5] * 41, {"length_in": 60, "width_in": 40}, ["Points"]),
        ([5] * 42, {"length_in": 60, "width_in": 40}, []),
        ([5] * 40, {"diameter_in": 24}, ["Diameter"]),
        ([5] * 40, {"diameter_in": 24.1}, []),
    ],
)
def test_site_acceptance(yaws, stack, failures):
    worked = site(yaws, stack=stack)
    assert (failed(worked), worked["acceptable"]) == (failures, not failures)


@pytest.mark.parametrize(
    ("changes", "met"),
    [
        ({"pitches": [{"set_deg": -40, "curve_deg": -42}, {"set_deg": 45, "curve_deg": 48}]}, True),
        ({"pitches": [{"set_deg": -40, "curve_deg": -42.1}]}, False),
        ({"pitches": [{"set_deg": 45, "curve_deg": 48.1}]}, False),
        ({"yaw_nulls_deg": -2, "tunnel_angles_deg": [2, -2]}, True),
        ({"yaw_nulls_deg": -2.1}, False),
        ({"tunnel_angles_deg": [0, -2.1]}, False),
        ({"low_velocity_fpm": 1200, "high_velocity_fpm": 3600}, True),
        ({"low_velocity_fpm": 1199}, False),
        ({"low_velocity_fpm": 2401}, False),
        ({"high_velocity_fpm": 2399}, False),
        ({"high_velocity_fpm": 3601}, False),
    ],
)
def test_probe_calibration(changes, met):
    assert varied("probe-calibration", **changes)["criteria_met"] is met


def test_flue_factor():
    traverses = [{"points_fps": [30 + n, 50 - n], "reference_fps": 50 + n} for n in (-2, 0, 2)]
    worked = work("flue-factor", traverses=traverses, sampling_reference_fps=[55, 65], stack=SQUARE_FOOT)
    assert [worked[key] for key in ("flue_factor", "velocity_fps", "flow_acfm")] == approx([0.8, 48, 2880])
    assert [each["velocity_fps"] for each in worked["points"]] == approx([36, 60])
    assert (failed(worked), failed(varied("flue-factor", traverses=traverses[:2]))) == ([], ["Traverses"])


def test_a_constriction_against_the_4005_fpm_of_standard_air_at_one_inch():
    worked = work("constriction", throat_diameter_in=12, flow_coefficient=0.6, dp_inh2o=1, density_lb_ft3=0.075)
    assert worked["flow_acfm"] == approx(0.6 * 4005 * pi / 4, rel=2e-3)


def test_a_laminar_element():
    viscosities = {"calibration_viscosity_upoise": 180, "viscosity_upoise": 240}
    worked = work("laminar-element", factor_ft5_lb_s=2, dp_inh2o=1, **viscosities)
    assert worked["flow_acfm"] == approx(2 * 0.75 * 5.202 * 60, rel=1e-4)


@pytest.mark.parametrize(
    ("fpm", "diameter", "failures"), [(150.1, 12, []), (150, 12, ["Velocity"]), (150, 11.9, ["Diameter"])]
)
def test_a_reduced_duct(fpm, diameter, failures):
    worked = work("reduced-duct", stack={"diameter_in": 24}, velocity_fpm=fpm, reduced_diameter_in=diameter)
    assert (failed(worked), worked["widest_diameter_in"]) == (failures, approx(12, abs=0.005))


def test_tracer_dilution():
    assert work("tracer-dilution", injection_scfm=2, injected_ppm=1000, measured_ppm=[9, 11])["flow_scfm"] == approx(
        198
    )


def test_material_balance():
    # A pound-mole of sulfur an hour reaches the stack, at 1000 ppm.
    feeds, ash = (
        [{"name": "coal", "lb_hr": 2000, "element_pct": 1.703}],
        [{"name": "ash", "lb_hr": 200, "element_pct": 1}],
    )
    worked = work("material-balance", feeds=feeds, retained=ash, element="sulfur", element_ppm=1000)
    assert worked["flow_scfm"] == approx(385.3 * 1000 / 60)
    assert work("material-balance", feeds=feeds, element_lb_scf=1e-4)["flow_scfm"] == approx(34.06 / 60e-4)


def pulsing(*velocities_fps, points=1, **keys):
    return work("pulsating-flow", points=[{"velocities_fps": list(velocities_fps)}] * points, **keys)


def test_a_swing_of_20_percent_is_read_by_pitot():
    worked = pulsing(80, 120, 100, 100, 100, stack=SQUARE_FOOT)
    assert (worked["flow_by"], worked["flow_acfm"], worked["criteria_met"]) == ("pitot", approx(6000), True)
    assert failed(pulsing(100, 100, 100, 100)) == ["Fewest readings at a point"]


@pytest.mark.parametrize(("accuracy", "met"), [(5, True), (5.1, False)])
def test_a_wider_swing_takes_a_carbon_balance(accuracy, met):
    readings = (79.9, 120, 100.1, 100, 100)
    alone = pulsing(*readings)
    assert (alone["flow_by"], alone["criteria_met"], "velocity_fps" in alone) == ("carbon-balance", False, False)
    # Ten pound-moles of carbon an hour, at 10 %.
    fuel = {"fuel_lb_hr": 150.1375, "carbon_pct": 80, "co2_pct": 9.9, "co_ppm": 1000, "fuel_accuracy_pct": accuracy}
    worked = pulsing(*readings, carbon_balance=fuel)
    assert (worked["flow_dscfm"], worked["criteria_met"]) == (approx(38530 / 60), met)


@pytest.mark.parametrize(
    ("points", "downstream", "upstream", "met"),
    [(8, 8, 2, True), (7, 8, 2, False), (8, 7.9, 2, False), (8, 8, 1.9, False)],
)
def test_an_engines_particulate_site(points, downstream, upstream, met):
    worked = pulsing(*[50] * 5, points=points, diameters_downstream=downstream, diameters_upstream=upstream)
    assert worked["criteria_met"] is met


@pytest.mark.parametrize(
    ("kind", "changes", "key"),
    [
        ("tracer-dilution", {"injected_ppm": 3.2}, "measured_ppm"),
        ("reduced-duct", {"reduced_diameter_in": 31}, "reduced_diameter_in"),
        ("material-balance", {"element": None}, "element"),
        ("material-balance", {"retained": [{"name": "ash", "lb_hr": 420, "element_pct": 90}]}, "retained"),
        (
            "flue-factor",
            {"traverses": [{"points_fps": [1] * n, "reference_fps": 1} for n in (2, 3)]},
            "traverses.2.points_fps",
        ),
    ],
)
def test_impossible_input(kind, changes, key):
    assert refused_at(example(kind, **changes)) == key
