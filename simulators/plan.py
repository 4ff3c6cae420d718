"""The test plan that matches the simulated trailer's cylinders."""

from datetime import UTC, datetime, timedelta
from typing import Any

from simulators.physics.gas import CYLINDERS

SHELF_LIFE = timedelta(days=730)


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
