"""How much of the record the broker has acknowledged. One that is stale or lost costs only repeats."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

FILE_NAME = "mqtt-cursor.json"


@dataclass(frozen=True)
class Cursor:
    # Minutes are outside the chain, so they are counted by their rows.
    minute: int = 0
    event: int = 0
    # Tells this record from another that has been put in its place.
    event_hash: str = ""

    @classmethod
    def load(cls, data: Path) -> "Cursor | None":
        try:
            kept = json.loads((data / FILE_NAME).read_bytes())
            return cls(int(kept["minute"]), int(kept["event"]), str(kept["event_hash"]))
        except (OSError, ValueError, TypeError, KeyError, OverflowError):
            return None

    def save(self, data: Path) -> None:
        """Raises OSError."""
        partial = (data / FILE_NAME).with_suffix(".partial")
        with partial.open("w") as file:
            json.dump(asdict(self), file)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(data / FILE_NAME)
