"""Chapter X, 5.2.1 and 5.3: low flows, measured by narrowing the duct."""

from math import pi, sqrt
from typing import Annotated, Any

from pydantic import Field

from methods.isokinetic.quantities import Inches, InchesOfWater
from methods.isokinetic.traverse import Duct
from methods.schema import Positive
from methods.units import convert
from methods.working import Working
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Chapter X, 5.2.1"
GRAVITY_IN_S2 = 386  # 5.2.1
PITOT_NEEDS_FPM = 600.0  # 5.1 and 5.3
LEAST_DIAMETER_IN = 12.0  # 5.3
_IN3_PER_FT3 = 1728


class Constriction(Sheet):
    """Flow through a venturi or an orifice (Chapter X, 5.2.1).

    The gas is taken as incompressible, and the flow is at the conditions at which its density is given.
    """

    kind = "constriction"
    example = """
        throat_diameter_in = 4
        flow_coefficient = 0.62
        dp_inh2o = 1.2
        density_lb_ft3 = 0.0749
    """

    throat_diameter_in: Positive = Field(description="Of the throat or the orifice")
    flow_coefficient: Annotated[Positive, Field(le=2)] = Field(description="Actual flow over theoretical flow")
    dp_inh2o: InchesOfWater = Field(description="Pressure drop across it")
    density_lb_ft3: Annotated[Positive, Field(le=5)] = Field(description="Of the gas in the duct")

    def work_out(self, working: Working) -> dict[str, Any]:
        diameter, coefficient = self.throat_diameter_in, self.flow_coefficient
        area = working.show("Throat", SOURCE, "π × {D}^2 / 4", pi * diameter**2 / 4, "in.²", D=diameter)
        psi, density = convert(self.dp_inh2o, "inH2O", "psi"), self.density_lb_ft3 / _IN3_PER_FT3
        flow = working.show(
            "Flow, from lb/in.² and lb/in.³",
            SOURCE,
            "{C} × {A} × √(2 × 386 × {ΔP} / {ρ})",
            coefficient * area * sqrt(2 * GRAVITY_IN_S2 * psi / density),
            "in.³/s",
            C=coefficient,
            A=area,
            ΔP=psi,
            ρ=density,
        )
        return {"flow_acfm": working.show("Flow", SOURCE, "{Q} × 60 / 1728", flow * 60 / _IN3_PER_FT3, "acfm", Q=flow)}


class LaminarElement(Sheet):
    """Flow through a laminar flow element (Chapter X, 5.2.1)."""

    kind = "laminar-element"
    example = """
        factor_ft5_lb_s = 0.8
        dp_inh2o = 0.5
        calibration_viscosity_upoise = 182
        viscosity_upoise = 218
    """

    factor_ft5_lb_s: Positive = Field(description="The element's calibration factor")
    dp_inh2o: InchesOfWater = Field(description="Pressure drop across it")
    calibration_viscosity_upoise: Positive = Field(description="Of the gas that it was calibrated with")
    viscosity_upoise: Positive = Field(description="Of the gas measured")

    def work_out(self, working: Working) -> dict[str, Any]:
        lb_ft2 = convert(self.dp_inh2o, "inH2O", "psi") * 144
        factor, calibrated, measured = self.factor_ft5_lb_s, self.calibration_viscosity_upoise, self.viscosity_upoise
        flow, equation = factor * calibrated / measured * lb_ft2 * 60, "{K} × {μ0} / {μ} × {ΔP} × 60"
        working.show(
            "Flow, from lb/ft²", SOURCE, equation, flow, "acfm", K=factor, μ0=calibrated, μ=measured, ΔP=lb_ft2
        )
        return {"flow_acfm": flow}


class ReducedDuct(Sheet):
    """Narrowing a duct until a pitot can read it (Chapter X, 5.3).

    The velocity must rise above 600 ft/min, in a duct of at least 12 in.
    """

    kind = "reduced-duct"
    example = """
        stack = { diameter_in = 30 }
        velocity_fpm = 250
        reduced_diameter_in = 18
    """

    stack: Duct = Field(description="The inside of the duct as it stands")
    velocity_fpm: Positive = Field(description="The velocity expected in it")
    reduced_diameter_in: Inches = Field(description="Of the round extension")

    def work_out(self, working: Working) -> dict[str, Any]:
        source, diameter, before = "Chapter X, 5.3", self.reduced_diameter_in, self.velocity_fpm
        area = self.stack.show_area(working)
        reduced = working.show("Reduced area", source, "π × {D}^2 / 4 / 144", pi * diameter**2 / 576, "ft²", D=diameter)
        if reduced > area:
            raise impossible("reduced_diameter_in", "is wider than the duct. Give the diameter that it tapers to.")
        after = working.show(
            "Velocity", source, "{v} × {A} / {Ar}", before * area / reduced, "ft/min", v=before, A=area, Ar=reduced
        )
        working.more_than("Velocity", source, after, PITOT_NEEDS_FPM, "ft/min")
        working.at_least("Diameter", source, diameter, LEAST_DIAMETER_IN, "in.")
        return {"velocity_fpm": after, "widest_diameter_in": diameter * sqrt(after / PITOT_NEEDS_FPM)}
