"""Chapter X, 1.4.6 to 1.4.10: the wind-tunnel calibration of a three-dimensional probe."""

from typing import Annotated, Any

from pydantic import Field

from methods.limits import at_most, between
from methods.schema import Number, Positive, Table
from methods.working import Working
from methods.worksheets.fields import Replicates, Rows
from methods.worksheets.sheet import Sheet

LOW_RANGE_FPM = (1200, 2400)  # 1.4.6
HIGH_RANGE_FPM = (2400, 3600)  # 1.4.6
NULL_WITHIN_DEG = 2.0  # 1.4.8 and 1.4.10
# 1.4.9: the first up to this pitch, and the second beyond it.
STEEP_PITCH_DEG = 40.0
PITCH_WITHIN_DEG = (2.0, 3.0)

Angle = Annotated[Number, Field(ge=-90, le=90)]


class Pitch(Table):
    set_deg: Annotated[Number, Field(ge=-60, le=60)] = Field(description="The pitch that the probe was set to")
    curve_deg: Angle = Field(description="The pitch that the calibration curve gives for the pressure ratio measured")


class ProbeCalibration(Sheet):
    """Calibration of a 3-D probe (Chapter X, 1.4.6 to 1.4.10).

    The tunnel's flow and the probe's yaw null must be within 2° of the axis. Each pitch must be within 2° of the
    curve up to 40°, and within 3° beyond. Drawing the curve, in steps of 5°, is left to the tester.
    """

    kind = "probe-calibration"
    example = """
        low_velocity_fpm = 1800
        high_velocity_fpm = 3000
        tunnel_angles_deg = [0.5, -1.0]
        yaw_nulls_deg = [0.5, 1.0, -0.5]
        pitches = [
          { set_deg = -10, curve_deg = -10.8 },
          { set_deg = -5, curve_deg = -5.4 },
          { set_deg = 0, curve_deg = 0.3 },
          { set_deg = 5, curve_deg = 4.5 },
          { set_deg = 10, curve_deg = 11.1 },
        ]
    """

    low_velocity_fpm: Positive = Field(description="The lower of the tunnel's two velocities")
    high_velocity_fpm: Positive = Field(description="The higher")
    tunnel_angles_deg: list[Angle] = Field(min_length=2, max_length=2, description="Of its flow, from two ports")
    yaw_nulls_deg: Replicates[Angle] = Field(description="The yaw indicator at the null, at each mark on the probe")
    pitches: Rows[Pitch] = Field(description="Each point of the traverse, at both velocities")

    def work_out(self, working: Working) -> dict[str, Any]:
        speeds = (("Low", self.low_velocity_fpm, LOW_RANGE_FPM), ("High", self.high_velocity_fpm, HIGH_RANGE_FPM))
        for name, fpm, (least, most) in speeds:
            detail = f"{fpm:g} ft/min; must be from {least} to {most}"
            working.check(f"{name} velocity", "Chapter X, 1.4.6", between(fpm, least, most), detail)
        working.at_most("Tunnel flow", "Chapter X, 1.4.8", max(map(abs, self.tunnel_angles_deg)), NULL_WITHIN_DEG, "°")
        working.at_most("Yaw null", "Chapter X, 1.4.10", max(map(abs, self.yaw_nulls_deg)), NULL_WITHIN_DEG, "°")
        return {"pitches": [_compared(working.about(f"Pitch of {each.set_deg:g}°"), each) for each in self.pitches]}


def _compared(working: Working, pitch: Pitch) -> dict[str, float]:
    source, actual, curve = "Chapter X, 1.4.9", pitch.set_deg, pitch.curve_deg
    difference = working.show("Difference", source, "{curve} − {set}", curve - actual, "°", curve=curve, set=actual)
    shallow, steep = PITCH_WITHIN_DEG
    working.at_most(
        "Difference", source, abs(difference), shallow if at_most(abs(actual), STEEP_PITCH_DEG) else steep, "°"
    )
    return {"set_deg": actual, "difference_deg": difference}
