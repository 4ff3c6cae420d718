"""The barium-thorin titration of Methods 6 and 8."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from methods.concentration import at_reference_co2, mg_m3
from methods.constants import GRAINS_PER_LB, STANDARD_TEMP_F
from methods.limits import less_than
from methods.schema import Name, NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.fields import O2Pct, PositivePct, Replicates, Rows, StandardTempF
from methods.worksheets.mass_rate import show_at_reference_o2, show_lb_hr, show_ppm
from methods.worksheets.sheet import Sheet, impossible

REPLICATES_WITHIN_PCT = 1.0  # Method 8, 11.2: or the volume below, whichever is greater
REPLICATES_WITHIN_ML = 0.2
FASTEST_SAMPLING_CFM = 1.0  # Method 8, 8.6.1


class Species(NamedTuple):
    lb_per_meq: float
    mol_weight: float
    equation: str
    detectable_mg_dscm: float  # Method 8, 13.1


SPECIES = {
    "SO2": Species(7.061e-5, 64.06, "Eq. 8-2", 1.2),
    "H2SO4": Species(1.081e-4, 98.08, "Eq. 8-1", 0.06),
    # The same catch as H2SO4, weighed as the anhydride.
    "SO3": Species(8.825e-5, 80.06, "Eq. 8-1, as SO3", 0.049),
}


class Fraction(Table):
    name: Name | None = Field(None, description="The container or part of the train")
    titrant_ml: Replicates[NonNegative] = Field(description="Titrant used by each replicate aliquot")
    blank_ml: Replicates[NonNegative] = Field([0.0], description="Titrant used by the blank, once or in replicate")
    solution_ml: Positive = Field(description="Volume of the whole solution")
    aliquot_ml: Positive = Field(description="Volume of the aliquot titrated")


class Titration(Sheet):
    """SO2 or sulfuric acid mist by titration (Methods 6 and 8).

    Replicates must agree within 1 % or 0.2 ml, whichever is greater. A fraction below its blank counts as zero.
    """

    kind = "titration"
    example = """
        species = "SO2"
        vm_std_dscf = 31.2
        normality = 0.0100
        o2_pct = 6.5
        flow_dscfm = 12400
        fractions = [
          { name = "impingers", titrant_ml = [8.45, 8.55], blank_ml = 0.1, solution_ml = 1000, aliquot_ml = 10 },
        ]
    """

    species: Literal["SO2", "H2SO4", "SO3"] = Field(description="What the sulfate is reported as")
    vm_std_dscf: Positive = Field(description="Dry gas sampled, at standard conditions")
    normality: Annotated[Positive, Field(le=1)] = Field(description="Of the barium titrant, in meq/ml")
    fractions: Rows[Fraction] = Field(description="Each solution that was titrated")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F
    minutes: Positive | None = Field(None, description="Sampling time, to check the sampling rate")
    co2_pct: PositivePct | None = Field(None, description="Dry CO2, to correct to 12 % CO2")
    o2_pct: O2Pct | None = Field(None, description="Dry O2, to correct to the reference O2")
    reference_o2_pct: O2Pct = Field(3, description="The O2 that the limit is stated at")
    flow_dscfm: Positive | None = Field(None, description="Stack flow, for the emission rate")

    def work_out(self, working: Working) -> dict[str, Any]:
        species = SPECIES[self.species]
        fractions = [self._titrated(working, number, each) for number, each in enumerate(self.fractions, 1)]
        meq = working.total("Sulfate in the train", species.equation, [each["meq"] for each in fractions], "meq")
        lb_dscf = working.show(
            self.species,
            species.equation,
            "{K} × {meq} / {Vm}",
            species.lb_per_meq * meq / self.vm_std_dscf,
            "lb/dscf",
            K=species.lb_per_meq,
            meq=meq,
            Vm=self.vm_std_dscf,
        )
        grains = working.show("In grains", "7000 gr/lb", "{C} × 7000", lb_dscf * GRAINS_PER_LB, "gr/dscf", C=lb_dscf)
        ppm = show_ppm(working, lb_dscf, species.mol_weight, self.standard_temp_f)
        results = {
            "species": self.species,
            "lb_dscf": lb_dscf,
            "gr_dscf": grains,
            "mg_dscm": mg_m3(lb_dscf),
            "ppm": ppm,
        }
        if self.co2_pct is not None:
            at_12 = at_reference_co2(grains, self.co2_pct, 12)
            results["gr_dscf_12co2"] = working.show(
                "At 12 % CO2", "CO2 correction", "{C} × 12 / {CO2}", at_12, "gr/dscf", C=grains, CO2=self.co2_pct
            )
        if self.o2_pct is not None:
            results["ppm_at_reference_o2"] = show_at_reference_o2(working, ppm, self.o2_pct, self.reference_o2_pct)
        if self.flow_dscfm is not None:
            results["lb_hr"] = show_lb_hr(working, lb_dscf, self.flow_dscfm)
        if self.minutes is not None:
            rate = self.vm_std_dscf / self.minutes
            working.at_most("Mean sampling rate", "Method 8, 8.6.1", rate, FASTEST_SAMPLING_CFM, "dscfm")
        if less_than(mg_m3(lb_dscf), species.detectable_mg_dscm):
            working.warn(f"The result is below the {species.detectable_mg_dscm} mg/m³ that Method 8 can detect (13.1).")
        return results | {"fractions": fractions}

    def _titrated(self, working: Working, number: int, fraction: Fraction) -> dict[str, Any]:
        if fraction.aliquot_ml > fraction.solution_ml:
            raise impossible(f"fractions.{number}.aliquot_ml", "is more than solution_ml. Are the two swapped?")
        name = fraction.name or f"Fraction {number}"
        working = working.about(name)
        titrant = working.mean("Mean titrant", "Method 8, 11.2", fraction.titrant_ml, "ml")
        blank = working.mean("Mean blank", "Method 8, 11.2.3", fraction.blank_ml, "ml")
        agree = _replicates_agree(working, "Spread of the replicates", fraction.titrant_ml, titrant)
        _replicates_agree(working, "Spread of the blanks", fraction.blank_ml, blank)
        if agree is None:
            working.warn("One titration was given. The method asks for two that agree (Method 8, 11.2).")
        if less_than(titrant, blank):
            working.warn("The blank took more titrant than the sample, so this fraction counts as zero.")
        meq = working.show(
            "Sulfate",
            SPECIES[self.species].equation,
            "{N} × ({Vt} − {Vtb}) × {Vsoln} / {Va}",
            self.normality * max(titrant - blank, 0) * fraction.solution_ml / fraction.aliquot_ml,
            "meq",
            N=self.normality,
            Vt=titrant,
            Vtb=min(blank, titrant),
            Vsoln=fraction.solution_ml,
            Va=fraction.aliquot_ml,
        )
        return {"name": name, "titrant_ml": titrant, "blank_ml": blank, "meq": meq, "replicates_agree": agree}


def _replicates_agree(working: Working, name: str, volumes_ml: list[float], mean_ml: float) -> bool | None:
    if len(volumes_ml) < 2:
        return None
    allowed = max(mean_ml * REPLICATES_WITHIN_PCT / 100, REPLICATES_WITHIN_ML)
    return working.at_most(name, "Method 8, 11.2", max(volumes_ml) - min(volumes_ml), allowed, "ml")
