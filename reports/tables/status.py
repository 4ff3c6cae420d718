"""The columns in which a data system says whether its readings are good."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from reports.tables.grid import Body, Grid
from reports.tables.headings import STATUS_WORDS, Heading, folded

ANY = "*"
VALID = {"", "-", "ok", "good", "valid", "v", "normal", "online", "sample", "sampling", "measure", "measuring"}
NOT_VALID = {
    *("bad", "invalid", "inv", "inval", "fault", "fail", "failed", "error", "err", "missing", "ooc", "out of control"),
    *("maint", "maintenance", "offline", "off line", "down", "warm-up", "warmup", "comm fail", "i/o timeout"),
}
CALIBRATING = {"cal", "calib", "calibration", "calibrating", "zero", "span", "purge", "blowback"}
_YES, _NO = {"true", "yes", "y", "1"}, {"false", "no", "n", "0"}


def is_status(heading: Heading) -> bool:
    return bool(heading.words) and heading.words[-1] in STATUS_WORDS


def status_of(heading: Heading, headings: Sequence[Heading]) -> list[Heading]:
    """`NOx status` is of NOx. A plain `Status` is of the whole row, or if there are several, of its left neighbour."""
    statuses = [each for each in headings if is_status(each)]
    plain = [each for each in statuses if len(each.words) == 1]
    named = [each for each in statuses if folded(each.words[:-1]) in heading.names]
    return named + [each for each in plain if len(plain) == 1 or each.column == heading.column + 1]


def rejected(grid: Grid, body: Body, status: Heading, good: Collection[str], calibrating: bool) -> NDArray[np.bool_]:
    """The rows that `status` rules out. `calibrating` is whether readings of calibration gas are wanted."""
    codes = [text.casefold() for text in body.texts(status)]
    seen, said = dict.fromkeys(codes), {code.casefold() for code in good}
    yes, no = (_YES, _NO) if status.words[-1] in ("valid", "validity") else (set(), set())
    kept = VALID | said | yes | (CALIBRATING if calibrating else set())
    unknown = [code for code in seen if code not in kept | NOT_VALID | CALIBRATING | no]
    # Makers disagree even on whether 0 is good, but a code that never changes singles out no reading.
    if ANY in said or (unknown and len(seen) == 1 and not said):
        return np.zeros(len(codes), dtype=bool)
    if unknown and not said:
        raise grid.page.mistake(
            body.lines[codes.index(unknown[0])],
            f"{status} holds {', '.join(repr(code[:20]) for code in unknown[:8])}, which may or may not mark a bad "
            f"reading. Name each code that is good (--good-status CODE), or take them all (--good-status '{ANY}').",
        )
    bad = np.array([code not in kept for code in codes], dtype=bool)
    if bad.any():
        first = int(bad.argmax())
        grid.warn(body.lines[first], f"{status} is {codes[first][:20]!r}. Rows that it rules out: {bad.sum()}.")
    return bad
