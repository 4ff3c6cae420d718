"""The flow of fuel gas from the flow of its exhaust, or the other way, since carbon is conserved."""

from typing import Any

from pydantic import Field

from methods.limits import at_most
from methods.schema import Positive
from methods.working import Working
from methods.worksheets.fields import Pct, PositivePct, Ppm
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Carbon balance"


def show_exhaust_carbon(
    working: Working, co2_pct: float, co_ppm: float, hydrocarbons_ppm: float, co2_key: str = "co2_pct"
) -> float:
    """Moles of carbon in a mole of dry exhaust."""
    carbon = co2_pct / 100 + (co_ppm + hydrocarbons_ppm) / 1e6
    if not at_most(carbon, 1):
        raise impossible(co2_key, "with the CO and hydrocarbons comes to over 100 %. Check their units.")
    equation = "{CO2} / 100 + ({CO} + {HC}) / 10^6"
    return working.show(
        "Carbon fraction out", SOURCE, equation, carbon, "", CO2=co2_pct, CO=co_ppm, HC=hydrocarbons_ppm
    )


class CarbonBalance(Sheet):
    """Inlet flow of a flare or oxidizer by carbon balance.

    Give either flow to get the other. Give both to see how far the inlet's meter is from the balance.
    """

    kind = "carbon-balance"
    example = """
        flow_dscfm = 4200
        co2_pct = 8.0
        co_ppm = 25
        hydrocarbons_c1_ppm = 6
        inlet_ch4_pct = 42
        inlet_co2_pct = 35
    """

    flow_dscfm: Positive | None = Field(None, description="Stack flow")
    co2_pct: PositivePct = Field(description="CO2 in the stack, dry")
    co_ppm: Ppm = Field(0, description="CO in the stack, dry")
    hydrocarbons_c1_ppm: Ppm = Field(0, description="Hydrocarbons in the stack, as methane, dry")
    inlet_flow_dscfm: Positive | None = Field(None, description="Metered flow of the inlet gas")
    inlet_ch4_pct: Pct = Field(description="Methane in the inlet gas, dry")
    inlet_co2_pct: Pct = Field(description="CO2 in the inlet gas, dry")
    inlet_nmoc_c1_ppm: Ppm = Field(0, description="Other organics in the inlet gas, as methane, dry")

    def work_out(self, working: Working) -> dict[str, Any]:
        out = show_exhaust_carbon(working, self.co2_pct, self.co_ppm, self.hydrocarbons_c1_ppm)
        into = self._inlet_carbon(working)
        stack, metered = self.flow_dscfm, self.inlet_flow_dscfm
        results = {"carbon_fraction_out": out, "carbon_fraction_in": into}
        if stack is None:
            if metered is None:
                raise impossible("flow_dscfm", "this key is missing. Give it, or inlet_flow_dscfm.")
            stack = metered * into / out
            working.show(
                "Stack flow", SOURCE, "{Qin} × {Cin} / {Cout}", stack, "dscfm", Qin=metered, Cin=into, Cout=out
            )
            return results | {"flow_dscfm": stack, "inlet_flow_dscfm": metered}
        inlet = stack * out / into
        working.show("Inlet flow", SOURCE, "{Q} × {Cout} / {Cin}", inlet, "dscfm", Q=stack, Cout=out, Cin=into)
        if metered is not None:
            difference, equation = (metered / inlet - 1) * 100, "({metered} / {Qin} − 1) × 100"
            results["meter_difference_pct"] = working.show(
                "The meter against the balance", SOURCE, equation, difference, "%", metered=metered, Qin=inlet
            )
        return results | {"flow_dscfm": stack, "inlet_flow_dscfm": inlet}

    def _inlet_carbon(self, working: Working) -> float:
        ch4, co2, nmoc = self.inlet_ch4_pct, self.inlet_co2_pct, self.inlet_nmoc_c1_ppm
        if not at_most(ch4 + co2, 100):
            raise impossible("inlet_ch4_pct", "with inlet_co2_pct comes to over 100 %. Check both.")
        carbon = (ch4 + co2) / 100 + nmoc / 1e6
        if not carbon:
            raise impossible("inlet_ch4_pct", "the inlet holds no carbon to balance. Give its analysis.")
        equation = "({CH4} + {CO2}) / 100 + {NMOC} / 10^6"
        return working.show("Carbon fraction in", SOURCE, equation, carbon, "", CH4=ch4, CO2=co2, NMOC=nmoc)
