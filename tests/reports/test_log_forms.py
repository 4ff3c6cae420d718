"""However a log was saved, it reads as the clean one."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methods.schema import InputError
from tests.reports.saved import HEADER, PLAN, as_csv, as_xlsx, day, read

ROWS = day()
ZONED = PLAN | {"timezone": "America/Los_Angeles"}


def timed(write, header=("time",)):
    """`write` gives a time's cell, or cells."""
    cells = [write(row[0]) for row in ROWS]
    return [
        [*header, *HEADER[1:]],
        *([*(each if isinstance(each, list) else [each]), *row[1:]] for each, row in zip(cells, ROWS, strict=True)),
    ]


def formatted(*forms, header=("time",)):
    return as_csv(timed(lambda time: [time.strftime(form) for form in forms], header))


def valued(write, header=HEADER):
    return [header, *([time, *write(nox, o2), event] for time, nox, o2, event in ROWS)]


def serial(time):
    return (time.replace(tzinfo=UTC) - datetime(1899, 12, 30, tzinfo=UTC)).total_seconds() / 86400


def commas(*values):
    return [str(value).replace(".", ",") for value in values]


TWO = ("Date", "Time")
FORMS = {
    "bom": lambda: as_csv([HEADER, *ROWS], encoding="utf-8-sig", line_end="\r\n"),
    "unicode text": lambda: as_csv([HEADER, *ROWS], "\t", "utf-16"),
    "utf-16 with no mark": lambda: as_csv([HEADER, *ROWS], "\t", "utf-16-be"),
    "cp1252": lambda: as_csv([["Chaudière nº 2, 180 °C"], HEADER, *ROWS], encoding="cp1252"),
    "old line ends": lambda: as_csv([HEADER, *ROWS], line_end="\r"),
    "no last line end": lambda: as_csv([HEADER, *ROWS]).rstrip(),
    "zeros after a power cut": lambda: as_csv([HEADER, *ROWS]) + bytes(512),
    "bars": lambda: as_csv([HEADER, *ROWS], "|"),
    "semicolons and decimal commas": lambda: b"sep=;\n" + as_csv(valued(commas), ";"),
    "quoted decimal commas": lambda: as_csv(valued(commas)),
    "titles": lambda: as_csv([["Boiler 2; NOx, O2"], ["Date", "6/19/2026"], [], ["", ""], HEADER, [], *ROWS]),
    "units row": lambda: as_csv([HEADER, ["", "ppm", "% O2", ""], ["", "Avg", "Avg", ""], *ROWS]),
    "names over units": lambda: as_csv([["", "NOx", "O2"], ["Date/Time", "ppmvd", "% vol", "Event"], *ROWS]),
    "header on every page": lambda: as_csv([HEADER, *ROWS[:50], [], HEADER, *ROWS[50:]]),
    "footer": lambda: as_csv([HEADER, *ROWS, ["Average", 30, 5], ["", 30, 5], ["End of report"]]),
    "units in headings": lambda: as_csv([["Timestamp", "NOx (ppm)", "O₂ [%]", "Event"], *ROWS]),
    "tags": lambda: as_csv([["TIME", "nox_ppm", "%O2 dry", "events"], *ROWS]),
    "ppb, and O2 in ppm": lambda: as_csv(
        valued(lambda n, o: (n * 1e3, o * 1e4), ["time", "NOx ppb", "O2, ppm", "event"])
    ),
    "ppb in the units row": lambda: as_csv([HEADER, *valued(lambda n, o: (n * 1e3, o), ["", "ppb", "%", ""])]),
    "thousands": lambda: as_csv(valued(lambda n, o: (f"{n * 1e3:,.1f}", o), ["time", "NOx (ppb)", "O2", "event"])),
    "units in cells": lambda: as_csv(valued(lambda nox, o2: (f"{nox} ppm", f"{o2}%"))),
    "derived columns beside": lambda: as_csv(
        valued(lambda n, o: (1, 2, n, o), ["time", "NOx (lb/MMBtu)", "NOx ppm @15% O2", "NOx ppm", "O2", "event"])
    ),
    "columns reversed": lambda: as_csv(row[::-1] for row in [HEADER, *ROWS]),
    "newest first": lambda: as_csv([HEADER, *ROWS[::-1]]),
    "two exports that overlap": lambda: as_csv([HEADER, *ROWS[200:], *ROWS[:300]]),
    "events on rows of their own": lambda: as_csv(
        [HEADER, *(each for row in ROWS for each in [[row[0], "", "", row[3]]] * bool(row[3]) + [row[:3]])]
    ),
    "another offset": lambda: as_csv(timed(lambda time: time.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"))),
    "zone in the heading": lambda: as_csv(timed(lambda t: f"{t.astimezone(UTC):%Y-%m-%d %H:%M:%S}", ["Time (UTC)"])),
    "standard time": lambda: as_csv(timed(lambda t: f"{t - timedelta(hours=1):%Y-%m-%d %H:%M:%S}", ["Time (LST)"])),
    "zone by name": lambda: formatted("%Y-%m-%d %H:%M:%S PDT"),
    "no offset": lambda: formatted("%Y-%m-%d %H:%M:%S"),
    "compact": lambda: formatted("%Y%m%dT%H%M%S"),
    "american": lambda: formatted("%m/%d/%y %I:%M:%S %p"),
    "european": lambda: formatted("%d.%m.%Y %H:%M:%S"),
    "month by name": lambda: formatted("%a, %d-%b-%Y %H:%M:%S"),
    "two columns": lambda: formatted("%m/%d/%Y", "%I:%M:%S %p", header=TWO),
    "a date at midnight beside": lambda: formatted("%m/%d/%Y 0:00", "%H:%M:%S", header=TWO),
    "no heading over the times": lambda: formatted("%Y-%m-%d %H:%M:%S", header=[""]),
    "seconds dropped by Excel": lambda: formatted("%m/%d/%Y %H:%M"),
    "serial days": lambda: as_csv(timed(serial)),
    "serial days to five decimals": lambda: as_csv(timed(lambda time: round(serial(time), 5))),
    "day and fraction": lambda: as_csv(timed(lambda time: [int(serial(time)), serial(time) % 1], TWO)),
    "epoch milliseconds": lambda: as_csv(timed(lambda time: int(time.timestamp() * 1000))),
    "xlsx": lambda: as_xlsx([["Boiler 2"], [], HEADER, *ROWS], corner=(2, 1)),
    "xlsx in two columns": lambda: as_xlsx(timed(lambda time: [time.date(), time.time()], TWO)),
    "xlsx with dust": lambda: as_xlsx(timed(lambda time: serial(time) - 1e-8)),
    "xlsx of text": lambda: as_xlsx([[str(cell) for cell in row] for row in valued(commas)]),
    "xlsx behind a cover": lambda: as_xlsx(Cover=[["Date", "19 June"]], Empty=[], Log=[HEADER, *ROWS]),
}


def assert_clean(log):
    assert log.times.tolist() == [row[0].timestamp() for row in ROWS]
    np.testing.assert_allclose(log.values, [row[1:3] for row in ROWS], rtol=1e-14)
    assert [each.time for each in log.events] == [row[0].timestamp() for row in ROWS if row[3]]


@pytest.mark.parametrize("form", FORMS)
def test_a_log_reads_as_the_clean_one(tmp_path, form):
    assert_clean(read(tmp_path, FORMS[form](), plan=ZONED))


EVENTS = [(row[0], row[3]) for row in ROWS if row[3]]
EVENT_FILES = {
    "iso": lambda: as_csv([["time", "event", "by"], *([time, event, "AB"] for time, event in EVENTS)]),
    "clock only": lambda: as_csv([["Time", "Event"], *([f"{time:%I:%M %p}", event] for time, event in EVENTS)], ";"),
    "newest first": lambda: as_csv([["time", "event"], *EVENTS[::-1]]),
    "xlsx": lambda: as_xlsx([["Field notes"], ["Time", "Event"], *EVENTS]),
}


@pytest.mark.parametrize("form", EVENT_FILES)
def test_events_may_have_a_file_of_their_own(tmp_path, form):
    log = read(tmp_path, as_csv(row[:3] for row in [HEADER, *ROWS]), events=EVENT_FILES[form]())
    assert_clean(log)
    assert log.warnings == []


def test_an_event_that_is_in_both_files_happens_once(tmp_path):
    assert_clean(read(tmp_path, as_csv([HEADER, *ROWS]), events=EVENT_FILES["iso"]()))


def test_a_workbook_may_hold_the_log_and_its_events(tmp_path):
    book = as_xlsx(Log=[row[:3] for row in [HEADER, *ROWS]], Notes=[["Time", "Event"], *EVENTS])
    assert_clean(read(tmp_path, book, events=book, plan=ZONED))


SHORT = [HEADER, *ROWS[:4]]
PIECES = [*'",;\t\n\0:-./%e(', "99999999999999999999", "24:00", "1e999", "PM", "é", "{", "Status", "²", "٣"]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from(
        [as_csv(SHORT), as_csv(timed(serial)[:5], ";"), formatted("%m/%d/%y %I:%M:%S %p")[:190], as_xlsx(SHORT)]
    ),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES)), min_size=1, max_size=4),
)
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, data, edits):
    for share, cut, piece in edits:
        at = int(share * len(data))
        data = data[:at] + piece.encode() + data[at + cut :]
    try:
        log = read(tmp_path_factory.getbasetemp(), data, plan=ZONED)
    except InputError as error:
        assert "log.csv" in str(error)
    else:
        assert np.all(np.diff(log.times) > 0)
        assert not np.isinf(log.values).any()
