"""What is written down in a run, and in the laboratory after it."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from methods.constants import AIR_O2_PCT
from methods.isokinetic import quantities as q
from methods.isokinetic import sampling
from methods.isokinetic.run.catch import Fraction
from methods.isokinetic.traverse import Duct
from methods.schema import Name, NonNegative, Number, Positive, Table

MOST_ROWS = 2000


def _as_label(given: object) -> object:
    """A spreadsheet holds the points 1, 2, 3 as numbers."""
    return f"{given:g}" if type(given) in (int, float) else given


Label = Annotated[Name, BeforeValidator(_as_label)]
Band = tuple[q.Fahrenheit, q.Fahrenheit]


class Gauges(Table):
    """What the meter box shows at a point."""

    dp_inh2o: q.InchesOfWater | None = Field(default=None, description="Velocity head, ΔP")
    dh_inh2o: q.InchesOfWater | None = Field(default=None, description="Orifice pressure drop, ΔH")
    vacuum_inhg: q.Vacuum | None = Field(default=None, description="Pump vacuum")
    stack_f: q.Fahrenheit | None = Field(default=None, description="Stack temperature")
    probe_f: q.Fahrenheit | None = Field(default=None, description="Probe temperature")
    filter_f: q.Fahrenheit | None = Field(default=None, description="Filter temperature")
    impinger_exit_f: q.Fahrenheit | None = Field(default=None, description="Impinger exit temperature")
    meter_in_f: q.Fahrenheit | None = Field(default=None, description="Meter inlet temperature")
    meter_out_f: q.Fahrenheit | None = Field(default=None, description="Meter outlet temperature")


class Row(Gauges):
    point: Label | None = Field(default=None, description="Its name")
    minutes: q.Minutes | None = Field(default=None, description="Time at the point")
    meter_ft3: q.Dial | None = Field(default=None, description="The meter's dial on leaving the point")
    volume_ft3: q.Dial | None = Field(default=None, description="Or the volume metered at the point")
    meter_f: q.Fahrenheit | None = Field(default=None, description="In place of the inlet's and the outlet's")
    preliminary_dp_inh2o: q.InchesOfWater | None = Field(default=None, description="ΔP in the preliminary traverse")

    @property
    def mean_meter_f(self) -> float | None:
        ends = [each for each in (self.meter_in_f, self.meter_out_f) if each is not None]
        return sum(ends) / len(ends) if self.meter_f is None and ends else self.meter_f


class Averages(Table):
    sqrt_dp_inh2o: Annotated[NonNegative, Field(le=10)] | None = Field(
        default=None, description="Mean square root of ΔP"
    )
    dh_inh2o: q.InchesOfWater | None = Field(default=None, description="Mean ΔH")
    sqrt_dh_inh2o: Annotated[NonNegative, Field(le=10)] | None = Field(
        default=None, description="Mean root of ΔH, for Yqa"
    )
    stack_f: q.Fahrenheit | None = Field(default=None, description="Mean stack temperature")
    meter_f: q.Fahrenheit | None = Field(default=None, description="Mean meter temperature")


class Impinger(Table):
    name: Label | None = Field(default=None, description="Such as silica gel")
    initial_g: q.Grams = Field(description="Before the run")
    final_g: q.Grams = Field(description="After the run")


class LeakCheck(Table):
    rate_cfm: q.LeakRate = Field(description="The leak")
    vacuum_inhg: q.Vacuum | None = Field(default=None, description="The vacuum at which it was measured")
    at_minutes: NonNegative | None = Field(
        default=None, description="Sampling time up to a component change. Leave it out for the check after the run"
    )


class Requirements(Table):
    """What the permit, or the rule that calls for the test, asks of each run."""

    least_minutes: Annotated[NonNegative, Field(le=1440)] = Field(
        default=0, description="The permit's least sampling time"
    )
    least_dscf: Annotated[NonNegative, Field(le=1e5)] = Field(default=0, description="The permit's least sample volume")
    filter_range_f: Band = Field(default=sampling.FILTER_F, description="Where the filter has to be kept")
    probe_range_f: Band | None = Field(
        default=None, description="Where the probe has to be kept. By default, as the filter"
    )
    most_impinger_exit_f: q.Fahrenheit = Field(
        default=sampling.MOST_IMPINGER_EXIT_F, description="At the silica gel's outlet"
    )


class FieldSheet(Requirements):
    standard_temp_f: q.StandardTemp = Field(default=68, description="Of standard volumes and flows")
    units: q.Units = Field(default="english", description="`metric` adds the conversions to the working")
    stack: Duct = Field(description="Inside dimensions")
    barometric_inhg: q.Barometric = Field(description="At the ports, not corrected to sea level")
    static_inh2o: q.Static = Field(default=0, description="The stack's static pressure")
    pitot_cp: q.PitotCp = Field(description="Pitot coefficient")
    nozzle_in: q.Nozzle = Field(description="Nozzle inside diameter")
    meter_y: q.MeterY = Field(description="Dry gas meter calibration factor")
    post_test_y: q.MeterY | None = Field(default=None, description="Y as found after the test series")
    dh_at_inh2o: q.DhAt | None = Field(default=None, description="The orifice's ΔH@, for Yqa")
    meter_start_ft3: q.Dial = Field(description="The dial at the start")
    meter_end_ft3: q.Dial | None = Field(default=None, description="The dial at the end. By default, the last point's")
    left_out_ft3: q.Dial = Field(default=0, description="What the meter turned in leak checks between the two")
    minutes: q.Minutes | None = Field(default=None, description="Sampling time. By default, the sum of the points'")
    points: list[Row] = Field(default=[], max_length=MOST_ROWS, description="A row for each traverse point")
    averages: Averages = Field(default=Averages(), description="Stands in for any column that `points` lacks")
    reference_stack_f: q.Fahrenheit | None = Field(
        default=None, description="The plant's reading, or a second sensor's"
    )
    leak_checks: list[LeakCheck] = Field(
        default=[], max_length=100, description="At component changes, and after the run"
    )
    o2_pct: q.GasPct = Field(description="Dry")
    co2_pct: q.GasPct = Field(description="Dry")
    co_ppm: q.CoPpm = Field(default=0, description="Dry, for excess air")
    impingers: list[Impinger] = Field(default=[], max_length=20, description="With the silica gel")
    water_g: q.Grams | None = Field(
        default=None, description="Water caught, by weight. Adds to `impingers` and `water_ml`"
    )
    water_ml: q.Grams | None = Field(default=None, description="Water caught, by volume")
    moisture_pct: q.MoisturePct | None = Field(
        default=None, description="In place of the water, when found another way"
    )
    catch: list[Fraction] = Field(default=[], max_length=50, description="The laboratory's weights")
    reference_o2_pct: Annotated[Number, Field(ge=0, lt=AIR_O2_PCT)] | None = Field(
        default=None, description="Also give concentrations at this O2"
    )
    reference_co2_pct: Annotated[Positive, Field(le=100)] | None = Field(
        default=None, description="Also give concentrations at this CO2. Those at 12 % are always given"
    )
