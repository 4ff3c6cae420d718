"""Joins the simulated trailer to a rack file and a plan."""

import time
from collections.abc import Collection
from pathlib import Path
from typing import Any

import tomli_w

from daemon.clock import SystemClock
from methods.schema import InputError
from simulators.plan import METER_BOX, METER_BOX_ROLES, TRAIN
from simulators.rig import Rig, serve
from simulators.trailer import Trailer

MARK = "# Written by `stackdaq simulate`, which writes it again each time.\n"


def rack_tables(rig: Rig, **server: object) -> dict[str, Any]:
    alarms = {"heated_line": {"channel": "line_temp", "low": 220}}
    return (
        {"server": {**server, "simulated": True}}
        | rig.rack
        | {"meter_box": {METER_BOX: METER_BOX_ROLES}, "alarms": alarms}
    )


def cut_down(rack: dict[str, Any], channels: Collection[str]) -> dict[str, Any]:
    """To the manifold, and the devices that have any of these channels."""
    kept = {key: rack[key] for key in ("server", "manifold") if key in rack}
    valves = kept.get("manifold", {}).get("device")
    devices = rack["device"].items()
    return kept | {
        "device": {name: each for name, each in devices if name == valves or {*each.get("channel", ())} & {*channels}}
    }


def plan_tables(rig: Rig) -> dict[str, Any]:
    """The trailer's own plan, with a permit to be tested against."""
    limits = {"NOx": {"ppm_at_reference_o2": 25, "lb_mmbtu": 0.1}, "CO": {"ppm_at_reference_o2": 50}}
    job = {"name": "Simulated compliance test", "source": "Simulated gas-fired unit"}
    analytes = {
        name: each | ({"limit": limits[name]} if name in limits else {}) for name, each in rig.plan["analyte"].items()
    }
    return rig.plan | {
        "job": job,
        "reference_o2_pct": 15,
        "stack": {"fuel": "natural-gas", "flow_dscfm": 30000},
        "analyte": analytes,
        "train": {"PM": TRAIN | {"limit": {"front_gr_dscf": 0.02}}},
    }


async def simulate(folder: Path, scenario: str) -> None:
    rack, plan = folder / "rack.toml", folder / "plan.toml"
    try:
        for path in (rack, plan):
            if path.exists() and not path.read_bytes().startswith(MARK.encode()):
                raise InputError(
                    "is not the simulator's, so it is left alone. Give another --folder.", source=str(path)
                )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot be written to: {error.strerror}. Give another --folder.", source=str(folder)
        ) from None
    async with serve(Trailer(time.time, scenario), folder.resolve()) as rig:
        plan.write_text(MARK + tomli_w.dumps(plan_tables(rig)))
        rack.write_text(MARK + tomli_w.dumps(rack_tables(rig, listen="127.0.0.1:8470", data="data")))
        print(f"The simulated trailer is up. Its plan is {plan}.\nIn another terminal: stackdaq run {rack}", flush=True)
        clock = SystemClock()
        while True:
            await clock.next_second()
            rig.tick()
