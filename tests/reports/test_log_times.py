"""Times that could be read two ways are read the right way, or refused with the cure."""

from datetime import timedelta

import pytest

from methods.schema import InputError
from tests.reports.saved import HEADER, PLAN, START, as_csv, day, in_utc, read


def log_of(*times, header="time"):
    return f"{header},NOx,O2,event\n" + "".join(f"{time},{row}.5,8,\n" for row, time in enumerate(times))


def times(folder, *cells, header="time", timezone="UTC", **hints):
    return in_utc(read(folder, log_of(*cells, header=header), timezone=timezone, **hints).times)


def test_a_day_and_month_that_could_swap_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .*09 June 2026 \(--date-order mdy\) or 06 September 2026"):
        times(tmp_path, "6/9/2026 8:00:00")


@pytest.mark.parametrize(
    ("cells", "hints", "first"),
    [
        (["6/9/2026 8:00:00"], {"date_order": "mdy"}, "06-09 08:00:00"),
        (["6/9/2026 8:00:00"], {"date_order": "dmy"}, "09-06 08:00:00"),
        (["6/9/2026 8:00:00"], {"header": "Time (dd/mm/yyyy hh:mm:ss)"}, "09-06 08:00:00"),
        (["6/6/2026 8:00:00"], {}, "06-06 08:00:00"),
        (["6/9/2026 23:59:59", "6/10/2026 0:00:00"], {}, "06-09 23:59:59"),
        (["9/6/2026 23:59:59", "10/6/2026 0:00:00"], {}, "06-09 23:59:59"),
        (["26-06-09 8:00:00"], {"date_order": "ymd"}, "06-09 08:00:00"),
        (["2026-06-09 12:00:01 AM"], {"date_order": "dmy"}, "06-09 00:00:01"),
    ],
)
def test_the_order_comes_from_a_flag_a_heading_or_the_dates(tmp_path, cells, hints, first):
    assert times(tmp_path, *cells, **hints)[0] == first


@pytest.mark.parametrize(
    ("cells", "hints"),
    [
        (["23:59:59", "0:00:00", "0:00:01"], {"day": "2026-06-09"}),
        (["11:59:59 PM", "12:00:00 AM", "12:00:01 AM"], {"day": "2026-06-09"}),
        (["0:00:01", "0:00:00", "23:59:59"], {"day": "2026-06-09"}),
        (["2026-06-09 23:59:59", "2026-06-09 24:00:00", "2026-06-10 00:00:01"], {}),
        (["2026-06-09 23:59:59", "2026-06-10", "2026-06-10 00:00:01"], {}),
        (["2026-06-09,23:59:59", ",00:00:00", ",00:00:01"], {"header": "date,time"}),
        (["2026-06-09 23:59:58.999", "2026-06-09 23:59:59.999", "2026-06-10 00:00:01.001"], {}),
    ],
)
def test_midnight(tmp_path, cells, hints):
    assert times(tmp_path, *cells, **hints) == ["06-09 23:59:59", "06-10 00:00:00", "06-10 00:00:01"]


def test_real_fractions_of_a_second_stay(tmp_path):
    log = read(tmp_path, log_of("2026-06-09T08:00:00.25Z", "2026-06-09T08:00:00.75Z"))
    assert (log.times % 60).tolist() == [0.25, 0.75]


def test_the_autumn_hour_is_told_apart_by_the_order_of_the_rows(tmp_path):
    cells = [f"2026-11-01 {clock}" for clock in ("00:59", "01:00", "01:59", "01:00", "01:59", "02:00")]
    found = times(tmp_path, *cells, timezone="America/Chicago")
    assert [each[6:11] for each in found] == ["05:59", "06:00", "06:59", "07:00", "07:59", "08:00"]


def test_a_flag_gives_the_zone_before_the_plan_does(tmp_path):
    plan = PLAN | {"timezone": "America/Chicago"}
    assert times(tmp_path, "2026-11-01 01:30:00", timezone="-06:00", plan=plan) == ["11-01 07:30:00"]


CHICAGO = {"timezone": "America/Chicago"}


@pytest.mark.parametrize(
    ("cells", "hints", "message"),
    [
        (["2026-06-09 08:00:00"], {"timezone": None}, "line 2: .*no offset.*--timezone"),
        (["8:00:00"], {}, "line 2: .*no date.*--day"),
        (["2026-06-09", "2026-06-10"], {}, "no time of day"),
        (["0", "1", "2"], {}, "line 4: '2' is not a time"),
        (["2026-11-01 01:30:00"], CHICAGO, "comes twice.*--timezone=-05:00 or --timezone=-06:00"),
        (["2026-03-08 01:59:59", "2026-03-08 02:00:00"], CHICAGO, "line 3: .*skips.*--timezone=-06:00"),
        (["6/19/2026 12:59:58", "6/19/2026 12:59:59", "6/19/2026 1:00:00"], {}, "line 4: .*AM or PM"),
        (["6/19/2026 23:59:58", "6/19/2026 23:59:59", "6/19/2026 0:00:00"], {}, "line 4: .*right date"),
        (["6/19/2026 8:00:00"], {"date_order": "dmy"}, "not a date in the order dmy.*--date-order mdy"),
        (["6/31/2026 8:00:00"], {}, "is not a time"),
        (["6/19/2026 13:00:00 PM"], {}, "is not a time"),
        (["00:02.0"], {}, "lost its hour in Excel"),
        (["46182.3334", "46182.3336"], {}, "too few decimals"),
        ([f"6/19/2026 8:0{minute}" for minute in "0001122233"], {}, "line 5: .*no seconds.*hh:mm:ss"),
        (["6/19/2026 8:00:01"] * 2, {}, "line 3: has the time of line 2, and other readings"),
        ([f"6/19/2026 8:00:{second:02}" for second in [*range(0, 30, 2), *range(9, 40, 2)]], {}, "line 17: .*set back"),
    ],
)
def test_doubtful_times_are_refused_with_a_cure(tmp_path, cells, hints, message):
    with pytest.raises(InputError, match=message):
        times(tmp_path, *cells, **hints)


def test_dropped_seconds_are_counted_back_from_the_end_of_the_first_minute(tmp_path):
    log = read(tmp_path, log_of(*(f"6/19/2026 8:0{minute}" for minute in "01112")), timezone="UTC")
    assert [each[9:] for each in in_utc(log.times)] == ["00:40", "01:00", "01:20", "01:40", "02:00"]
    assert "taken to be 20 s apart" in log.warnings[0]


def test_a_row_out_of_order_or_repeated_is_mended_and_told_of(tmp_path):
    a, b, c, d, *rest = day()[:8]
    log = read(tmp_path, as_csv([HEADER, a, a, b, d, c, *rest]))
    assert log.times.tolist() == [row[0].timestamp() for row in day()[:8]]
    assert len(log.events) == 1
    assert "line 3: repeats a row" in log.warnings[0]
    assert "line 6: is out of order" in log.warnings[1]


def test_a_second_that_is_stamped_twice_fills_the_gap_beside_it(tmp_path):
    log = read(tmp_path, log_of(*(f"2026-06-19T08:00:0{second}Z" for second in "0113466789")))
    assert (log.times % 60).tolist() == list(range(10))
    assert "line 4: shares its second" in log.warnings[0]


def test_minute_rows_may_be_stamped_at_their_end(tmp_path):
    late = [[time + timedelta(minutes=1), *rest] for time, *rest in day(60)]
    for header, hints in ((HEADER, {"stamps": "end"}), (["End time", *HEADER[1:]], {})):
        log = read(tmp_path, as_csv([header, *late]), **hints)
        assert log.times[0] == log.events[0].time == START.timestamp()
        assert log.warnings == []
    assert "--stamps end" in read(tmp_path, as_csv([HEADER, *late])).warnings[0]


def test_an_event_between_rows_keeps_its_own_time(tmp_path):
    rows = as_csv(row[:3] for row in [HEADER, *day(60)])
    log = read(tmp_path, rows, events="time,event\n12:45:30,sample\n", stamps="start")
    assert log.events[0].time == START.timestamp() + 30
    assert "fall between rows 60 s apart" in log.warnings[0]


def test_events_that_miss_the_log_are_refused(tmp_path):
    rows = as_csv(row[:3] for row in [HEADER, *day()])
    with pytest.raises(InputError, match=r"events\.csv: line 2: .*outside the log.*zones"):
        read(tmp_path, rows, events="time,event\n2026-06-19T12:50:00Z,run start\n")
    log = read(tmp_path, rows, events="time,event\n13:20,run start\n14:20,run end\n")
    assert "line 3: 2026-06-19T14:20:00-07:00 is outside the log" in log.warnings[0]
