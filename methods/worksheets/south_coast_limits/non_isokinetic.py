"""Chapter X, 8: whether a run that was not isokinetic still settles the question."""

from typing import Annotated, Any

from pydantic import Field

from methods.limits import at_most, between
from methods.schema import Name, NonNegative, Positive
from methods.working import Working
from methods.worksheets.sheet import Sheet

SOURCE = "Table X-1"
ISOKINETIC_PCT = (90.0, 110.0)


class NonIsokinetic(Sheet):
    """Accepting a non-isokinetic run (Chapter X, Table X-1).

    Outside 90 to 110 %, the true figure lies between the measured one and that times I/100. The run is accepted when
    both fall on the same side of the standard, and is otherwise to be repeated.
    """

    kind = "non-isokinetic"
    example = """
        isokinetic_pct = 118
        emission = 0.021
        standard = 0.10
        unit = "gr/dscf"
    """

    isokinetic_pct: Annotated[Positive, Field(le=1000)] = Field(description="The run's percent isokinetic")
    emission: NonNegative = Field(description="As measured, in the standard's unit")
    standard: Positive = Field(description="The emission standard")
    unit: Name | None = Field(None, description="The unit of both")

    def work_out(self, working: Working) -> dict[str, Any]:
        rate, measured, unit = self.isokinetic_pct, self.emission, self.unit or ""
        case = 1 if between(rate, *ISOKINETIC_PCT) else 2 if rate < 100 else 3
        furthest = working.show(
            "Most that inertia could make it",
            SOURCE,
            "{E} × {I} / 100",
            measured * rate / 100,
            unit,
            E=measured,
            I=rate,
        )
        meets = at_most(measured, self.standard)
        accepted = case == 1 or meets == at_most(furthest, self.standard)
        if case == 1:
            detail = f"{rate:g} % is from 90 to 110"
        else:
            sides = "the same side" if accepted else "opposite sides"
            detail = f"the measured and adjusted figures are on {sides} of the standard"
        if working.check(f"Case {case}", SOURCE, accepted, detail):
            # Of a run that meets the standard when sampled fast, the adjusted figure is the one accepted (8.1).
            judged = furthest if case == 3 and meets else measured
            working.at_most("Against the standard", "Chapter X, 8.1", judged, self.standard, unit)
        return {
            "case": case,
            "decision": "accept" if accepted else "retest",
            "adjusted_emission": None if case == 1 else furthest,
            "meets_standard": meets if accepted else None,
        }
