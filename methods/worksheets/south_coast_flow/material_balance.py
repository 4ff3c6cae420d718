"""Chapter X, 5.2.6: flow from the mass of one element that passes through the process."""

from typing import Any, Literal

from pydantic import Field

from methods.constants import STANDARD_TEMP_F
from methods.limits import less_than
from methods.schema import Name, NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.fields import MOST_ROWS, Pct, PositivePpm, Rows, StandardTempF
from methods.worksheets.mass_rate import show_lb_scf
from methods.worksheets.sheet import Sheet, impossible, needed

SOURCE = "Chapter X, 5.2.6"
ATOMIC_WEIGHTS = {"carbon": 12.011, "sulfur": 32.06}


def show_flow(working: Working, element_lb_hr: float, element_lb_scf: float) -> float:
    lb_min = element_lb_hr / 60
    return working.show("Flow", SOURCE, "{W} / {C}", lb_min / element_lb_scf, "scfm", W=lb_min, C=element_lb_scf)


class Stream(Table):
    name: Name = Field(description="The material")
    lb_hr: NonNegative = Field(description="Its rate")
    element_pct: Pct = Field(description="The element in it, by weight")


class MaterialBalance(Sheet):
    """Flow by material balance (Chapter X, 5.2.6).

    Give the element's concentration in the stack by mass, or for carbon and sulfur by volume. A dry concentration
    gives a dry flow.
    """

    kind = "material-balance"
    example = """
        element = "carbon"
        element_ppm = 112000
        feeds = [{ name = "fuel oil", lb_hr = 420, element_pct = 87.2 }]
    """

    feeds: Rows[Stream] = Field(description="What brings the element in")
    retained: list[Stream] = Field([], max_length=MOST_ROWS, description="What takes it out, other than the stack")
    element_lb_scf: Positive | None = Field(None, description="The element in the stack gas, in place of the next two")
    element: Literal["carbon", "sulfur"] | None = Field(None, description="The element that is balanced")
    element_ppm: PositivePpm | None = Field(None, description="Its gases in the stack, each counted once for each atom")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F

    def work_out(self, working: Working) -> dict[str, Any]:
        fed, kept = _element_lb_hr(working, "Fed", self.feeds), _element_lb_hr(working, "Retained", self.retained)
        if not less_than(kept, fed):
            raise impossible(
                "retained" if kept else "feeds", "leaves none of the element for the stack. Check the rates."
            )
        if kept:
            working.show("To the stack", SOURCE, "{fed} − {retained}", fed - kept, "lb/hr", fed=fed, retained=kept)
        density = self._lb_scf(working)
        return {
            "element_lb_hr": fed - kept,
            "element_lb_scf": density,
            "flow_scfm": show_flow(working, fed - kept, density),
        }

    def _lb_scf(self, working: Working) -> float:
        if self.element_ppm is None:
            return needed(self.element_lb_scf, "element_lb_scf", "unless element_ppm is given")
        if self.element_lb_scf is not None:
            raise impossible("element_lb_scf", "is worked out from element_ppm. Give one of the two.")
        weight = ATOMIC_WEIGHTS[needed(self.element, "element", "with element_ppm")]
        return show_lb_scf(working, self.element_ppm, weight, self.standard_temp_f)


def _element_lb_hr(working: Working, name: str, streams: list[Stream]) -> float:
    rates = []
    for each in streams:
        rate = each.lb_hr * each.element_pct / 100
        rates.append(
            working.show(
                f"In {each.name}", SOURCE, "{W} × {pct} / 100", rate, "lb/hr", W=each.lb_hr, pct=each.element_pct
            )
        )
    return working.total(name, SOURCE, rates, "lb/hr")
