import pytest

from calibration.plan_check import read_plan
from methods.schema import InputError
from tests.calibration.day import DILUENT, plan_with


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"cylinder__N2": {"certified": {"NOx": 20}}}, "analyte.NOx.low", "less than 20"),
        ({"cylinder__MID__certified": {"NOx": 39.9}}, "analyte.NOx.mid", "40 to 60"),
        ({"cylinder__MID__certified": {"NOx": 60.1}}, "analyte.NOx.mid", "7E 3.3.2"),
        ({"analyte__NOx__high": "N2"}, "analyte.NOx.high", "no span"),
        ({"analyte__NOx__mid": "MIDD"}, "analyte.NOx.mid", "Did you mean 'MID'?"),
        ({"analyte__NOx__upscal": "mid"}, "analyte.NOx.upscal", "Did you mean 'upscale'?"),
        ({"cylinder__N2": {"certified": {"NOX": 5}}}, "cylinder.N2.certified.NOX", "'NOx'"),
        ({"purpose": "RATA"}, "purpose", "Did you mean 'rata'?"),
        ({"run_minutes": True}, "run_minutes", "number"),
        ({"run_minutes": float("nan")}, "run_minutes", "nan"),
        ({"standard_temp_f": 32}, "standard_temp_f", "60, 68, 70"),
        ({"runs_per_check": 2, "purpose": "part-75-rata"}, "runs_per_check", "at most 1"),
        ({"analyte__NOx__limit": {"lb_mmbtu": 0.1}}, "analyte.NOx.limit.lb_mmbtu", "stack.fuel"),
        ({"analyte__NOx__converter": "MID"}, "analyte.NOx.converter", "no NO2"),
        ({"analyte__Oxygen": DILUENT | {"mid": "MID"}}, "analyte.Oxygen.high", "certifies no Oxygen"),
        ({"cylinder__N2__valve": 1, "cylinder__MID__valve": 1}, "cylinder.MID.valve", "its own"),
        ({"timezone": "../Pacific"}, "timezone", "America/Chicago"),
    ],
)
def test_a_mistake_names_its_key_and_cure(changes, key, words):
    with pytest.raises(InputError) as raised:
        read_plan(plan_with(**changes))
    assert raised.value.mistakes[0].key == key
    assert words in raised.value.mistakes[0].detail


@pytest.mark.parametrize("mid", [20.16, 30.24])
def test_a_mid_gas_of_exactly_40_or_60_percent_is_in_range(mid):
    plan = read_plan(plan_with(cylinder__MID__certified={"NOx": mid}, cylinder__HIGH__certified={"NOx": 50.4}))
    assert plan.span("NOx") == 50.4
