"""Chapter X, 1.4: accepting a site close to a disturbance, from a traverse with a three-dimensional probe."""

from math import acos, cos, degrees, fsum, radians, sqrt
from typing import Annotated, Any

from pydantic import Field

from methods.isokinetic.traverse import Duct
from methods.schema import Name, Number, Table
from methods.working import Working
from methods.worksheets.fields import MOST_ROWS
from methods.worksheets.sheet import Sheet

SOURCE = "Chapter X, 1.4.5"
LARGER_THAN_IN = 24.0  # 1.4.1
FEWEST_ROUND_POINTS = 40  # 1.4.3
FEWEST_RECTANGULAR_POINTS = 42  # 1.4.3
LARGEST_MEAN_DEG = 20.0  # 1.4.5
LARGEST_DEVIATION_DEG = 10.0  # 1.4.5


class FlowAngles(Table):
    point: Name | None = Field(None, description="The traverse point")
    yaw_deg: Annotated[Number, Field(ge=-180, le=180)] = Field(description="Yaw of the flow")
    pitch_deg: Annotated[Number, Field(ge=-90, le=90)] = Field(description="Pitch of the flow")


class ProbeSite(Sheet):
    """Site acceptance with a 3-D probe (Chapter X, 1.4).

    The stack must be over 24 in. across, with 40 points if round and 42 if rectangular. The resultant angles must
    have a mean of at most 20°, and a standard deviation of at most 10°.
    """

    kind = "probe-site"
    example = """
        stack = { diameter_in = 60 }
        points = [
          { yaw_deg = 14, pitch_deg = 6 }, { yaw_deg = 12, pitch_deg = 7 }, { yaw_deg = 13, pitch_deg = 4 },
          { yaw_deg = 11, pitch_deg = 5 }, { yaw_deg = 9, pitch_deg = 5 }, { yaw_deg = 10, pitch_deg = 3 },
          { yaw_deg = 7, pitch_deg = 2 }, { yaw_deg = 6, pitch_deg = 3 }, { yaw_deg = 4, pitch_deg = 1 },
          { yaw_deg = 2, pitch_deg = 0 }, { yaw_deg = -1, pitch_deg = -2 }, { yaw_deg = -4, pitch_deg = -2 },
          { yaw_deg = -6, pitch_deg = -4 }, { yaw_deg = -7, pitch_deg = -3 }, { yaw_deg = -9, pitch_deg = -6 },
          { yaw_deg = -12, pitch_deg = -5 }, { yaw_deg = -11, pitch_deg = -8 }, { yaw_deg = -14, pitch_deg = -7 },
          { yaw_deg = -16, pitch_deg = -9 }, { yaw_deg = -18, pitch_deg = -8 }, { yaw_deg = 17, pitch_deg = 11 },
          { yaw_deg = 15, pitch_deg = 9 }, { yaw_deg = 16, pitch_deg = 10 }, { yaw_deg = 12, pitch_deg = 8 },
          { yaw_deg = 11, pitch_deg = 8 }, { yaw_deg = 8, pitch_deg = 6 }, { yaw_deg = 8, pitch_deg = 4 },
          { yaw_deg = 5, pitch_deg = 5 }, { yaw_deg = 3, pitch_deg = 2 }, { yaw_deg = 1, pitch_deg = 2 },
          { yaw_deg = -2, pitch_deg = 0 }, { yaw_deg = -3, pitch_deg = -1 }, { yaw_deg = -6, pitch_deg = -1 },
          { yaw_deg = -8, pitch_deg = -3 }, { yaw_deg = -8, pitch_deg = -4 }, { yaw_deg = -10, pitch_deg = -4 },
          { yaw_deg = -13, pitch_deg = -6 }, { yaw_deg = -12, pitch_deg = -5 }, { yaw_deg = -15, pitch_deg = -7 },
          { yaw_deg = -15, pitch_deg = -9 },
        ]
    """

    stack: Duct = Field(description="The inside of the stack")
    points: list[FlowAngles] = Field(min_length=2, max_length=MOST_ROWS, description="Each traverse point")

    def work_out(self, working: Working) -> dict[str, Any]:
        names = [each.point or str(number) for number, each in enumerate(self.points, 1)]
        angles = [
            _resultant(working.about(f"Point {name}"), each) for name, each in zip(names, self.points, strict=True)
        ]
        mean, count = working.mean("Mean resultant angle", SOURCE, angles, "°"), len(angles)
        squares = fsum((each - mean) ** 2 for each in angles)
        deviation = sqrt(squares / (count - 1))
        working.show("Standard deviation", SOURCE, "√({squares} / ({n} − 1))", deviation, "°", squares=squares, n=count)
        fewest = FEWEST_ROUND_POINTS if self.stack.is_round else FEWEST_RECTANGULAR_POINTS
        verdicts = [
            working.more_than("Diameter", "Chapter X, 1.4.1", self.stack.equivalent_diameter_in, LARGER_THAN_IN, "in."),
            working.at_least("Points", "Chapter X, 1.4.3", count, fewest),
            working.at_most("Mean resultant angle", SOURCE, mean, LARGEST_MEAN_DEG, "°"),
            working.at_most("Standard deviation", SOURCE, deviation, LARGEST_DEVIATION_DEG, "°"),
        ]
        points = [{"point": name, "resultant_deg": angle} for name, angle in zip(names, angles, strict=True)]
        return {"mean_deg": mean, "deviation_deg": deviation, "acceptable": all(verdicts), "points": points}


def _resultant(working: Working, point: FlowAngles) -> float:
    yaw, pitch = point.yaw_deg, point.pitch_deg
    angle = degrees(acos(cos(radians(yaw)) * cos(radians(pitch))))
    return working.show("Resultant", SOURCE, "acos(cos({Y}) × cos({P}))", angle, "°", Y=yaw, P=pitch)
