"""Chapter X, 12: a concentration limit, where air beyond good practice was let into the exhaust."""

from typing import Any

from pydantic import Field

from methods.concentration import at_reference_co2, at_reference_o2
from methods.schema import Name, NonNegative, Positive
from methods.working import Working
from methods.worksheets.fields import O2Pct, PositivePct
from methods.worksheets.sheet import Sheet, impossible, needed

SOURCE = "Chapter X, 12"


class DilutionAir(Sheet):
    """Dilution air and Rule 408 (Chapter X, 12).

    Correct by O2, by CO2 or by volume: give one pair of keys. The concentration reported is always the one emitted.
    The finding is `exceeds-limit`, `rule-408` when only the dilution brings it under the limit, or `complies`.
    """

    kind = "dilution-air"
    example = """
        concentration = 0.06
        limit = 0.10
        unit = "gr/dscf"
        o2_pct = 15.0
        undiluted_o2_pct = 12.0
    """

    concentration: NonNegative = Field(description="As emitted, in the limit's unit")
    limit: Positive = Field(description="A limit that has no correction for excess air")
    unit: Name | None = Field(None, description="The unit of both")
    o2_pct: O2Pct | None = Field(None, description="O2 as emitted")
    undiluted_o2_pct: O2Pct | None = Field(None, description="O2 before the dilution")
    co2_pct: PositivePct | None = Field(None, description="CO2 as emitted")
    undiluted_co2_pct: PositivePct | None = Field(None, description="CO2 before the dilution")
    flow_dscfm: Positive | None = Field(None, description="Flow as emitted")
    dilution_dscfm: NonNegative | None = Field(None, description="The part of it that is dilution air")

    def work_out(self, working: Working) -> dict[str, Any]:
        emitted, unit, factor = self.concentration, self.unit or "", self._factor(working)
        undiluted = working.show(
            "Without the dilution", SOURCE, "{C} × {F}", emitted * factor, unit, C=emitted, F=factor
        )
        if not working.at_most("As emitted", SOURCE, emitted, self.limit, unit):
            finding = "exceeds-limit"
        else:
            finding = (
                "complies"
                if working.at_most("Without the dilution", "Rule 408", undiluted, self.limit, unit)
                else "rule-408"
            )
        return {"finding": finding, "reported_concentration": emitted, "corrected_concentration": undiluted}

    def _factor(self, working: Working) -> float:
        ways = {"o2_pct": "undiluted_o2_pct", "co2_pct": "undiluted_co2_pct", "flow_dscfm": "dilution_dscfm"}
        given = [pair for pair in ways.items() if any(getattr(self, key) is not None for key in pair)]
        if len(given) != 1:
            pairs = "; ".join(" and ".join(pair) for pair in ways.items())
            raise impossible(given[-1][0] if given else "o2_pct", f"give one of these pairs, and only one: {pairs}.")
        first, second = given[0]
        a, b = (
            needed(getattr(self, first), first, f"with {second}"),
            needed(getattr(self, second), second, f"with {first}"),
        )
        if first == "flow_dscfm":
            if b >= a:
                raise impossible(second, "is not less than flow_dscfm, of which it is a part. Check both.")
            return working.show("Dilution factor", SOURCE, "{Q} / ({Q} − {Qd})", a / (a - b), "", Q=a, Qd=b)
        if first == "o2_pct":
            factor, equation = at_reference_o2(1, a, b), "(20.9 − {before}) / (20.9 − {after})"
        else:
            factor, equation = at_reference_co2(1, a, b), "{before} / {after}"
        if factor < 1:
            raise impossible(second, f"is nearer to air than {first} is, so nothing was diluted. Are the two swapped?")
        return working.show("Dilution factor", SOURCE, equation, factor, "", before=b, after=a)
