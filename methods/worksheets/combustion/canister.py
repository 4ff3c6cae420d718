"""From a laboratory's analysis of a pressurized canister to mass rates."""

from typing import Annotated, Any

from pydantic import Field

from methods.concentration import mg_m3
from methods.constants import STANDARD_TEMP_F
from methods.schema import Name, Number, Positive, Table
from methods.working import Working
from methods.worksheets.fields import LabResult, MolWeight, Rows, StandardTempF
from methods.worksheets.mass_rate import show_lb_hr, show_lb_scf
from methods.worksheets.sheet import Sheet, impossible, needed

SOURCE = "Canister dilution"
ATMOSPHERE_PSIA = 14.7
_WHOLE_PPB = 1e9

Psig = Annotated[Number, Field(gt=-ATMOSPHERE_PSIA, le=500)]


class Analyte(Table):
    name: Name = Field(description="The compound")
    mol_weight: MolWeight = Field(description="Its molecular weight, in lb/lb-mole")
    ppb: LabResult = Field(description='As analyzed, by volume. A non-detect is its limit, as "<0.5"')


class Canister(Sheet):
    """Canister dilution, and ppb to µg/m³ to lb/hr.

    Leave both pressures out when the laboratory has already applied the dilution. The figures of a non-detect are
    those of its detection limit, and `detected` is false.
    """

    kind = "canister"
    example = """
        initial_psig = -9.1
        final_psig = 4.0
        flow_dscfm = 4200
        compounds = [
          { name = "benzene", mol_weight = 78.11, ppb = 2.2 },
          { name = "vinyl chloride", mol_weight = 62.50, ppb = "<2" },
        ]
    """

    initial_psig: Psig | None = Field(None, description="Holding the sample, before it was pressurized")
    final_psig: Psig | None = Field(None, description="After it was pressurized")
    compounds: Rows[Analyte] = Field(description="What the laboratory found")
    flow_dscfm: Positive | None = Field(None, description="Flow where the sample was taken, for mass rates")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F

    def work_out(self, working: Working) -> dict[str, Any]:
        factor = self._dilution_factor(working)
        compounds = [self._in_stack(working, number, each, factor) for number, each in enumerate(self.compounds, 1)]
        return {"dilution_factor": factor, "compounds": compounds}

    def _dilution_factor(self, working: Working) -> float:
        if self.initial_psig is None and self.final_psig is None:
            return 1.0
        initial = needed(self.initial_psig, "initial_psig", "with final_psig")
        final = needed(self.final_psig, "final_psig", "with initial_psig")
        if final < initial:
            raise impossible(
                "final_psig", "is below initial_psig, but diluting raises the pressure. A vacuum is negative."
            )
        factor = (ATMOSPHERE_PSIA + final) / (ATMOSPHERE_PSIA + initial)
        return working.show(
            "Dilution factor", SOURCE, "(14.7 + {Pf}) / (14.7 + {Pi})", factor, "", Pf=final, Pi=initial
        )

    def _in_stack(self, working: Working, number: int, compound: Analyte, factor: float) -> dict[str, Any]:
        found, detected = compound.ppb
        if found * factor > _WHOLE_PPB:
            raise impossible(f"compounds.{number}.ppb", "comes to more than 100 % of the sample. Check its unit.")
        working = working.about(compound.name if detected else f"{compound.name}, less than")
        ppb = working.show("Undiluted", SOURCE, "{C} × {DF}", found * factor, "ppb", C=found, DF=factor)
        lb_scf = show_lb_scf(working, ppb / 1000, compound.mol_weight, self.standard_temp_f)
        to_metric = mg_m3(1) * 1000
        ug_m3 = working.show("Metric", "Units", "{C} × {K}", lb_scf * to_metric, "µg/m³", C=lb_scf, K=to_metric)
        lb_hr = None if self.flow_dscfm is None else show_lb_hr(working, lb_scf, self.flow_dscfm)
        return {"name": compound.name, "detected": detected, "ppb": ppb, "ug_m3": ug_m3, "lb_hr": lb_hr}
