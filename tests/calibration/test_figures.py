"""Each expected value is worked by hand from the method's equation."""

import pytest

from calibration import events
from tests.calibration.day import CO, DILUENT, Day

WITH_O2 = {"analyte__O2": DILUENT, "reference_o2_pct": 3, "stack": {"fuel": "natural-gas", "flow_dscfm": 10000}}


def figure(day, key, analyte="NOx", run=1):
    return day.verdict(run, analyte)["figures"][key]


def test_eq_7e_5b_with_a_zero_gas():
    day = Day().calibrate().gas("MID", "system", NOx=49).gas("N2", "system", NOx=0.4).sample().run()
    day.gas("MID", "system", NOx=48).gas("N2", "system", NOx=0.6).sample()
    assert day.verdict()["corrected"] == pytest.approx((30 - 0.5) * 50 / (48.5 - 0.5))


def test_eq_7e_5a_with_a_low_gas_and_the_high_gas_upscale():
    day = Day(cylinder__N2={"certified": {"NOx": 10}}, analyte__NOx__upscale="high").calibrate()
    day.check(NOx=98).run().check(NOx=96)
    assert day.verdict()["corrected"] == pytest.approx((30 - 97) * (100 - 10) / (97 - 10) + 100)


def test_permit_units():
    day = Day(**WITH_O2).ready().run().check()
    assert figure(day, "ppm_at_reference_o2")["value"] == pytest.approx(41.628, abs=0.001)
    assert figure(day, "lb_mmbtu")["value"] == pytest.approx(0.050548, abs=1e-6)
    assert figure(day, "lb_hr")["value"] == pytest.approx(2.1492, abs=1e-4)


def test_standard_temperature_moves_lb_hr_and_not_lb_mmbtu():
    day = Day(**WITH_O2, standard_temp_f=60).ready().run().check()
    # A pound-mole is 379.5 scf at 60 °F.
    assert figure(day, "lb_hr")["value"] == pytest.approx(30e-6 * 46.01 / 379.5 * 10000 * 60, rel=5e-4)
    assert figure(day, "lb_mmbtu")["value"] == pytest.approx(0.050548, abs=1e-6)


def test_by_co2():
    day = Day(analyte__CO2=DILUENT, reference_co2_pct=12, stack={"fuel": "natural-gas"}).ready().run().check()
    assert figure(day, "ppm_at_reference_co2")["value"] == pytest.approx(30 * 12 / 7)
    assert figure(day, "lb_mmbtu")["value"] == pytest.approx(30 * 1.194e-7 * 1040 * 100 / 7)


def test_a_figure_that_needs_o2_is_valid_only_if_o2_is():
    day = Day(**WITH_O2).ready().run().check(O2=8).ready().run(NOx=40).check()
    assert [figure(day, key)["valid"] for key in ("ppm", "lb_hr", "ppm_at_reference_o2")] == [True, True, False]
    means = day.results["mean"]["NOx"]["figures"]
    assert (means["ppm"]["value"], means["ppm"]["runs"]) == (pytest.approx(35), [1, 2])
    assert means["ppm_at_reference_o2"]["runs"] == [2]


def test_o2_at_that_of_air_gives_no_figure():
    air = {"cylinder__O2HIGH": {"certified": {"O2": 22}}}
    found = figure(Day(**WITH_O2, **air).ready().run(O2=20.9).check(), "ppm_at_reference_o2")
    assert (found["value"], found["valid"]) == (None, False)


def test_a_wet_reading_waits_for_the_moisture():
    day = Day(analyte__NOx__basis="wet").ready().run().check()
    assert (figure(day, "ppm")["value"], figure(day, "ppm")["lacks"]) == (None, "the stack's moisture")
    assert figure(day.do(events.StackConditions(moisture_pct=25)), "ppm")["value"] == pytest.approx(40)


@pytest.mark.parametrize("split", [{"analyte__NOx__no_channel": "NO"}, {"analyte__NOx__no2_pct_of_nox": 100 / 3}])
def test_eq_7e_8(split):
    day = Day(analyte__NOx__converter="NO2", **split).gas("NO2", "direct", NOx=46).ready().run().check()
    assert figure(day, "ppm")["value"] == pytest.approx(20 + 10 / 0.92)


def test_eq_10_1():
    day = Day(analyte={"CO": CO | {"co2_removed": True}, "CO2": DILUENT}).ready().run().check()
    assert figure(day, "ppm", "CO")["value"] == pytest.approx(60 * 0.93)


@pytest.mark.parametrize(("limit", "within"), [(30, True), (29.99, False)])
def test_permit_limit(limit, within):
    day = Day(analyte__NOx__limit={"ppm": limit}).ready().run().check()
    assert day.results["mean"]["NOx"]["figures"]["ppm"]["within_limit"] is within
