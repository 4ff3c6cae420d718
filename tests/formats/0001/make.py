"""Made the files beside it, on the simulated trailer. They are never made again: a new format gets a new folder.

python tests/formats/0001/make.py FOLDER
"""

import asyncio
import json
import shutil
import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import segno

from calibration import events
from calibration.plan_check import read_plan
from daemon.clock import SteppedClock
from daemon.rack import build_rack
from daemon.record import certificates, schema
from daemon.station import running
from reports.package.write import write_package
from reports.verify.verify import verify
from simulators.plan import TRAIN
from simulators.rig import serve
from simulators.trailer import Trailer
from stackdaq.demo import Demo
from stackdaq.simulation import plan_tables, rack_tables

START = 1_780_000_000
# As little as makes a whole test, so that the files stay small.
NOX = {"method": "7E", "low": "N2", "mid": "MID", "high": "HIGH", "converter": "NO2", "limit": {"lb_hr": 10}}
PLAN = {
    "analyte": {"NOx": NOX},
    "reference_o2_pct": None,
    "sample_flow_channel": None,
    "stratification": {"waived": "To keep this record short."},
    "dead_time_s": 20,
    "run_minutes": 8,
    "runs": 1,
    "timezone": "America/Chicago",
    "train": {"PM": TRAIN | {"points_per_port": 2, "least_minutes": 8, "least_dscf": 4}},
}


def small_rack(rig, folder):
    tables = rack_tables(rig)
    devices = tables["device"] = {
        name: tables["device"][name] for name in ("nox", "temperatures", "meter_box", "gas_panel")
    }
    del devices["nox"]["channel"]["NO"], devices["temperatures"]["channel"]["line_temp"], tables["alarms"]
    return build_rack(tables, folder)


async def record(folder):
    """Gives what was really in the stack."""
    clock = SteppedClock(START)
    trailer = Trailer(clock.now)
    async with serve(trailer, folder) as rig, running(small_rack(rig, folder), clock) as station:
        demo = Demo(trailer, rig, station, "")
        clock.on_step = demo.follow_the_record
        plan = read_plan(plan_tables(rig) | PLAN)
        test = await station.open_test(plan, "tester")
        picture = BytesIO()
        segno.make("A stand-in for a gas certificate").save(picture, kind="png")
        attached = certificates.keep(station.rack.data, plan, "MID", picture.getvalue())
        station.recorder.add_event(certificates.ATTACHED, attached, test=test.id, by="tester")
        await demo.fly()
        await station.command(events.Note(text="Stack at 300 °F, ΔP steady."), "tester")
        await station.command(events.CloseTest(), "tester")
        await demo.train_crew.report_laboratory(test)
        return {"gas": demo.truth(test), "train": demo.train_truth(test)}


def main(target):
    with TemporaryDirectory() as scratch:
        truth = asyncio.run(record(Path(scratch)))
        shutil.copytree(Path(scratch, "data"), target / "data")
    schema.seal(target / "data")
    package = write_package(target / "data", 1, target / "package.zip")
    print(json.dumps({"head": verify(target / "data").head, "package": package["head"], "truth": truth}, indent=2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
