import json
from math import nan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.methods.train.stack import GAUGES, ISOKINETIC_CFM, WATER_G, Stack


def sampling(seconds=90, **plan):
    stack = Stack(**plan)
    stack.do("start_run")
    stack.wait(seconds)
    return stack


def test_the_target_follows_the_field_formula():
    target = sampling().outlook["target"]
    k_factor = 846.72 * 0.25**4 * 1.8 * 0.84**2 * 0.9**2 * 29.68 / 28.512 * 528 / 760 * 29.92 / (29.92 + 1.57 / 13.6)
    assert (target["k_factor"], target["dh_inh2o"]) == approx((k_factor, k_factor * 0.64), rel=0.002)
    assert (target["dh_from_inh2o"], target["dh_to_inh2o"]) == approx((0.81 * 1.568, 1.21 * 1.568), rel=0.003)


def test_the_recovery_rate_brings_a_run_back_to_100():
    stack = sampling(0)
    stack.cfm = 1.15 * ISOKINETIC_CFM
    stack.sample(2)
    outlook = stack.outlook
    assert outlook["run"]["so_far"]["isokinetic_pct"] == approx(115, abs=0.1)
    assert outlook["target"]["recovery"]["isokinetic_pct"] == approx(95, abs=0.1)
    assert "can still be saved" in stack.omens["isokinetic"]
    stack.cfm = outlook["target"]["recovery"]["isokinetic_pct"] / 100 * ISOKINETIC_CFM
    stack.sample(3)
    assert "isokinetic" not in stack.omens
    stack.sample(3)
    assert stack.last_run["results"]["isokinetic_pct"] == approx(100, abs=0.1)


def test_a_run_is_warned_of_while_it_is_still_in_range():
    stack = sampling(0)
    stack.sample(3)
    stack.cfm = 0.8 * ISOKINETIC_CFM
    stack.wait(70)
    run = stack.outlook["run"]
    assert (run["isokinetic_ok"], run["point"]["isokinetic_pct"]) == (True, approx(80, abs=0.5))
    # Three points at 100 % and five at 80 %.
    assert (run["so_far"]["final_pct"], "isokinetic" in stack.omens) == (approx(87.5, abs=0.2), True)


def test_a_typed_box_is_judged_by_its_orifice_until_the_dial_is_read():
    stack = Stack(wired=False)
    stack.do("start_run", meter_ft3=100)
    stack.do("readings", dp_inh2o=0.64, stack_f=300, meter_out_f=68)
    target = stack.outlook["target"]["dh_inh2o"]
    stack.do("readings", dh_inh2o=target * 1.44)
    point = stack.outlook["run"]["point"]
    assert (point["isokinetic_pct"], point["basis"]) == (approx(120, abs=0.2), "orifice")
    stack.wait(120)
    stack.do("next_point")
    assert "120 % isokinetic" in stack.omens["isokinetic"]
    stack.do("dial", meter_ft3=stack.dial)
    so_far = stack.outlook["run"]["so_far"]
    assert (so_far["isokinetic_pct"], so_far["by_orifice_minutes"]) == (approx(100, abs=0.3), 0)
    stack.do("readings", dp_inh2o=0.32)
    assert stack.outlook["target"]["dh_inh2o"] == approx(target / 2, rel=0.003)


def test_what_is_measured_replaces_the_estimates():
    stack = Stack()
    stack.whole_run(water_g=2.25 * WATER_G, o2_pct=12)
    estimates = stack.outlook["estimates"]
    assert estimates["moisture_pct"] == {"value": approx(20, abs=0.02), "source": "run 1"}
    stack.do("setup", o2_pct=11)
    assert stack.outlook["estimates"]["o2_pct"] == {"value": 11, "source": "typed"}
    stack.do("start_run")
    stack.sample(8)
    assert [stack.last_run["sheet"][key] for key in ("moisture_pct", "o2_pct")] == [approx(20, abs=0.02), 11]


def test_time_in_which_the_pump_was_off_with_the_daemon_can_be_made_up():
    stack = sampling(60)
    stack.now += 100
    stack.wait(10)
    assert "down for 100 s" in stack.omens["outage"]
    stack.do("correct_point", point="A1", minutes=70 / 60, reason="the generator stopped")
    assert (stack.omens, stack.outlook["next"]["wait_s"]) == ({}, approx(50))
    stack.sample(8)
    assert [stack.last_run["results"][key] for key in ("minutes", "isokinetic_pct")] == approx([16, 100], abs=0.05)


def test_a_yaw_is_added_to_a_point_that_has_been_read():
    stack = Stack()
    stack.do("preliminary", point="A1", dp_inh2o=0.7, stack_f=300)
    stack.do("preliminary", point="A1", yaw_deg=-8)
    assert stack.outlook["preliminary"]["points"] == [{"point": "A1", "dp_inh2o": 0.7, "stack_f": 300, "yaw_deg": -8}]


def test_the_timer_cues_each_move_and_stops_in_a_pause():
    stack = sampling(104)
    assert (stack.outlook["cue"], stack.outlook["next"]["held_by"]["rule"]) == (None, "point-time")
    stack.wait(6)
    stack.do("pause")
    stack.wait(300)
    stack.do("resume")
    assert stack.outlook["cue"] == {"kind": "move", "text": stack.outlook["next"]["text"], "due": False, "in_s": 10}
    stack.wait(10)
    assert (stack.outlook["cue"]["due"], stack.outlook["next"]["due"], stack.omens) == (True, True, {})
    stack.wait(20)
    assert list(stack.omens) == ["overdue"]
    stack.do("next_point")
    assert [each["state"] for each in stack.outlook["cross_section"]["points"][:4]] == [
        "done",
        "present",
        "next",
        "waiting",
    ]


@pytest.mark.parametrize(
    ("plan", "key", "fine", "bad", "kind"),
    [
        ({}, "filter_f", 273, 273.1, "filter"),
        ({}, "filter_f", 223, 222.9, "filter"),
        ({"filter_range_f": [240, 345]}, "filter_f", 345, 239, "filter"),
        ({}, "probe_f", 223, 222, "probe"),
        ({}, "impinger_exit_f", 68, 68.1, "impinger"),
        ({}, "vacuum_inhg", 15, 15.1, "vacuum"),
        ({}, "dp_inh2o", -0.01, -0.5, "reading"),
        ({}, "stack_f", 300, nan, "reading"),
    ],
)
def test_a_gauge_on_each_side_of_its_alarm(plan, key, fine, bad, kind):
    stack = sampling(**plan)
    stack.gauges[key] = fine
    assert stack.omens == {}
    stack.gauges[key] = bad
    assert (list(stack.omens), bool(stack.outlook["gauges"][key]["ok"])) == ([kind], False)


def test_a_thermocouple_that_disagrees_with_the_plant():
    stack = sampling()
    stack.do("plant_reading", stack_f=315)
    assert stack.omens == {}
    stack.do("plant_reading", stack_f=500)
    assert "300 °F against 500" in stack.omens["stack-temp"]


def test_a_pitot_that_reads_low_against_the_preliminary_traverse():
    stack = Stack()
    for point, dp in (("A1", 0.7), ("A2", 1.0)):
        stack.do("preliminary", point=point, dp_inh2o=dp, stack_f=300)
    stack.do("start_run")
    stack.sample(1)
    assert stack.omens == {}
    stack.wait(40)
    assert "-20 % in velocity" in stack.omens["pitot"]


def test_air_in_the_sample():
    stack = sampling(expected={"o2_pct": [3, 11]})
    stack.do("composition", o2_pct=12.4)
    assert "outside the plan's 3 to 11 %" in stack.omens["o2"]


def test_a_short_volume_a_wrong_scale_and_a_stopped_meter():
    assert list(sampling(least_dscf=12).omens) == ["volume"]
    stack = sampling(0)
    stack.counter = lambda dial: dial / 2
    stack.wait(125)
    assert "counted 50 %" in stack.omens["meter"]
    stack.cfm = 0
    stack.wait(35)
    assert "meter-stopped" in stack.omens


STEPS = [
    *({"type": kind} for kind in ("start_run", "next_point", "pause", "resume", "end_run", "correct_for_leak", "lab")),
    {"type": "pause", "why": "component-change"},
    {"type": "readings", **GAUGES},
    {"type": "readings", "dp_inh2o": 0, "dh_inh2o": 0, "stack_f": -100},
    {"type": "leak_check", "rate_cfm": 0, "vacuum_inhg": 30},
    {"type": "leak_check", "rate_cfm": 5, "vacuum_inhg": 30},
    {"type": "pitot_check", "steady": True},
    {"type": "void_run", "reason": "why"},
    {"type": "impingers", "initial_g": [700]},
    {"type": "impingers", "final_g": [1e6]},
    {"type": "impingers", "water_g": 0},
    {"type": "composition", "o2_pct": 95},
    {"type": "setup", "moisture_pct": 99},
    {"type": "preliminary", "point": "A1", "dp_inh2o": 0, "stack_f": 300},
    {"type": "dial", "meter_ft3": 100},
    {"type": "dial", "meter_ft3": 100, "mark": 1},
    {"type": "correct_point", "point": "A1", "minutes": 0.01, "reason": "why"},
    {"type": "correct_check", "check": 1, "rate_cfm": 1, "reason": "why"},
]
TROUBLES = [lambda dial: dial, lambda dial: nan, lambda dial: 0.0, lambda dial: dial * 1000]


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.booleans(), st.randoms(use_true_random=False))
def test_any_order_of_steps_can_be_shown_and_can_be_finished(wired, random):
    stack = Stack(wired, ports=2, points_per_port=2)
    for _ in range(30):
        step = random.choice([*STEPS, *[stack.outlook["next"]["command"]] * 12])
        if step is None or (step["type"] in ("setup", "leak_check", "pitot_check", "dial") and step not in STEPS):
            continue
        timed = step["type"] in ("start_run", "next_point", "pause", "resume", "end_run") and random.random() < 0.7
        stack.refused(**step | ({"meter_ft3": stack.dial} if timed else {}))
        stack.counter = random.choice([*TROUBLES, *[stack.counter] * 12])
        stack.wait(random.choice([0, 1, 120, 120]))
        json.dumps([stack.outlook, stack.omens, stack.results], allow_nan=False)
    if stack.train.runs:
        stack.do("void_run", reason="the day is over")
        assert (stack.train.run, stack.last_run["valid"]) == (None, False)
