"""How much of each compound a flare or oxidizer destroys."""

from typing import Any

from pydantic import Field

from methods.limits import at_least
from methods.schema import Name, Table
from methods.working import Working
from methods.worksheets.fields import LabResult, Pct, Rows
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Mass balance"

# By whether it was detected at the inlet and at the outlet. A true rate lies below its detection limit.
_BOUNDS = {(True, True): "exact", (True, False): "at-least", (False, True): "at-most", (False, False): None}


class Compound(Table):
    name: Name = Field(description="The compound")
    inlet_lb_hr: LabResult = Field(description='Mass rate in. A non-detect is its limit, as "<0.0004"')
    outlet_lb_hr: LabResult = Field(description='Mass rate out. A non-detect is its limit, as "<0.0004"')
    required_pct: Pct | None = Field(None, description="The efficiency required of this compound alone")


class DestructionEfficiency(Sheet):
    """Destruction efficiency, with non-detects.

    Undetected at the outlet, the efficiency is `at-least` the figure; undetected at the inlet, `at-most`.
    Undetected at both, nothing follows and the efficiency is null. Only `exact` and `at-least` can meet a requirement.
    """

    kind = "destruction-efficiency"
    example = """
        compounds = [
          { name = "NMOC as hexane", inlet_lb_hr = 14.2, outlet_lb_hr = 0.11, required_pct = 98 },
          { name = "toluene", inlet_lb_hr = 0.21, outlet_lb_hr = "<0.0006" },
          { name = "chloroform", inlet_lb_hr = "<0.0005", outlet_lb_hr = "<0.0003" },
        ]
    """

    compounds: Rows[Compound] = Field(description="Each compound, measured at the inlet and outlet together")
    required_pct: Pct | None = Field(None, description="The efficiency required of every compound")

    def work_out(self, working: Working) -> dict[str, Any]:
        rows = enumerate(self.compounds, 1)
        return {"compounds": [self._destroyed(working.about(each.name), number, each) for number, each in rows]}

    def _destroyed(self, working: Working, number: int, compound: Compound) -> dict[str, Any]:
        inlet, outlet = compound.inlet_lb_hr, compound.outlet_lb_hr
        if not inlet.value:
            cure = 'Give the detection limit, such as "<0.0004".'
            raise impossible(f"compounds.{number}.inlet_lb_hr", f"no efficiency follows from zero. {cure}")
        bound, efficiency = _BOUNDS[inlet.detected, outlet.detected], None
        if bound is None:
            working.warn("It was detected on neither side, so no efficiency follows.")
        else:
            efficiency = working.show(
                "Efficiency" if bound == "exact" else f"Efficiency, {bound.replace('-', ' ')}",
                SOURCE,
                "({inlet} − {outlet}) / {inlet} × 100",
                (inlet.value - outlet.value) / inlet.value * 100,
                "%",
                inlet=inlet.value,
                outlet=outlet.value,
            )
            if efficiency < 0:
                cause = (
                    "More leaves than enters" if outlet.detected else "The outlet's detection limit is above the inlet"
                )
                working.warn(f"{cause}, so the figure is negative.")
        required = self.required_pct if compound.required_pct is None else compound.required_pct
        meets = None if required is None else _meets(working, efficiency, bound, required)
        return {"name": compound.name, "efficiency_pct": efficiency, "bound": bound, "meets_requirement": meets}


def _meets(working: Working, efficiency: float | None, bound: str | None, required: float) -> bool | None:
    """None when the detection limits leave it open."""
    if efficiency is not None:
        enough = at_least(efficiency, required)
        if bound == "exact" or enough == (bound == "at-least"):
            return working.at_least("Efficiency", "Permit", efficiency, required, "%")
    working.check("Efficiency", "Permit", False, f"the detection limits are too high to show {required:g} % either way")
    return None
