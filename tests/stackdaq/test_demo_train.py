import pytest
from pytest import approx

from calibration import events
from daemon.record.recorded_test import load_test
from methods.schema import InputError
from methods.train.events import VoidRun
from simulators.physics import meter_box, stack
from simulators.plan import TRAIN
from stackdaq.demo import demo
from stackdaq.tables import print_results
from tests.running import short_plan

WAIVED = {"waived": "Stack under 4 in."}


@pytest.mark.long
async def test_a_train_that_follows_the_target_is_isokinetic_and_finds_the_truth(capsys):
    async with demo() as running:
        plan = short_plan(
            running, "CO", "O2", "CO2", run_minutes=21, stratification=WAIVED, train={"PM": TRAIN | {"units": "metric"}}
        )
        test = await running.station.open_test(plan, "tester")
        await running.fly()
        await running.station.command(events.CloseTest(), "tester")
        await running.train_crew.report_laboratory(test)
        results, truth = test.results(), running.train_truth(test)["1"]
        assert load_test(running.station.reader, test.id).results() == results
        assert [
            each.body["text"] for each in running.station.reader.events(types=["alarm"]) if "train" in each.body["key"]
        ] == []
        await running.station.desk.command(VoidRun(reason="the filter tore"), "tester", test=test)
        voided = test.results()["runs"][0]
        start = test.trains.by_name["PM"].runs[0].start
        true_o2 = running.trailer.true_average("O2", start, test.judge.logbook.runs[0].end)

    (run,) = results["trains"]["PM"]["runs"]
    found = run["results"]
    assert (run["valid"], run["warnings"], run["sources"]["o2_pct"]) == (True, [], "analyzers")
    assert truth["isokinetic_pct"] == approx(100, abs=2)
    assert found["isokinetic_pct"] == approx(truth["isokinetic_pct"], abs=0.3)
    assert found["flow_dscfm"] == approx(truth["flow_dscfm"], rel=0.01)
    assert found["moisture_pct"] == approx(stack.MOISTURE_PCT, abs=0.1)
    assert found["front_mg_dscm"] == approx(stack.DUST_MG_DSCM, rel=0.02)
    assert found["yqa"] == approx(meter_box.METER_Y, abs=0.003)
    # Uncorrected, this analyzer reads about 0.05 high.
    assert found["o2_pct"] == approx(true_o2, abs=0.02)

    (gas_run,) = results["runs"]
    figures = gas_run["analytes"]["CO"]["figures"]
    assert gas_run["stack"]["flow_dscfm"] == {"value": approx(found["flow_dscfm"]), "source": "train PM run 1"}
    assert figures["lb_hr"]["value"] == approx(figures["ppm"]["value"] * 7.27e-8 * truth["flow_dscfm"] * 60, rel=0.01)

    assert (voided["stack"]["flow_dscfm"]["source"], "lb_hr" in voided["analytes"]["CO"]["figures"]) == (None, False)

    print_results(results)
    printed = capsys.readouterr().out
    assert ("dscm/min" in printed, "dscfm" in printed) == (True, False)


async def test_a_train_on_another_stack_has_to_say_so():
    async with demo(speed=1) as running:
        inlet = TRAIN | {"stack": {"diameter_in": 70}}
        with pytest.raises(InputError, match=r"train\.inlet\.with_analyzers"):
            short_plan(running, train={"outlet": TRAIN, "inlet": inlet})
        assert short_plan(running, train={"outlet": TRAIN, "inlet": inlet | {"with_analyzers": False}})
