"""Starts a program, reads what it uses, and prints each figure beside its target."""

import asyncio
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

MISSED: list[str] = []


def show(what: str, value: float, unit: str = "", at_most: float | None = None) -> None:
    verdict = "" if at_most is None else f"{'holds' if value <= at_most else 'MISSED'}: at most {at_most:g}"
    line = f"  {what:<52}{value:9.4g} {unit:<12}{verdict:<22}load {os.getloadavg()[0]:.1f}"
    MISSED.extend([line] * verdict.startswith("MISSED"))
    print(line, flush=True)


@dataclass(frozen=True)
class Program:
    pid: int

    def cpu_s(self) -> float:
        """Of all its threads, in the kernel and out."""
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self, *, peak: bool = True) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(rf"{'VmHWM' if peak else 'VmRSS'}:\s*(\d+)", status)[0]) * 1024 / 1e6

    async def percent_of_a_core(self, seconds: float) -> float:
        began, used = time.monotonic(), self.cpu_s()
        await asyncio.sleep(seconds)
        return 100 * (self.cpu_s() - used) / (time.monotonic() - began)


@asynccontextmanager
async def started(*command: object) -> AsyncIterator[Program]:
    # An installed package has its bytecode, so a checkout is allowed to keep its own.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([str(each) for each in command], stdout=quiet, stderr=quiet, env=environment)
    try:
        yield Program(process.pid)
    finally:
        process.terminate()
        await asyncio.to_thread(process.wait)


def daemon_command(rack: Path) -> list[object]:
    return [sys.executable, "-m", "stackdaq", "run", rack]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
