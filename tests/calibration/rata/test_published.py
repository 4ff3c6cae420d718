"""Published RATAs, each made as a day of runs and checks. All are test fixtures of US EPA's ECMPS."""

import pytest

from calibration.rata.events import CorrectCems, DropRuns
from tests.calibration.rata.days import RATE, WITH_O2, Rata

SO2 = {"rule": "part-75", "system": "so2-ppm", "basis": "dry"}


def so2_day(runs, span):
    """The script has no SO2 channel, so its CO channel stands in."""
    gases = {"cylinder__MID__certified": {"CO": span / 2}, "cylinder__HIGH__certified": {"CO": span}}
    day = Rata(SO2, analyte={"CO": {"method": "6C", "low": "N2", "mid": "MID", "high": "HIGH"}}, **gases)
    for reference, cems in runs:
        day.checked_run(cems, CO=reference)
    return day


def test_a_low_emitter_passes_by_the_alternative_and_may_take_the_default_factor():
    """ORIS 3, test 202003300811ADA."""
    references = 7.08, 7.92, 8.29, 7.62, 8.7, 10.13, 8.7, 8.2, 8.41
    cems = 6.299, 6.664, 7.077, 6.385, 7.335, 8.4, 7.305, 6.915, 7.021
    day = so2_day(zip(references, cems, strict=True), span=100)
    assert day.rata["bias_adjustment_factor"] == round(sum(references) / sum(cems), 3)
    rata = day.do(CorrectCems(cems="plant", take_default_baf=True, reason="the plant's choice")).rata
    assert rata["relative_accuracy_pct"] == pytest.approx(17.8, abs=0.011)
    assert (rata["passed"], rata["by_alternative_limit"], rata["frequency"]) == (True, True, "annual")
    assert rata["bias_adjustment_factor"] == 1.111


def test_a_biased_cems_gets_its_factor_and_no_verdict_comes_before_the_ninth_run():
    """ORIS 3, test 202107260833ABA."""
    references = 327.61, 330.53, 330.66, 373.6, 372.33, 391.19, 379.13, 388.07
    cems = 325.617, 326.945, 329.225, 373.567, 372.104, 388.873, 375.926, 381.716
    day = so2_day(zip(references, cems, strict=True), span=500)
    assert (day.rata["passed"], day.rata["within_limit"], day.rata["choices"]) == (None, True, [])
    rata = day.checked_run(380.289, CO=388.44).rata
    assert rata["relative_accuracy_pct"] == pytest.approx(1.4, abs=0.011)
    assert (rata["passed"], rata["by_alternative_limit"], rata["frequency"]) == (True, False, "annual")
    assert rata["bias_adjustment_factor"] == 1.008

    first, second = 327.61 - 325.617, 330.53 - 326.945
    after_two = ((first + second) / 2 + 12.706 * (second - first) / 2) / ((327.61 + 330.53) / 2) * 100
    so_far = [run["accuracy_so_far_pct"] for run in rata["runs"]]
    assert [so_far[0], so_far[1], so_far[-1]] == [None, pytest.approx(after_two), rata["relative_accuracy_pct"]]


def test_a_rate_from_nox_and_o2_with_its_first_run_dropped():
    """ORIS 54, test 140-Q1-2023-001. The NOx is what gives each published rate by Eq. 19-1, at 8 % O2."""
    day = Rata(RATE, **WITH_O2)
    for rate in (0.071, 0.071, 0.071, 0.072, 0.072, 0.072, 0.071, 0.072, 0.073, 0.073):
        day.checked_run(0.073, NOx=rate / (1.194e-7 * 8710 * 20.9 / (20.9 - 8)))
    offered = next(each for each in day.rata["choices"] if len(each["dropped"]) == 1)
    drop = DropRuns(cems="plant", runs=[1])
    assert day.refused(drop) is None
    rata = day.do(drop).rata
    assert rata["relative_accuracy_pct"] == pytest.approx(2.38, abs=0.011)
    assert offered["relative_accuracy_pct"] == pytest.approx(2.38, abs=0.011)
    assert (rata["passed"], rata["frequency"], rata["bias_adjustment_factor"]) == (True, "annual", 1)
    assert [run["status"] for run in rata["runs"]] == ["dropped", *["used"] * 9]
