"""Physical constants, as the methods state them."""

RANKINE_AT_0_F = 459.67
STANDARD_TEMP_F = 68.0
STANDARD_PRESSURE_INHG = 29.92
AIR_O2_PCT = 20.9
# Inches of water to the inch of mercury.
WATER_PER_MERCURY = 13.6

GRAINS_PER_LB = 7000
MG_PER_GRAIN = 64.79891
M3_PER_FT3 = 0.028316846592

# Method 19, Table 19-1, at 68 °F. NOx is weighed as NO2. CO is 28.01 lb in 385.3 scf.
LB_SCF_PER_PPM = {"NOx": 1.194e-7, "SO2": 1.660e-7, "CO": 7.27e-8}


def rankine(fahrenheit: float) -> float:
    return fahrenheit + RANKINE_AT_0_F
