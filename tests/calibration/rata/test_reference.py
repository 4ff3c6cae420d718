import pytest

from calibration import events
from calibration.figures import Quantity, StackFigure
from calibration.plan_check import read_plan
from calibration.results import results
from methods.schema import InputError
from tests.calibration.day import DILUENT, plan_with
from tests.calibration.rata.days import NOX, RATE, WITH_O2, Rata

WET = NOX | {"basis": "wet"}
FLOW = {"rule": "part-75", "system": "flow", "basis": "wet"}


@pytest.mark.parametrize(("ours", "cems", "expected"), [("dry", WET, 30 * 0.88), ("wet", NOX, 30 / 0.88)])
def test_a_change_of_basis_takes_a_measured_moisture_and_never_the_plans(ours, cems, expected):
    day = Rata(cems, analyte__NOx__basis=ours, stack={"moisture_pct": 5}).checked_run(26)
    assert (day.row()["status"], day.row()["reference"]) == ("waiting", None)
    assert "moisture measured in this run" in day.row()["why"]
    day.measured(moisture_pct=12)
    assert (day.row()["status"], day.row()["reference"]) == ("used", pytest.approx(expected))


def test_wet_against_wet_is_the_reading_whatever_the_moisture():
    day = Rata(WET, analyte__NOx__basis="wet", stack={"moisture_pct": 5}).checked_run(26)
    assert (day.row()["status"], day.row()["reference"]) == ("used", pytest.approx(30))


def test_ppm_at_reference_o2():
    day = Rata(NOX | {"corrected_to": "O2"}, reference_o2_pct=15, **WITH_O2).checked_run(14)
    assert day.row()["reference"] == pytest.approx(30 * 5.9 / 12.9)
    assert day.rata["terms"] == "ppm, dry, at 15 % O2"


def test_a_rate_is_only_as_valid_as_its_diluent():
    day = Rata(RATE, **WITH_O2).run().check(O2=12).typed(1, 0.05)
    assert day.verdict()["valid"]
    assert (day.row()["status"], day.row()["why"]) == ("invalid", "Invalid: O2 post-run-bias")


def test_a_pending_or_invalid_run_is_reported_and_never_counted():
    day = Rata().checked_run(29).checked_run(28).run(NOx=90).typed(3, 29)
    assert (day.row(3)["status"], day.row(3)["why"]) == ("waiting", "It waits for NOx post-run-bias")
    assert day.rata["mean_reference"] == pytest.approx(30)
    day.check(NOx=60)
    assert (day.row(3)["status"], day.row(3)["cems"], day.row(3)["difference"]) == ("invalid", 29, None)
    assert (day.rata["runs_used"], day.rata["dropped"]) == (2, [])


def test_a_run_without_the_analyte_is_not_counted():
    day = Rata(RATE, **WITH_O2).do(events.StartRun(analytes=["NOx"])).wait(300).do(events.EndRun()).check()
    assert (day.row()["status"], day.row()["why"]) == ("invalid", "O2 was not measured in this run")


def test_flow_is_wet_and_at_68_f_and_outlives_a_failed_bias_check():
    day = Rata(FLOW, standard_temp_f=60, stack={"flow_dscfm": 999, "moisture_pct": 5}).run().check(NOx=60)
    assert day.typed(1, 2e6).row()["status"] == "waiting"
    day.measured(flow_dscfm=30000, moisture_pct=10)
    assert (day.row()["status"], day.row()["reference"]) == ("used", pytest.approx(2e6 * 527.67 / 519.67))


def test_one_train_run_is_not_two_flow_runs():
    day = Rata(FLOW).checked_run(2e6).checked_run(2e6).checked_run(2e6)
    sources = {1: "train PM run 1", 2: "train PM run 1", 3: "train PM run 2"}
    trains = {
        run: {"flow_dscfm": StackFigure(Quantity(30000), source), "moisture_pct": StackFigure(Quantity(10), source)}
        for run, source in sources.items()
    }
    runs = results(day.judge, trains)["rata"]["plant"]["runs"]
    assert [run["status"] for run in runs] == ["waiting", "waiting", "used"]
    assert "train PM run 1 spans several runs" in runs[0]["why"]
    assert runs[2]["reference"] == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("cems", "changes", "key"),
    [
        (NOX | {"basis": None}, {}, "cems.plant.basis"),
        (RATE | {"basis": "wet"}, WITH_O2, "cems.plant.basis"),
        (RATE, {}, "cems.plant.system"),
        (NOX | {"system": "so2-ppm"}, {}, "cems.plant.system"),
        (NOX | {"rule": "ps-3"}, {}, "cems.plant.rule"),
        (NOX | {"analyte": "O2"}, {"analyte__O2": DILUENT}, "cems.plant.analyte"),
        (NOX | {"channel": "NOx"}, {}, "cems.plant.channel"),
        (NOX | {"corrected_to": "O2"}, WITH_O2, "cems.plant.corrected_to"),
        (WET | {"corrected_to": "O2"}, WITH_O2 | {"reference_o2_pct": 15}, "cems.plant.basis"),
        (NOX | {"clock_offset_s": -3600}, {}, "cems.plant.clock_offset_s"),
        (FLOW | {"emission_standard": 5}, {}, "cems.plant.emission_standard"),
        (FLOW, {"purpose": "rata"}, "purpose"),
        (NOX, {"timezone": None}, "timezone"),
    ],
)
def test_a_plan_that_could_not_give_a_fair_comparison_is_refused(cems, changes, key):
    with pytest.raises(InputError) as raised:
        read_plan(plan_with(**{"purpose": "part-75-rata", "timezone": "UTC", "cems__plant": cems} | changes))
    assert [each.key for each in raised.value.mistakes] == [key]
