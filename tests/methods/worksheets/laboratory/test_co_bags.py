"""Methods 10A and 10B."""

import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, failed, refused_at, varied, work

# Bw is 17.5 / 700 = 0.025, so the stack has 0.9 / 0.975 of the CO that is read.
BAG = {"co2_pct": 10, "site_c": 20, "site_mmhg": 700}


def bulbs(*per_liter, residual_mmhg=38):
    """Each takes in 0.095 liter at 760 mm Hg, over a blank of 0.05."""
    return [{"volume_l": 0.11, "residual_mmhg": residual_mmhg, "absorbance": 0.05 + each * 0.095} for each in per_liter]


def colorimetric(sample=(4, 4, 4), low=(2, 2, 2), **changes):
    keys = {
        "wavelength_nm": 425,
        "room_mmhg": 760,
        "blank_absorbance": 0.05,
        "standards": [{"co_ppm": 100, "bulbs": bulbs(*low)}, {"co_ppm": 400, "bulbs": bulbs(8, 8, 8)}],
        "samples": [BAG | {"bulbs": bulbs(*sample)}],
    }
    return work("co-colorimetric", **keys | changes)


def test_10a_from_absorbance_to_the_stack():
    sample = colorimetric()["samples"][0]
    assert [sample[key] for key in ("absorbance_per_l", "bag_ppm", "co_ppm")] == approx([4, 205.128, 184.615], abs=1e-3)


def test_10a_at_600_nm_the_curve_need_not_pass_through_the_blank():
    standards = [{"co_ppm": 400, "bulbs": bulbs(1, 1, 1)}, {"co_ppm": 1000, "bulbs": bulbs(4, 4, 4)}]
    worked = colorimetric((3, 3, 3), wavelength_nm=600, standards=standards)
    assert (worked["samples"][0]["bag_ppm"], worked["criteria_met"]) == (approx(800 / 0.975), True)
    assert failed(colorimetric((1, 1, 1), wavelength_nm=600, standards=standards)) == ["Sample 1: CO read at 600 nm"]


@pytest.mark.parametrize(("per_liter", "failures"), [(8, []), (8.01, ["Sample 1: CO read at 425 nm"])])
def test_10a_425_nm_serves_up_to_400_ppm(per_liter, failures):
    assert failed(colorimetric([per_liter] * 3)) == failures


@pytest.mark.parametrize(
    ("sample", "rejected", "mean"), [((3.8, 3.8, 4.4), None, 4), ((3.8, 3.8, 4.41), 3, 3.8), ((8, 4, 4.2), 1, 4.1)]
)
def test_10a_a_bulb_over_10_percent_out_is_rejected(sample, rejected, mean):
    worked = colorimetric(sample)
    found = worked["samples"][0]
    assert (found["rejected_bulb"], found["absorbance_per_l"], worked["criteria_met"]) == (rejected, approx(mean), True)


def test_10a_three_scattered_bulbs_fail():
    assert failed(colorimetric((2, 4, 7))) == ["Sample 1: Furthest bulb from the mean"]


def test_10a_a_rejected_standard_leaves_no_curve():
    assert colorimetric(low=(1.9, 1.9, 2.2))["criteria_met"]
    worked = colorimetric(low=(1.9, 1.9, 2.21))
    assert failed(worked) == ["100 ppm: Furthest bulb from the mean", "Standards accepted"]
    assert worked["samples"][0]["co_ppm"] is None


@pytest.mark.parametrize(
    ("changes", "failures"),
    [
        ({"blank_absorbance": 0.1}, []),
        ({"blank_absorbance": 0.101}, ["Absorbance of the blank"]),
        ({"samples": [BAG | {"bulbs": bulbs(4, 4, 4, residual_mmhg=40)}]}, []),
        ({"samples": [BAG | {"bulbs": bulbs(4, 4, 4, residual_mmhg=41)}]}, ["Sample 1: Residual pressure"]),
        ({"sample": (4, 4)}, ["Sample 1: Bulbs"]),
    ],
)
def test_10a_limits(changes, failures):
    assert failed(colorimetric(**changes)) == failures


def standards(*factors):
    return [{"co_ppm": ppm, "areas": [ppm * factor] * 3} for ppm, factor in zip((20, 200, 1000), factors, strict=False)]


def chromatograph(bag=BAG, **changes):
    keys = {"standards": standards(100, 100, 100), "samples": [bag | {"areas": [19900, 20000, 20100]}]}
    return work("co-chromatograph", **keys | changes)


def catalyst(area):
    return {"ch4_ppm": 1000, "ch4_areas": [50000] * 3, "co_ppm": 800, "co_areas": [area] * 3}


def scattered(spread):
    return [{"co_ppm": 20, "areas": [2000 - spread, 2000, 2000 + spread]}, *standards(100, 100, 100)[1:]]


def test_10b_from_area_to_the_stack():
    assert chromatograph()["samples"][0]["co_ppm"] == approx(184.615, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "failures"),
    [
        ({"standards": standards(97.5, 100, 102.5)}, []),
        ({"standards": standards(97.4, 101.3, 101.3)}, ["20 ppm: Factor from the mean"]),
        ({"standards": standards(100, 100)}, ["Standards"]),
        ({"standards": scattered(39.9)}, []),
        ({"standards": scattered(40)}, ["20 ppm: Relative standard deviation"]),
        ({"carrier_areas": [499] * 3}, []),
        ({"carrier_areas": [500] * 3}, ["Carrier gas: CO"]),
        ({"carrier_areas": [10] * 2}, ["Carrier gas: Injections"]),
        ({"catalyst": catalyst(38000)}, []),
        ({"catalyst": catalyst(37990)}, ["Catalyst: CO from its certified value"]),
        ({"catalyst": catalyst(42000)}, []),
        ({"catalyst": catalyst(42010)}, ["Catalyst: CO from its certified value"]),
    ],
)
def test_10b_limits(changes, failures):
    assert failed(chromatograph(**changes)) == failures


def test_a_bag_with_condensate_is_saturated_at_the_rooms_temperature():
    worked = chromatograph(BAG | {"condensate": True}, room_c=25, room_mmhg=680)
    assert worked["samples"][0]["moisture_pct"] == approx((22.4 + 25.2) / 2 / 680 * 100)


def test_beyond_the_table_the_vapor_pressure_is_asked_for():
    hot = BAG | {"site_c": 35, "areas": 100}
    assert refused_at(example("co-chromatograph", samples=[hot])) == "samples.1.site_c"
    worked = varied("co-chromatograph", samples=[hot | {"water_vapor_mmhg": 42}])
    assert worked["samples"][0]["moisture_pct"] == approx(6)


@pytest.mark.parametrize(("co2", "warned"), [(14.9, False), (15, True)])
def test_the_scrubber_is_good_under_15_percent_co2(co2, warned):
    assert bool(chromatograph(BAG | {"co2_pct": co2})["warnings"]) == warned
