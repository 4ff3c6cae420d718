"""Units of readings: one spelling for each, and conversion between those of one quantity."""

from dataclasses import dataclass
from functools import lru_cache


class UnitError(ValueError):
    """Two units that do not measure the same thing."""


@dataclass(frozen=True)
class Linear:
    """y = scale × x + offset."""

    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, x: float) -> float:
        return x * self.scale + self.offset

    def then(self, after: "Linear") -> "Linear":
        return Linear(self.scale * after.scale, after(self.offset))

    def inverse(self) -> "Linear":
        return Linear(1 / self.scale, -self.offset / self.scale)

    @classmethod
    def between(cls, source: tuple[float, float], target: tuple[float, float]) -> "Linear":
        """The line that takes the ends of `source` to the ends of `target`."""
        scale = (target[1] - target[0]) / (source[1] - source[0])
        return cls(scale, target[0] - source[0] * scale)


# Each unit in terms of the first of its quantity. Columns of water and mercury are the conventional ones
# (1000 and 13595.1 kg/m³ under standard gravity). mg/m3 is absent on purpose: it needs a molecular weight.
_QUANTITIES: tuple[dict[str, Linear], ...] = (
    {"ppb": Linear(), "ppm": Linear(1e3), "%": Linear(1e7)},
    {"degF": Linear(), "degC": Linear(1.8, 32), "degR": Linear(1, -459.67), "K": Linear(1.8, -459.67)},
    {
        "Pa": Linear(),
        "kPa": Linear(1e3),
        "mbar": Linear(100),
        "psi": Linear(6894.757293168),
        "mmH2O": Linear(9.80665),
        "inH2O": Linear(9.80665 * 25.4),
        "mmHg": Linear(133.322387415),
        "inHg": Linear(133.322387415 * 25.4),
    },
    {
        "cc/min": Linear(),
        "L/min": Linear(1e3),
        "cfm": Linear(28316.846592),
        "cfh": Linear(28316.846592 / 60),
    },
    {"L": Linear(), "m3": Linear(1e3), "ft3": Linear(28.316846592)},
    {"mV": Linear(), "V": Linear(1e3)},
    {"uA": Linear(), "mA": Linear(1e3)},
)

_OTHER_SPELLINGS = {
    "ppb": ("ppbv",),
    "ppm": ("ppmv", "vpm"),
    "%": ("pct", "percent", "vol%", "%vol"),
    "degF": ("°F", "ºF", "F"),
    "degC": ("°C", "ºC", "C"),
    "degR": ("°R",),
    "mbar": ("hPa",),
    "inH2O": ("inWC", '"H2O'),
    "inHg": ('"Hg',),
    "cc/min": ("cc/m", "ccm", "mL/min"),
    "L/min": ("l/m", "lpm"),
    "m3": ("m³",),
    "ft3": ("ft³", "cf"),
    "uA": ("µA",),
}


def _fold(spelling: str) -> str:
    return spelling.replace(" ", "").replace(".", "").casefold()


KNOWN = tuple(unit for quantity in _QUANTITIES for unit in quantity)
_CANONICAL = {_fold(spelling): unit for unit in KNOWN for spelling in (unit, *_OTHER_SPELLINGS.get(unit, ()))}


def canonical(spelling: str) -> str:
    """Our spelling of a unit. One that we do not know stays as written, a plain label."""
    return _CANONICAL.get(_fold(spelling), spelling.strip())


def alike(unit: str) -> tuple[str, ...]:
    """The units that `unit` converts to, itself among them."""
    unit = canonical(unit)
    return next((tuple(quantity) for quantity in _QUANTITIES if unit in quantity), (unit,))


@lru_cache(maxsize=256)
def conversion(source: str, target: str) -> Linear:
    source, target = canonical(source), canonical(target)
    if source == target:
        return Linear()
    for quantity in _QUANTITIES:
        if source in quantity and target in quantity:
            have, want = quantity[source], quantity[target]
            return Linear(have.scale / want.scale, (have.offset - want.offset) / want.scale)
    raise UnitError(f"{source!r} cannot be converted to {target!r}")


def convert(value: float, source: str, target: str) -> float:
    return conversion(source, target)(value)
