from tests.faults.fuzz import fuzz


async def test_no_route_answers_500(tmp_path):
    status, report = await fuzz(tmp_path, "--seed", "1", "--phases", "examples,fuzzing", "--max-examples", "3")
    assert status == 0, report
