"""Chapter X, 1.2: sampling a swirling flow with the pitot and nozzle turned into it."""

from math import cos, radians, sqrt
from typing import Annotated, Any

from pydantic import Field

from methods.constants import STANDARD_TEMP_F, rankine
from methods.isokinetic import velocity
from methods.isokinetic.quantities import Barometric, Fahrenheit, InchesOfWater, Minutes, MoisturePct, PitotCp, Static
from methods.isokinetic.traverse import Duct
from methods.schema import Name, Number, Table
from methods.working import Working
from methods.worksheets.fields import MolWeight, Rows, StandardTempF
from methods.worksheets.sheet import Sheet

SOURCE = "Chapter X, 1.2"


class AlignedPoint(Table):
    point: Name | None = Field(None, description="The traverse point")
    yaw_deg: Annotated[Number, Field(ge=-180, le=180)] = Field(
        description="Of the flow from the stack's axis. Beyond 90° it runs backwards"
    )
    dp_inh2o: InchesOfWater = Field(description="Velocity head, with the pitot facing the flow")
    stack_f: Fahrenheit = Field(description="Stack temperature")


class CyclonicAlignment(Sheet):
    """Cyclonic flow, by the alignment approach (Chapter X, 1.2).

    Set the isokinetic rate from `velocity_fps`, and stay for `minutes`, which is zero where the flow runs backwards.
    Emission rates take the net flow. The district counts such a test as qualitative.
    """

    kind = "cyclonic-alignment"
    example = """
        stack = { diameter_in = 36 }
        barometric_inhg = 29.9
        wet_mol_weight = 28.6
        moisture_pct = 3
        minutes_per_point = 6
        points = [
          { point = "A1", yaw_deg = 48, dp_inh2o = 0.82, stack_f = 121 },
          { point = "A2", yaw_deg = 33, dp_inh2o = 0.55, stack_f = 122 },
          { point = "A3", yaw_deg = 110, dp_inh2o = 0.04, stack_f = 120 },
          { point = "A4", yaw_deg = -41, dp_inh2o = 0.74, stack_f = 121 },
        ]
    """

    stack: Duct = Field(description="The inside of the stack")
    barometric_inhg: Barometric = Field(description="At the ports")
    static_inh2o: Static = Field(0, description="Static pressure in the stack")
    pitot_cp: PitotCp = Field(0.84, description="The pitot's coefficient")
    wet_mol_weight: MolWeight = Field(description="Of the stack gas, in lb/lb-mole")
    moisture_pct: MoisturePct = Field(description="Water vapor in the stack gas")
    minutes_per_point: Minutes = Field(description="Sampling time at a point where the flow is straight")
    points: Rows[AlignedPoint] = Field(description="Each traverse point")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F

    def work_out(self, working: Working) -> dict[str, Any]:
        area, inhg = self.stack.show_area(working), velocity.absolute_inhg(self.barometric_inhg, self.static_inh2o)
        points = [self._aligned(working, number, each, inhg) for number, each in enumerate(self.points, 1)]
        axial = [each["axial_fps"] for each in points]
        mean = working.mean("Net axial velocity", SOURCE, axial, "ft/s")
        acfm = working.show(
            "Net flow", SOURCE, "60 × {v} × {A}", velocity.flow_acfm(mean, area), "acfm", v=mean, A=area
        )
        stack_f = working.mean("Stack temperature", SOURCE, [each.stack_f for each in self.points], "°F")
        dscfm = working.show(
            "Net dry standard flow",
            "Eq. 2-8",
            "{Q} × (1 − {Bws}) × {Tstd} / {Ts} × {Ps} / 29.92",
            velocity.flow_dscfm(acfm, stack_f, inhg, self.moisture_pct, self.standard_temp_f),
            "dscfm",
            Q=acfm,
            Bws=self.moisture_pct / 100,
            Tstd=rankine(self.standard_temp_f),
            Ts=rankine(stack_f),
            Ps=inhg,
        )
        working.more_than("Net flow out of the stack", SOURCE, acfm, 0, "acfm")
        working.warn("A test in cyclonic flow is qualitative, and pitch is not corrected for (Chapter X, 1.1 and 1.2).")
        return {
            "axial_velocity_fps": mean,
            "flow_acfm": acfm,
            "flow_dscfm": dscfm,
            "reverse_flow_acfm": velocity.flow_acfm(sum(min(each, 0) for each in axial) / len(axial), area),
            "total_minutes": sum(each["minutes"] for each in points),
            "points": points,
        }

    def _aligned(self, working: Working, number: int, point: AlignedPoint, inhg: float) -> dict[str, Any]:
        name, yaw = point.point or str(number), point.yaw_deg
        working = working.about(f"Point {name}")
        speed = working.show(
            "Velocity",
            "Eq. 2-7",
            "85.49 × {Cp} × √({ΔP} × {Ts} / ({Ps} × {Ms}))",
            velocity.velocity_fps(self.pitot_cp, sqrt(point.dp_inh2o), point.stack_f, inhg, self.wet_mol_weight),
            "ft/s",
            Cp=self.pitot_cp,
            ΔP=point.dp_inh2o,
            Ts=rankine(point.stack_f),
            Ps=inhg,
            Ms=self.wet_mol_weight,
        )
        share = 0.0 if abs(yaw) == 90 else cos(radians(yaw))
        axial, minutes = (
            working.show("Along the stack", SOURCE, "{v} × cos({φ})", speed * share, "ft/s", v=speed, φ=yaw),
            0.0,
        )
        if axial > 0:
            planned = self.minutes_per_point
            minutes = working.show("Time", SOURCE, "{θ} × cos({φ})", planned * share, "min", θ=planned, φ=yaw)
        return {"point": name, "velocity_fps": speed, "axial_fps": axial, "minutes": minutes}
