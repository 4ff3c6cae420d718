"""Rows that are out of order, or share a time."""

import numpy as np
from numpy.typing import NDArray

from calibration.trace import Floats
from reports.tables.grid import Grid


def in_order(
    grid: Grid, lines: NDArray[np.int64], times: Floats, values: Floats, rows: NDArray[np.int64]
) -> tuple[Floats, Floats]:
    """Sorts `rows`, and makes one of those that have the same time, unless they disagree."""
    lines, values = lines[rows], values[rows]
    times = _without_jitter(grid, lines, times[rows], values)
    if np.all(np.diff(times) > 0):
        return times, values
    back = np.flatnonzero(np.diff(times) < 0) + 1
    order = np.argsort(times, kind="stable")
    starts = np.flatnonzero(np.diff(times[order], prepend=-np.inf))
    low, high = np.fmin.reduceat(values[order], starts), np.fmax.reduceat(values[order], starts)
    cure = "If the clock was set back, mend the times. If not, delete the wrong row."
    if len(clashes := np.flatnonzero((low < high).any(axis=1))):
        first, second = lines[order[starts[clashes[0]] :][:2]]
        raise grid.page.mistake(second, f"has the time of {grid.page.place(first)}, and other readings. {cure}")
    firsts = order[starts]
    gaps = np.diff(times[firsts])
    # Rows from both sides of a step of the clock need not meet: they may fall between one another.
    if len(back) and np.sum((gaps < 0.75 * np.median(np.abs(np.diff(times)))) & (np.abs(np.diff(firsts)) > 1)) > 3:
        raise grid.page.mistake(lines[back[0]], f"the time goes back, over rows that came before. {cure}")
    if repeats := len(times) - len(starts):
        grid.warn(lines[np.setdiff1d(order, firsts)[0]], f"repeats a row. Repeats left out: {repeats}.")
    if np.any(np.diff(firsts) < 0):
        grid.warn(lines[back[0]], "is out of order. The rows have been sorted by time.")
    return times[firsts], low


def _without_jitter(grid: Grid, lines: NDArray[np.int64], times: Floats, values: Floats) -> Floats:
    """A logger that runs a little late or early stamps one second twice, and skips the one beside it."""
    steps = np.diff(times)
    if len(steps) < 2 or np.median(steps) != 1:
        return times
    moved = []
    for row in np.flatnonzero(steps == 0).tolist():
        if np.any(np.abs(values[row] - values[row + 1]) > 0):
            if row and times[row] - times[row - 1] == 2:
                times[row] -= 1
                moved.append(row)
            elif row + 2 < len(times) and times[row + 2] - times[row + 1] == 2:
                times[row + 1] += 1
                moved.append(row + 1)
    if moved:
        grid.warn(
            lines[moved[0]], f"shares its second, and is moved to the empty one beside it. Rows moved: {len(moved)}."
        )
    return times
