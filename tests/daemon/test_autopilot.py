import pytest

from calibration import events
from daemon.record.recorded_test import load_test
from stackdaq.demo import demo
from tests.running import seconds_pass, short_plan, until

WAIVED = {"waived": "Stack under 4 in."}


async def fly(scenario, *analytes, manifold=True, **changes):
    async with demo(scenario, manifold=manifold, channels=analytes and (*analytes, "sample_flow")) as running:
        test = await running.station.open_test(short_plan(running, *analytes, **changes), "tester")
        await running.fly()
        await seconds_pass(running.station, 2)
        assert (running.trailer.open_cylinders, running.trailer.most_open_at_once) == ([], 1)
        alarms = [alarm.text for alarm in running.station.alarms.listed.values() if alarm.key == "autopilot"]
        # A restart, or anyone with the record, comes to the very same results.
        assert load_test(running.station.reader, test.id).results() == test.results()
        return test.results(), alarms, running.truth(test)


async def test_a_leaking_line_voids_the_run():
    results, (alarm,), _ = await fly("leaking-line", "NOx", run_minutes=21, stratification=WAIVED)
    assert results["runs"][0]["analytes"]["NOx"]["broken"] == ["post-run-bias"]
    assert "bias" in alarm


async def test_a_drifting_analyzer_leaves_the_run_valid_and_stops_the_test():
    results, (alarm,), _ = await fly("drifting-analyzer", "NOx", run_minutes=21, runs=3, stratification=WAIVED)
    (run,) = results["runs"]
    assert (run["analytes"]["NOx"]["valid"], run["analytes"]["NOx"]["drift_passed"]) == (True, False)
    assert "drift" in alarm


async def test_a_spent_converter_stops_the_test_before_any_run():
    results, (alarm,), _ = await fly("spent-converter")
    assert (results["analytes"]["NOx"]["converter_pct"], results["runs"]) == (pytest.approx(80, abs=1.5), [])
    assert "converter" in alarm


async def test_an_empty_cylinder_fails_the_calibration_error_test():
    results, (alarm,), _ = await fly("empty-cylinder")
    assert ([test["passed"] for test in results["analytes"]["CO"]["calibration_tests"]], results["runs"]) == (
        [False],
        [],
    )
    assert "high calibration error" in alarm


async def test_a_stratified_stack_is_sampled_at_twelve_points():
    results, alarms, truth = await fly("stratified-stack", "NOx")
    (run,) = results["runs"]
    assert (results["stratification"]["points_required"], len(run["points"]), alarms) == (12, 12, [])
    assert run["analytes"]["NOx"]["valid"]
    assert run["analytes"]["NOx"]["corrected"] == pytest.approx(truth["1"]["NOx"], abs=0.005 * 50.4)


async def test_a_hand_switched_trailer_is_prompted_through_the_same_test():
    results, alarms, truth = await fly("clean", "CO", manifold=False, stratification=WAIVED)
    assert (results["mean"]["CO"]["corrected"], alarms) == (pytest.approx(truth["1"]["CO"], abs=0.5), [])


async def test_it_waits_for_the_hand_on_the_valve():
    async with demo(manifold=False) as running:
        test = await running.open_test()
        running.station.autopilot.start("tester")
        await seconds_pass(running.station, 30)
        assert test.revision == 0
        assert running.station.autopilot.next_step().text.endswith("open N2")


async def test_pause_leaves_the_gas_abort_shuts_it_and_a_command_by_hand_takes_over():
    async with demo() as running:
        pilot, trailer = running.station.autopilot, running.trailer
        await running.open_test()
        pilot.start("tester")
        await until(lambda: trailer.open_cylinders)
        pilot.pause("tester")
        flowing = trailer.open_cylinders
        await seconds_pass(running.station, 200)
        assert trailer.open_cylinders == flowing

        pilot.start("tester")
        await until(lambda: trailer.open_cylinders not in ([], flowing))
        await pilot.abort("enough", "tester")
        await seconds_pass(running.station, 5)
        assert (pilot.state, trailer.open_cylinders) == ("off", [])

        pilot.start("tester")
        await running.station.command(events.Gas(cylinder="NO2", path="system"), "tester")
        assert pilot.state == "paused"


async def test_a_restart_in_a_run_comes_back_to_it_paused_with_the_gap_recorded(tmp_path):
    async with demo(data=tmp_path) as running:
        test = await running.station.open_test(short_plan(running, "CO", stratification=WAIVED), "tester")
        running.station.autopilot.start("tester")
        await until(lambda: test.judge.logbook.run)
        await seconds_pass(running.station, 30)
    async with demo(data=tmp_path) as running:
        again, pilot = running.station.bench.test, running.station.autopilot
        assert (again.id, again.judge.logbook.run.number, pilot.state) == (test.id, 1, "paused")
        await running.fly()
        assert again.results()["runs"][0]["analytes"]["CO"]["valid"]
