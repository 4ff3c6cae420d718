"""The test plan that matches the simulated trailer's cylinders, and the train that matches its stack."""

from datetime import UTC, datetime, timedelta
from typing import Any

from simulators.physics import meter_box, sampling_train, stack
from simulators.physics.gas import CYLINDERS

SHELF_LIFE = timedelta(days=730)

METER_BOX = "console"
METER_BOX_ROLES = {
    "volume": "meter_volume",
    "dp": "dp",
    "dh": "dh",
    "vacuum": "vacuum",
    "stack": "stack_temp",
    "probe": "probe_temp",
    "filter": "filter_temp",
    "impinger_exit": "impinger_temp",
    "meter_in": "meter_in_temp",
    "meter_out": "meter_out_temp",
}
# Its runs are as short as Method 5 allows, and its estimates are a little off, as a tester's are.
TRAIN = {
    "meter_box": METER_BOX,
    "stack": {"diameter_in": stack.DIAMETER_IN},
    "diameters_downstream": 8.5,
    "diameters_upstream": 2.5,
    "port_depth_in": 6,
    "meter_y": meter_box.METER_Y,
    "dh_at_inh2o": meter_box.DH_AT_INH2O,
    "pitot_cp": sampling_train.PITOT_CP,
    "least_minutes": 24,
    "least_dscf": 14,
    "estimate": {"moisture_pct": 13, "o2_pct": 6, "co2_pct": 8.5},
}


def plan_for(now: float, *, valves: bool) -> dict[str, Any]:
    expires = datetime.fromtimestamp(now, UTC).date() + SHELF_LIFE
    pollutant = {"low": "N2", "mid": "MID", "high": "HIGH", "upscale": "mid"}
    diluent = {"low": "N2", "mid": "O2MID", "high": "O2HIGH", "upscale": "mid"}
    return {
        "purpose": "compliance",
        "run_minutes": 21,
        "stratification": {"analyte": "NOx"},
        "sample_flow_channel": "sample_flow",
        "analyte": {
            "NOx": {"method": "7E", **pollutant, "converter": "NO2"},
            "CO": {"method": "10", **pollutant},
            "O2": {"method": "3A", **diluent},
            "CO2": {"method": "3A", **diluent},
        },
        "cylinder": {
            name: {
                **({"certified": dict(cylinder.certified)} if cylinder.certified else {}),
                "expires": expires,
                **({"valve": cylinder.valve} if valves else {}),
            }
            for name, cylinder in CYLINDERS.items()
        },
    }
