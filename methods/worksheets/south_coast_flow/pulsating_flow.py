"""Chapter X, 9: an engine's exhaust, by pitot if it is steady enough and by carbon balance if not."""

from typing import Any

from pydantic import Field

from methods.constants import STANDARD_TEMP_F
from methods.isokinetic.traverse import Duct
from methods.isokinetic.velocity import flow_acfm
from methods.limits import at_most
from methods.schema import Name, NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.combustion.carbon_balance import show_exhaust_carbon
from methods.worksheets.fields import Pct, PositivePct, Ppm, Replicates, Rows, StandardTempF
from methods.worksheets.mass_rate import show_lb_scf
from methods.worksheets.sheet import Sheet, needed
from methods.worksheets.south_coast_flow.material_balance import ATOMIC_WEIGHTS, show_flow

SOURCE = "Chapter X, 9"
FEWEST_READINGS = 5
STEADY_WITHIN_PCT = 20.0
FUEL_RATE_WITHIN_PCT = 5.0
# For particulate.
FEWEST_POINTS = 8
DIAMETERS_DOWNSTREAM = 8.0
DIAMETERS_UPSTREAM = 2.0


class PulsingPoint(Table):
    point: Name | None = Field(None, description="The traverse point")
    velocities_fps: Replicates[NonNegative] = Field(description="At least five readings, once damped")


class FuelBalance(Table):
    fuel_lb_hr: Positive = Field(description="Fuel burned")
    fuel_accuracy_pct: Pct | None = Field(None, description="Accuracy of that measurement")
    carbon_pct: PositivePct = Field(description="Carbon in the fuel, by weight")
    co2_pct: PositivePct = Field(description="CO2 in the exhaust, dry")
    co_ppm: Ppm = Field(0, description="CO in the exhaust, dry")
    hydrocarbons_c1_ppm: Ppm = Field(0, description="Hydrocarbons in the exhaust, as methane, dry")


class PulsatingFlow(Sheet):
    """Pulsating flow from an engine (Chapter X, 9).

    The pitot serves only if every reading is within 20 % of its point's mean. Otherwise no velocity is given, and the
    flow comes from a carbon balance. Give the site's distances to check it for particulate sampling.
    """

    kind = "pulsating-flow"
    example = """
        carbon_balance = { fuel_lb_hr = 182, fuel_accuracy_pct = 2, carbon_pct = 86.6, co2_pct = 7.4, co_ppm = 310 }
        points = [
          { point = "A1", velocities_fps = [88, 104, 79, 97, 92] },
          { point = "A2", velocities_fps = [112, 71, 125, 84, 98] },
        ]
    """

    points: Rows[PulsingPoint] = Field(description="Each traverse point")
    stack: Duct | None = Field(None, description="The inside of the stack, for the flow by pitot")
    carbon_balance: FuelBalance | None = Field(None, description="The fuel and the exhaust")
    diameters_downstream: NonNegative | None = Field(None, description="From the last disturbance to the ports")
    diameters_upstream: NonNegative | None = Field(None, description="From the ports to the next disturbance")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F

    def work_out(self, working: Working) -> dict[str, Any]:
        points = [_swing(working, number, each) for number, each in enumerate(self.points, 1)]
        working.at_least(
            "Fewest readings at a point", SOURCE, min(len(each.velocities_fps) for each in self.points), FEWEST_READINGS
        )
        swing = max(each["swing_pct"] for each in points)
        steady = at_most(swing, STEADY_WITHIN_PCT)
        results: dict[str, Any] = {"flow_by": "pitot" if steady else "carbon-balance", "largest_swing_pct": swing}
        if steady or self.carbon_balance is None:
            working.at_most("Largest swing, for the pitot to serve", SOURCE, swing, STEADY_WITHIN_PCT, "%")
        if steady:
            results |= self._by_pitot(working, [each["velocity_fps"] for each in points])
        else:
            working.warn("The readings swing by over 20 %, so the flow must come from a carbon balance.")
        if self.carbon_balance is not None:
            results["flow_dscfm"] = self._by_carbon(working.about("Carbon balance"), self.carbon_balance)
        if self.diameters_downstream is not None or self.diameters_upstream is not None:
            self._check_site(working.about("For particulate"))
        return results | {"points": points}

    def _by_pitot(self, working: Working, velocities_fps: list[float]) -> dict[str, float]:
        speed = working.mean("Stack velocity", SOURCE, velocities_fps, "ft/s")
        if self.stack is None:
            return {"velocity_fps": speed}
        area = self.stack.show_area(working)
        flow = working.show("Flow", SOURCE, "60 × {v} × {A}", flow_acfm(speed, area), "acfm", v=speed, A=area)
        return {"velocity_fps": speed, "flow_acfm": flow}

    def _by_carbon(self, working: Working, balance: FuelBalance) -> float:
        fuel, share = balance.fuel_lb_hr, balance.carbon_pct
        burned = working.show(
            "Carbon burned", SOURCE, "{W} × {pct} / 100", fuel * share / 100, "lb/hr", W=fuel, pct=share
        )
        gases = (balance.co2_pct, balance.co_ppm, balance.hydrocarbons_c1_ppm)
        carbon = show_exhaust_carbon(working, *gases, co2_key="carbon_balance.co2_pct")
        if balance.fuel_accuracy_pct is not None:
            working.at_most("Accuracy of the fuel rate", SOURCE, balance.fuel_accuracy_pct, FUEL_RATE_WITHIN_PCT, "%")
        return show_flow(
            working, burned, show_lb_scf(working, carbon * 1e6, ATOMIC_WEIGHTS["carbon"], self.standard_temp_f)
        )

    def _check_site(self, working: Working) -> None:
        downstream = needed(self.diameters_downstream, "diameters_downstream", "with diameters_upstream")
        upstream = needed(self.diameters_upstream, "diameters_upstream", "with diameters_downstream")
        working.at_least("Downstream of a disturbance", SOURCE, downstream, DIAMETERS_DOWNSTREAM, "diameters")
        working.at_least("Upstream of a disturbance", SOURCE, upstream, DIAMETERS_UPSTREAM, "diameters")
        working.at_least("Points", SOURCE, len(self.points), FEWEST_POINTS)


def _swing(working: Working, number: int, point: PulsingPoint) -> dict[str, Any]:
    name = point.point or str(number)
    working = working.about(f"Point {name}")
    mean = working.mean("Velocity", SOURCE, point.velocities_fps, "ft/s")
    furthest, swing = max(abs(each - mean) for each in point.velocities_fps), 0.0
    if mean:
        swing = working.show(
            "Swing", SOURCE, "{furthest} / {v} × 100", furthest / mean * 100, "%", furthest=furthest, v=mean
        )
    return {"point": name, "velocity_fps": mean, "swing_pct": swing}
