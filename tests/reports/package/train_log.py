"""A made-up log of a train beside two gas runs, with O2 on two ranges and CO2 read wet.

Through the probe each analyzer reads 0.1 + 0.98 × the truth, which is just what Eq. 7E-5b undoes.
"""

import csv
import json
from datetime import UTC, datetime, timedelta

import tomli_w

START = datetime(2027, 3, 1, 14, tzinfo=UTC)
# As long as a name may be, as suppliers' labels are.
ZERO, LOW, MID, HIGH = (f"{name}-AIRGAS-EPA-PROTOCOL-CC{'7405213W' * 5}"[:64] for name in ("N2", "LOW", "MID", "HIGH"))
CERTIFIED = {ZERO: 0.0, LOW: 5.0, MID: 10.0, HIGH: 20.0}
GASES = {"method": "3A", "low": ZERO, "mid": MID, "high": HIGH}
PLAN = {
    "run_minutes": 5,
    "reference_o2_pct": 15,
    "stratification": {"waived": "Not what is tested here."},
    "analyte": {"O2": GASES | {"low_range": {"low": ZERO, "mid": LOW, "high": MID}}, "CO2": GASES | {"basis": "wet"}},
    "cylinder": {name: {"certified": {"O2": pct, "CO2": pct}} if pct else {} for name, pct in CERTIFIED.items()},
    "train": {
        "PM": {
            "stack": {"diameter_in": 54},
            "points_per_port": 2,
            **{"diameters_downstream": 8.5, "diameters_upstream": 2.5, "least_minutes": 8, "least_dscf": 4},
            **{"meter_y": 1.0, "dh_at_inh2o": 1.84, "pitot_cp": 0.84},
            "estimate": {"moisture_pct": 10, "o2_pct": 6, "co2_pct": 8},
        }
    },
}
# In seconds from START. The train's ends and its port change all fall inside minutes.
GAS_RUNS = (range(910, 1210), range(1690, 1990))
TRAIN = (range(935, 1415), range(1425, 1905))
_POINT = {"dp_inh2o": 0.64, "dh_inh2o": 1.45, "stack_f": 340, "meter_in_f": 80, "meter_out_f": 76}
_TRAIN_EVENTS = [
    (900, "setup", {"barometric_inhg": 29.92, "static_inh2o": 0, "nozzle_in": 0.25, "minutes_per_point": 4}),
    (935, "start_run", {"meter_ft3": 100}),
    (1175, "next_point", {}),
    (1415, "pause", {"why": "port-change", "meter_ft3": 105.3}),
    (1425, "resume", {"meter_ft3": 105.3}),
    (1665, "next_point", {}),
    (1905, "end_run", {"meter_ft3": 110.6}),
    *((second, "readings", _POINT) for second in (940, 1180, 1430, 1670)),
    (1910, "leak_check", {"rate_cfm": 0.002, "vacuum_inhg": 15}),
    (1915, "pitot_check", {"steady": True}),
    (1920, "impingers", {"run": 1, "water_g": 30}),
    (1925, "lab", {"catch": [{"name": "filter", "net_mg": 8}]}),
]


def true_gases(second):
    """O2 dry and CO2 wet. Both climb through each minute, and O2 passes from the low range to the high."""
    ripple = second % 60 / 100
    return (6 if second < 1800 else 12) + ripple, 8 - ripple


def write_log(folder):
    """Gives the paths of the log and its plan."""
    flowing = {10 + 90 * index: (name, "direct") for index, name in enumerate(CERTIFIED)}
    for start in (370, 1210, 1990):
        flowing |= {start + 120 * index: (name, "system") for index, name in enumerate((MID, LOW, ZERO))}
        flowing[start + 360] = None
    events = [(second, f"gas {' '.join(gas)}" if gas else "sample") for second, gas in flowing.items()]
    events = [(run.stop, "run end") for run in GAS_RUNS] + events + [(run.start, "run start") for run in GAS_RUNS]
    events += [(second, f"train.{kind} {json.dumps(keys | {'train': 'PM'})}") for second, kind, keys in _TRAIN_EVENTS]
    with (folder / "log.csv").open("w", newline="") as file:
        log, gas = csv.writer(file), None
        log.writerow(["time", "O2", "CO2", "event"])
        for second in range(2360):
            true = (CERTIFIED[gas[0]],) * 2 if gas else true_gases(second)
            read = true if gas and gas[1] == "direct" else [0.1 + 0.98 * pct for pct in true]
            said = "\n".join(words for at, words in events if at == second)
            log.writerow([(START + timedelta(seconds=second)).isoformat(), *read, said])
            gas = flowing.get(second, gas)
    (folder / "plan.toml").write_text(tomli_w.dumps(PLAN))
    return folder / "log.csv", folder / "plan.toml"
