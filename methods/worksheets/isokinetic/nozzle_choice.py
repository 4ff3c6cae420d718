"""The choice of nozzle, and the K factor that goes with it."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from methods.constants import rankine
from methods.isokinetic import molecular_weight, rate, velocity
from methods.isokinetic import quantities as q
from methods.isokinetic.run.averaging import LEAST_ROOT_DP
from methods.limits import at_most
from methods.schema import InputError, Mistake, NonNegative, Number
from methods.working import Working
from methods.worksheets.sheet import Sheet


class NozzleChoice(Sheet):
    """The nozzle, the K factor and the time at each point, from a preliminary traverse."""

    kind = "nozzle-choice"
    example = """
        dp_inh2o = [0.48, 0.61, 0.72, 0.70, 0.63, 0.50, 0.51, 0.64, 0.73, 0.69, 0.60, 0.47]
        stack_f = 342
        meter_f = 79
        barometric_inhg = 29.85
        moisture_pct = 13
        o2_pct = 6.5
        co2_pct = 8.1
        dh_at_inh2o = 1.84
        least_minutes = 60
        least_dscf = 30
    """

    dp_inh2o: list[q.InchesOfWater] = Field(min_length=1, max_length=2000, description="ΔP at each point")
    points: Annotated[int, Field(strict=True, ge=1, le=2000)] | None = Field(
        default=None, description="In the run. By default, one for each ΔP"
    )
    stack_f: q.Fahrenheit = Field(description="Mean stack temperature")
    meter_f: q.Fahrenheit = Field(description="Expected meter temperature")
    barometric_inhg: q.Barometric = Field(description="At the ports")
    static_inh2o: q.Static = Field(default=0, description="The stack's static pressure")
    moisture_pct: q.MoisturePct = Field(description="Estimated")
    o2_pct: q.GasPct = Field(description="Estimated, dry")
    co2_pct: q.GasPct = Field(description="Estimated, dry")
    pitot_cp: q.PitotCp = Field(default=0.84, description="Pitot coefficient")
    dh_at_inh2o: q.DhAt = Field(description="The orifice's ΔH@")
    rate_dscfm: Annotated[Number, Field(ge=0.01, le=10)] = Field(
        default=rate.USUAL_RATE_DSCFM, description="The rate to aim at"
    )
    nozzles_in: list[q.Nozzle] = Field(
        default=list(rate.USUAL_NOZZLES_IN),
        min_length=1,
        max_length=100,
        description="Those at hand. List one to impose it",
    )
    least_minutes: Annotated[NonNegative, Field(le=1440)] = Field(
        default=0, description="The permit's least sampling time"
    )
    least_dscf: Annotated[NonNegative, Field(le=1e5)] = Field(default=0, description="The permit's least sample volume")
    standard_temp_f: q.StandardTemp = Field(default=68, description="Of standard volumes")

    def work_out(self, working: Working) -> dict[str, Any]:
        dp, points = velocity.mean_root(self.dp_inh2o) ** 2, self.points or len(self.dp_inh2o)
        if dp < LEAST_ROOT_DP**2:
            raise InputError(
                Mistake("dp_inh2o", "ΔP is zero throughout, so the stack has no flow. Check the readings.")
            )
        if not at_most(self.o2_pct + self.co2_pct, 100):
            raise InputError(Mistake("co2_pct", "O2 and CO2 add up to more than 100 %. Check each."))
        given = {key: value for key, value in self if key in rate.Conditions.__dataclass_fields__}
        gas = rate.Conditions(1, dry_mol_weight=molecular_weight.dry_mol_weight(self.o2_pct, self.co2_pct), **given)
        stack = {"Ts": rankine(self.stack_f), "Ps": gas.stack_inhg, "Bws": self.moisture_pct / 100}
        fps = working.show(
            "Velocity", "Eq. 2-7", "85.49 × {Cp} × {rootΔP} × √({Ts} / ({Ps} × {Ms}))", gas.velocity_fps(dp), "ft/s",
            Cp=self.pitot_cp, rootΔP=dp**0.5, Ms=gas.wet_mol_weight, **stack,
        )  # fmt: skip
        ideal = working.show(
            "Ideal nozzle", "Eq. 5-8 at 100 %",
            "√(576 × {Q} × {Ts} × 29.92 / (60 × π × {vs} × {Tstd} × {Ps} × (1 − {Bws})))",
            gas.ideal_nozzle_in(dp, self.rate_dscfm), "in.",
            Q=self.rate_dscfm, vs=fps, Tstd=rankine(self.standard_temp_f), **stack,
        )  # fmt: skip
        gas = replace(gas, nozzle_in=rate.nearest_nozzle_in(ideal, self.nozzles_in))
        dscfm, dh = gas.isokinetic_dscfm(dp), gas.target_dh_inh2o(dp)
        k_factor = working.show(
            f"K factor of the {gas.nozzle_in:g} in. nozzle", "the orifice equation",
            "846.1 × {Dn}⁴ × {ΔHat} × {Cp}² × (1 − {Bws})² × {Md} / {Ms} × {Tm} / {Ts} × {Ps} / {Pm}",
            gas.k_factor(dp), "",
            Dn=gas.nozzle_in, ΔHat=self.dh_at_inh2o, Cp=self.pitot_cp, Md=gas.dry_mol_weight, Ms=gas.wet_mol_weight,
            Tm=rankine(self.meter_f), Pm=velocity.absolute_inhg(self.barometric_inhg, dh), **stack,
        )  # fmt: skip
        minutes = working.show(
            "Time at each point, up to the next half minute", "Method 5, 8.2.4",
            "max(2, {θ} / {n}, {V} / {Q} / {n})",
            rate.least_point_minutes(points, self.least_minutes, self.least_dscf, dscfm), "min",
            θ=self.least_minutes, V=self.least_dscf, Q=dscfm, n=points,
        )  # fmt: skip
        return {
            "velocity_fps": fps,
            "ideal_nozzle_in": ideal,
            "nozzle_in": gas.nozzle_in,
            "k_factor": k_factor,
            "dh_inh2o": dh,
            "highest_dh_inh2o": gas.target_dh_inh2o(max(self.dp_inh2o)),
            "rate_dscfm": dscfm,
            "minutes_per_point": minutes,
            "expected_dscf": dscfm * minutes * points,
        }
