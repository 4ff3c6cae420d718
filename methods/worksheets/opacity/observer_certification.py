"""Method 9, section 3: whether a candidate qualifies as an observer."""

from typing import Any

from pydantic import Field

from methods.working import Working
from methods.worksheets.fields import Pct, Rows
from methods.worksheets.opacity.visible_emissions import Opacity
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Method 9, 3.1"
PLUMES = 25
LARGEST_ERROR_PCT = 15.0
LARGEST_MEAN_ERROR_PCT = 7.5


class ObserverCertification(Sheet):
    """An observer's certification run (Method 9).

    Over 25 plumes of each color, no reading may be out by more than 15 % opacity, nor the mean error exceed 7.5 %.
    Errors are taken without their sign.
    """

    kind = "observer-certification"
    example = """
        black_read_pct = [10,30,55,20,70,5,45,85,25,60,15,40,0,75,35,50,20,95,10,65,30,5,80,45,25]
        black_true_pct = [15,30,50,20,75,5,40,90,30,60,10,45,0,70,35,60,25,95,10,60,25,5,85,45,20]
        white_read_pct = [20,50,5,35,80,15,60,25,0,45,70,10,30,90,55,20,40,5,65,25,75,15,50,35,10]
        white_true_pct = [20,45,5,40,75,10,65,25,0,50,60,15,30,95,50,25,40,5,70,20,75,20,55,30,10]
    """

    black_read_pct: Rows[Opacity] = Field(description="The candidate's reading of each black plume")
    black_true_pct: Rows[Pct] = Field(description="The smoke meter's, in the same order")
    white_read_pct: Rows[Opacity] = Field(description="The candidate's reading of each white plume")
    white_true_pct: Rows[Pct] = Field(description="The smoke meter's, in the same order")

    def work_out(self, working: Working) -> dict[str, Any]:
        black = _scored(working, "black", self.black_read_pct, self.black_true_pct)
        white = _scored(working, "white", self.white_read_pct, self.white_true_pct)
        return {"black": black, "white": white, "qualified": all(each.passed for each in working.criteria)}


def _scored(working: Working, color: str, read: list[float], true: list[float]) -> dict[str, float]:
    if len(read) != len(true):
        raise impossible(f"{color}_read_pct", f"has {len(read)} readings for {len(true)} plumes. Give one for each.")
    working = working.about(f"{color.capitalize()} smoke")
    errors = [abs(reading - meter) for reading, meter in zip(read, true, strict=True)]
    mean = working.mean("Mean error", SOURCE, errors, "% opacity")
    working.check("Plumes read", SOURCE, len(errors) == PLUMES, f"{len(errors)}; must be {PLUMES}")
    working.at_most("Largest error", SOURCE, max(errors), LARGEST_ERROR_PCT, "% opacity")
    working.at_most("Mean error", SOURCE, mean, LARGEST_MEAN_ERROR_PCT, "% opacity")
    return {"largest_error_pct": max(errors), "mean_error_pct": mean}
