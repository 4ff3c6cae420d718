"""Writes a long record quickly, through the journal itself."""

from pathlib import Path

import numpy as np

from daemon.record.entries import Entry, Frame, Layout, Minute
from daemon.record.journal import Item, Journal

DAY_S, HOUR_S = 86400, 3600
ALARMS_AN_HOUR = 4


def record_days(data: Path, layout: Layout, days: int, until: int) -> None:
    """Every second has all its digits, and each alarm is raised, cleared and acknowledged."""
    rng, width = np.random.default_rng(0), len(layout.channels)
    start = until // 60 * 60 - days * DAY_S
    flags, counts = np.zeros(width, np.uint16), np.full(width, 60, np.uint16)
    with Journal(data) as journal:
        journal.append([Entry(start, "layout", layout.as_json())])
        for hour, time in enumerate(range(start, start + days * DAY_S, HOUR_S)):
            items: list[Item] = []
            for alarm in range(hour * ALARMS_AN_HOUR + 1, (hour + 1) * ALARMS_AN_HOUR + 1):
                items.append(Entry(time, "alarm", {"id": alarm, "key": "limit:dp", "text": "High.", "active": True}))
                items += [Entry(time, kind, {"id": alarm}) for kind in ("alarm_cleared", "alarm_acknowledged")]
            values = rng.normal(50, 1, (HOUR_S, width))
            items += [Frame(time + second, layout, row, flags) for second, row in enumerate(values)]
            means = values.reshape(60, 60, width).mean(axis=1)
            items += [Minute(time + 60 * minute, layout, row, flags, counts) for minute, row in enumerate(means)]
            journal.append(items)
