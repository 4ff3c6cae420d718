from tests.faults.field_pc import SHORT_TEST
from tests.faults.kills import Ordeal


async def test_a_test_that_is_killed_six_times_loses_nothing_and_ends_with_the_right_answer(tmp_path):
    ordeal = Ordeal(tmp_path, seed=1)
    results = await ordeal.run(kills=6, over_s=1200, **SHORT_TEST)
    (error_pct,) = ordeal.errors_pct(results)
    assert error_pct < 1
    assert ordeal.tally.kills.total() == 6
    assert ordeal.tally.with_gas_open and ordeal.tally.readings_shown
