"""Emissions for each million Btu of fuel: from the heat input, or by Method 19."""

from typing import Any

from pydantic import Field

from methods.concentration import molar_volume_scf
from methods.constants import AIR_O2_PCT, LB_SCF_PER_PPM, STANDARD_TEMP_F
from methods.emission_rate import F_FACTORS, Fuel, lb_scf
from methods.schema import Name, Positive, Table
from methods.working import Working
from methods.worksheets.fields import LabResult, MolWeight, O2Pct, PositivePct, Rows, StandardTempF
from methods.worksheets.mass_rate import show_lb_hr, show_lb_scf
from methods.worksheets.sheet import Sheet, impossible, needed


class Pollutant(Table):
    name: Name = Field(description="The pollutant. NOx, SO2 and CO need no molecular weight")
    ppm: LabResult | None = Field(None, description='Dry concentration. A non-detect is its limit, as "<0.5"')
    mol_weight: MolWeight | None = Field(None, description="Molecular weight, in lb/lb-mole")
    lb_hr: LabResult | None = Field(None, description="Emission rate, in place of ppm")


class EmissionFactor(Sheet):
    """Emission factors in lb/MMBtu.

    `lb_mmbtu` is the emission rate over the heat input. `lb_mmbtu_by_o2` and `lb_mmbtu_by_co2` are by Method 19's
    F factors, and need no flow. Each is given when its keys are.
    """

    kind = "emission-factor"
    example = """
        flow_dscfm = 4200
        fuel_flow_scfm = 436
        heating_value_btu_scf = 425
        pollutants = [
          { name = "NOx", ppm = 10.6 },
          { name = "NMOC as hexane", ppm = "<1", mol_weight = 86.18 },
          { name = "particulate", lb_hr = 0.19 },
        ]
    """

    pollutants: Rows[Pollutant] = Field(description="Each pollutant, by concentration or by rate")
    flow_dscfm: Positive | None = Field(None, description="Stack flow")
    heat_input_mmbtu_hr: Positive | None = Field(None, description="Heat input, in place of the next two")
    fuel_flow_scfm: Positive | None = Field(None, description="Flow of fuel gas")
    heating_value_btu_scf: Positive | None = Field(None, description="Higher heating value of the fuel gas")
    fuel: Fuel | None = Field(None, description="A fuel of Table 19-2, for its F factors")
    fd_dscf_mmbtu: Positive | None = Field(None, description="Fd at 68 °F, in place of the table's")
    fc_scf_mmbtu: Positive | None = Field(None, description="Fc at 68 °F, in place of the table's")
    o2_pct: O2Pct | None = Field(None, description="Dry O2, for Eq. 19-1")
    co2_pct: PositivePct | None = Field(None, description="Dry CO2, for Eq. 19-6")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F

    def work_out(self, working: Working) -> dict[str, Any]:
        heat = self._heat_input(working)
        rows = [self._factors(working, f"pollutants.{n}", each, heat) for n, each in enumerate(self.pollutants, 1)]
        return {"heat_input_mmbtu_hr": heat, "pollutants": rows}

    def _heat_input(self, working: Working) -> float | None:
        if self.heating_value_btu_scf is None and self.fuel_flow_scfm is None:
            return self.heat_input_mmbtu_hr
        if self.heat_input_mmbtu_hr is not None:
            raise impossible(
                "heat_input_mmbtu_hr", "is worked out from the fuel's flow and heating value. Give one of the two."
            )
        flow = needed(self.fuel_flow_scfm, "fuel_flow_scfm", "with the heating value")
        value = needed(self.heating_value_btu_scf, "heating_value_btu_scf", "with the fuel flow")
        heat = flow * value * 60 / 1e6
        return working.show("Heat input", "Fuel", "{Q} × {HHV} × 60 / 10^6", heat, "MMBtu/hr", Q=flow, HHV=value)

    def _factors(self, working: Working, at: str, pollutant: Pollutant, heat: float | None) -> dict[str, Any]:
        if pollutant.ppm and pollutant.lb_hr:
            raise impossible(f"{at}.lb_hr", "is worked out from ppm. Give one of the two.")
        given, detected = needed(pollutant.ppm or pollutant.lb_hr, f"{at}.ppm", "unless lb_hr is given")
        working = working.about(pollutant.name if detected else f"{pollutant.name}, less than")
        flow = self.flow_dscfm
        density: float | None
        rate: float | None
        if pollutant.ppm:
            density = self._lb_dscf(working, at, pollutant, given)
            rate = show_lb_hr(working, density, flow) if flow else None
        else:
            density, rate = (given / flow / 60 if flow else None), given
        factors = {} if density is None else self._by_f_factor(working, density)
        if rate is not None and heat is not None:
            factors["lb_mmbtu"] = working.show(
                "Factor", "Heat input", "{E} / {H}", rate / heat, "lb/MMBtu", E=rate, H=heat
            )
        if not factors:
            ways = "Give flow_dscfm and the heat input, or a fuel with o2_pct or co2_pct."
            raise impossible("flow_dscfm" if heat else "heat_input_mmbtu_hr", f"no factor follows for {at}. {ways}")
        return {"name": pollutant.name, "detected": detected, "lb_hr": rate, **factors}

    def _lb_dscf(self, working: Working, at: str, pollutant: Pollutant, ppm: float) -> float:
        if ppm > 1e6:
            raise impossible(f"{at}.ppm", "is more than 100 % of the gas. Check its unit.")
        species = next((each for each in LB_SCF_PER_PPM if each.casefold() == pollutant.name.casefold()), None)
        if species is None or pollutant.mol_weight is not None:
            weight = needed(pollutant.mol_weight, f"{at}.mol_weight", "for anything but NOx, SO2 and CO")
            return show_lb_scf(working, ppm, weight, self.standard_temp_f)
        each = lb_scf(1, species, self.standard_temp_f)
        return working.show("Mass in a volume", "Table 19-1", "{ppm} × {K}", ppm * each, "lb/scf", ppm=ppm, K=each)

    def _by_f_factor(self, working: Working, lb_dscf: float) -> dict[str, float]:
        # The F factors are volumes at 68 °F, so the concentration must be too.
        at_68 = lb_dscf * molar_volume_scf(self.standard_temp_f) / molar_volume_scf()
        table_fd, table_fc = F_FACTORS[self.fuel] if self.fuel else (None, None)
        fd, fc, o2, co2 = self.fd_dscf_mmbtu or table_fd, self.fc_scf_mmbtu or table_fc, self.o2_pct, self.co2_pct
        factors = {}
        if fd and o2 is not None:
            factor, equation = at_68 * fd * AIR_O2_PCT / (AIR_O2_PCT - o2), "{C} × {Fd} × 20.9 / (20.9 − {O2})"
            factors["lb_mmbtu_by_o2"] = working.show(
                "By O2", "Eq. 19-1", equation, factor, "lb/MMBtu", C=at_68, Fd=fd, O2=o2
            )
        if fc and co2 is not None:
            factor, equation = at_68 * fc * 100 / co2, "{C} × {Fc} × 100 / {CO2}"
            factors["lb_mmbtu_by_co2"] = working.show(
                "By CO2", "Eq. 19-6", equation, factor, "lb/MMBtu", C=at_68, Fc=fc, CO2=co2
            )
        return factors
