"""The limits of Method 7E, which Methods 3A, 6C and 10 adopt. Percentages are of the calibration span."""

from methods.limits import at_most

LOW_GAS_UNDER_PCT = 20.0  # 3.3.1
MID_GAS_PCT = (40.0, 60.0)  # 3.3.2
EMISSIONS_GOAL_PCT = 20.0  # 3.4: a goal, not a limit

CALIBRATION_ERROR_PCT = 2.0  # 13.1
BIAS_PCT = 5.0  # 13.2
DRIFT_PCT = 3.0  # 13.3
ALTERNATIVE = 0.5  # 13.1 to 13.3, in ppm; 3A 13, in percent O2 or CO2

CONVERTER_EFFICIENCY_PCT = 90.0  # 13.5, of the certified NO2
RESPONSE_STEP_PCT = 5.0  # 8.2.5 and 8.2.6, of the upscale response
PURGE_RESPONSE_TIMES = 2  # 8.4
POINT_RESPONSE_TIMES = 2  # 8.1.2 and the table in section 9
SAMPLE_FLOW_PCT = 10.0  # the table in section 9, of the flow in the response time test
RATA_RUNS_PER_CHECK = 3  # 8.5
RATA_LEAST_RUNS = 9  # 8.5

# 8.1.2 and 3A 8.1: points required, when every point is within this percent of the mean,
# or this many ppm, or this much O2 or CO2.
STRATIFICATION = ((1, 5.0, 0.5, 0.3), (3, 10.0, 1.0, 0.5))
STRATIFIED_POINTS = 12
LEAST_TRAVERSE_POINTS = 3

# 8.4 asks for equal time at each point and gives no tolerance. Ours is the larger of these.
EQUAL_TIME_PCT = 10.0
EQUAL_TIME_S = 60.0


def allowance(limit_pct: float, span: float) -> float:
    """The largest difference that passes: the looser of a percent of span and the alternative."""
    return max(limit_pct / 100 * span, ALTERNATIVE)


def passes(difference: float, limit_pct: float, span: float) -> bool:
    return at_most(abs(difference), allowance(limit_pct, span))
