"""Methods 3 and 3B: gas composition from repeated Orsat analyses."""

from collections.abc import Sequence
from itertools import combinations
from statistics import fmean
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from methods.constants import AIR_O2_PCT
from methods.emission_rate import F_FACTORS, Fuel
from methods.isokinetic.molecular_weight import dry_mol_weight, excess_air_pct, nitrogen_pct
from methods.limits import at_most, less_than
from methods.schema import Table
from methods.working import Working
from methods.worksheets.fields import Pct
from methods.worksheets.sheet import Sheet

ANALYSES = 3
CLOSE_PCT = 0.2  # by volume
WIDE_PCT = 0.3  # Method 3B, 11.3.2
WIDE_ABOVE_CO2_PCT = 4.0  # 11.3.2.1
WIDE_UNDER_O2_PCT = 15.0  # 11.3.2.2
FUEL_FACTOR_WITHIN_PCT = 12.0  # 12.3.3, for mixed fuels: the widest range that the method allows
GASES = {"co2_pct": "CO2", "o2_pct": "O2", "co_pct": "CO"}


class Analysis(Table):
    co2_pct: Pct = Field(description="CO2 absorbed")
    o2_pct: Pct = Field(description="O2 absorbed, not the burette's running total")
    co_pct: Pct = Field(0, description="CO absorbed")

    @model_validator(mode="after")
    def _fits_the_burette(self) -> Self:
        if not at_most(self.co2_pct + self.o2_pct + self.co_pct, 100):
            raise ValueError("co2_pct, o2_pct and co_pct come to over 100 %. Give each gas by itself.")
        return self


class Orsat(Sheet):
    """Gas composition by Orsat, with molecular weight and excess air (Methods 3 and 3B).

    By `consecutive`, three analyses in a row must agree within 0.2 % by volume in every gas. By `method-3b`, any three
    must agree within 0.3 %, or 0.2 % for CO2 of 4 % or less and O2 of 15 % or more. The first three that agree are
    averaged, or else the closest three.
    """

    kind = "orsat"
    example = """
        fuel = "natural-gas"
        analyses = [
          { co2_pct = 8.2, o2_pct = 5.9 },
          { co2_pct = 8.6, o2_pct = 5.6 },
          { co2_pct = 8.6, o2_pct = 5.5 },
          { co2_pct = 8.7, o2_pct = 5.6 },
        ]
    """

    analyses: list[Analysis] = Field(min_length=1, max_length=20, description="Each analysis of one sample, in order")
    rule: Literal["consecutive", "method-3b"] = Field("consecutive", description="How the analyses must agree")
    fuel: Fuel | None = Field(None, description="What was burned, to check the fuel factor")

    def work_out(self, working: Working) -> dict[str, Any]:
        source = "Method 3B, 11.3.2" if self.rule == "method-3b" else "Three consecutive analyses"
        working.at_least("Analyses", source, len(self.analyses), ANALYSES)
        means, used = {}, {}
        for key, gas in GASES.items():
            chosen = self._chosen(key)
            readings, used[gas] = self._readings(key, chosen), [index + 1 for index in chosen]
            means[key] = working.mean(gas, source, readings, "%")
            working.at_most(
                f"Spread of {gas}", source, max(readings) - min(readings), self._allowed(key, readings), "%"
            )
        co2, o2, co = means.values()
        n2 = nitrogen_pct(o2, co2, co)
        gases = {"CO2": co2, "O2": o2, "CO": co, "N2": n2}
        working.show("N2", "Method 3B, 12.2", "100 − {CO2} − {O2} − {CO}", n2, "%", **gases)
        weight, equation = dry_mol_weight(o2, co2), "0.44 × {CO2} + 0.32 × {O2} + 0.28 × ({N2} + {CO})"
        working.show("Dry molecular weight", "Eq. 3-1", equation, weight, "lb/lb-mole", **gases)
        if (excess := excess_air_pct(o2, co2, co)) is not None:
            equation = "100 × ({O2} − 0.5 × {CO}) / (0.264 × {N2} − ({O2} − 0.5 × {CO}))"
            working.show("Excess air", "Eq. 3B-1", equation, excess, "%", **gases)
        if less_than(AIR_O2_PCT + WIDE_PCT, o2):
            working.warn("There is more O2 than in air. Give each gas by itself, not the burette's running total.")
        derived = {"n2_pct": n2, "dry_mol_weight": weight, "excess_air_pct": excess}
        return means | derived | {"fuel_factor": self._fuel_factor(working, co2, o2, co), "analyses_used": used}

    def _chosen(self, key: str) -> Sequence[int]:
        indices, size = range(len(self.analyses)), min(ANALYSES, len(self.analyses))
        if self.rule == "method-3b":
            in_order = sorted(combinations(indices, size), key=max)
            return min(in_order, key=lambda three: self._excess(key, three))
        runs = [indices[first : first + size] for first in range(len(indices) - size + 1)]
        return min(runs, key=lambda three: max(self._excess(each, three) for each in GASES))

    def _readings(self, key: str, chosen: Sequence[int]) -> list[float]:
        return [getattr(self.analyses[index], key) for index in chosen]

    def _excess(self, key: str, chosen: Sequence[int]) -> float:
        """How far these analyses are from agreeing: zero if they do."""
        readings = self._readings(key, chosen)
        spread, allowed = max(readings) - min(readings), self._allowed(key, readings)
        return 0 if at_most(spread, allowed) else spread - allowed

    def _allowed(self, key: str, readings: list[float]) -> float:
        mean = fmean(readings)
        wide = {"co2_pct": less_than(WIDE_ABOVE_CO2_PCT, mean), "o2_pct": less_than(mean, WIDE_UNDER_O2_PCT)}
        return WIDE_PCT if self.rule == "method-3b" and wide.get(key, True) else CLOSE_PCT

    def _fuel_factor(self, working: Working, co2: float, o2: float, co: float) -> float | None:
        if not co2 + co:
            return None
        factor, equation = (AIR_O2_PCT - (o2 - 0.5 * co)) / (co2 + co), "(20.9 − ({O2} − 0.5 × {CO})) / ({CO2} + {CO})"
        working.show("Fuel factor", "Eq. 3B-2", equation, factor, "", O2=o2, CO=co, CO2=co2)
        if self.fuel is not None:
            fd, fc = F_FACTORS[self.fuel]
            expected = working.show(
                "The fuel's own", "Eq. 3B-5", "0.209 × {Fd} / {Fc}", 0.209 * fd / fc, "", Fd=fd, Fc=fc
            )
            if not at_most(abs(factor / expected - 1) * 100, FUEL_FACTOR_WITHIN_PCT):
                working.warn(
                    "The fuel factor is over 12 % from the fuel's own. Check the reagents (Method 3B, 12.3.3)."
                )
        return factor
