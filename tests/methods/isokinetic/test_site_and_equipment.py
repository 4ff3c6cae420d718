import tomllib

import pytest

from methods.schema import InputError
from methods.worksheets.registry import calculate, kinds
from tests.methods.isokinetic.published import report

ROUND, SMALL, SQUARE = {"diameter_in": 60}, {"diameter_in": 24}, {"length_in": 48, "width_in": 48}


def site(stack, **keys):
    return calculate({"kind": "traverse-points", "stack": stack} | keys)


def example(kind, **changes):
    return calculate({"kind": kind} | tomllib.loads(kinds()[kind].example) | changes)


@pytest.mark.parametrize(
    ("stack", "downstream", "upstream", "least"),
    [
        (ROUND, 8, 2, 12),
        (ROUND, 7, 1.75, 12),
        (ROUND, 6.9, 2, 16),
        (ROUND, 8, 1.49, 20),
        (ROUND, 4.9, 2, 24),
        (SQUARE, 2, 0.5, 25),
        (SMALL, 8, 2, 8),
        (SMALL, 7.9, 2, 12),
        ({"length_in": 20, "width_in": 20}, 8, 2, 9),
    ],
)
def test_the_nearer_disturbance_sets_the_count(stack, downstream, upstream, least):
    worked = site(stack, diameters_downstream=downstream, diameters_upstream=upstream)
    assert (worked["least_points"], len(worked["points"]), worked["site_ok"]) == (least, least, True)


@pytest.mark.parametrize(
    ("stack", "keys"),
    [
        (ROUND, {"diameters_downstream": 1.9, "diameters_upstream": 2}),
        ({"diameter_in": 11.9}, {"points_per_port": 6}),
        (ROUND, {"points_per_port": 4}),
        (ROUND, {"ports": 1, "points_per_port": 12}),
    ],
)
def test_a_site_that_method_1_does_not_accept(stack, keys):
    assert site(stack, **keys)["site_ok"] is False


def test_table_1_2_from_two_ports_or_four():
    six = [point["pct_of_depth"] for point in site(ROUND, points_per_port=6)["points"]]
    assert six == pytest.approx([4.4, 14.6, 29.6, 70.4, 85.4, 95.6] * 2, abs=0.05)
    two, four = site(ROUND, points_per_port=6), site(ROUND, ports=4, points_per_port=3)
    places = [{(round(each["x_in"], 6), round(each["y_in"], 6)) for each in worked["points"]} for worked in (two, four)]
    assert (places[0], len(places[0])) == (places[1], 12)


@pytest.mark.parametrize(("diameter", "nozzle", "off_wall"), [(30, 0.25, 1.0), (20, 0.25, 0.5), (20, 0.6, 0.6)])
def test_points_keep_off_the_wall(diameter, nozzle, off_wall):
    points = site({"diameter_in": diameter}, points_per_port=12, nozzle_in=nozzle, port_depth_in=4)["points"]
    assert [points[n]["from_port_in"] for n in (0, 11)] == pytest.approx([4 + off_wall, 4 + diameter - off_wall])
    assert [point["moved_off_wall"] for point in points[:3]] == [True, False, False]


def test_a_rectangle_is_cut_into_equal_areas():
    worked = site({"length_in": 80, "width_in": 30}, diameters_downstream=8, diameters_upstream=2)
    assert (worked["ports"], worked["equivalent_diameter_in"]) == (4, pytest.approx(4800 / 110))
    assert [each["x_in"] for each in worked["points"][::3]] == pytest.approx([-30, -10, 10, 30])
    assert [each["from_wall_in"] for each in worked["points"][:3]] == pytest.approx([5, 15, 25])


@pytest.mark.parametrize(
    "keys", [{}, {"points_per_port": 5}, {"ports": 3, "points_per_port": 4}, {"diameters_upstream": 2}]
)
def test_a_site_that_cannot_be_laid_out(keys):
    with pytest.raises(InputError, match="`"):
        site(ROUND, **keys)


def test_the_k_factor_is_the_field_formulas():
    worked = example("nozzle-choice", nozzles_in=[0.25])
    dry = 0.44 * 8.1 + 0.32 * 6.5 + 0.28 * 85.4
    gas = 0.87**2 * dry / (dry * 0.87 + 18 * 0.13) * 539 / 802 * 29.85 / (29.85 + 1.4 / 13.6)
    assert worked["k_factor"] == pytest.approx(846.72 * 0.25**4 * 1.84 * 0.84**2 * gas, rel=0.002)


def test_the_time_at_each_point_reaches_the_permits_volume():
    worked = example("nozzle-choice", least_dscf=60)
    assert worked["expected_dscf"] - 0.5 * 12 * worked["rate_dscfm"] < 60 <= worked["expected_dscf"]
    assert example("nozzle-choice", least_dscf=0, least_minutes=0)["minutes_per_point"] == 2


@pytest.mark.parametrize(
    ("kind", "key", "passing", "failing"),
    [
        ("cyclonic-flow", "yaw_deg", [40, -20, 0], [40, -21, 0]),
        ("nozzle-check", "diameters_in", [0.248, 0.25, 0.252], [0.248, 0.25, 0.2521]),
        ("temperature-sensor-check", "readings", *([{"sensor_f": f, "reference_f": 540.33}] for f in (555.33, 555.4))),
        ("pitot-check", "alpha2_deg", -9.9, -10),
        ("pitot-check", "beta1_deg", 4.9, 5),
        ("pitot-check", "gamma_deg", 7.6, 7.7),
        ("pitot-check", "theta_deg", 1.9, 2),
        ("meter-calibration", "pre_test_y", 0.954, 0.953),
    ],
)
def test_each_side_of_a_limit(kind, key, passing, failing):
    assert [example(kind, **{key: value})["passed"] for value in (passing, failing)] == [True, False]


def test_a_meter_whose_y_wanders_fails():
    sheet, _ = report("asphalt-meter-calibration")
    assert calculate(sheet)["passed"]
    sheet["settings"][0]["meter_end_ft3"] += 0.1
    assert not calculate(sheet)["passed"]
    sheet["settings"][0]["meter_end_ft3"] = 100
    with pytest.raises(InputError, match=r"settings\.1: `meter_end_ft3`"):
        calculate(sheet)
