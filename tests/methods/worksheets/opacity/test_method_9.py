import random

import pytest
from pytest import approx

from tests.methods.worksheets.sheets import example, failed, refused_at, varied, work


def read(readings, **keys):
    return work("opacity", readings_pct=readings, **keys)


def spans(sets):
    return [(each["first_reading"], each["last_reading"]) for each in sets]


def test_the_highest_set_may_straddle_two_of_the_record_sheets():
    worked = read([0] * 12 + [30] * 24 + [0] * 12, start_time="23:58:00")
    assert [each["average_pct"] for each in worked["sets"]] == [15, 15]
    assert worked["highest"] == {"first_reading": 13, "last_reading": 36, "start_time": "00:01:00", "average_pct": 30}


@pytest.mark.parametrize("missed", ["-", "", None])
def test_no_set_spans_a_missed_reading(missed):
    worked = read([50] * 23 + [missed] + [10] * 25)
    assert (spans(worked["sets"]), worked["highest_average_pct"], worked["missed"]) == ([(25, 48)], 10, 1)


@pytest.mark.parametrize(("count", "highest"), [(23, None), (24, 10)])
def test_a_set_takes_24_readings(count, highest):
    worked = read([10] * count)
    assert (worked["highest_average_pct"], worked["criteria_met"]) == (highest, highest is not None)


@pytest.mark.parametrize(("last", "met", "minutes"), [(20, True, 0), (25, False, 0.25)])
def test_a_set_on_the_limit_is_not_over_it(last, met, minutes):
    worked = read([20] * 23 + [last], limit_pct=20)
    assert (worked["criteria_met"], not worked["sets_over_limit"], worked["minutes_over_limit"]) == (met, met, minutes)


def test_one_peak_is_not_counted_in_two_overlapping_sets():
    assert spans(read([0] * 10 + [100] * 6 + [0] * 30, limit_pct=20)["sets_over_limit"]) == [(1, 24)]
    assert spans(read([0] * 19 + [100] * 10 + [0] * 19, limit_pct=20)["sets_over_limit"]) == [(1, 24), (25, 48)]


def test_the_highest_set_against_a_search_of_them_all():
    dice = random.Random(9)
    for _ in range(20):
        readings = [None if dice.random() < 0.02 else 5 * dice.randrange(21) for _ in range(120)]
        sets = [readings[first : first + 24] for first in range(97)]
        assert read(readings)["highest_average_pct"] == max(sum(each) / 24 for each in sets if None not in each)


def test_a_longer_averaging_time():
    assert read([0] * 24 + [20] * 24, averaging_minutes=12)["highest_average_pct"] == 10


@pytest.mark.parametrize(
    ("keys", "failures"),
    [
        ({"sun_off_back_deg": 70}, []),
        ({"sun_off_back_deg": 71}, ["Sun, from straight behind"]),
        ({"certified_on": "2025-08-31", "observed_on": "2026-02-28"}, []),
        ({"certified_on": "2025-08-31", "observed_on": "2026-03-01"}, ["Certification"]),
    ],
)
def test_the_observer(keys, failures):
    assert failed(read([0] * 24, **keys)) == failures


@pytest.mark.parametrize("reading", [12, 105, -5, "x"])
def test_readings_are_in_steps_of_5(reading):
    assert refused_at(example("opacity", readings_pct=[5, reading])) == "readings_pct.2"


@pytest.mark.parametrize(
    ("true", "failures"),
    [
        ([35] + [50] * 24, []),
        ([34] + [50] * 24, ["Black smoke: Largest error"]),
        ([42.5, 57.5] * 12 + [42.5], []),
        ([42.5, 57.5] * 12 + [42], ["Black smoke: Mean error"]),
        ([50] * 24, ["Black smoke: Plumes read"]),
    ],
)
def test_certification(true, failures):
    worked = varied("observer-certification", black_read_pct=[50] * len(true), black_true_pct=true)
    assert (failed(worked), worked["qualified"]) == (failures, not failures)
    assert worked["black"]["largest_error_pct"] == approx(max(abs(each - 50) for each in true))
