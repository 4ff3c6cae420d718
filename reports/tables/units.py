"""Units as headings spell them. To those of readings it adds the ones that only tables have."""

import re
from itertools import chain

from methods import units
from methods.units import Linear

_QUANTITIES: tuple[dict[str, float], ...] = (
    {"ug": 1e-3, "mg": 1, "g": 1e3, "kg": 1e6},
    {"mm": 1, "cm": 10, "in": 25.4, "ft": 304.8},
    {"s": 1, "min": 60, "hr": 3600},
    {"mL": 1, "L": 1e3},
    {"scfh": 1, "kscfh": 1e3, "mmscfh": 1e6, "scfm": 60, "kscfm": 6e4},
)
_SPELLINGS = {
    "ppm": ("ppmd", "ppmvd", "ppmdv", "ppmw", "ppmvw", "ppmwv"),
    "ppb": ("ppbd", "ppbvd", "ppbw", "ppbvw"),
    "%": ("%v", "%v/v", "%vd", "%vw", "%byvolume"),
    "inH2O": ("inchesh2o", "inchh2o", "inofh2o", "inchesofwater", "inwater", "inwg", "iwc", '"wc', "inh20"),
    "mmH2O": ("mmwc", "mmwg"),
    "inHg": ("incheshg",),
    "degF": ("degreesf", "fahrenheit"),
    "degC": ("degreesc", "celsius"),
    "ft3": ("cuft", "acf", "dcf", "ft^3"),
    "m3": ("m^3",),
    "L": ("liters", "litres"),
    "ug": ("μg",),
    "g": ("grams",),
    "in": ("inch", "inches"),
    "s": ("sec", "seconds"),
    "min": ("mins", "minutes"),
    "hr": ("hours",),
    "lb/MMBtu": ("lbs/mmbtu", "#/mmbtu", "lbmmbtu"),
    "lb/hr": ("lbs/hr", "lb/h", "#/hr", "lbhr"),
    "mg/m3": ("mgm3",),
}
_BY_SPELLING = {unit.casefold(): unit for unit in chain(*_QUANTITIES, _SPELLINGS)} | {
    spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings
}
_MASS_PER_SOMETHING = re.compile(r"([mμunk]?g|gr|lbs?|tons?)/\w+")


def unit_spelled(spelling: str) -> str | None:
    """`spelling` is in lower case, with no spaces or dots."""
    if spelling in _BY_SPELLING:
        return _BY_SPELLING[spelling]
    if (unit := units.canonical(spelling)) in units.KNOWN:
        return unit
    return spelling if _MASS_PER_SOMETHING.fullmatch(spelling) else None


def basis_spelled(word: str) -> str:
    """`dry`, `wet`, or nothing."""
    if word == "dry" or re.fullmatch(r"pp[mb](v?d|dv)", word):
        return "dry"
    return "wet" if word == "wet" or re.fullmatch(r"pp[mb](v?w|wv)", word) else ""


def conversion(source: str, target: str) -> Linear | None:
    """None where they measure different things. A column that names no unit is taken to be in the one wanted."""
    if not source or not target:
        return Linear()
    for sizes in _QUANTITIES:
        if source in sizes and target in sizes:
            return Linear(sizes[source] / sizes[target])
    try:
        return units.conversion(source, target)
    except units.UnitError:
        return None
