"""Method 5: the volume sampled, its leaks, and how isokinetic it was."""

from math import pi

from methods.constants import STANDARD_TEMP_F
from methods.isokinetic.velocity import absolute_inhg, flow_acfm, flow_dscfm, to_standard

ISOKINETIC_PCT = (90, 110)  # 12.11.3
MOST_LEAK_CFM = 0.020  # 12.1, La
MOST_LEAK_PCT_OF_RATE = 4  # 12.1, La
MOST_LEAK_CORRECTION_PCT = 10  # South Coast Chapter X, 7.1
LEAST_POINT_MINUTES = 2  # 8.2.4
FILTER_F = (223, 273)  # 2.0: 248 ± 25
MOST_IMPINGER_EXIT_F = 68  # 8.5.6
PRE_TEST_VACUUM_INHG = 15  # 8.4.2


def standard_volume_dscf(
    meter_ft3: float,
    meter_y: float,
    barometric_inhg: float,
    dh_inh2o: float,
    meter_f: float,
    standard_temp_f: float = STANDARD_TEMP_F,
) -> float:
    """Eq. 5-1. With no ΔH it is Eq. 4-3 and 6-1."""
    return to_standard(meter_ft3 * meter_y, meter_f, absolute_inhg(barometric_inhg, dh_inh2o), standard_temp_f)


def allowed_leak_cfm(sampling_cfm: float) -> float:
    return min(MOST_LEAK_CFM, MOST_LEAK_PCT_OF_RATE / 100 * sampling_cfm)


def leaked_ft3(leak_cfm: float, allowed_cfm: float, minutes: float) -> float:
    """12.3: what comes off the volume for the interval that a leak check closes."""
    return max(leak_cfm - allowed_cfm, 0) * minutes


def nozzle_area_ft2(nozzle_in: float) -> float:
    return pi * nozzle_in**2 / 4 / 144


def isokinetic_dscfm(
    velocity_fps: float,
    nozzle_in: float,
    stack_f: float,
    stack_inhg: float,
    moisture_pct: float,
    standard_temp_f: float = STANDARD_TEMP_F,
) -> float:
    """The dry gas that would pass through the nozzle's opening if the nozzle were not there."""
    acfm = flow_acfm(velocity_fps, nozzle_area_ft2(nozzle_in))
    return flow_dscfm(acfm, stack_f, stack_inhg, moisture_pct, standard_temp_f)


def isokinetic_pct(sampled_dscf: float, minutes: float, isokinetic_dscfm: float) -> float:
    """Eq. 5-8."""
    return 100 * sampled_dscf / (minutes * isokinetic_dscfm)
