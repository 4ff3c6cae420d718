from math import nan

import pytest
from pytest import approx

from methods.train.sheet import Analyzed
from methods.worksheets.registry import calculate
from tests.methods.train.stack import GAUGES, ISOKINETIC_CFM, WATER_G, Stack

VOLUME_FT3 = 16 * ISOKINETIC_CFM


def started(**keys):
    stack = Stack(**keys)
    stack.do("start_run")
    return stack


def test_a_whole_run_and_its_worksheet_agree():
    run = Stack().whole_run()
    found = run["results"]
    assert (run["valid"], run["awaiting"]) == (True, [])
    assert [found[key] for key in ("minutes", "vm_ft3", "moisture_pct", "velocity_fps", "isokinetic_pct")] == approx(
        [16, VOLUME_FT3, 10, 54.21, 100], rel=1e-3
    )
    on_paper = calculate(run["sheet"])
    assert ({key: on_paper[key] for key in found}, on_paper["working"]) == (found, run["working"])


def test_a_run_is_pending_until_all_is_in():
    stack = started()
    stack.sample(8)
    run = stack.last_run
    assert (run["valid"], set(run["sources"].values())) == (None, {"estimate"})
    assert run["awaiting"] == ["leak-check", "pitot-check", "impingers", "composition", "lab"]
    assert (stack.results["mean"]["runs"], stack.refused("start_run")) == ([], "leak-check-due")
    stack.finish()
    stack.do("lab", catch=[{"name": "rinse", "net_mg": 2}], complete=False)
    assert (stack.last_run["valid"], stack.last_run["flow_valid"], stack.last_run["results"]["total_mg"]) == (
        None,
        True,
        12,
    )


def test_the_next_step_leads_through_a_typed_day():
    stack = Stack(wired=False, nozzle_in=None, barometric_inhg=None, first_point="furthest", least_dscf=15)
    said = []
    for _ in range(45):
        step = stack.outlook["next"]
        if stack.train.runs and step["phase"] == "pre-test":
            break
        stack.wait(round(step["wait_s"]))
        answers = GAUGES | {
            "meter_ft3": stack.dial,
            "barometric_inhg": 29.92,
            "yaw_deg": 4,
            "rate_cfm": 0,
            "steady": True,
        }
        answers |= {"initial_g": [700, 800], "final_g": [735, 804.2], "o2_pct": 10, "co2_pct": 8}
        typed = {key: answers[key] for key in step["ask"] + step["optional"] if key in answers}
        stack.do(**typed | step["command"])
        said.append(step["command"]["type"])
    port = ["readings", "next_point"] * 3 + ["readings"]
    assert said == [
        *("setup", *["preliminary"] * 8, "setup", "impingers", "leak_check", "pitot_check", "start_run"),
        *(*port, "pause", "resume", *port, "end_run", "leak_check", "pitot_check", "impingers", "composition"),
    ]
    run = stack.last_run
    assert [row["point"] for row in run["sheet"]["points"]] == ["A4", "A3", "A2", "A1", "B4", "B3", "B2", "B1"]
    # 15 dscf at 0.69 dscfm takes 2.7 minutes at each of 8 points.
    assert (run["sheet"]["nozzle_in"], run["results"]["minutes"], run["warnings"]) == (0.25, 24, [])
    assert run["results"]["isokinetic_pct"] == approx(100, abs=0.1)


def test_what_is_refused_before_a_run():
    assert Stack(nozzle_in=None).refused("start_run") == "not-set-up"
    assert Stack(wired=False).refused("start_run") == "dial"
    stack = Stack(least_minutes=20)
    assert stack.refused("setup", minutes_per_point=2) == "run-too-short"
    assert stack.refused("preliminary", point="Z9", dp_inh2o=1, stack_f=300) == "unknown-name"
    assert stack.refused("pitot_check", steady=True, held_s=14) == "pitot-check"
    for kind, bad, good, rule in (
        ("leak_check", {"rate_cfm": 0.021, "vacuum_inhg": 15}, {"rate_cfm": 0.02}, "train-leak"),
        ("pitot_check", {"steady": False}, {"steady": True}, "pitot-leak"),
        (
            "preliminary",
            {"point": "A1", "dp_inh2o": 1, "stack_f": 300, "yaw_deg": -21},
            {"yaw_deg": 20},
            "cyclonic-flow",
        ),
    ):
        stack.do(kind, **bad)
        assert stack.refused("start_run") == stack.outlook["barred"]["start_run"]["rule"] == rule
        stack.do(kind, **bad | good)
    stack.do("start_run")


def test_what_is_refused_in_a_run():
    stack = started()
    stack.wait(114)
    refusals = [stack.refused(kind) for kind in ("next_point", "end_run", "resume", "start_run")]
    assert refusals == ["point-time", "points-left", "run-not-paused", "run-in-progress"]
    assert stack.refused("leak_check", rate_cfm=0, vacuum_inhg=15) == "run-not-paused"
    assert stack.refused("setup", nozzle_in=0.3) == stack.refused("impingers", water_g=5) == "run-in-progress"
    stack.wait(1)
    assert [stack.refused("next_point", point=name) for name in ("B1", "A1", "A3")] == [
        "port-change",
        "unknown-name",
        None,
    ]


def test_early_moves_are_made_up_at_the_last_point():
    stack = started(least_minutes=16)
    for _ in range(7):
        stack.wait(116)
        if stack.refused("next_point"):
            stack.do("pause")
            stack.do("resume")
    assert stack.outlook["next"]["wait_s"] == 120 + 7 * 4
    stack.wait(147)
    assert stack.refused("end_run") == "run-too-short"


def test_a_typed_box_cannot_leave_a_point_unread_or_run_its_meter_backward():
    stack = Stack(wired=False)
    stack.do("start_run", meter_ft3=100)
    stack.wait(120)
    assert stack.refused("next_point") == "readings-missing"
    stack.do("readings", **GAUGES)
    assert [stack.refused("next_point", meter_ft3=dial) for dial in (99.9, 1013.8)] == ["impossible"] * 2
    stack.do("pause")
    assert stack.refused("leak_check", rate_cfm=0, vacuum_inhg=15) == "dial"
    stack.do(**stack.outlook["next"]["command"], meter_ft3=101.38)
    stack.do("leak_check", rate_cfm=0, vacuum_inhg=15)
    assert stack.refused("resume") == "dial"
    stack.do("resume", meter_ft3=101.7)
    assert stack.outlook["run"]["so_far"]["volume_ft3"] == approx(1.38)


def test_a_component_change_leaves_its_volume_out_and_answers_for_its_interval():
    stack = started()
    stack.sample(2)
    stack.wait(59)
    stack.do("pause", why="component-change")
    stack.wait(10)
    assert stack.refused("resume") == "leak-check-due"
    assert stack.refused("leak_check", rate_cfm=0.06, vacuum_inhg=4.9) == "leak-check-vacuum"
    stack.do("leak_check", rate_cfm=0.06, vacuum_inhg=5)
    for _ in range(4):
        stack.dial += 0.1
        stack.wait(10)
    stack.do("leak_check", rate_cfm=0.03, vacuum_inhg=15)
    assert stack.refused("resume") == "train-leak"
    stack.do("leak_check", rate_cfm=0, vacuum_inhg=15)
    stack.do("resume")
    stack.wait(60)
    stack.do("next_point")
    stack.sample(5)
    stack.finish()
    run = stack.last_run
    assert (run["valid"], run["awaiting"], run["sheet"]["left_out_ft3"]) == (None, ["leak-decision"], approx(0.4))
    assert (run["results"]["minutes"], run["results"]["vm_ft3"]) == (16, approx(VOLUME_FT3 - 0.04 * 5))
    stack.do("correct_for_leak")
    assert stack.last_run["valid"]


def test_repeating_a_failed_check_saves_nothing_but_a_typo_can_be_mended():
    stack = Stack()
    stack.whole_run(leak_cfm=0.2)
    stack.do("leak_check", rate_cfm=0, vacuum_inhg=15)
    assert stack.last_run["results"]["leak_correction_ft3"] == approx(0.18 * 16)
    stack.do("correct_check", check=1, rate_cfm=0.002, reason="typo")
    assert stack.last_run["valid"]
    assert [(each["old"], each["new"], each["reason"]) for each in stack.results["corrections"]] == [
        (0.2, 0.002, "typo")
    ]


@pytest.mark.parametrize(
    ("plan", "share", "command", "broken", "flow_valid"),
    [
        ({}, 1.099, None, [], True),
        ({}, 1.101, None, ["isokinetic"], True),
        ({}, 0.899, None, ["isokinetic"], True),
        ({"least_dscf": 11.1}, 1, None, ["volume-too-small"], True),
        ({}, 1, {"type": "correct_check", "check": 2, "steady": False}, ["pitot-leak"], False),
        ({}, 1, {"type": "correct_point", "point": "B2", "vacuum_inhg": 16}, ["leak-check-vacuum"], False),
        ({"least_minutes": 16}, 1, {"type": "correct_point", "point": "A1", "minutes": 1.5}, ["run-too-short"], True),
        ({}, 1, {"type": "void_run"}, ["voided"], False),
    ],
)
def test_verdicts(plan, share, command, broken, flow_valid):
    stack = Stack(**plan)
    stack.cfm *= share
    stack.whole_run(water_g=WATER_G * share)
    if command:
        stack.do(**command, reason="found later")
    run = stack.last_run
    assert (run["broken"], run["flow_valid"], stack.results["mean"]["runs"]) == (
        broken,
        flow_valid,
        [] if broken else [1],
    )


def test_a_counter_that_rolls_over_loses_nothing():
    stack = Stack(rollover_ft3=6.5536)
    stack.counter = lambda dial: dial % 6.5536
    run = stack.whole_run()
    assert [each["kind"] for each in run["log"]["counter"]] == ["rollover"]
    assert (run["valid"], run["results"]["vm_ft3"]) == (True, approx(VOLUME_FT3))


@pytest.mark.parametrize(("dead_s", "valid"), [(5, True), (40, None)])
def test_a_reset_loses_only_what_was_not_counted_and_the_dial_restores_it(dead_s, valid):
    stack = started()
    stack.sample(1)
    stack.wait(29)
    stack.counter = lambda dial: nan
    stack.wait(dead_s)
    stack.counter = lambda dial, zero=stack.dial: dial - zero
    stack.wait(90 - dead_s)
    assert "counter" in stack.omens
    stack.do("next_point")
    stack.sample(6)
    stack.finish()
    run = stack.last_run
    assert (run["valid"], run["results"]["vm_ft3"]) == (valid, approx(VOLUME_FT3 - (dead_s + 1) / 60 * ISOKINETIC_CFM))
    stack.do("dial", meter_ft3=stack.dial)
    stack.do("dial", meter_ft3=100, mark=1)
    assert (stack.last_run["valid"], stack.last_run["results"]["vm_ft3"]) == (True, approx(VOLUME_FT3))


def test_a_link_lost_over_a_move_costs_two_points_their_own_figure_and_the_run_nothing():
    stack = started()
    stack.wait(100)
    stack.counter = lambda dial: nan
    stack.wait(20)
    stack.do("next_point")
    stack.wait(20)
    stack.counter = lambda dial: dial
    stack.wait(100)
    stack.do("next_point")
    stack.sample(6)
    found = stack.last_run["results"]
    assert [point["isokinetic_pct"] is None for point in found["points"][:3]] == [True, True, False]
    assert found["vm_ft3"] == approx(VOLUME_FT3)


def test_dp_is_averaged_by_its_root_and_a_typed_value_replaces_a_channel():
    stack = started()
    for dp in (0.25, 1.0):
        stack.gauges["dp_inh2o"] = dp
        stack.wait(60)
    stack.do("readings", stack_f=410)
    stack.do("readings", stack_f=310)
    stack.do("readings", stack_f=320, additional=True)
    (row,) = stack.last_run["log"]["points"]
    assert (row["dp_inh2o"], row["stack_f"], row["typed"]) == (approx(0.5625), 315, ["stack_f"])


def test_an_analyzers_gas_is_dried_by_the_trains_moisture_and_waits_for_its_bias_check():
    stack = started()
    stack.sample(8)
    stack.do("impingers", water_g=2.25 * WATER_G)
    stack.analyzed = {"o2_pct": Analyzed(8.0, wet=True, checked=False, share=0.4)}
    run = stack.last_run
    assert (run["results"]["o2_pct"], run["awaiting"][2:4]) == (approx(10, abs=0.01), ["composition", "bias-check"])
    assert "covers only 40%" in " ".join(run["warnings"])
    stack.do("composition", o2_pct=9, co2_pct=8)
    assert (stack.last_run["results"]["o2_pct"], "bias-check" in stack.last_run["awaiting"]) == (9, False)


def test_findings_across_runs():
    stack = Stack(meter_y=1.06, limit={"front_mg_dscm": 29})
    for o2_pct in (10, 10.5, 13):
        stack.whole_run(o2_pct=o2_pct)
    for run in (1, 2):
        stack.do("lab", run=run, catch=[{"name": "filter", "container": "F7", "net_mg": 10}])
    results = stack.results
    warnings = [" ".join(run["warnings"]) for run in results["runs"]]
    assert ["against 10.2 %" in each for each in warnings] == [False, False, True]
    assert ["Container F7" in each for each in warnings] == [True, True, False]
    assert results["meter_check"]["passed"] is False
    # 10 mg in 1.06 times 11.09 dscf.
    assert results["mean"]["limits"]["front_mg_dscm"] == {
        "limit": 29,
        "value": approx(30.04, rel=1e-3),
        "within_limit": False,
    }
