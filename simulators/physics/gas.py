"""Dry gas mixtures, and the calibration gases on the trailer's rack."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from methods.units import convert

GAS_CONSTANT = 8.314462
WATER_G_PER_MOL = 18.015


def moles_per_m3(temp_f: float, inhg: float) -> float:
    return convert(inhg, "inHg", "Pa") / (GAS_CONSTANT * convert(temp_f, "degF", "K"))


class Gas(NamedTuple):
    """The balance is nitrogen."""

    no_ppm: float = 0.0
    no2_ppm: float = 0.0
    co_ppm: float = 0.0
    o2_pct: float = 0.0
    co2_pct: float = 0.0

    def concentration(self, analyte: str) -> float:
        return {
            "NOx": self.no_ppm + self.no2_ppm,
            "NO": self.no_ppm,
            "NO2": self.no2_ppm,
            "CO": self.co_ppm,
            "O2": self.o2_pct,
            "CO2": self.co2_pct,
        }[analyte]

    def diluted(self, diluent: "Gas", fraction: float) -> "Gas":
        """The mixture of which `fraction` is `diluent`."""
        return Gas(*(ours + (theirs - ours) * fraction for ours, theirs in zip(self, diluent, strict=True)))


AIR = Gas(o2_pct=20.9, co2_pct=0.04)


def blend(gases: Sequence[Gas]) -> Gas:
    """Equal flows of each."""
    return Gas(*(sum(component) / len(gases) for component in zip(*gases, strict=True)))


@dataclass(frozen=True)
class Cylinder:
    valve: int
    certified: Mapping[str, float]

    @property
    def gas(self) -> Gas:
        # A NOx protocol gas is NO in nitrogen (Method 7E, 7.1).
        return Gas(*(self.certified.get(analyte, 0.0) for analyte in ("NOx", "NO2", "CO", "O2", "CO2")))


CYLINDERS = {
    "N2": Cylinder(0, {}),
    "MID": Cylinder(1, {"NOx": 25.3, "CO": 48.9}),
    "HIGH": Cylinder(2, {"NOx": 50.4, "CO": 99.2}),
    "O2MID": Cylinder(3, {"O2": 10.04, "CO2": 9.96}),
    "O2HIGH": Cylinder(4, {"O2": 20.9, "CO2": 19.7}),
    "NO2": Cylinder(5, {"NO2": 47.6}),
}
SYSTEM_VALVE = 7
