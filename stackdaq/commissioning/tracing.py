"""Trace files: writing one from a device, and playing one back."""

import asyncio
from pathlib import Path

import tomli_w

from daemon.files import parse_toml, read_bytes, write_new
from daemon.rack import Rack
from drivers import trace
from drivers.settings import choose
from methods.schema import InputError, Mistake
from stackdaq.commissioning.listings import own_profiles
from stackdaq.tables import say

LARGEST_TRACE_BYTES = 16 * 2**20
_HEADING = """\
# Written by `stackdaq probe --trace`; `stackdaq probe --replay` plays it back.
# Each line of `wire` is seconds into the poll, > for sent or < for heard, and the bytes in hex.

"""


def write_trace(rack: Rack, device: str | None, path: Path, polls: int) -> bool:
    """Whether the last poll was free of faults."""
    tables = rack.settings.device
    if device is None and len(tables) > 1:
        raise InputError(Mistake("--device", f"a trace is of one device. Choose from: {', '.join(tables)}."))
    name = choose({each: each for each in tables}, device or next(iter(tables)), "--device")
    recorded = asyncio.run(trace.record(name, tables[name], polls, own_profiles(rack)))
    write_new(path, _HEADING + tomli_w.dumps(recorded))
    flagged = [any(each["flags"] for each in poll["channel"].values()) for poll in recorded["poll"]]
    heard = any(" < " in line for poll in recorded["poll"] for line in poll["wire"])
    outcome = f"{sum(flagged)} of them flagged" if heard else "the device sent nothing"
    say(f"Wrote {polls} polls of {name} to {path}; {outcome}.")
    return heard and not flagged[-1]


def replay_trace(path: Path) -> bool:
    """Whether the driver reads the bytes as the file says."""
    data = read_bytes(path, LARGEST_TRACE_BYTES)
    with InputError.about(path):
        polls = asyncio.run(trace.replay(parse_toml(data)))
    differences = [
        f"Poll {number}, {channel}: the file has {recorded.get(channel)}, and the driver reads {replayed.get(channel)}."
        for number, (recorded, replayed) in enumerate(polls, 1)
        for channel in recorded | replayed
        if recorded.get(channel) != replayed.get(channel)
    ]
    say("\n".join(differences) or f"All {len(polls)} polls read as the file says.")
    return not differences
