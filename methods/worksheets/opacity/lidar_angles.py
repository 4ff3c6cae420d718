"""Alternate Method 1, 2.6.1 and 2.6.2: from the path that the beam took to the path straight across the plume."""

from math import acos, cos, degrees, hypot, radians, sin
from typing import Annotated

from pydantic import Field

from methods.limits import at_least, less_than
from methods.schema import NonNegative, Number, Positive, Table
from methods.working import Working
from methods.worksheets.sheet import impossible

# 2.6.1. On or outside these, the beam runs too nearly along the plume.
USABLE_DRIFT_DEG = (30.0, 150.0)
# Eq. AM1-9 and AM1-13 give the angles at which the correction comes to this.
LEAST_CORRECTION_PCT = 1.0

Elevation = Annotated[NonNegative, Field(lt=90)]
DriftAngle = Annotated[NonNegative, Field(le=180)]


class Source(Table):
    range_m: Positive = Field(description="From the lidar to the outlet")
    elevation_deg: Elevation = Field(description="Of the outlet")
    azimuth_deg: Annotated[Number, Field(ge=-180, le=180)] = Field(
        description="Horizontal angle between the outlet and the point measured"
    )


def show_drift_angle(working: Working, source: Source, plume_range_m: float, elevation_deg: float) -> float:
    """The angle between the beam and a plume that has levelled out."""
    to_source = source.range_m * cos(radians(source.elevation_deg))
    to_plume, height = plume_range_m * cos(radians(elevation_deg)), plume_range_m * sin(radians(elevation_deg))
    azimuth = radians(source.azimuth_deg)
    drift = hypot(to_plume - to_source * cos(azimuth), to_source * sin(azimuth))
    if less_than(drift, plume_range_m * 1e-6):
        raise impossible("source", "is right under the point measured, so the plume has not drifted. Leave it out.")
    equation = "√({Rs}^2 + {Rp}^2 − 2 × {Rs} × {Rp} × cos({ψ}))"
    working.show("Drift", "Eq. AM1-11", equation, drift, "m", Rs=to_source, Rp=to_plume, ψ=source.azimuth_deg)
    above_source = hypot(to_source, height)
    cosine = (plume_range_m**2 + drift**2 - above_source**2) / (2 * plume_range_m * drift)
    return working.show(
        "Angle between beam and plume",
        "Eq. AM1-12",
        "acos(({Rp}^2 + {Rδ}^2 − {Rs}^2) / (2 × {Rp} × {Rδ}))",
        degrees(acos(max(-1, min(1, cosine)))),
        "°",
        Rp=plume_range_m,
        Rδ=drift,
        Rs=above_source,
    )


def drift_is_usable(drift_deg: float) -> bool:
    lowest, highest = USABLE_DRIFT_DEG
    return less_than(lowest, drift_deg) and less_than(drift_deg, highest)


def show_corrected(working: Working, opacity_pct: float, elevation_deg: float, drift_deg: float | None) -> float:
    """By azimuth for a plume that has drifted, and by elevation for one that rises. Never both."""
    if drift_deg is None:
        name, source, path, angle = "elevation", "Eq. AM1-14", "cos", elevation_deg
        share = cos(radians(angle))
    else:
        name, source, path, angle = "azimuth", "Eq. AM1-8", "sin", drift_deg
        share = sin(radians(angle))
    corrected: float = 100 * (1 - (1 - opacity_pct / 100) ** share)
    if not at_least(opacity_pct - corrected, LEAST_CORRECTION_PCT):
        return opacity_pct
    equation = f"100 × (1 − (1 − {{Op}} / 100)^{path}({{angle}}))"
    return working.show(f"Corrected for {name}", source, equation, corrected, "%", Op=opacity_pct, angle=angle)
