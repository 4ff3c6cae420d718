"""A scripted test day: analyzers that show, after a fixed delay, exactly what they are told to."""

from copy import deepcopy
from datetime import UTC, datetime

import numpy as np

from calibration import events
from calibration.gates import refusal
from calibration.judge import Judge
from calibration.plan_check import read_plan
from calibration.results import results

START = datetime(2026, 6, 9, 8, tzinfo=UTC).timestamp()
RESPONSE_S = 20
PURGE_S = 2 * RESPONSE_S
RUN_S = 300

PLAN = {
    "run_minutes": RUN_S / 60,
    "stratification": {"waived": "Stack under 4 in."},
    "analyte": {"NOx": {"method": "7E", "low": "N2", "mid": "MID", "high": "HIGH"}},
    "cylinder": {
        "N2": {},
        "MID": {"certified": {"NOx": 50, "CO": 100}, "expires": "2028-01-01"},
        "HIGH": {"certified": {"NOx": 100, "CO": 200}, "expires": "2028-01-01"},
        "O2MID": {"certified": {"O2": 10, "CO2": 10}, "expires": "2028-01-01"},
        "O2HIGH": {"certified": {"O2": 20, "CO2": 20}, "expires": "2028-01-01"},
        "NO2": {"certified": {"NO2": 50}, "expires": "2028-01-01"},
    },
}
CO = {"method": "10", "low": "N2", "mid": "MID", "high": "HIGH"}
DILUENT = {"method": "3A", "low": "N2", "mid": "O2MID", "high": "O2HIGH"}
STACK = {"NOx": 30.0, "NO": 20.0, "CO": 60.0, "O2": 8.0, "CO2": 7.0, "flow": 2.0}


def plan_with(**changes):
    """`analyte__NOx__converter="NO2"` sets a nested key."""
    tables = deepcopy(PLAN)
    for path, value in changes.items():
        *parents, key = path.split("__")
        table = tables
        for parent in parents:
            table = table.setdefault(parent, {})
        table[key] = deepcopy(value)
    return tables


class Day:
    """Like a log, it applies every event. `refused` says what a live test would have done."""

    def __init__(self, **changes):
        self.judge = Judge(read_plan(plan_with(**changes)), UTC)
        self.now = START
        self.shown = self.coming = dict(STACK)
        self.arrives = START

    def do(self, event):
        self.judge.apply(self.now, event)
        return self

    def refused(self, event):
        breach = refusal(self.judge, self.now, event)
        return breach and breach.rule.code

    def wait(self, seconds, **readings):
        times = self.now + np.arange(float(seconds))
        old, new = ([each[name] for name in self.judge.plan.channels] for each in (self.shown, self.coming | readings))
        self.judge.read(times, np.where(times[:, None] < self.arrives, old, new))
        self.now += seconds
        return self

    def flow(self, readings):
        self.shown = self.coming if self.now >= self.arrives else self.shown
        self.coming, self.arrives = readings, self.now + RESPONSE_S

    def gas(self, cylinder, path, seconds=100, **readings):
        held = self.judge.plan.cylinder[cylinder].certified
        true = {name: held.get(name, 0.0) for name in STACK}
        self.flow(true | {"NOx": true["NOx"] + held.get("NO2", 0), "NO": true["NOx"], "flow": STACK["flow"]} | readings)
        return self.do(events.Gas(cylinder=cylinder, path=path)).wait(seconds)

    def sample(self, seconds=PURGE_S):
        self.flow(dict(STACK))
        return self.do(events.Sample()).wait(seconds)

    def cylinders(self, *levels):
        return dict.fromkeys(each.cylinder(level) for level in levels for each in self.judge.plan.analyte.values())

    def calibrate(self):
        for cylinder in self.cylinders("low", "mid", "high"):
            self.gas(cylinder, "direct")
        return self

    def check(self, **upscale):
        for cylinder in self.cylinders("upscale"):
            held = self.judge.plan.cylinder[cylinder].certified
            self.gas(cylinder, "system", **{name: value for name, value in upscale.items() if name in held})
        for cylinder in self.cylinders("low"):
            self.gas(cylinder, "system")
        return self.sample()

    def ready(self):
        return self.calibrate().check()

    def run(self, seconds=RUN_S, **readings):
        return self.do(events.StartRun()).wait(seconds, **readings).do(events.EndRun())

    def traverse(self, values, analyte="NOx", seconds=PURGE_S):
        for number, value in enumerate(values, start=1):
            self.do(events.Point(name=str(number))).wait(seconds, **{analyte: value})
        return self.sample()

    def run_points(self, *stays):
        self.do(events.StartRun())
        for number, seconds in enumerate(stays, start=1):
            self.do(events.Point(name=str(number))).wait(seconds)
        return self.do(events.EndRun())

    @property
    def results(self):
        return results(self.judge)

    def verdict(self, run=1, analyte="NOx"):
        return self.results["runs"][run - 1]["analytes"][analyte]

    def broken(self, run=1, analyte="NOx"):
        return self.verdict(run, analyte)["broken"]
