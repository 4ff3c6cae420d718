"""A train on a steady stack, a second at a time, with no daemon."""

from calibration.rules import Refused
from methods.schema import parse
from methods.train import events
from methods.train.gates import refusal
from methods.train.live.omens import omens
from methods.train.live.outlook import outlook
from methods.train.live.scene import Scene
from methods.train.logbook import Basis, Train
from methods.train.plan import TrainPlan
from methods.train.results import container_warnings, results
from methods.train.verdict import judge_runs
from methods.train.wiring import Tap, Wiring

PLAN = {
    "stack": {"diameter_in": 24},
    "diameters_downstream": 8,
    "diameters_upstream": 2,
    "meter_y": 1.0,
    "dh_at_inh2o": 1.8,
    "nozzle_in": 0.25,
    "barometric_inhg": 29.92,
    "static_inh2o": 0,
    "estimate": {"moisture_pct": 10, "o2_pct": 10, "co2_pct": 8},
}
GAUGES = {
    "dp_inh2o": 0.64,
    "dh_inh2o": 1.55,
    "vacuum_inhg": 5.0,
    "stack_f": 300.0,
    "probe_f": 250.0,
    "filter_f": 248.0,
    "impinger_exit_f": 55.0,
    "meter_in_f": 68.0,
    "meter_out_f": 68.0,
}
# By hand: Md 29.68, Ms 28.512, 54.21 ft/s. Through the nozzle that is 0.6931 dscfm, and so 0.6905 cfm on the dial.
ISOKINETIC_CFM = 0.6905
# What 16 minutes at that rate condense from gas of 10 % moisture.
WATER_G = 26.13


class Stack:
    def __init__(self, wired=True, rollover_ft3=None, **plan):
        self.train = Train("PM", parse(TrainPlan, PLAN | plan), Basis())
        self.now, self.dial, self.cfm = 0, 100.0, ISOKINETIC_CFM
        self.gauges, self.counter = dict(GAUGES), lambda dial: dial
        self.analyzed = {}
        if wired:
            taps = {key: Tap(channel=key) for key in (*GAUGES, "meter_ft3")}
            self.train.wiring = Wiring(taps=taps, rollover_ft3=rollover_ft3)

    @property
    def channels(self):
        return self.gauges | {"meter_ft3": self.counter(self.dial)}

    def do(self, type, **keys):
        event = parse(events.EVENTS[type], keys)
        if breach := refusal(self.train, self.now, event, self.train.wiring.values(self.channels)):
            raise Refused(breach)
        self.train.apply(self.now, event)

    def refused(self, type, **keys):
        try:
            self.do(type, **keys)
        except Refused as error:
            return error.breach.rule.code

    def wait(self, seconds):
        for _ in range(seconds):
            self.train.read(self.now, self.channels)
            self.now += 1
            self.dial += self.cfm / 60 if self.train.run and self.train.run.sampling else 0

    def sample(self, points):
        """Stays at each point and moves on, through a port change or to the end if that is what comes."""
        for _ in range(points):
            self.wait(round(self.outlook["next"]["wait_s"]))
            self.do(**self.outlook["next"]["command"])
            if self.train.run and self.train.run.paused:
                self.wait(60)
                self.do("resume")
        self.wait(1)

    def finish(self, leak_cfm=0.0, water_g=WATER_G, o2_pct=10):
        self.wait(10)
        self.do("leak_check", rate_cfm=leak_cfm, vacuum_inhg=15)
        self.do("pitot_check", steady=True)
        self.do("impingers", water_g=water_g)
        self.do("composition", o2_pct=o2_pct, co2_pct=8)
        self.do("lab", catch=[{"name": "filter", "net_mg": 10}])

    def whole_run(self, **finish):
        self.do("start_run")
        self.sample(8)
        self.finish(**finish)
        return self.last_run

    @property
    def scene(self):
        ended = judge_runs(self.train, [run for run in self.train.runs if run is not self.train.run], lambda run: {})
        return Scene(self.train, self.now, self.train.wiring.values(self.channels), ended, {})

    @property
    def outlook(self):
        return outlook(self.scene, 3, str)

    @property
    def omens(self):
        return dict(omens(self.scene))

    @property
    def results(self):
        verdicts = judge_runs(self.train, self.train.runs, lambda run: self.analyzed)
        return results(self.train, verdicts, str, container_warnings({"PM": self.train})["PM"])

    @property
    def last_run(self):
        return self.results["runs"][-1]
