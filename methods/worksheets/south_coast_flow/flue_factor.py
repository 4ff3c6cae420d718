"""Chapter X, 2: the stack's velocity from one reference point, where no pitot can ride on the probe."""

from statistics import fmean
from typing import Any

from pydantic import Field

from methods.isokinetic.traverse import Duct
from methods.isokinetic.velocity import flow_acfm
from methods.schema import NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.fields import Replicates, Rows
from methods.worksheets.sheet import Sheet, impossible

SOURCE = "Chapter X, 2.3"
TRAVERSES = 3  # 2.2


class Traverse(Table):
    points_fps: Replicates[NonNegative] = Field(description="Velocity at each point, in the same order each time")
    reference_fps: Replicates[Positive] = Field(description="Velocity at the reference point meanwhile")


class FlueFactor(Sheet):
    """Velocity by flue factor (Chapter X, 2).

    It takes three whole traverses before sampling. Each point's own factor gives its velocity for the isokinetic rate.
    """

    kind = "flue-factor"
    example = """
        stack = { diameter_in = 30 }
        sampling_reference_fps = [45.1, 46.0, 44.7, 45.4]
        traverses = [
          { points_fps = [36.2, 42.5, 44.8, 43.9, 41.0, 35.1], reference_fps = 44.6 },
          { points_fps = [35.8, 42.9, 45.3, 44.4, 40.6, 35.9], reference_fps = 45.0 },
          { points_fps = [36.6, 42.1, 44.5, 44.1, 41.3, 35.4], reference_fps = 44.4 },
        ]
    """

    traverses: Rows[Traverse] = Field(description="The traverses before sampling")
    sampling_reference_fps: Replicates[NonNegative] = Field(
        description="Velocity at the reference point while sampling"
    )
    stack: Duct | None = Field(None, description="The inside of the stack, for the flow")

    def work_out(self, working: Working) -> dict[str, Any]:
        count = len(self.traverses[0].points_fps)
        for number, traverse in enumerate(self.traverses, 1):
            if len(traverse.points_fps) != count:
                detail = f"has {len(traverse.points_fps)} points, and the first {count}. Give whole traverses."
                raise impossible(f"traverses.{number}.points_fps", detail)
        working.at_least("Traverses", "Chapter X, 2.2", len(self.traverses), TRAVERSES)
        by_point = [fmean(each) for each in zip(*(each.points_fps for each in self.traverses), strict=True)]
        stack = working.mean("Stack, while traversing", SOURCE, by_point, "ft/s")
        references = [fmean(each.reference_fps) for each in self.traverses]
        reference = working.mean("Reference point, while traversing", SOURCE, references, "ft/s")
        factor = working.show("Flue factor", SOURCE, "{ut} / {ur}", stack / reference, "", ut=stack, ur=reference)
        sampling = working.mean("Reference point, while sampling", SOURCE, self.sampling_reference_fps, "ft/s")
        speed = working.show(
            "Stack, while sampling", SOURCE, "{urs} × {Ff}", sampling * factor, "ft/s", urs=sampling, Ff=factor
        )
        results: dict[str, Any] = {"flue_factor": factor, "velocity_fps": speed}
        if self.stack is not None:
            area = self.stack.show_area(working)
            results["flow_acfm"] = working.show(
                "Flow", SOURCE, "60 × {v} × {A}", flow_acfm(speed, area), "acfm", v=speed, A=area
            )
        points = [
            {"point": number, "flue_factor": each / reference, "velocity_fps": sampling * each / reference}
            for number, each in enumerate(by_point, 1)
        ]
        return results | {"points": points}
