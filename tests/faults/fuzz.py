"""Sets Schemathesis on every route of a demo that has a test open, with a train."""

import asyncio
import sys

from stackdaq.demo import demo

# Every test and train that a route can name exists, or most requests would end at a 404.
SETTINGS = """
[parameters]
"path.id" = 1
"query.channel" = "NOx"
"query.cylinder" = "MID"
"query.train" = "PM"
"path.kind" = "gas-run"
"""
LAUNCH = """
import schemathesis, schemathesis.cli

@schemathesis.serializer("application/toml", "application/pdf")
def as_it_is(context, body):
    body = getattr(body, "data", body)
    return body if isinstance(body, bytes) else str(body).encode(errors="replace")

schemathesis.cli.schemathesis()
"""


async def fuzz(folder, *options, known_names=True):
    """Gives its exit status and its report. The stream, which has no parameter and no end, is left out."""
    (folder / "schemathesis.toml").write_text(SETTINGS if known_names else "")
    async with demo(speed=5) as running:
        await running.open_test()
        token = (running.station.rack.data / "operator.token").read_text()
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-c", LAUNCH),
            *("run", f"{running.url}openapi.json", "--header", f"Authorization: Bearer {token}"),
            *("--checks", "not_a_server_error", "--exclude-path", "/api/stream", "--request-timeout", "120"),
            *("--suppress-health-check", "all", "--generation-database", "none", "--no-color", *options),
            cwd=folder,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
        )
        try:
            report, _ = await process.communicate()
        finally:
            if process.returncode is None:
                process.kill()
        test = running.station.bench.latest
        await running.station.recorder.synced()
        assert running.station.recorder.failure is None and test.results()
    return process.returncode, report.decode()
