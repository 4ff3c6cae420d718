"""Following the next step must finish a test, and must never be refused."""

import pytest

from calibration import events
from calibration.guidance.next_step import next_step
from tests.calibration.day import CO, DILUENT, Day

FULL = {"analyte__CO": CO, "analyte__O2": DILUENT, "analyte__NOx__converter": "NO2"}


def follow(day):
    gases = []
    for _ in range(3000):
        step = next_step(day.judge, day.now)
        if step.phase == "finished":
            return gases
        if not step.due:
            day.wait(max(int(step.wait_s), 10 * step.settling, 1))
            continue
        assert day.refused(step.command) is None
        match step.command:
            case events.Gas(cylinder=cylinder, path=path):
                gases.append(f"{cylinder} {path}")
                day.gas(cylinder, path, seconds=1)
            case events.Sample():
                day.sample(1)
            case command:
                day.do(command)
    raise AssertionError("the test never finished")


def test_blends_and_a_shared_zero_gas_are_injected_once_for_each_check():
    day = Day(**FULL)
    direct = [f"{name} direct" for name in ("N2", "MID", "O2MID", "HIGH", "O2HIGH", "NO2")]
    assert follow(day) == direct + ["MID system", "O2MID system", "N2 system"] * 4
    assert [mean["runs"] for mean in day.results["mean"].values()] == [[1, 2, 3]] * 3
    assert {each["response_time_s"] for each in day.results["analytes"].values()} == {20}


def test_a_fall_to_a_low_gas_that_is_not_zero_is_timed_on_that_gas():
    day = Day(**FULL, runs=1, cylinder__LOW={"certified": {"NOx": 10}}, analyte__NOx__low="LOW")
    system = [gas for gas in follow(day) if gas.endswith("system")]
    assert system[:2] == ["MID system", "LOW system"]


def test_the_converter_can_wait_until_the_end():
    assert follow(Day(**FULL, converter_test="after", runs=1))[-1] == "NO2 direct"


def test_a_rata_shares_checks_when_the_plan_says_so():
    day = Day(purpose="rata", runs_per_check=3)
    assert follow(day).count("MID system") == 1 + 3
    assert len(day.results["mean"]["NOx"]["runs"]) == 9


@pytest.mark.parametrize("stratification", [{"analyte": "NOx"}, {"analyte": "NOx", "points": 12}, {}])
def test_traverses(stratification):
    day = Day(stratification=stratification, runs=1)
    follow(day)
    assert day.verdict()["valid"]
    assert len(day.results["runs"][0]["points"]) == (1 if stratification else 12)


@pytest.mark.parametrize(
    "mishap",
    [
        lambda day: day.run().check(NOx=40),
        lambda day: day.run().check(NOx=46),
        lambda day: day.run().do(events.Adjust(analyte="CO")),
        lambda day: day.run().gas("MID", "direct", NOx=40),
        lambda day: day.run().gas("N2", "system"),
        lambda day: day.run(10).do(events.VoidRun(reason="false start")),
        lambda day: day.do(events.StartRun(analytes=["NOx"])),
        lambda day: day.do(events.StartRun()).wait(10).do(events.PauseRun()),
        lambda day: day.gas("NO2", "direct", NOx=30),
    ],
)
def test_it_finds_the_way_on_from_a_mishap(mishap):
    day = mishap(Day(**FULL).ready())
    follow(day)
    assert all(len(mean["runs"]) >= 3 for mean in day.results["mean"].values())


@pytest.mark.parametrize(("low_gas_reads", "valid"), [(0, [True, True]), (9, [True, False])])
def test_a_gas_that_is_still_flowing_is_foreseen_to_do_what_it_then_does(low_gas_reads, valid):
    day = Day().ready().run().check().run().gas("MID", "system").gas("N2", "system", NOx=low_gas_reads)
    judge, runs = day.judge, day.judge.logbook.runs
    assert [judge.verdicts(run)["NOx"].valid for run in runs] == [True, None]
    foreseen = [judge.verdicts(run, judge.standing_if_ended(day.now))["NOx"] for run in runs]
    day.sample()
    assert [each.valid for each in foreseen] == valid
    assert [each.corrected for each in foreseen] == [judge.verdicts(run)["NOx"].corrected for run in runs]
