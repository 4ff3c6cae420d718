"""Alternate Method 1, section 3: the lidar against known opacities."""

from typing import Annotated, Any, Literal

from pydantic import Field

from methods.limits import at_most
from methods.schema import Number, Table
from methods.working import Working
from methods.worksheets.fields import Pct, Replicates, Rows
from methods.worksheets.sheet import Sheet

# What the lidar looks at: its largest error in % opacity, and the section.
TARGETS = {
    "smoke-generator": (5.0, "Alternate 1, 3.3.1.1"),
    "screens": (3.0, "Alternate 1, 3.3.1.2"),
    "filters": (3.0, "Alternate 1, 3.3.2"),
    "optical-generator": (3.0, "Alternate 1, 3.3.2"),
}
ANNUAL_TARGETS = ("smoke-generator", "screens")
HIGHEST_CALIBRATED_PCT = 80.0  # 3.3.1
FEWEST_OPACITIES = 5  # 3.1 and 3.2, beside clear air
FEWEST_GENERATOR_READINGS = 3  # 3.2.2


class Level(Table):
    known_pct: Pct = Field(description="The target's opacity")
    lidar_pct: Replicates[Annotated[Number, Field(ge=-100, le=100)]] = Field(description="What the lidar measured")


class LidarVerification(Sheet):
    """Annual calibration or routine verification of a lidar (Alternate Method 1).

    It takes clear air and five other opacities. The lidar must be within 5 % opacity of a smoke generator, and within
    3 % of anything else. The annual calibration is judged from 0 to 80 %.
    """

    kind = "lidar-verification"
    example = """
        target = "screens"
        levels = [
          { known_pct = 0, lidar_pct = 0.4 },
          { known_pct = 10.2, lidar_pct = 11.0 },
          { known_pct = 19.6, lidar_pct = 18.9 },
          { known_pct = 40.5, lidar_pct = 41.7 },
          { known_pct = 60.1, lidar_pct = 58.8 },
          { known_pct = 79.4, lidar_pct = 77.9 },
        ]
    """

    target: Literal["smoke-generator", "screens", "filters", "optical-generator"] = Field(
        description="The first two are for the annual calibration, and the others for routine verification"
    )
    levels: Rows[Level] = Field(description="Each opacity")

    def work_out(self, working: Working) -> dict[str, Any]:
        source = "Alternate 1, 3.1" if self.target in ANNUAL_TARGETS else "Alternate 1, 3.2"
        known = {level.known_pct for level in self.levels}
        working.check("Clear air", source, 0 in known, "measured" if 0 in known else "there must be a level at 0 %")
        working.at_least("Other opacities", source, len(known - {0}), FEWEST_OPACITIES)
        return {"levels": [self._compared(working.about(f"At {each.known_pct:g} %"), each) for each in self.levels]}

    def _compared(self, working: Working, level: Level) -> dict[str, float]:
        (allowed, source), known = TARGETS[self.target], level.known_pct
        mean = working.mean("Mean", source, level.lidar_pct, "%")
        error = working.show("Error", source, "{lidar} − {known}", mean - known, "% opacity", lidar=mean, known=known)
        if self.target == "optical-generator":
            working.at_least("Readings", "Alternate 1, 3.2.2", len(level.lidar_pct), FEWEST_GENERATOR_READINGS)
        if self.target in ANNUAL_TARGETS and not at_most(known, HIGHEST_CALIBRATED_PCT):
            working.warn("This is above 80 %, where the method sets no limit, and was not judged.")
        else:
            working.at_most("Error", source, abs(error), allowed, "% opacity")
        return {"known_pct": known, "lidar_pct": mean, "error_pct": error}
