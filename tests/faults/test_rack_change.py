"""The rack file is edited in mid-test, and gives channels another unit."""

import csv

import numpy as np
from pytest import approx

from calibration import events
from daemon.record import schema
from daemon.record.entries import flag_names
from reports.package.write import write_package
from reports.verify.verify import verify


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
            station.reader.history(table, ["NO"], began + 60, began + 180).values[:, 0]
            for table in (schema.frames, schema.minutes)
        )

    true_ppb = 1000 * pc.trailer.true_average("NO", began + 60, began + 180)
    assert seconds == approx(true_ppb, rel=0.2)
    assert minutes == approx([np.nan, true_ppb], rel=0.2, nan_ok=True)
    write_package(pc.data, 1, tmp_path / "package")
    with (tmp_path / "package/minutes.csv").open(encoding="utf-8-sig") as file:
        assert [bool(row["NO (ppm, then ppb)"]) for row in csv.DictReader(file)][:3] == [True, False, True]
    assert verify(pc.data).tests == verify(tmp_path / "package").tests
