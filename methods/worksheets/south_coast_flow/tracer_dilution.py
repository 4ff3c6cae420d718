"""Chapter X, 5.2.5: flow from the dilution of a tracer gas."""

from typing import Any

from pydantic import Field

from methods.limits import less_than
from methods.schema import Positive
from methods.working import Working
from methods.worksheets.fields import PositivePpm, Replicates
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Chapter X, 5.2.5"


class TracerDilution(Sheet):
    """Flow by tracer dilution (Chapter X, 5.2.5).

    The tracer must be absent from the stream, and fully mixed where it is measured. A dry reading gives a dry flow.
    """

    kind = "tracer-dilution"
    example = """
        injection_scfm = 0.25
        injected_ppm = 10000
        measured_ppm = [3.1, 3.0, 3.2]
    """

    injection_scfm: Positive = Field(description="Flow of the tracer gas")
    injected_ppm: PositivePpm = Field(description="Tracer in that gas")
    measured_ppm: Replicates[PositivePpm] = Field(description="Tracer downstream")

    def work_out(self, working: Working) -> dict[str, Any]:
        rate, injected = self.injection_scfm, self.injected_ppm
        if not less_than(max(self.measured_ppm), injected):
            raise impossible("measured_ppm", "is not below injected_ppm, so nothing diluted it. Are the two swapped?")
        measured = working.mean("Tracer downstream", SOURCE, self.measured_ppm, "ppm")
        flow = rate * (injected / measured - 1)
        working.show("Flow", SOURCE, "{Q1} × ({Ca} / {Cb} − 1)", flow, "scfm", Q1=rate, Ca=injected, Cb=measured)
        return {"flow_scfm": flow}
