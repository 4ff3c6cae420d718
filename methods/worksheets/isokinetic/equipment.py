"""The checks of a train's temperature sensors, nozzle and pitot tube."""

from math import radians, sin
from statistics import fmean
from typing import Annotated, Any

from pydantic import Field

from methods.constants import rankine
from methods.isokinetic import quantities as q
from methods.isokinetic import rate, sampling, velocity
from methods.isokinetic.run.field_sheet import Label
from methods.limits import at_most, between, less_than
from methods.schema import Number, Table
from methods.working import Working
from methods.worksheets.sheet import Sheet

# Method 2, Figures 2-2 and 2-3.
MOST_ALPHA_DEG = 10
MOST_BETA_DEG = 5
MOST_Z_IN = 1 / 8
MOST_W_IN = 1 / 32
TUBE_IN = (3 / 16, 3 / 8)  # Method 2, 6.1.1
OPENING_TO_BASE_TUBES = (1.05, 1.50)  # Method 2, 6.1.1
BASELINE_CP = 0.84  # Method 2, 10.1.1

Small = Annotated[Number, Field(ge=0.01, le=10)]


class Comparison(Table):
    name: Label | None = Field(default=None, description="The sensor, or the bath")
    sensor_f: q.Fahrenheit = Field(description="What the sensor read")
    reference_f: q.Fahrenheit = Field(description="What the reference read")


class TemperatureSensorCheck(Sheet):
    """Method 2, 10.3: a temperature sensor against a reference, within 1.5 % in absolute temperature."""

    kind = "temperature-sensor-check"
    example = """
        readings = [
          { name = "ice bath", sensor_f = 33, reference_f = 32 },
          { name = "hot oil", sensor_f = 346, reference_f = 350 },
        ]
    """

    readings: list[Comparison] = Field(min_length=1, max_length=100, description="One for each comparison")

    def work_out(self, working: Working) -> dict[str, Any]:
        readings = []
        for number, each in enumerate(self.readings, 1):
            name = each.name or f"reading {number}"
            error = working.show(
                f"Error of {name}", "Method 2, 10.3", "({T} − {Tref}) / {Tref} × 100",
                velocity.temperature_error_pct(each.sensor_f, each.reference_f), "%",
                T=rankine(each.sensor_f), Tref=rankine(each.reference_f),
            )  # fmt: skip
            close = at_most(abs(error), velocity.SENSOR_TOLERANCE_PCT)
            working.check(name, "Method 2, 10.3", close, f"{error:+.2f} %; within 1.5")
            readings.append({"name": name, "error_pct": error, "passed": close})
        return {"readings": readings, "passed": all(each["passed"] for each in readings)}


class NozzleCheck(Sheet):
    """Method 5, 10.1: a nozzle's inside diameter, from three measurements that agree within 0.004 in."""

    kind = "nozzle-check"
    example = "diameters_in = [0.249, 0.251, 0.250]"

    diameters_in: list[q.Nozzle] = Field(min_length=3, max_length=20, description="Each across a different diameter")

    def work_out(self, working: Working) -> dict[str, Any]:
        sizes, source = self.diameters_in, "Method 5, 10.1"
        mean = working.show("Nozzle diameter", source, "{sum} / {n}", fmean(sizes), "in.", sum=sum(sizes), n=len(sizes))
        spread = max(sizes) - min(sizes)
        working.show("Spread", source, "{high} − {low}", spread, "in.", high=max(sizes), low=min(sizes))
        passed = working.check(
            "Roundness", source, at_most(spread, rate.NOZZLE_SPREAD_IN), f"{spread:.4f} in.; at most 0.004"
        )
        return {"nozzle_in": mean, "spread_in": spread, "area_ft2": sampling.nozzle_area_ft2(mean), "passed": passed}


class PitotCheck(Sheet):
    """Method 2, 10.1: the inspection that lets a Type S pitot tube take the baseline coefficient of 0.84."""

    kind = "pitot-check"
    example = """
        alpha1_deg = 2
        alpha2_deg = 1
        beta1_deg = 1
        beta2_deg = 0
        gamma_deg = 1.5
        theta_deg = 0.5
        a_in = 0.94
        tube_in = 0.375
    """

    alpha1_deg: q.Yaw = Field(description="Tilt of face A across the tube")
    alpha2_deg: q.Yaw = Field(description="Tilt of face B across the tube")
    beta1_deg: q.Yaw = Field(description="Tilt of face A along the tube")
    beta2_deg: q.Yaw = Field(description="Tilt of face B along the tube")
    gamma_deg: q.Yaw = Field(description="The angle by which one leg is longer")
    theta_deg: q.Yaw = Field(description="The angle by which the legs are out of line")
    a_in: Small = Field(description="The distance between the two openings")
    tube_in: Small | None = Field(default=None, description="The tubing's outside diameter")

    def work_out(self, working: Working) -> dict[str, Any]:
        source = "Method 2, Figure 2-3"
        z, w = (abs(self.a_in * sin(radians(angle))) for angle in (self.gamma_deg, self.theta_deg))
        working.show("z", source, "{A} × sin {γ}°", z, "in.", A=self.a_in, γ=abs(self.gamma_deg))
        working.show("w", source, "{A} × sin {θ}°", w, "in.", A=self.a_in, θ=abs(self.theta_deg))
        verdicts = [
            working.check(name, source, less_than(abs(value), limit), f"{abs(value):.3g}{unit}; under {limit:g}")
            for name, value, limit, unit in (
                ("α1", self.alpha1_deg, MOST_ALPHA_DEG, "°"),
                ("α2", self.alpha2_deg, MOST_ALPHA_DEG, "°"),
                ("β1", self.beta1_deg, MOST_BETA_DEG, "°"),
                ("β2", self.beta2_deg, MOST_BETA_DEG, "°"),
                ("z", z, MOST_Z_IN, " in."),
                ("w", w, MOST_W_IN, " in."),
            )
        ]
        if tube := self.tube_in:
            ratio, source = self.a_in / 2 / tube, "Method 2, 6.1.1"
            verdicts += [
                working.check("Tubing", source, between(tube, *TUBE_IN), f"{tube:g} in.; from 3/16 to 3/8"),
                working.check(
                    "Openings",
                    source,
                    between(ratio, *OPENING_TO_BASE_TUBES),
                    f"{ratio:.2f} tubes from the base; from 1.05 to 1.50",
                ),
            ]
        return {"z_in": z, "w_in": w, "passed": all(verdicts), "pitot_cp": BASELINE_CP if all(verdicts) else None}
