"""Dilution systems, 7E 8.2.3, 8.2.5 and 12.4: every gas enters at the probe, and is held against its certified value.

The chart has multiplied each reading by the dilution factor already, so all else is as for any other system.
"""

from dataclasses import replace

from calibration import limits
from calibration.checks.ledger import Ledger, Target
from calibration.checks.records import Response


class DilutionLedger(Ledger):
    def target(self, cylinder: str, path: str) -> Target | None:
        """The same two gases serve both tests. They are a 2-point check, unless a 3-point test is what is due."""
        if path != "system":
            return None
        if two_point := self._bias_target(cylinder):
            return replace(two_point, reference=two_point.certified, direct=None)
        # The third gas may be another analyzer's upscale gas, so it counts only in a test that is due.
        wanted = self.calibration_due or cylinder == self._analyte.converter
        return self._calibration_target(cylinder) if wanted else None

    def _direct_response(self, level: str, response: Response) -> None:
        """8.2.5: a 3-point test in which low came straight after upscale is the initial 2-point check too."""
        earlier = self.calibration
        super()._direct_response(level, response)
        if self.calibration is None or self.calibration is earlier:
            return
        upscale, low = (self.calibration.responses[each] for each in (self._analyte.upscale, "low"))
        if upscale.injection.end == low.injection.start:
            self._system_response("upscale", replace(upscale, limit_pct=limits.BIAS_PCT))
            self._system_response("low", replace(low, limit_pct=limits.BIAS_PCT))
