"""Method 1's worksheets."""

from dataclasses import asdict
from typing import Any

from pydantic import Field

from methods.isokinetic import traverse
from methods.isokinetic.quantities import Nozzle, Yaw
from methods.limits import at_most
from methods.working import Working
from methods.worksheets.sheet import Sheet


class TraversePoints(traverse.Site, Sheet):
    """Method 1: the number of traverse points, and where to mark the probe.

    Point 1 is the nearest to its port. A point too near the wall of a round stack is moved off it.
    """

    kind = "traverse-points"
    example = """
        stack = { diameter_in = 54 }
        diameters_downstream = 6.2
        diameters_upstream = 2.5
        port_depth_in = 6
    """

    nozzle_in: Nozzle | None = Field(
        default=None, description="Keeps a moved point this far off the wall, if that is further"
    )

    def work_out(self, working: Working) -> dict[str, Any]:
        stack, (ports, each), points = self.stack, self.grid, self.lay_out(self.nozzle_in)
        area = stack.show_area(working)
        if not stack.is_round:
            sides, diameter = {"L": stack.across_in, "W": stack.depth_in}, stack.equivalent_diameter_in
            working.show("Equivalent diameter", "Eq. 1-1", "2 × {L} × {W} / ({L} + {W})", diameter, "in.", **sides)
            for number, port in enumerate(self.lay_out_ports(), 1):
                working.show(
                    f"Port {port.port}, from the corner", "Method 1, 11.3", "({i} − 0.5) / {n} × {L}",
                    port.x_in + stack.across_in / 2, "in.",
                    i=number, n=ports, L=stack.across_in,
                )  # fmt: skip
        for number, point in enumerate(points[:each], 1):
            moved = point.moved_off_wall
            working.show(
                f"Point {number}, from the port's flange" + (", moved off the wall" if moved else ""),
                "Table 1-2" if stack.is_round and not moved else "Method 1, 11.3",
                "{wall} + {port}" if moved else "{pct} / 100 × {D} + {port}", point.from_port_in, "in.",
                wall=point.from_wall_in, pct=point.pct_of_depth, D=stack.depth_in, port=self.port_depth_in,
            )  # fmt: skip
        return {
            "area_ft2": area,
            "equivalent_diameter_in": stack.equivalent_diameter_in,
            "least_points": self.least_points,
            "ports": ports,
            "points_per_port": each,
            "site_ok": self.check(working),
            "points": [asdict(point) for point in points],
        }


class CyclonicFlow(Sheet):
    """Method 1, 11.4: whether the flow runs straight enough to be sampled."""

    kind = "cyclonic-flow"
    example = "yaw_deg = [4, -6, 0, 8, 12, -5, 3, 0, -9, 7, 10, 2]"

    yaw_deg: list[Yaw] = Field(
        min_length=1, max_length=2000, description="The angle that nulls the pitot at each point"
    )

    def work_out(self, working: Working) -> dict[str, Any]:
        mean, total = traverse.mean_yaw_deg(self.yaw_deg), sum(map(abs, self.yaw_deg))
        working.show("Mean absolute yaw", "Method 1, 11.4.2", "{sum} / {n}", mean, "°", sum=total, n=len(self.yaw_deg))
        straight = at_most(mean, traverse.MOST_MEAN_YAW_DEG)
        working.check("Cyclonic flow", "Method 1, 11.4.2", straight, f"{mean:.1f}°; at most 20")
        return {"mean_yaw_deg": mean, "passed": straight}
