"""What Methods 10A and 10B share: from the CO in a scrubbed, wet bag to the CO in the stack."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from methods.concentration import dry, with_co2_restored
from methods.schema import Name, NonNegative, Number, Table
from methods.units import Linear
from methods.working import Working
from methods.worksheets.fields import YesOrNo
from methods.worksheets.sheet import impossible, needed

# Table 10A-2, by °C.
WATER_VAPOR_MMHG = {
    4: 6.1, 6: 7.0, 8: 8.0, 10: 9.2, 12: 10.5, 14: 12.0, 16: 13.6,
    18: 15.5, 20: 17.5, 22: 19.8, 24: 22.4, 26: 25.2, 28: 28.3, 30: 31.8,
}  # fmt: skip
SCRUBBER_GOOD_UNDER_CO2_PCT = 15.0  # Method 10A, 8.2.4

Celsius = Annotated[Number, Field(ge=-50, le=60)]
BarometerMmHg = Annotated[Number, Field(ge=400, le=850)]


class Bag(Table):
    name: Name | None = Field(None, description="The sample's number")
    co2_pct: Annotated[NonNegative, Field(lt=100)] = Field(description="CO2 in the stack, which the scrubber removed")
    condensate: YesOrNo = Field(False, description="Whether water is visible in the bag")
    site_c: Celsius | None = Field(None, description="Air temperature at sampling. Needed without condensate")
    site_mmhg: BarometerMmHg | None = Field(None, description="Barometer at sampling. Needed without condensate")
    water_vapor_mmhg: Annotated[NonNegative, Field(le=200)] | None = Field(
        None, description="Vapor pressure of water, for a temperature outside Table 10A-2"
    )

    def show_in_stack(
        self, working: Working, at: str, method: str, wet_ppm: float, room_c: float | None, room_mmhg: float | None
    ) -> dict[str, float]:
        """12.3 and 12.4 of Method 10A, which are 12.2 and 12.3 of Method 10B."""
        moisture = self._moisture(working, at, method, room_c, room_mmhg)
        in_bag = dry(wet_ppm, moisture * 100)
        working.show("CO in the bag, dry", method, "{C} / (1 − {Bw})", in_bag, "ppm", C=wet_ppm, Bw=moisture)
        in_stack = with_co2_restored(in_bag, self.co2_pct)
        working.show("CO in the stack", method, "{Cb} × (1 − {F})", in_stack, "ppm", Cb=in_bag, F=self.co2_pct / 100)
        if self.co2_pct >= SCRUBBER_GOOD_UNDER_CO2_PCT:
            working.warn("The scrubber is known to be adequate only under 15 % CO2 (Method 10A, 8.2.4).")
        return {"moisture_pct": moisture * 100, "bag_ppm": in_bag, "co_ppm": in_stack}

    def _moisture(self, working: Working, at: str, method: str, room_c: float | None, room_mmhg: float | None) -> float:
        place, celsius, mmhg = (
            ("room", room_c, room_mmhg) if self.condensate else (f"{at}.site", self.site_c, self.site_mmhg)
        )
        reason = f"for a bag {'with' if self.condensate else 'without'} condensate"
        barometer, vapor = needed(mmhg, f"{place}_mmhg", reason), self.water_vapor_mmhg
        if vapor is None:
            vapor = _from_table(needed(celsius, f"{place}_c", reason), f"{place}_c")
        return working.show("Moisture", method, "{Pw} / {Pbar}", vapor / barometer, "", Pw=vapor, Pbar=barometer)


def _from_table(celsius: float, key: str) -> float:
    for (low, low_mmhg), (high, high_mmhg) in pairwise(WATER_VAPOR_MMHG.items()):
        if low <= celsius <= high:
            return Linear.between((low, high), (low_mmhg, high_mmhg))(celsius)
    raise impossible(key, "is outside Table 10A-2, which runs from 4 to 30 °C. Give the sample a water_vapor_mmhg.")
