"""A run of an isokinetic train."""

from typing import Any

from methods.isokinetic.run.field_sheet import FieldSheet
from methods.isokinetic.run.reduction import reduce_run
from methods.working import Working
from methods.worksheets.sheet import Sheet


class IsokineticRun(FieldSheet, Sheet):
    """Methods 2 to 5: volume, moisture, flow, percent isokinetic and particulate for one run.

    Give a row for each point, the run's averages, or some columns of each. Without `catch` it gives the field results
    alone. The results are also given in metric units, under `metric`.
    """

    kind = "isokinetic-run"
    example = """
        stack = { diameter_in = 54 }
        barometric_inhg = 29.85
        static_inh2o = -0.4
        pitot_cp = 0.84
        nozzle_in = 0.25
        meter_y = 0.998
        dh_at_inh2o = 1.84
        meter_start_ft3 = 412.0
        meter_end_ft3 = 451.9
        minutes = 60
        o2_pct = 6.5
        co2_pct = 8.1
        water_g = 128.5
        averages = { dh_inh2o = 1.45, meter_f = 79 }
        leak_checks = [{ rate_cfm = 0.004, vacuum_inhg = 8 }]
        points = [
          { point = "A1", dp_inh2o = 0.55, stack_f = 340 },
          { point = "A2", dp_inh2o = 0.68, stack_f = 344 },
          { point = "B1", dp_inh2o = 0.58, stack_f = 341 },
          { point = "B2", dp_inh2o = 0.66, stack_f = 343 },
        ]
        catch = [
          { name = "filter", tare_g = 0.3712, final_g = 0.3794 },
          { name = "probe rinse", tare_g = 98.1120, final_g = 98.1168, solvent_ml = 120, blank_mg_per_ml = 0.002 },
        ]
    """

    def work_out(self, working: Working) -> dict[str, Any]:
        return reduce_run(self, working)
