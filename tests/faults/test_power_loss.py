"""A kill leaves the kernel's cache to finish the writing. These two show what a power cut would leave."""

import re
import shutil
import subprocess
import sys
from bisect import bisect_right
from random import Random

import numpy as np
import pytest

from daemon.record.entries import Entry, Frame, Layout
from daemon.record.journal import Journal
from drivers.reading import Channel
from reports.verify.links import walk
from tests.running import program

LAYOUT = Layout(1, tuple(Channel(f"gas{number}", "ppm") for number in range(40)), "measured")
WAL_HEADER, WAL_FRAME, SECTOR = 32, 24 + 4096, 512

SHOW_EACH_SECOND = """
import asyncio, os, sys
from pathlib import Path
from daemon.clock import SteppedClock
from daemon.rack import build_rack
from daemon.station import running

async def main():
    rack = build_rack({}, Path(sys.argv[1]))
    async with running(rack, SteppedClock(1_780_000_000, speed=100)) as station:
        shown = asyncio.Queue()
        station.recorder.listeners.append(lambda: shown.put_nowait(os.write(1, b"shown")))
        for _ in range(20):
            await shown.get()

asyncio.run(main())
"""


def test_each_commit_is_synced_before_it_is_shown(tmp_path):
    calls = ["-f", "--seccomp-bpf", "-y", "-e", "trace=write,pwrite64,fsync,fdatasync", "-o", tmp_path / "calls"]
    command = [program("strace"), *calls, sys.executable, "-c", SHOW_EACH_SECOND, tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    letters = {"w": r"pwrite64\(\d+<.*-wal>", "s": r"sync\(\d+<.*-wal>", "!": '"shown"', "d": r"sync\(\d+<.*/data>"}
    lines = (tmp_path / "calls").read_text().splitlines()
    story = "".join(letter for line in lines for letter, call in letters.items() if re.search(call, line))
    *commits, _ = story.split("!")
    assert len(commits) >= 20
    assert all(each.endswith("ws") for each in commits)
    # The WAL's own name has to survive too.
    assert "d" in commits[0].partition("w")[2]


@pytest.fixture(scope="module")
def interrupted(tmp_path_factory):
    """The files of a journal that was never closed, and after each commit the WAL's length and the head."""
    folder, rng = tmp_path_factory.mktemp("live"), np.random.default_rng(0)
    with Journal(folder) as journal:
        journal.append([Entry(0, "layout", LAYOUT.as_json())])
    with Journal(folder) as journal:
        commits = {0: (journal.seq, journal.head)}
        for second in range(12):
            notes = [Entry(second, "note", {"text": "long " * 1000}, 1)] * (second % 5 == 1)
            journal.append([*notes, Frame(second, LAYOUT, rng.random(40), np.zeros(40, np.uint16))])
            commits[(folder / "journal.sqlite-wal").stat().st_size] = journal.seq, journal.head
        files = {ending: (folder / f"journal.sqlite{ending}").read_bytes() for ending in ("", "-wal", "-shm")}
    return files, commits


@pytest.mark.parametrize("harm", ["cut", "zeroed", "garbled"])
def test_a_wal_that_is_cut_or_torn_anywhere_reopens_to_the_commits_before_that(interrupted, tmp_path, harm):
    (files, commits), random = interrupted, Random(harm)
    wal, ends = files["-wal"], list(commits)
    # In the header and the page of each of its frames, and at either end of each commit.
    places = {0, 20, *(end - back for end in ends[1:] for back in (0, 1))}
    for start in range(WAL_HEADER, len(wal), WAL_FRAME):
        places |= {start + random.randrange(24), start + random.randrange(24, WAL_FRAME)}
    for place in sorted(places):
        lost = {"cut": None, "zeroed": bytes(SECTOR), "garbled": random.randbytes(SECTOR)}[harm]
        torn = wal[:place] + (lost + wal[place + SECTOR :] if lost else b"")
        sound = next((at for at in range(place, min(len(torn), len(wal))) if torn[at] != wal[at]), len(torn))
        (folder := tmp_path / "data").mkdir()
        for ending, content in (files | {"-wal": torn}).items():
            (folder / f"journal.sqlite{ending}").write_bytes(content)

        with Journal(folder) as journal:
            assert (journal.seq, journal.head) == commits[ends[bisect_right(ends, sound) - 1]], place
            journal.append([Entry(99, "started", {})])
            assert walk(folder).head == journal.head
        shutil.rmtree(folder)
