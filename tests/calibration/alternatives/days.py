"""Scripted days for the alternative procedures."""

import json

import pytest

from calibration import events
from calibration.guidance.next_step import next_step
from calibration.guidance.outlook import outlook
from calibration.plan_check import read_plan
from methods.schema import InputError
from tests.calibration.day import CO, PURGE_S, RESPONSE_S, STACK, Day, plan_with

DILUTION = {"analyte__NOx__dilution_factor": 100}
DUAL = {
    "analyte__NOx__low_range": {"low": "N2", "mid": "TEN", "high": "TWENTY"},
    "cylinder__TEN": {"certified": {"NOx": 10}, "expires": "2028-01-01"},
    "cylinder__TWENTY": {"certified": {"NOx": 20}, "expires": "2028-01-01"},
}
CONVERTER_BAG = {"analyte__NOx__converter": "HIGH", "analyte__NOx__converter_bag": True}
# Targets of 15 and 45 ppm: 50 and 150 % of the stack's 30, as in 16.1.3.
SPIKING = {
    "analyte__NOx__spike": {
        "cylinder": "SPIKE",
        "low_lpm": 0.15,
        "high_lpm": 0.45,
        "total_lpm": 10,
        "procedure": "MFM",
    },
    "analyte__NOx__response_time_s": RESPONSE_S,
    "cylinder__SPIKE": {"certified": {"NOx": 1000}, "expires": "2028-01-01"},
}
INTEGRATED = {"analyte__CO": CO | {"integrated": True}}
SOUTH_COAST = {"stratification": {"procedure": "south-coast", "analyte": "NOx", "area_ft2": 12, "shape": "round"}}
SPIKE_S = PURGE_S + 300


class AlternativeDay(Day):
    """Readings are given as concentrations at the probe, and shown as the plan's dilution would leave them."""

    def wait(self, seconds, **readings):
        true, scales = (self.shown, self.coming), self.judge.plan.scales

        def shown(gas):
            gas = {"NOx_low": min(gas["NOx"], 25)} | gas
            return {name: value / scales.get(name, 1) for name, value in gas.items()}

        self.shown, self.coming = shown(self.shown), shown(self.coming | readings)
        super().wait(seconds)
        self.shown, self.coming = true
        return self

    def cylinders(self, *levels):
        plan = self.judge.plan
        return dict.fromkeys(plan.settings(name).cylinder(level) for level in levels for name in plan.ranges)

    def gases(self, path, *cylinders):
        for cylinder in cylinders:
            self.gas(cylinder, path)
        return self

    def calibrate(self):
        return self.gases(self.judge.plan.analyte["NOx"].calibration_path, *self.cylinders("low", "mid", "high"))

    def attach(self, event, seconds, **readings):
        self.flow(STACK | readings)
        return self.do(event).wait(seconds)

    def converter_bag(self, final=50.0, seconds=1800):
        return self.attach(events.ConverterBag(analyte="NOx"), seconds - 120, NOx=50).wait(120, NOx=final)

    def spike(self, level, recovery_pct=100, seconds=SPIKE_S):
        """By mass balance, and not by Eq. 7E-12."""
        event = events.Spike(analyte="NOx", level=level)
        gas = self.judge.logbook.begun(self.now, event)
        share, held = gas.spike_lpm / gas.total_lpm, self.judge.plan.holds("SPIKE", "NOx")
        return self.attach(event, seconds, NOx=STACK["NOx"] * (1 - share) + held * share * recovery_pct / 100)

    def spikes(self, low=100, high=100):
        return self.sample(PURGE_S + 60).spike("low", low).spike("high", high).sample()

    def analyze(self, run=1, ppm=60.0):
        return self.attach(events.AnalyzeBag(analyte="CO", run=run), 100, CO=ppm)

    def survey(self, values, references=None, seconds=180):
        references = references or [30] * (len(values) + 1)
        self.do(events.Point(name="ref")).wait(seconds, NOx=references[0])
        for number, (value, reference) in enumerate(zip(values, references[1:], strict=True), 1):
            self.do(events.Point(name=str(number))).wait(seconds, NOx=value)
            self.do(events.Point(name="ref")).wait(seconds, NOx=reference)
        return self

    def follow(self):
        """Does each next step, none of which may be refused, and gives the commands."""
        done = []
        for _ in range(3000):
            step = next_step(self.judge, self.now)
            if step.phase == "finished":
                assert self.refused(events.CloseTest()) is None
                return done
            if not step.due:
                self.wait(max(int(step.wait_s), 30 * step.settling, 1))
                continue
            assert self.refused(step.command) is None, step
            done.append(step.command)
            if len(done) % 4 == 0:
                json.dumps(outlook(self.judge, self.now, step), allow_nan=False)
            match step.command:
                case events.Gas(cylinder=cylinder, path=path):
                    self.gas(cylinder, path, seconds=1)
                case events.Sample():
                    self.sample(1)
                case events.Spike(level=level):
                    self.spike(level, seconds=1)
                case events.ConverterBag() | events.AnalyzeBag():
                    self.attach(step.command, 1)
                case command:
                    self.do(command)
        raise AssertionError(f"the test never finished: {step}")


def mistake(**changes):
    with pytest.raises(InputError) as raised:
        read_plan(plan_with(**changes))
    return str(raised.value)
