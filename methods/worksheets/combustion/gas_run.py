"""An analyzer run by San Diego APCD Method 20."""

from typing import Annotated, Any

from pydantic import Field

from methods.concentration import converter_corrected
from methods.constants import STANDARD_TEMP_F
from methods.emission_rate import lb_scf
from methods.limits import less_than
from methods.schema import Name, Positive, Table
from methods.working import Working
from methods.worksheets.fields import MOST_ROWS, O2Pct, PositivePct, PositivePpm, Ppm, StandardTempF, YesOrNo
from methods.worksheets.mass_rate import show_at_reference_o2, show_lb_hr
from methods.worksheets.sheet import Sheet, impossible, needed

SOURCE = "San Diego Method 20"
EXCURSIONS_THAT_COUNT = 2
# Method 7E, 13.5. The district's own figure is not known here, so this only warns.
USUAL_LEAST_PCT = 90.0


class No2Check(Table):
    no2_gas_ppm: PositivePpm = Field(description="Certified NO2 in the cylinder")
    nox_response_ppm: Ppm = Field(description="Response in NOx mode")
    no_response_ppm: Ppm = Field(description="Response in NO mode")
    least_pct: PositivePct | None = Field(None, description="The least that the district accepts")


class Excursion(Table):
    name: Name | None = Field(None, description="When it happened")
    nox_ppm: Ppm = Field(description="NOx at the peak")
    no_ppm: Ppm | None = Field(None, description="NO at the peak. Without it, NO has its share of the run's average")
    o2_pct: O2Pct | None = Field(None, description="O2 at the peak. Without it, the run's average")


class GasRun(Sheet):
    """NOx corrected for NO2 recovery and to a reference O2 (San Diego Method 20).

    Converter efficiency and recovery both take the NO-mode response off first. The value reported is the run's
    average, or the highest excursion when two or more are above the limit and the stack is not stratified.
    The district's text was not at hand: give `least_pct` for a verdict on a check, or one under 90 % only warns.
    """

    kind = "gas-run"
    example = """
        nox_ppm = 24.0
        no_ppm = 21.5
        o2_pct = 11.2
        reference_o2_pct = 3
        limit_ppm = 50
        converter = { no2_gas_ppm = 48.0, nox_response_ppm = 47.9, no_response_ppm = 1.1, least_pct = 90 }
        recovery = { no2_gas_ppm = 48.0, nox_response_ppm = 45.3, no_response_ppm = 1.1 }
        excursions = [{ name = "10:42", nox_ppm = 28.5, o2_pct = 11.0 }]
    """

    nox_ppm: Ppm = Field(description="The run's average NOx, dry")
    no_ppm: Ppm | None = Field(None, description="The run's average NO, dry")
    o2_pct: O2Pct = Field(description="The run's average O2, dry")
    reference_o2_pct: O2Pct = Field(3, description="The O2 that the limit is stated at")
    no2_recovery_pct: Annotated[Positive, Field(le=150)] | None = Field(None, description="NO2 recovery, if known")
    recovery: No2Check | None = Field(None, description="NO2 through the whole system, in place of no2_recovery_pct")
    converter: No2Check | None = Field(None, description="NO2 direct to the analyzer")
    limit_ppm: PositivePpm | None = Field(None, description="The NOx limit, at the reference O2")
    stratified: YesOrNo = Field(False, description="Whether the stack is stratified")
    excursions: list[Excursion] = Field([], max_length=MOST_ROWS, description="Peaks of NOx during the run")
    co_ppm: Ppm | None = Field(None, description="The run's average CO, dry")
    flow_dscfm: Positive | None = Field(None, description="Stack flow, for emission rates")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F

    def work_out(self, working: Working) -> dict[str, Any]:
        results: dict[str, Any] = {}
        if self.converter:
            results["converter_efficiency_pct"] = _no2_found_pct(
                working, "Converter efficiency", self.converter, "converter"
            )
        recovery = self._recovery_pct(working)
        if recovery is not None:
            results["no2_recovery_pct"] = recovery
        nox = _with_lost_no2(working.about("NOx"), self.nox_ppm, self.no_ppm, recovery, "no_ppm")
        average = show_at_reference_o2(working.about("NOx"), nox, self.o2_pct, self.reference_o2_pct)
        results |= {"nox_ppm": nox, "nox_ppm_at_reference_o2": average}
        if self.co_ppm is not None:
            co = show_at_reference_o2(working.about("CO"), self.co_ppm, self.o2_pct, self.reference_o2_pct)
            results |= {"co_ppm": self.co_ppm, "co_ppm_at_reference_o2": co}
        for species, ppm in (("NOx", nox), ("CO", self.co_ppm)):
            if ppm is not None and self.flow_dscfm is not None:
                density = lb_scf(ppm, species, self.standard_temp_f)
                results[f"{species.lower()}_lb_hr"] = show_lb_hr(working.about(species), density, self.flow_dscfm)
        return results | self._reported(working, average, recovery)

    def _recovery_pct(self, working: Working) -> float | None:
        if self.recovery is None:
            if self.no2_recovery_pct is not None:
                _warn_if_low(working, "NO2 recovery", self.no2_recovery_pct)
            return self.no2_recovery_pct
        if self.no2_recovery_pct is not None:
            raise impossible("no2_recovery_pct", "is worked out from `recovery`. Give one of the two.")
        recovery = _no2_found_pct(working, "NO2 recovery", self.recovery, "recovery")
        if not recovery:
            raise impossible("recovery.nox_response_ppm", "shows no NO2 at all. Mend the system and test it again.")
        return recovery

    def _reported(self, working: Working, average: float, recovery: float | None) -> dict[str, Any]:
        peaks = [self._peak(working, number, each, recovery) for number, each in enumerate(self.excursions, 1)]
        above = [each["nox_ppm_at_reference_o2"] for each in peaks if each["above_limit"]]
        by_excursion = len(above) >= EXCURSIONS_THAT_COUNT and not self.stratified
        reported, basis = (max(above), "highest-excursion") if by_excursion else (average, "average")
        if self.limit_ppm is not None:
            working.at_most(f"Reported NOx, the {basis.replace('-', ' ')}", SOURCE, reported, self.limit_ppm, "ppm")
        return {"reported_ppm": reported, "reported_from": basis, "excursions": peaks}

    def _peak(self, working: Working, number: int, peak: Excursion, recovery: float | None) -> dict[str, Any]:
        limit = needed(self.limit_ppm, "limit_ppm", "to judge the excursions")
        name, no = peak.name or str(number), peak.no_ppm
        working = working.about(f"Excursion {name}")
        if no is None and self.no_ppm is not None:
            no = peak.nox_ppm * (self.no_ppm / self.nox_ppm if self.nox_ppm else 1)
        nox = _with_lost_no2(working, peak.nox_ppm, no, recovery, f"excursions.{number}.no_ppm")
        o2 = self.o2_pct if peak.o2_pct is None else peak.o2_pct
        corrected = show_at_reference_o2(working, nox, o2, self.reference_o2_pct)
        return {"name": name, "nox_ppm_at_reference_o2": corrected, "above_limit": less_than(limit, corrected)}


def _with_lost_no2(working: Working, nox: float, no: float | None, recovery: float | None, no_key: str) -> float:
    if no is not None and no > nox:
        raise impossible(no_key, "the NO2 is NOx less NO. Give an NO that is no higher than NOx.")
    if recovery is None:
        return nox
    no = needed(no, no_key, "to correct for NO2 recovery")
    corrected, equation = converter_corrected(nox, no, recovery), "{NO} + ({NOx} − {NO}) / {recovery} × 100"
    return working.show(
        "With the NO2 that was lost", SOURCE, equation, corrected, "ppm", NO=no, NOx=nox, recovery=recovery
    )


def _no2_found_pct(working: Working, name: str, check: No2Check, at: str) -> float:
    nox, no, gas = check.nox_response_ppm, check.no_response_ppm, check.no2_gas_ppm
    if no > nox:
        raise impossible(f"{at}.no_response_ppm", "is above the response in NOx mode. Are the two swapped?")
    found = working.show(
        name, SOURCE, "({NOx} − {NO}) / {NO2} × 100", (nox - no) / gas * 100, "%", NOx=nox, NO=no, NO2=gas
    )
    if check.least_pct is None:
        _warn_if_low(working, name, found)
    else:
        working.at_least(name, SOURCE, found, check.least_pct, "%")
    return found


def _warn_if_low(working: Working, name: str, pct: float) -> None:
    if less_than(pct, USUAL_LEAST_PCT):
        working.warn(f"{name} is under the 90 % that Method 7E asks of a converter. Check the district's limit.")
