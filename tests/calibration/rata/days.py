"""Scripted RATAs. The analyzers are exact, so a run's reference value is what they are told to show."""

from zoneinfo import ZoneInfo

from calibration import events
from calibration.rata.events import CemsMinutes, CemsValues
from tests.calibration.day import DILUENT, Day

NOX = {"rule": "ps-2", "system": "nox-ppm", "basis": "dry"}
RATE = {"rule": "part-75", "system": "nox-rate"}
WITH_O2 = {"analyte__O2": DILUENT, "stack": {"fuel": "natural-gas"}}


class Rata(Day):
    """Of one CEMS, named `plant`."""

    def __init__(self, cems=NOX, **changes):
        super().__init__(**{"purpose": "part-75-rata", "timezone": "America/Chicago", "cems__plant": cems} | changes)
        self.judge.zone = ZoneInfo(self.judge.plan.timezone)
        self.ready()

    def checked_run(self, cems=None, **readings):
        self.run(**readings).check()
        return self if cems is None else self.typed(len(self.judge.logbook.runs), cems)

    def typed(self, run, value, reason=""):
        return self.do(CemsValues(run=run, values={"plant": value}, reason=reason))

    def on_the_minute(self):
        return self.wait(-self.now % 60)

    def minutes(self, start, values, sha256=""):
        columns = {"plant": {"values": values}}
        return self.do(CemsMinutes(start=start, columns=columns, sha256=sha256))

    def measured(self, **conditions):
        return self.do(events.StackConditions(**conditions))

    @property
    def rata(self):
        return self.results["rata"]["plant"]

    def row(self, run=1):
        return self.rata["runs"][run - 1]
