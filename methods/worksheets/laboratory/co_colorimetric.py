"""Method 10A: CO in a bag, by the color that it gives a reagent."""

from statistics import fmean, linear_regression
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from methods.limits import at_most, between
from methods.schema import NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.fields import PositivePpm, Replicates, Rows
from methods.worksheets.laboratory.co_bag import Bag, BarometerMmHg, Celsius
from methods.worksheets.sheet import Sheet

REAGENT_L = 0.0100  # 12.1
BULBS_IN_A_SET = 3  # 10.3.1
FEWEST_STANDARDS = 2  # 10.3.1
BULBS_WITHIN_PCT = 10.0  # 10.3.1 and 12.2, of their mean
HIGHEST_RESIDUAL_MMHG = 40.0  # 11.1
HIGHEST_BLANK = 0.1  # 11.4
WAVELENGTHS_MEET_PPM = 400.0  # 11.3
RANGE_PPM = (3.0, 1800.0)  # 13.3

Absorbance = Annotated[NonNegative, Field(le=10)]


class Bulb(Table):
    volume_l: Annotated[Positive, Field(gt=REAGENT_L, le=5)] = Field(description="The bulb's calibrated volume")
    residual_mmhg: Annotated[NonNegative, Field(lt=400)] = Field(description="Absolute pressure once evacuated")
    absorbance: Absorbance = Field(description="Against water")


class Standard(Table):
    co_ppm: PositivePpm = Field(description="Certified CO")
    bulbs: Rows[Bulb] = Field(description="Its three bulbs")


class Sample(Bag):
    bulbs: Rows[Bulb] = Field(description="Its three bulbs")


class Curve(NamedTuple):
    """Absorbance per liter against ppm."""

    slope: float
    intercept: float
    covers_ppm: tuple[float, float]


class CoColorimetric(Sheet):
    """CO in bags by spectrophotometer (Method 10A).

    A sheet holds one wavelength, with its own blank and standards. The curve is the least-squares line through the
    standards that pass, and through the blank at 425 nm. Of a sample's bulbs, the furthest from their mean is
    rejected if it is over 10 % out.
    """

    kind = "co-colorimetric"
    example = """
        wavelength_nm = 425
        room_c = 22
        room_mmhg = 755
        blank_absorbance = [0.031, 0.029, 0.030]

        [[standards]]
        co_ppm = 100
        bulbs = [
          { volume_l = 0.112, residual_mmhg = 30, absorbance = 0.226 },
          { volume_l = 0.110, residual_mmhg = 30, absorbance = 0.221 },
          { volume_l = 0.113, residual_mmhg = 30, absorbance = 0.229 },
        ]

        [[standards]]
        co_ppm = 380
        bulbs = [
          { volume_l = 0.111, residual_mmhg = 32, absorbance = 0.765 },
          { volume_l = 0.112, residual_mmhg = 32, absorbance = 0.778 },
          { volume_l = 0.109, residual_mmhg = 32, absorbance = 0.748 },
        ]

        [[samples]]
        co2_pct = 13.5
        site_c = 18
        site_mmhg = 758
        bulbs = [
          { volume_l = 0.110, residual_mmhg = 28, absorbance = 0.492 },
          { volume_l = 0.112, residual_mmhg = 28, absorbance = 0.507 },
          { volume_l = 0.111, residual_mmhg = 28, absorbance = 0.495 },
        ]
    """

    wavelength_nm: Literal[425, 600] = Field(description="425 up to 400 ppm, and 600 above")
    room_mmhg: BarometerMmHg = Field(description="Barometer in the analysis room")
    room_c: Celsius | None = Field(None, description="Its temperature. Needed for a bag with condensate")
    blank_absorbance: Replicates[Absorbance] = Field(description="Of each bulb of the reagent blank")
    standards: Rows[Standard] = Field(description="At least two, which span the range")
    samples: Rows[Sample] = Field(description="Each bag")

    def work_out(self, working: Working) -> dict[str, Any]:
        blank = working.mean("Blank", "Method 10A, 10.3.1", self.blank_absorbance, "")
        working.at_most("Absorbance of the blank", "Method 10A, 11.4", blank, HIGHEST_BLANK)
        standards = [self._standard(working.about(f"{each.co_ppm:g} ppm"), each, blank) for each in self.standards]
        curve = self._curve(
            working, [(each["co_ppm"], each["absorbance_per_l"]) for each in standards if each["accepted"]]
        )
        samples = [self._sample(working, number, each, blank, curve) for number, each in enumerate(self.samples, 1)]
        line = curve and {"slope_per_l_ppm": curve.slope, "intercept_per_l": curve.intercept}
        return {"curve": line, "standards": standards, "samples": samples}

    def _per_liter(self, working: Working, bulbs: list[Bulb], blank: float) -> list[float]:
        working.at_least("Bulbs", "Method 10A, 10.3.1", len(bulbs), BULBS_IN_A_SET)
        residual = max(bulb.residual_mmhg for bulb in bulbs)
        working.at_most("Residual pressure", "Method 10A, 11.1", residual, HIGHEST_RESIDUAL_MMHG, "mm Hg")
        room = self.room_mmhg
        return [
            working.show(
                f"Bulb {number}",
                "Eq. 10A-1",
                "({A} − {Ar}) × {Pb} / (({Vb} − 0.01) × ({Pb} − {Pv}))",
                (bulb.absorbance - blank) * room / ((bulb.volume_l - REAGENT_L) * (room - bulb.residual_mmhg)),
                "per liter",
                A=bulb.absorbance,
                Ar=blank,
                Pb=room,
                Vb=bulb.volume_l,
                Pv=bulb.residual_mmhg,
            )
            for number, bulb in enumerate(bulbs, 1)
        ]

    def _standard(self, working: Working, standard: Standard, blank: float) -> dict[str, Any]:
        bulbs = self._per_liter(working, standard.bulbs, blank)
        mean = working.mean("Mean", "Method 10A, 10.3.2", bulbs, "per liter")
        accepted = _check_agreement(working, "Method 10A, 10.3.1", bulbs)
        return {"co_ppm": standard.co_ppm, "absorbance_per_l": mean, "accepted": accepted}

    def _curve(self, working: Working, points: list[tuple[float, float]]) -> Curve | None:
        source = "Method 10A, 10.3.2"
        if not working.at_least("Standards accepted", "Method 10A, 10.3.1", len(dict(points)), FEWEST_STANDARDS):
            return None
        ppm, absorbance = zip(*points, *[(0.0, 0.0)] * (self.wavelength_nm == 425), strict=True)
        slope, intercept = linear_regression(ppm, absorbance)
        if not working.more_than("Slope of the curve", source, slope, 0):
            return None
        return Curve(slope, intercept, (min(ppm), max(ppm)))

    def _sample(
        self, working: Working, number: int, sample: Sample, blank: float, curve: Curve | None
    ) -> dict[str, Any]:
        name = sample.name or f"Sample {number}"
        working = working.about(name)
        bulbs, rejected = self._per_liter(working, sample.bulbs, blank), None
        if len(bulbs) >= BULBS_IN_A_SET and not _agree(bulbs):
            mean = fmean(bulbs)
            rejected = 1 + max(range(len(bulbs)), key=lambda index: abs(bulbs[index] - mean))
            del bulbs[rejected - 1]
            working.warn(f"Bulb {rejected} is over 10 % from the mean, and was rejected (Method 10A, 12.2).")
        _check_agreement(working, "Method 10A, 12.2", bulbs)
        mean = working.mean("Mean", "Method 10A, 12.2", bulbs, "per liter")
        row = {"name": name, "absorbance_per_l": mean, "rejected_bulb": rejected}
        if curve is None:
            return row | {"co_ppm": None}
        wet = (mean - curve.intercept) / curve.slope
        working.show(
            "From the curve",
            "Method 10A, 11.5",
            "({As} − {b}) / {m}",
            wet,
            "ppm",
            As=mean,
            b=curve.intercept,
            m=curve.slope,
        )
        self._check_range(working, wet, curve)
        return row | sample.show_in_stack(
            working, f"samples.{number}", "Method 10A, 12", wet, self.room_c, self.room_mmhg
        )

    def _check_range(self, working: Working, ppm: float, curve: Curve) -> None:
        check = working.at_most if self.wavelength_nm == 425 else working.more_than
        check(f"CO read at {self.wavelength_nm} nm", "Method 10A, 11.3", ppm, WAVELENGTHS_MEET_PPM, "ppm")
        if not between(ppm, *RANGE_PPM):
            working.warn("This is outside the method's range of about 3 to 1800 ppm (Method 10A, 13.3).")
        elif not between(ppm, *curve.covers_ppm):
            working.warn("This is outside the standards, so the curve was extended to reach it.")


def _furthest(bulbs: list[float]) -> tuple[float, float]:
    """The largest difference from the mean, and the largest allowed."""
    mean = fmean(bulbs)
    return max(abs(each - mean) for each in bulbs), abs(mean) * BULBS_WITHIN_PCT / 100


def _agree(bulbs: list[float]) -> bool:
    return at_most(*_furthest(bulbs))


def _check_agreement(working: Working, source: str, bulbs: list[float]) -> bool:
    return working.at_most("Furthest bulb from the mean", source, *_furthest(bulbs), "per liter")
