"""The rack file is edited in mid-test, and gives channels another unit."""

import csv

import httpx
import numpy as np
from pytest import approx

from api.app import build_app
from calibration import events
from daemon.clock import stamp
from daemon.record import schema
from daemon.record.entries import flag_names
from reports.package.write import write_package
from reports.verify.verify import verify

LOOPBACK = "http://127.0.0.1"


async def test_two_units_are_never_taken_for_one(pc, tmp_path):
    def faulty():
        frame = pc.station.bench.newest_frame
        return ["fault" in flag_names(int(frame.flags[column])) for column in frame.layout.columns(["NOx", "NO"])]

    began = pc.true_time
    async with pc.daemon() as station:
        await station.open_test(pc.plan(), "tester")
        await pc.passes(80)
    channels = pc.rig.rack["device"]["nox"]["channel"]
    channels |= {name: {"reading": name.lower(), "unit": "ppb"} for name in ("NOx", "NO")}
    async with pc.daemon() as station:
        await pc.passes(100)
        # The plan reads NOx as ppm, and does not read NO.
        assert faulty() == [True, False]
        await station.command(events.CloseTest(), "tester")
        await pc.passes(1)
        assert faulty() == [False, False]
        seconds, minutes = (
            station.reader.history(table, {"NO": None}, began + 60, began + 180, None).values[:, 0]
            for table in (schema.frames, schema.minutes)
        )
        first_minute = {"channel": "NOx", "since": stamp(began + 1), "until": stamp(began + 60)}
        async with httpx.AsyncClient(transport=httpx.ASGITransport(build_app(station)), base_url=LOOPBACK) as client:
            as_stored, in_ppb, in_degrees, chart = [
                await client.get(f"/api/{route}", params=first_minute | {"unit": unit})
                for route, unit in (("samples", ""), ("samples", "ppb"), ("averages", "degF"), ("chart", "ppb"))
            ]

    # A time before the change reads as it always did.
    true_ppm = pc.trailer.true_average("NOx", began, began + 60)
    assert as_stored.json()[-1]["value"] == approx(true_ppm, rel=0.2)
    assert in_ppb.json()[-1]["value"] == approx(1000 * true_ppm, rel=0.2)
    assert chart.json()["channels"]["NOx"]["highest"][-1] == approx(1000 * true_ppm, rel=0.2)
    assert (in_degrees.status_code, "ppb, ppm, %" in in_degrees.text) == (422, True)
    true_ppb = 1000 * pc.trailer.true_average("NO", began + 60, began + 180)
    assert seconds == approx(true_ppb, rel=0.2)
    assert minutes == approx([np.nan, true_ppb], rel=0.2, nan_ok=True)
    write_package(pc.data, 1, tmp_path / "package")
    with (tmp_path / "package/minutes.csv").open(encoding="utf-8-sig") as file:
        assert [bool(row["NO (ppm, then ppb)"]) for row in csv.DictReader(file)][:3] == [True, False, True]
    assert verify(pc.data).tests == verify(tmp_path / "package").tests
