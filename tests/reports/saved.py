"""A scripted day's log, and the means to save a table as other programs do."""

import csv
import io
from datetime import UTC, date, datetime, time, timedelta, timezone

import xlsxwriter

from calibration.plan_check import read_plan
from reports.reading.log import read_log
from reports.tables.hints import Hints
from tests.calibration.day import DILUENT, plan_with

PACIFIC = timezone(timedelta(hours=-7))
START = datetime(2026, 6, 19, 12, 45, tzinfo=PACIFIC)
PLAN = plan_with(analyte__O2=DILUENT)
HEADER = ["time", "NOx", "O2", "event"]

# Event, minutes, and what NOx and O2 then read. Through the probe NOx reads 2 % low.
STEPS = [
    ("gas N2 direct", 3, 0.125, 0.0),
    ("gas MID direct", 3, 50.0, 0.0),
    ("gas HIGH direct", 3, 100.0, 0.0),
    ("gas O2MID direct", 3, 0.125, 10.0),
    ("gas O2HIGH direct", 3, 0.125, 20.0),
    ("gas MID system", 3, 49.0, 0.0),
    ("gas O2MID system", 3, 0.125, 10.0),
    ("gas N2 system", 3, 0.125, 0.0),
    ("sample", 5, 29.45, 8.25),
    ("run start", 6, 29.45, 8.25),
    ("run end", 1, 29.45, 8.25),
    ("gas MID system", 3, 49.0, 0.0),
    ("gas O2MID system", 3, 0.125, 10.0),
    ("gas N2 system", 3, 0.125, 0.0),
]
# Eq. 7E-5b: (29.45 − 0.125) × 50 / (49 − 0.125).
CORRECTED_NOX = 30.0


def day(step_s=5, start=START):
    """Rows of time, NOx, O2 and event. The analyzers follow a change of gas after 20 s."""
    rows, shown = [], STEPS[0][2:]
    for event, minutes, *coming in STEPS:
        for second in range(0, minutes * 60, step_s):
            shown = coming if second >= 20 else shown
            rows.append([start + timedelta(seconds=len(rows) * step_s), *shown, "" if second else event])
    return rows


def as_csv(rows, separator=",", encoding="utf-8", line_end="\n"):
    text = io.StringIO()
    cells = ([cell.isoformat() if isinstance(cell, datetime) else cell for cell in row] for row in rows)
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(cells)
    return text.getvalue().encode(encoding)


def as_xlsx(rows=None, corner=(0, 0), **tabs):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"remove_timezone": True}) as book:
        formats = {datetime: "m/d/yyyy h:mm", date: "m/d/yyyy", time: "h:mm"}
        formats = {kind: book.add_format({"num_format": form}) for kind, form in formats.items()}
        for name, table in (tabs or {"Data": rows}).items():
            tab = book.add_worksheet(name)
            for down, row in enumerate(table, corner[0]):
                for across, cell in enumerate(row, corner[1]):
                    tab.write(down, across, cell, formats.get(type(cell)))
    return file.getvalue()


def read(folder, data, *, events=None, plan=PLAN, **hints):
    """`data` and `events` are a file's bytes, or its text."""
    paths = {}
    for name, content in {"log.csv": data, "events.csv": events}.items():
        if content is not None:
            paths[name] = folder / name
            paths[name].write_bytes(content.encode() if isinstance(content, str) else content)
    return read_log(paths["log.csv"], read_plan(plan), events_path=paths.get("events.csv"), hints=Hints(**hints))


def in_utc(times):
    return [datetime.fromtimestamp(each, UTC).strftime("%m-%d %H:%M:%S") for each in times]
