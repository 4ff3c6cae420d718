"""Alternate Method 1, on traces made from a known plume."""

from math import asin, cos, degrees, log, radians, sqrt

import pytest
from pytest import approx

from methods.worksheets.opacity.backscatter import Regions, pick_samples
from tests.methods.worksheets.sheets import by_hand, example, failed, refused_at, varied, work

RANGES_M = range(240, 361, 3)


def trace(time_s, opacity_pct=0, ripple=0):
    """As the receiver sees it: falling with range, with a spike at a plume 300 m off."""
    two_way = (1 - opacity_pct / 100) ** 2
    beyond = [1 if m < 300 else two_way * (1 + ripple * (-1) ** m) for m in RANGES_M]
    spike = [9 if m == 300 and opacity_pct else 1 for m in RANGES_M]
    return {
        "time_s": time_s,
        "amplitudes": [1e6 / m**2 * a * b for m, a, b in zip(RANGES_M, beyond, spike, strict=True)],
    }


def clear(*times_s):
    return [trace(time_s) for time_s in times_s]


def sheet(opacity_pct=40, **changes):
    return {
        "first_range_m": 240,
        "sample_interval_m": 3,
        "convergence_m": 80,
        "plume_range_m": 300,
        "plume_diameter_m": 4,
        "references": clear(0, 10, 20, 100, 110, 120),
        "shots": [trace(60, opacity_pct)],
    } | changes


def lidar(*opacity_pct, **changes):
    return work("lidar", **sheet(*opacity_pct, **changes))


def discards(worked):
    return [each["discarded"] for each in worked["shots"]]


def test_a_plume_of_40_percent():
    worked = lidar()
    shot = worked["shots"][0]
    assert (shot["opacity_pct"], shot["deviation_pct"], worked["actual_opacity_pct"]) == approx((40, 0, 35), abs=1e-9)
    assert (shot["near_pick_m"], shot["far_pick_m"], worked["criteria_met"]) == (285, 303, True)


def test_the_deviation_comes_off_twice():
    # The far interval is 0.9, 1.1, 0.9, 1.1, 0.9 of 0.36: mean 0.98, and deviation √0.012.
    shot = lidar(shots=[trace(60, 40, ripple=0.1)])["shots"][0]
    transmittance = sqrt(0.36 * 0.98)
    deviation = 50 * transmittance * sqrt(0.012) / 0.98
    assert (shot["deviation_pct"], shot["actual_pct"]) == approx((deviation, 95 - 100 * transmittance - 2 * deviation))


@pytest.mark.parametrize(("ripple", "discarded"), [(0.23, None), (0.26, "deviation")])
def test_a_noisy_shot_is_discarded(ripple, discarded):
    assert discards(lidar(shots=[trace(60, 40, ripple)])) == [discarded]


@pytest.mark.parametrize(("spread", "steady"), [(0.08, True), (0.0801, False)])
def test_a_deviation_of_8_percent_is_kept(spread, steady):
    far = [0.25 - spread, 0.25 - spread, 0.25, 0.25 + spread, 0.25 + spread]
    assert Regions(range(5), range(5, 10), 5).pick([1] * 5 + far, [1] * 10).steady is steady


@pytest.mark.parametrize(("interval_m", "samples"), [(1.5, 10), (2.9, 6), (3, 5), (10, 5)])
def test_a_pick_interval_is_15_m_and_5_samples(interval_m, samples):
    assert pick_samples(interval_m) == samples


NOISY, WALL = [0.1, 0.5, 0.1, 0.5, 0.1], [99]


def picked(near, far, reference=None):
    signal = near + far
    pick = Regions(range(len(near)), range(len(near), len(signal)), 5).pick(signal, reference or [1] * len(signal))
    return pick.near.start, pick.far.start - len(near), pick.steady


def test_the_lowest_intervals_are_picked_where_the_reference_is_above_zero():
    near, far = [0.9] * 5 + [1] * 5, [0.5] * 5 + [0.4] * 5
    assert picked(near, far) == (0, 5, True)
    assert picked(near, far, [1] * 19 + [0]) == (0, 4, True)


def test_the_far_interval_is_changed_twice_and_the_near_once():
    quiet = [0.5] * 5
    assert picked([1] * 5, NOISY + WALL + quiet) == (0, 6, True)
    assert picked([1] * 5, (NOISY + WALL) * 2 + quiet) == (0, 12, True)
    assert not picked([1] * 5, (NOISY + WALL) * 3 + quiet)[2]
    assert picked([1] * 5 + WALL + NOISY, quiet) == (0, 0, True)
    assert not picked([1] * 5 + (WALL + NOISY) * 2, quiet)[2]


def test_a_plume_that_returns_nothing():
    worked = lidar(100)
    assert (discards(worked), worked["actual_opacity_pct"], failed(worked)) == (["no-signal"], None, ["Shots kept"])


# The path across is this share of the beam's when the correction takes 1 % off 40 %.
SHARE = log(0.61) / log(0.60)
LEAST_DRIFT_DEG = degrees(asin(SHARE))


@pytest.mark.parametrize(
    ("keys", "corrected"),
    [
        ({"elevation_deg": 60}, 100 * (1 - sqrt(0.6))),
        ({"elevation_deg": 90 - LEAST_DRIFT_DEG + 0.001}, 39),
        ({"elevation_deg": 90 - LEAST_DRIFT_DEG - 0.001}, 40),
        ({"drift_angle_deg": LEAST_DRIFT_DEG - 0.001}, 39),
        ({"drift_angle_deg": LEAST_DRIFT_DEG + 0.001}, 40),
        ({"drift_angle_deg": 135, "elevation_deg": 60}, 100 * (1 - 0.6 ** sqrt(0.5))),
    ],
)
def test_angle_corrections(keys, corrected):
    assert lidar(**keys)["shots"][0]["corrected_pct"] == approx(corrected, abs=1e-3)


@pytest.mark.parametrize(
    ("angle", "discarded"), [(30, "drift-angle"), (30.1, None), (149.9, None), (150, "drift-angle")]
)
def test_a_beam_nearly_along_the_plume(angle, discarded):
    assert discards(lidar(drift_angle_deg=angle)) == [discarded]


def test_the_drift_angle_from_where_the_outlet_is():
    # The point measured is 240 m out and 180 m up. The plume came 100 m at 60° to that bearing, so cos ε = 0.8 × 0.5.
    out, across = 240 - 50, 50 * sqrt(3)
    ground_m = sqrt(out**2 + across**2)
    source = {
        "range_m": ground_m / cos(radians(20)),
        "elevation_deg": 20,
        "azimuth_deg": degrees(asin(across / ground_m)),
    }
    worked = lidar(source=source, elevation_deg=degrees(asin(0.6)), beam_exit_cm=2, divergence_mrad=1)
    assert cos(radians(worked["drift_angle_deg"])) == approx(0.4)
    assert all(by_hand(line["numbers"]) == approx(line["value"], rel=1e-4, abs=1e-6) for line in worked["working"])


@pytest.mark.parametrize(
    ("opacity_pct", "discarded"), [(3, None), (3.1, "references"), (-3, None), (-3.1, "references")]
)
def test_a_failed_set_discards_the_shots_on_both_sides_of_it(opacity_pct, discarded):
    doubtful = [trace(110, opacity_pct), *clear(115, 120)]
    references = [*clear(0, 10, 20, 70, 75, 80), *doubtful, *clear(150, 155, 160, 200, 205, 210)]
    worked = lidar(references=references, shots=[trace(time_s, 40) for time_s in (60, 100, 140, 180)])
    assert discards(worked) == [None, discarded, discarded, None]


@pytest.mark.parametrize(
    ("changes", "failures"),
    [
        ({"references": clear(-30, 0, 10, 220, 230, 240)}, []),
        ({"references": clear(-31, 0, 10, 70, 80, 90)}, ["References at -31 s: Time before the run"]),
        ({"references": clear(0, 10, 20, 220, 230, 241)}, ["References at 220 s: Time after the run"]),
        ({"references": clear(0, 10, 20)}, ["Final references"]),
        ({"references": clear(70, 80, 90)}, ["Initial references", "Shots kept"]),
        ({"references": clear(0, 10, 70, 80, 90)}, ["References at 0 s: Signals", "Shots kept"]),
        ({"convergence_m": 250}, []),
        ({"convergence_m": 251}, ["Plume beyond the convergence"]),
        ({"beam_exit_cm": 30, "divergence_mrad": 9}, []),
        ({"beam_exit_cm": 31, "divergence_mrad": 9}, ["Beam at the plume"]),
        ({"sun_angle_deg": 15.1}, []),
        ({"sun_angle_deg": 15}, ["Angle from the sun"]),
    ],
)
def test_limits_of_a_run(changes, failures):
    assert failed(lidar(**changes)) == failures


@pytest.mark.parametrize(
    ("last_reference_s", "resumed_s", "failure"),
    [(150, 240, None), (149, 240, "Time until the run resumed"), (160, 241, "Length of the stop")],
)
def test_a_stop_for_more_references(last_reference_s, resumed_s, failure):
    references = clear(0, 10, 20, 130, 140, last_reference_s, 250, 260, 270)
    worked = lidar(references=references, shots=[trace(60, 40), trace(resumed_s, 40)])
    assert failed(worked) == [f"References at 130 s: {failure}"] * bool(failure)


def test_the_highest_six_minutes():
    shots = [trace(60 + 10 * n, 20 if n < 12 else 40) for n in range(48)]
    worked = lidar(references=clear(0, 10, 20, 540, 550, 560), shots=shots)
    assert (worked["actual_opacity_pct"], worked["highest_average_pct"]) == approx((30, 35))
    assert lidar(references=clear(0, 10, 20), shots=shots[:35])["highest_average_pct"] is None


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"plume_range_m": 355}, "plume_range_m"),
        ({"shots": [{"time_s": 60, "amplitudes": [1, 2]}]}, "shots.1.amplitudes"),
        ({"shots": [trace(60), trace(50)]}, "shots.2.time_s"),
        ({"shots": [trace(20)]}, "shots"),
        ({"source": {"range_m": 300, "elevation_deg": 0, "azimuth_deg": 0}}, "source"),
    ],
)
def test_impossible_runs(changes, key):
    assert refused_at({"kind": "lidar", **sheet(**changes)}) == key


@pytest.mark.parametrize(
    ("target", "allowed"), [("smoke-generator", 5), ("screens", 3), ("filters", 3), ("optical-generator", 3)]
)
def test_verification(target, allowed):
    def verified(error):
        levels = [{"known_pct": pct, "lidar_pct": [pct + error * (pct == 80)] * 3} for pct in (0, 10, 20, 40, 60, 80)]
        return failed(work("lidar-verification", target=target, levels=levels))

    assert (verified(allowed), verified(-allowed - 0.01)) == ([], ["At 80 %: Error"])


def test_verification_takes_clear_air_and_five_opacities():
    levels = example("lidar-verification")["levels"]
    assert failed(varied("lidar-verification", levels=levels[1:])) == ["Clear air"]
    assert failed(varied("lidar-verification", levels=levels[:-1])) == ["Other opacities"]
    assert "At 0 %: Readings" in failed(varied("lidar-verification", target="optical-generator"))
