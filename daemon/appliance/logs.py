"""Logs for journald: a priority on each, one line each, and no flood."""

import logging
import os
import sys
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

QUIET_S = 60
MOST_LINES_FROM_ONE_PLACE = 30
_FRAMES_SHOWN = 4
_PRIORITIES = {logging.CRITICAL: 2, logging.ERROR: 3, logging.WARNING: 4, logging.INFO: 6}


class FloodGate(logging.Filter):
    """In each minute a text passes once, and one place in the code passes only so many."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self._passed: dict[tuple[str, int], dict[str, float]] = {}
        self._held_back = Counter[tuple[str, int]]()

    def filter(self, record: logging.LogRecord) -> bool:
        now, place, text = self._now(), (record.pathname, record.lineno), record.getMessage()
        recent = {each: then for each, then in self._passed.get(place, {}).items() if now - then < QUIET_S}
        if text in recent or len(recent) >= MOST_LINES_FROM_ONE_PLACE:
            self._held_back[place] += 1
            return False
        self._passed[place] = recent | {text: now}
        if count := self._held_back.pop(place, 0):
            record.msg, record.args = f"{text} [{count} like this were left out]", ()
        return True


class JournalLine(logging.Formatter):
    """With the prefix of sd-daemon(3). The journal adds the time."""

    def format(self, record: logging.LogRecord) -> str:
        text = record.getMessage()
        if record.exc_info and (error := record.exc_info[1]):
            while isinstance(error, BaseExceptionGroup):
                error = error.exceptions[0]
            frames = reversed(traceback.extract_tb(error.__traceback__)[-_FRAMES_SHOWN:])
            places = ", from ".join(f"{'/'.join(Path(each.filename).parts[-2:])}:{each.lineno}" for each in frames)
            text += f": {type(error).__name__}: {error} (at {places})"
        priority = next((number for level, number in _PRIORITIES.items() if record.levelno >= level), 7)
        return f"<{priority}>" + "".join(each if each.isprintable() else " " for each in text).strip()


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.addFilter(FloodGate())
    if _is_the_journal(sys.stderr):
        handler.setFormatter(JournalLine())
        logging.captureWarnings(True)
        sys.excepthook = lambda *error: logging.critical("stackdaq failed", exc_info=error)
    logging.basicConfig(level=logging.INFO, format="%(levelname)s %(message)s", handlers=[handler])
    logging.getLogger("alembic").setLevel(logging.WARNING)


def _is_the_journal(stream: TextIO) -> bool:
    """A terminal that systemd started inherits the variable, so it names the stream itself."""
    try:
        found = os.fstat(stream.fileno())
    except (OSError, ValueError):
        return False
    return os.environ.get("JOURNAL_STREAM") == f"{found.st_dev}:{found.st_ino}"
