import json
import math
import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methods.isokinetic.moisture import vapor_pressure_inhg
from methods.schema import InputError
from methods.worksheets.registry import calculate, kinds
from tests.methods.isokinetic.published import FOLDER, assert_agrees, report

OURS = [kind for kind, sheet in kinds().items() if ".isokinetic." in sheet.__module__]


def flare(**changes):
    sheet = report("flare-run2")[0] | changes
    return calculate({key: value for key, value in sheet.items() if value is not None})


def failed(worked):
    return [each["name"] for each in worked["criteria"] if not each["passed"]]


def flare_points(**changes):
    return [row | changes for row in report("flare-run2")[0]["points"]]


@pytest.mark.parametrize("name", [path.stem for path in sorted(FOLDER.glob("*.toml"))])
def test_a_published_report_comes_out_the_same(name):
    sheet, published = report(name)
    assert_agrees(calculate(sheet), published)


def by_hand(numbers):
    """A line of the working, as a reviewer would key it into a calculator."""
    text = re.sub(r"sin ([\d.]+)°", r"sin(radians(\1))", numbers)
    for printed, keyed in {"×": "*", "−": "-", "√": "sqrt", "π": "pi", "²": "**2", "⁴": "**4"}.items():
        text = text.replace(printed, keyed)
    return eval(text, vars(math).copy())


FULL = {"units": "metric", "reference_o2_pct": 7, "dh_at_inh2o": 1.6, "leak_checks": [{"rate_cfm": 0.05}]}
SHEETS = [
    *({"kind": kind} | tomllib.loads(kinds()[kind].example) for kind in OURS),
    *(report(name)[0] for name in ("asphalt-run3", "refinery-run1")),
    report("flare-run2")[0] | FULL,
    report("flare-run2")[0] | {"points": flare_points(stack_f=100)},
    {"kind": "traverse-points", "stack": {"length_in": 60, "width_in": 30}, "ports": 4, "points_per_port": 3},
]


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet["kind"])
def test_each_line_of_the_working_gives_its_own_result(sheet):
    lines = [line for line in calculate(sheet)["working"] if "next half minute" not in line["name"]]
    assert lines
    for line in lines:
        assert by_hand(line["numbers"]) == pytest.approx(line["value"], rel=2e-3, abs=1e-9), line


def test_averages_stand_in_for_the_points():
    roots = (4 * 0.03**0.5 + 2 * 0.05**0.5) / 6
    averages = {"sqrt_dp_inh2o": roots, "dh_inh2o": 4.0 / 6, "stack_f": 7895 / 6, "meter_f": 1006 / 12}
    assert_agrees(flare(points=None, averages=averages), report("flare-run2")[1])


def test_the_standard_temperature_moves_volumes_and_nothing_else():
    at_68, at_60 = flare(), flare(standard_temp_f=60)
    for key in ("vm_std_dscf", "flow_dscfm"):
        assert at_60[key] / at_68[key] == pytest.approx(519.67 / 527.67)
    for key in ("moisture_pct", "isokinetic_pct", "total_lb_hr"):
        assert at_60[key] == pytest.approx(at_68[key])


def test_metric_results():
    worked = calculate(report("asphalt-run3")[0])["metric"]
    # The report's 38.692 dscf, 59.7 ft/s, 13.6 lb/hr and 119.5 mg/dscm.
    assert [worked[key] for key in ("vm_std_dscm", "velocity_mps", "total_kg_hr", "total_mg_dscm")] == pytest.approx(
        [1.0956, 18.2, 6.17, 119.5], rel=0.005
    )


@pytest.mark.parametrize(("temp_f", "inhg"), [(32.018, 0.1806), (100, 1.935), (140, 5.890), (212, 29.95)])
def test_vapor_pressure_is_that_of_the_steam_tables(temp_f, inhg):
    assert vapor_pressure_inhg(temp_f) == pytest.approx(inhg, rel=0.001)


def test_saturation_is_taken_only_where_it_is_lower():
    cold, warm = flare(points=flare_points(stack_f=100)), flare(points=flare_points(stack_f=140))
    assert (cold["saturated"], cold["moisture_pct"]) == (True, pytest.approx(100 * 1.935 / 29.85, rel=0.001))
    assert (warm["saturated"], warm["moisture_pct"]) == (False, pytest.approx(11.0, abs=0.06))


@pytest.mark.parametrize(
    ("minutes", "checks", "leaked"),
    [
        (30, [{"rate_cfm": 0.02}], 0),
        (30, [{"rate_cfm": 0.05}], 0.03 * 30),
        # At 0.25 cfm, 4 % of the rate is the lesser limit.
        (80, [{"rate_cfm": 0.015}], (0.015 - 0.04 * 19.991 / 80) * 80),
        (30, [{"rate_cfm": 0.06, "at_minutes": 10}, {"rate_cfm": 0, "at_minutes": 25}, {"rate_cfm": 0.03}], 0.45),
    ],
)
def test_a_leak_comes_off_the_interval_that_its_check_closes(minutes, checks, leaked):
    worked = flare(minutes=minutes, leak_checks=checks)
    assert worked["vm_ft3"] == pytest.approx(19.991 - leaked)


@pytest.mark.parametrize(("vacuum", "fails"), [(5.9, True), (6, False)])
def test_the_last_leak_check_has_to_reach_the_highest_vacuum(vacuum, fails):
    worked = flare(points=flare_points(vacuum_inhg=6), leak_checks=[{"rate_cfm": 0, "vacuum_inhg": vacuum}])
    assert ("Vacuum of the leak check" in failed(worked)) is fails


@pytest.mark.parametrize(("after", "used"), [(0.93, 0.9766), (0.92, 0.92), (1.04, 0.9766)])
def test_a_y_that_moved_over_5_percent_gives_way_to_the_lower(after, used):
    assert flare(post_test_y=after)["meter_y"] == used


@pytest.mark.parametrize(
    ("keys", "net_mg"),
    [
        ({"blank_mg_per_ml": 0.005}, 9.5),
        # 0.001 % of 79 g.
        ({"blank_mg_per_ml": 0.02}, 9.21),
        ({"blank_mg": 4, "blank_ml": 200}, 9.21),
        ({"blank_mg_per_ml": 0.02, "solvent": "water"}, 8),
        ({"blank_mg_per_ml": 0.02, "half": "back"}, 8),
        ({"blank_mg_per_ml": 0.005, "aliquot_fraction": 0.25}, 38),
    ],
)
def test_blanks_and_aliquots(keys, net_mg):
    assert flare(catch=[{"name": "rinse", "net_mg": 10, "solvent_ml": 100} | keys])["total_mg"] == pytest.approx(net_mg)


@pytest.mark.parametrize(
    ("first_g", "last_g", "hour", "constant"),
    [
        (100.0105, 100.01, 14, True),
        (100.0106, 100.01, 14, False),
        (100.0105, 100.01, 13, False),
        (100.1009, 100.1, 14, True),
    ],
)
def test_constant_weight(first_g, last_g, hour, constant):
    weighings = [{"g": first_g, "time": "2027-03-01T08:00"}, {"g": last_g, "time": f"2027-03-01T{hour}:00"}]
    worked = flare(catch=[{"name": "rinse", "tare_g": 100, "final_weighings": weighings}])
    assert (worked["catch"][0]["constant_weight"], worked["catch"][0]["final_g"]) == (constant, last_g)


def test_one_beaker_for_two_samples_is_found():
    catch = [
        {"name": name, "container": beaker, "net_mg": 1} for name, beaker in (("a", "b7"), ("b", "B7"), ("c", "B8"))
    ]
    assert failed(flare(catch=catch)) == ["Container B7", "Isokinetic rate"]


def test_what_was_not_weighed_is_not_zero():
    worked = flare(catch=[{"name": "filter", "net_mg": 3}])
    assert (worked["back_gr_dscf"], flare(catch=None)["total_lb_hr"]) == (None, None)


def test_air_has_no_excess_air_and_no_co2_correction():
    worked = flare(o2_pct=20.9, co2_pct=0)
    assert (worked["excess_air_pct"], worked["total_gr_dscf_12co2"]) == (None, None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"reference_stack_f": 1520}, "1316 °F against 1520"),
        ({"points": flare_points(filter_f=274)}, "filter was outside 223 to 273"),
        ({"points": flare_points(impinger_exit_f=69)}, "impinger exit was above 68"),
        ({"points": flare_points(preliminary_dp_inh2o=0.05)}, "traverse's at 1, 2, 3, 4."),
    ],
)
def test_what_reviewers_found_is_warned_of(changes, words):
    assert not flare(points=flare_points(filter_f=273, impinger_exit_f=68), reference_stack_f=1330)["warnings"]
    assert words in " ".join(flare(**changes)["warnings"])


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"meter_end_ft3": 500}, "meter_end_ft3"),
        ({"meter_end_ft3": 517.487}, "meter_end_ft3"),
        ({"points": flare_points(meter_ft3=510)}, "points.1.meter_ft3"),
        ({"o2_pct": 21, "reference_o2_pct": 7}, "o2_pct"),
        ({"o2_pct": 95}, "co2_pct"),
        ({"points": flare_points(dp_inh2o=-0.01)}, "points.1.dp_inh2o"),
        ({"points": flare_points(dp_inh2o=0)}, "points.1.dp_inh2o"),
        ({"points": [*flare_points(), {"stack_f": 1300}]}, "points.7.dp_inh2o"),
        ({"points": None}, "averages.sqrt_dp_inh2o"),
        ({"minutes": 0}, "minutes"),
        ({"minutes": None}, "minutes"),
        ({"barometric_inhg": 760}, "barometric_inhg"),
        ({"water_g": None}, "water_g"),
        ({"impingers": [{"initial_g": 700, "final_g": 600}]}, "impingers"),
        ({"stack": {"diameter_in": 40, "width_in": 40}}, "stack"),
        ({"leak_checks": [{"rate_cfm": 1}]}, "leak_checks"),
        ({"leak_checks": [{"rate_cfm": 0, "at_minutes": 41}]}, "leak_checks.1.at_minutes"),
        ({"catch": [{"name": "filter", "tare_g": 1}]}, "catch.1"),
    ],
)
def test_impossible_input_names_its_field(changes, key):
    with pytest.raises(InputError) as raised:
        flare(**changes)
    assert raised.value.mistakes[0].key == key


def numbers_in(value, path=()):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(each, (*path, key))
    elif type(value) in (int, float):
        yield path


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_any_numbers_give_a_finite_result_or_a_message(data):
    sheet = json.loads(json.dumps(data.draw(st.sampled_from(SHEETS))))
    for *parents, key in data.draw(st.lists(st.sampled_from(list(numbers_in(sheet))), min_size=1, max_size=3)):
        table = sheet
        for parent in parents:
            table = table[parent]
        table[key] = data.draw(st.sampled_from([0, 1e-300, 0.01, -1, -100, 1, 20.9, 99, 100, 4000, 1e6, 1e15]))
    try:
        json.dumps(calculate(sheet), allow_nan=False)
    except InputError as error:
        assert error.mistakes[0].detail
