"""Method 1: how many points a site needs, where they lie, and whether its flow runs straight."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import ceil, pi, sqrt
from statistics import fmean
from string import ascii_uppercase
from typing import Annotated, Self

from pydantic import Field, model_validator

from methods.isokinetic.quantities import Inches
from methods.limits import at_least, at_most, less_than
from methods.schema import NonNegative, Table
from methods.working import Working

LEAST_DIAMETER_IN = 12  # 1.2
LEAST_AREA_IN2 = 113  # 1.2
SMALL_STACK_IN = 24  # 11.2.1.1, 11.3.2
# Distances are in diameters: downstream of the last disturbance, then upstream of the next.
PREFERRED_SITE = (8, 2)  # 11.1.1
POOREST_SITE = (2, 0.5)  # 11.1.1
PARTICULATE_POINTS = (((7, 1.75), 12), ((6, 1.5), 16), ((5, 1.25), 20), ((0, 0), 24))  # Figure 1-1
VELOCITY_POINTS = (((7, 1.75), 12), ((0, 0), 16))  # Figure 1-2
GRIDS = {9: (3, 3), 12: (4, 3), 16: (4, 4), 20: (5, 4), 25: (5, 5)}  # Table 1-1
WALL_CLEARANCE_IN = 1.0  # 11.3.2
SMALL_WALL_CLEARANCE_IN = 0.5  # 11.3.3
MOST_MEAN_YAW_DEG = 20  # 11.4.2

# Which way the probe goes in at each port of a round stack.
_HEADINGS = ((0, 1), (-1, 0), (0, -1), (1, 0))


class Duct(Table):
    """The inside of a stack at the ports."""

    diameter_in: Inches | None = Field(default=None, description="Of a round stack")
    length_in: Inches | None = Field(default=None, description="Of a rectangular stack: the side that has the ports")
    width_in: Inches | None = Field(
        default=None, description="Of a rectangular stack: the side along which the probe goes in"
    )

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if [bool(self.length_in), bool(self.width_in)] != [not self.diameter_in] * 2:
            raise ValueError("give `diameter_in` for a round stack, or `length_in` and `width_in` for a rectangle.")
        return self

    @property
    def is_round(self) -> bool:
        return self.diameter_in is not None

    @property
    def across_in(self) -> float:
        return self.diameter_in or self.length_in or 0

    @property
    def depth_in(self) -> float:
        return self.diameter_in or self.width_in or 0

    @property
    def area_ft2(self) -> float:
        return self.across_in * self.depth_in * (pi / 4 if self.is_round else 1) / 144

    @property
    def equivalent_diameter_in(self) -> float:
        """Eq. 1-1."""
        return 2 * self.across_in * self.depth_in / (self.across_in + self.depth_in)

    def show_area(self, working: Working) -> float:
        equation = "π × {D}² / 4 / 144" if self.is_round else "{L} × {W} / 144"
        sides = {"D": self.depth_in, "L": self.across_in, "W": self.depth_in}
        return working.show("Stack area", "Method 1", equation, self.area_ft2, "ft²", **sides)


@dataclass(frozen=True)
class Port:
    """`x_in` and `y_in` are from the stack's centre, and `heading` is the way that the probe goes in."""

    port: str
    x_in: float
    y_in: float
    heading: tuple[int, int]


@dataclass(frozen=True)
class Point:
    point: str
    port: str
    pct_of_depth: float
    from_wall_in: float
    # Where to mark the probe.
    from_port_in: float
    moved_off_wall: bool
    x_in: float
    y_in: float


def pct_of_diameter(number: int, on_diameter: int) -> float:
    """Table 1-2: each point halves a ring of equal area."""
    from_centre = 50 * sqrt(abs(on_diameter - 2 * number + 1) / on_diameter)
    return 50 - from_centre if 2 * number <= on_diameter else 50 + from_centre


def mean_yaw_deg(angles: Iterable[float]) -> float:
    """11.4.2: signs are dropped, and points with no rotation count."""
    return fmean(abs(angle) for angle in angles)


class Site(Table):
    """A sampling site. With no counts given, it has the fewest points that Method 1 allows."""

    stack: Duct = Field(description="Inside dimensions")
    diameters_downstream: NonNegative | None = Field(
        default=None, description="How far the ports are past the last disturbance, in diameters (distance B)"
    )
    diameters_upstream: NonNegative | None = Field(
        default=None, description="How far the ports are ahead of the next disturbance or the exit (distance A)"
    )
    ports: Annotated[int, Field(strict=True, ge=1, le=26)] | None = Field(
        default=None, description="A round stack has 2, or 4 that each reach the centre"
    )
    points_per_port: Annotated[int, Field(strict=True, ge=1, le=48)] | None = Field(
        default=None, description="By default, the fewest allowed"
    )
    port_depth_in: Annotated[NonNegative, Field(le=240)] = Field(
        default=0, description="From the flange to the inside wall"
    )
    velocity_only: bool = Field(
        default=False, description="Count by Figure 1-2, for a traverse that takes no particulate"
    )

    @model_validator(mode="after")
    def _can_be_laid_out(self) -> Self:
        if (self.diameters_downstream is None) != (self.diameters_upstream is None):
            raise ValueError("`diameters_downstream` and `diameters_upstream` go together. Give both.")
        if self.diameters_downstream is None and self.points_per_port is None:
            raise ValueError("give `diameters_downstream` and `diameters_upstream`, or else `points_per_port`.")
        if self.stack.is_round and self.ports not in (None, 1, 2, 4):
            raise ValueError("`ports` is 1, 2 or 4 on a round stack, whose points lie on two diameters.")
        if self.stack.is_round and self.ports != 4 and (self.points_per_port or 0) % 2:
            raise ValueError("`points_per_port` is odd. A diameter has an even number of points (Table 1-2).")
        return self

    @property
    def least_points(self) -> int:
        """11.2. Where the distances are not given, that of the best site."""
        small = at_most(self.stack.equivalent_diameter_in, SMALL_STACK_IN)
        figure = VELOCITY_POINTS if self.velocity_only else PARTICULATE_POINTS
        least = 8 if small and self._clears(PREFERRED_SITE) else next(n for site, n in figure if self._clears(site))
        return least if self.stack.is_round else min(count for count in GRIDS if count >= least)

    @property
    def grid(self) -> tuple[int, int]:
        """Ports, and points in each."""
        stack, least = self.stack, self.least_points
        if stack.is_round:
            ports = self.ports or 2
        elif self.ports or self.points_per_port:
            ports = self.ports or ceil(least / (self.points_per_port or 1))
        else:
            ports = (max if stack.across_in >= stack.depth_in else min)(GRIDS[least])
        return ports, self.points_per_port or ceil(least / ports)

    def lay_out_ports(self) -> list[Port]:
        count, across, depth = self.grid[0], self.stack.across_in, self.stack.depth_in
        names = ascii_uppercase[:count]
        if self.stack.is_round:
            headings = zip(names, _HEADINGS, strict=False)
            return [Port(name, -x * depth / 2, -y * depth / 2, (x, y)) for name, (x, y) in headings]
        return [Port(name, across * ((n + 0.5) / count - 0.5), -depth / 2, (0, 1)) for n, name in enumerate(names)]

    def lay_out(self, nozzle_in: float | None = None) -> list[Point]:
        """Point 1 is the nearest to its port."""
        return [point for port in self.lay_out_ports() for point in self._points_of(port, nozzle_in or 0)]

    def check(self, working: Working) -> bool:
        stack, (ports, each) = self.stack, self.grid
        if stack.is_round:
            large, size = at_least(stack.depth_in, LEAST_DIAMETER_IN), f"{stack.depth_in:g} in. across"
        else:
            large, size = at_least(stack.area_ft2 * 144, LEAST_AREA_IN2), f"{stack.area_ft2 * 144:g} in.²"
        verdicts = [working.check("Stack size", "Method 1, 1.2", large, f"{size}; at least 12 in. or 113 in.²")]
        if self.diameters_downstream is None:
            working.warnings.append(
                "The distances to the flow disturbances are not given, so the best site is assumed."
            )
        else:
            detail = f"{self.diameters_downstream:g} and {self.diameters_upstream:g} diameters; at least 2 and 0.5"
            verdicts.append(working.check("Site", "Method 1, 11.1.1", self._clears(POOREST_SITE), detail))
        detail = f"{ports * each}; at least {self.least_points}"
        verdicts.append(working.check("Traverse points", "Method 1, 11.2", ports * each >= self.least_points, detail))
        if stack.is_round and ports == 1:
            verdicts.append(working.check("Diameters", "Method 1, 11.3.1", False, "1 is traversed; it takes 2"))
        if not stack.is_round and less_than(
            min(stack.depth_in / each, stack.across_in / ports) / 2, self._clearance_in
        ):
            working.warnings.append("A point lies very near a wall. Ask the agency how to place it (Method 1, 11.3).")
        return all(verdicts)

    @property
    def _clearance_in(self) -> float:
        small = at_most(self.stack.equivalent_diameter_in, SMALL_STACK_IN)
        return SMALL_WALL_CLEARANCE_IN if small else WALL_CLEARANCE_IN

    def _clears(self, site: tuple[float, float]) -> bool:
        distances = (self.diameters_downstream, self.diameters_upstream)
        return all(have is None or at_least(have, need) for have, need in zip(distances, site, strict=True))

    def _points_of(self, port: Port, nozzle_in: float) -> Iterator[Point]:
        (ports, count), depth, is_round = self.grid, self.stack.depth_in, self.stack.is_round
        for number in range(1, count + 1):
            pct = (
                pct_of_diameter(number, count * (2 if ports == 4 else 1)) if is_round else (number - 0.5) / count * 100
            )
            inches = pct / 100 * depth
            moved = is_round and less_than(min(inches, depth - inches), self._clearance_in)
            if moved:
                off_wall = min(max(self._clearance_in, nozzle_in), depth / 2)
                inches = off_wall if pct < 50 else depth - off_wall
            x, y = port.x_in + port.heading[0] * inches, port.y_in + port.heading[1] * inches
            yield Point(f"{port.port}{number}", port.port, pct, inches, inches + self.port_depth_in, moved, x, y)
