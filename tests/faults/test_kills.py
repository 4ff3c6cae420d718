import pytest

from simulators.plan import TRAIN
from tests.faults.field_pc import SHORT_TEST
from tests.faults.kills import Ordeal


async def test_a_test_that_is_killed_six_times_loses_nothing_and_ends_with_the_right_answer(tmp_path):
    ordeal = Ordeal(tmp_path, seed=1)
    results = await ordeal.run(kills=6, over_s=1200, **SHORT_TEST)
    (error_pct,) = ordeal.errors_pct(results)
    assert error_pct < 1
    assert ordeal.tally.kills.total() == 6
    assert ordeal.tally.with_gas_open and ordeal.tally.readings_shown


@pytest.mark.long
async def test_a_train_that_pumps_on_through_the_kills_is_judged_as_it_was_really_taken(tmp_path):
    ordeal = Ordeal(tmp_path, seed=2)
    results = await ordeal.run(kills=10, over_s=2200, **SHORT_TEST, train={"PM": TRAIN})
    (points_off,) = ordeal.isokinetic_errors(results)
    assert points_off < 0.5
