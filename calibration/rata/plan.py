"""The plan's table for one of the plant's CEMS."""

from typing import Annotated, Literal

from pydantic import Field

from methods.rata.specification import UNITS, Rule, Specification, System
from methods.schema import Name, Number, Positive, Table, Text

# Short of an hour, so that daylight time is never allowed for twice: once here, and once by an export's own zone.
LARGEST_CLOCK_OFFSET_S = 1800

Basis = Literal["dry", "wet"]
ClockOffset = Annotated[Number, Field(ge=-LARGEST_CLOCK_OFFSET_S, le=LARGEST_CLOCK_OFFSET_S)]

_SPECIES = {"so2": "SO2", "nox": "NOx", "co": "CO", "o2": "O2", "co2": "CO2"}


class Cems(Table):
    rule: Rule
    system: System
    # Ours that it is held against. It is needed only where two measure the same gas.
    analyte: Name | None = None
    # It has no default, since a wrong guess would be off by the whole of the moisture.
    basis: Basis | None = None
    # The CEMS reports ppm at the plan's reference O2 or CO2.
    corrected_to: Literal["O2", "CO2"] | None = None
    emission_standard: Positive | None = None
    velocity_fps: Positive | None = None
    take_default_baf: bool = False
    channel: Name | None = None
    # How far the plant's clock is ahead of ours, plus however much later than our analyzers its CEMS responds.
    clock_offset_s: ClockOffset = 0
    model: Text = ""
    serial: Text = ""

    @property
    def specification(self) -> Specification:
        return Specification(self.rule, self.system, self.emission_standard, self.velocity_fps, self.take_default_baf)

    @property
    def unit(self) -> str:
        return UNITS[self.system]

    @property
    def species(self) -> str | None:
        """None for flow and moisture, which no analyzer measures."""
        return _SPECIES.get(self.system.partition("-")[0])

    @property
    def has_basis(self) -> bool:
        return not self.system.endswith("-rate") and self.system != "h2o-pct"

    @property
    def figure(self) -> str:
        """The key of ours that it is held against: among a run's `figures`, or else in its `stack`."""
        if self.species is None:
            return "flow_dscfm" if self.system == "flow" else "moisture_pct"
        if self.corrected_to:
            return f"ppm_at_reference_{self.corrected_to.lower()}"
        return {"ppm": "ppm", "%": "pct", "lb/MMBtu": "lb_mmbtu"}[self.unit]
