import pytest
from pydantic import ValidationError

from calibration import events
from calibration.rata.events import CorrectCems, DropRuns
from methods.schema import InputError
from tests.calibration.rata.days import Rata


def day_of(*values):
    day = Rata()
    for value in values:
        day.checked_run(value)
    return day


def drop(*runs):
    return DropRuns(cems="plant", runs=list(runs))


def test_the_choices_bear_the_tests_own_run_numbers_and_none_is_taken_unasked():
    day = day_of(29, 29, 29, 3, 29, 29, 29, 29, 2, 29, 29, 29).do(events.VoidRun(run=2, reason="unit tripped"))
    assert (day.rata["passed"], day.rata["dropped"]) == (False, [])
    best = next(each for each in day.rata["choices"] if each["passed"])
    assert (best["dropped"], best["relative_accuracy_pct"]) == ([4, 9], pytest.approx(100 / 30))
    assert max(len(each["dropped"]) for each in day.rata["choices"]) == 2
    with pytest.raises(InputError, match="run 2 is invalid"):
        day.refused(drop(2))
    with pytest.raises(InputError, match="9 runs must stay, and this leaves 8"):
        day.refused(drop(1, 4, 9))
    with pytest.raises(ValidationError):
        drop(1, 3, 4, 9)

    day.do(events.CloseTest())
    assert day.refused(drop(9, 4)) is None
    assert (day.do(drop(9, 4)).rata["passed"], day.rata["dropped"], len(day.rata["runs"])) == (True, [4, 9], 12)
    assert (day.do(events.VoidRun(run=1, reason="leak")).rata["passed"], day.rata["runs_used"]) == (None, 8)


def test_a_valid_run_with_no_plant_value_holds_the_verdict_until_it_takes_one_of_the_three():
    day = day_of(*[29] * 12, None)
    assert (day.rata["passed"], day.rata["within_limit"], day.rata["waiting"]) == (None, True, [13])
    rata = day.do(drop(13)).rata
    assert (rata["passed"], rata["runs_used"]) == (True, 12)
    assert {(13 in each["dropped"], len(each["dropped"])) for each in rata["choices"]} == {(True, n) for n in (1, 2, 3)}


def test_a_standard_that_is_added_later_opens_its_alternative():
    day = day_of(*[22] * 9)
    assert day.rata["passed"] is False
    with pytest.raises(InputError, match="velocity_fps: is only for a flow monitor"):
        day.refused(CorrectCems(cems="plant", velocity_fps=9, reason="a slip"))
    rata = day.do(CorrectCems(cems="plant", emission_standard=100, reason="from the permit")).rata
    assert (rata["passed"], rata["relative_accuracy_of_standard_pct"]) == (True, pytest.approx(8))
