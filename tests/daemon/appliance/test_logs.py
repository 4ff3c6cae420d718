import logging

from daemon.appliance.logs import MOST_LINES_FROM_ONE_PLACE, FloodGate, JournalLine


def record(text, level=logging.WARNING, line=1, error=None):
    return logging.LogRecord("daemon", level, "poller.py", line, "%s", (text,), error and (type(error), error, None))


def test_each_level_has_its_syslog_priority():
    levels = (logging.DEBUG, logging.INFO, logging.WARNING, logging.ERROR, logging.CRITICAL)
    assert [JournalLine().format(record("x", level)) for level in levels] == ["<7>x", "<6>x", "<4>x", "<3>x", "<2>x"]


def test_neither_a_traceback_nor_a_users_text_makes_a_second_line():
    try:
        raise ValueError("bad\nreply")
    except ValueError as error:
        line = JournalLine().format(record("nox\r\n<2>failed", logging.ERROR, error=error))
    assert line.startswith("<3>nox  <2>failed: ValueError: bad reply (at appliance/test_logs.py:")


def test_a_fault_of_every_second_is_logged_once_a_minute_with_its_count():
    seconds = iter(range(150))
    gate = FloodGate(lambda: next(seconds))
    passed = [each.getMessage() for each in (record("at 100%") for _ in range(150)) if gate.filter(each)]
    assert passed == ["at 100%", *["at 100% [59 like this were left out]"] * 2]


def test_a_flood_from_one_place_does_not_silence_another():
    gate = FloodGate(lambda: 0)
    assert sum(gate.filter(record(f"request {n}")) for n in range(1000)) == MOST_LINES_FROM_ONE_PLACE
    assert gate.filter(record("alarm", line=2))
