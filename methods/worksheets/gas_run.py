"""An analyzer run by San Diego APCD Method 20."""

from typing import Annotated, Any

from pydantic import Field

from methods.concentration import at_reference_o2, converter_corrected
from methods.constants import AIR_O2_PCT
from methods.schema import InputError, Mistake, NonNegative, Positive
from methods.working import Working
from methods.worksheets.sheet import Sheet

O2Pct = Annotated[NonNegative, Field(lt=AIR_O2_PCT)]


class GasRun(Sheet):
    """NOx corrected for NO2 recovery and to a reference O2."""

    kind = "gas-run"
    example = """
        nox_ppm = 10.5
        no_ppm = 9.75
        no2_recovery_pct = 90.2
        o2_pct = 11.45
        reference_o2_pct = 3
    """

    nox_ppm: NonNegative
    no_ppm: NonNegative | None = None
    no2_recovery_pct: Positive | None = None
    o2_pct: O2Pct
    reference_o2_pct: O2Pct = 3

    def work_out(self, working: Working) -> dict[str, Any]:
        nox = self.nox_ppm
        if self.no2_recovery_pct is not None:
            if self.no_ppm is None or self.no_ppm > nox:
                raise InputError(Mistake("no_ppm", "the NO2 is NOx less NO. Give an NO that is no higher than NOx."))
            nox = working.show(
                "NOx, corrected for NO2 recovery",
                "Eq. 7E-8",
                "{NO} + ({NOx} − {NO}) / {recovery} × 100",
                converter_corrected(nox, self.no_ppm, self.no2_recovery_pct),
                "ppm",
                NO=self.no_ppm,
                NOx=nox,
                recovery=self.no2_recovery_pct,
            )
        at_reference = working.show(
            f"NOx at {self.reference_o2_pct:g} % O2",
            "O2 correction",
            "{NOx} × (20.9 − {reference}) / (20.9 − {O2})",
            at_reference_o2(nox, self.o2_pct, self.reference_o2_pct),
            "ppm",
            NOx=nox,
            reference=self.reference_o2_pct,
            O2=self.o2_pct,
        )
        return {"nox_ppm": nox, "nox_ppm_at_reference_o2": at_reference}
