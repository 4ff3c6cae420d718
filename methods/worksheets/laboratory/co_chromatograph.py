"""Method 10B: CO in a bag, by gas chromatograph, reduction to methane and flame ionization."""

from statistics import stdev
from typing import Any

from pydantic import Field

from methods.schema import NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.fields import PositivePpm, Replicates, Rows
from methods.worksheets.laboratory.co_bag import Bag, BarometerMmHg, Celsius
from methods.worksheets.sheet import Sheet

STANDARDS = 3  # 7.2.2
INJECTIONS = 3  # 10.1 to 10.3, and 11.2
CARRIER_UNDER_PPM = 5.0  # 10.1
CATALYST_WITHIN_PCT = 5.0  # 10.2
LINEAR_WITHIN_PCT = 2.5  # 10.3
DEVIATION_UNDER_PCT = 2.0  # 10.3


class Standard(Table):
    co_ppm: PositivePpm = Field(description="Certified CO")
    areas: Replicates[Positive] = Field(description="Peak area of each injection")


class Catalyst(Table):
    ch4_ppm: PositivePpm = Field(description="Certified methane")
    ch4_areas: Replicates[Positive] = Field(description="Its peak areas, with the catalyst bypassed")
    co_ppm: PositivePpm = Field(description="Certified CO")
    co_areas: Replicates[NonNegative] = Field(description="Its peak areas, through the catalyst")


class Sample(Bag):
    areas: Replicates[NonNegative] = Field(description="Peak area of each injection")


class CoChromatograph(Sheet):
    """CO in bags by gas chromatograph (Method 10B).

    Each standard's response factor must be within 2.5 % of their mean, with a relative standard deviation under 2 %.
    The carrier gas must read under 5 ppm, and CO through the catalyst within 5 % of its certified value.
    """

    kind = "co-chromatograph"
    example = """
        carrier_areas = [110, 95, 104]
        standards = [
          { co_ppm = 20.2, areas = [2040, 2015, 2032] },
          { co_ppm = 199, areas = [19850, 19990, 19920] },
          { co_ppm = 1004, areas = [99800, 100300, 100100] },
        ]
        samples = [{ areas = [31200, 31050, 31310], co2_pct = 13.5, site_c = 18, site_mmhg = 758 }]

        [catalyst]
        ch4_ppm = 998
        ch4_areas = [101200, 100900, 101400]
        co_ppm = 1004
        co_areas = [99800, 100300, 100100]
    """

    standards: Rows[Standard] = Field(description="Three, near 20, 200 and 1000 ppm")
    carrier_areas: Replicates[NonNegative] | None = Field(
        None, description="CO peak areas of a new tank of carrier gas"
    )
    catalyst: Catalyst | None = Field(None, description="The check of the reduction catalyst")
    room_c: Celsius | None = Field(None, description="In the analysis room. Needed for a bag with condensate")
    room_mmhg: BarometerMmHg | None = Field(None, description="In the analysis room. Needed for a bag with condensate")
    samples: Rows[Sample] = Field(description="Each bag")

    def work_out(self, working: Working) -> dict[str, Any]:
        factor, standards = self._calibration(working)
        results: dict[str, Any] = {"response_factor_per_ppm": factor}
        if self.carrier_areas is not None:
            page, source = working.about("Carrier gas"), "Method 10B, 10.1"
            results["carrier_ppm"] = _show_ppm(page, source, self.carrier_areas, factor)
            page.less_than("CO", source, results["carrier_ppm"], CARRIER_UNDER_PPM, "ppm")
        if self.catalyst is not None:
            results["catalyst_efficiency_pct"] = _catalyst_efficiency(working.about("Catalyst"), self.catalyst)
        samples = []
        for number, sample in enumerate(self.samples, 1):
            name = sample.name or f"Sample {number}"
            page = working.about(name)
            wet = _show_ppm(page, "Method 10B, 11.2", sample.areas, factor)
            if wet > max(each.co_ppm for each in self.standards):
                page.warn("This is above the highest standard, beyond where linearity was shown.")
            found = sample.show_in_stack(page, f"samples.{number}", "Method 10B, 12", wet, self.room_c, self.room_mmhg)
            samples.append({"name": name, **found})
        return results | {"standards": standards, "samples": samples}

    def _calibration(self, working: Working) -> tuple[float, list[dict[str, Any]]]:
        source = "Method 10B, 10.3"
        working.at_least("Standards", source, len({each.co_ppm for each in self.standards}), STANDARDS)
        pages = [working.about(f"{each.co_ppm:g} ppm") for each in self.standards]
        rows = [_response(page, each) for page, each in zip(pages, self.standards, strict=True)]
        mean = working.mean("Mean response factor", source, [row["factor_per_ppm"] for row in rows], "per ppm")
        for page, row in zip(pages, rows, strict=True):
            row["from_mean_pct"] = (row["factor_per_ppm"] / mean - 1) * 100
            page.at_most("Factor from the mean", source, abs(row["from_mean_pct"]), LINEAR_WITHIN_PCT, "%")
        return mean, rows


def _mean_area(working: Working, source: str, areas: list[float]) -> float:
    working.at_least("Injections", source, len(areas), INJECTIONS)
    return working.mean("Mean area", source, areas, "")


def _show_ppm(working: Working, source: str, areas: list[float], factor: float) -> float:
    area = _mean_area(working, source, areas)
    return working.show("As analyzed", source, "{A} / {R}", area / factor, "ppm", A=area, R=factor)


def _show_factor(working: Working, source: str, area: float, ppm: float) -> float:
    return working.show("Response factor", source, "{A} / {C}", area / ppm, "per ppm", A=area, C=ppm)


def _response(working: Working, standard: Standard) -> dict[str, Any]:
    source, relative = "Method 10B, 10.3", None
    area = _mean_area(working, source, standard.areas)
    factor = _show_factor(working, source, area, standard.co_ppm)
    if len(standard.areas) > 1:
        name, deviation = "Relative standard deviation", stdev(standard.areas)
        relative = working.show(name, source, "{s} / {A} × 100", deviation / area * 100, "%", s=deviation, A=area)
        working.less_than(name, source, relative, DEVIATION_UNDER_PCT, "%")
    return {"co_ppm": standard.co_ppm, "factor_per_ppm": factor, "deviation_pct": relative}


def _catalyst_efficiency(working: Working, catalyst: Catalyst) -> float:
    source, methane, certified = "Method 10B, 10.2", working.about("Methane"), catalyst.co_ppm
    factor = _show_factor(methane, source, _mean_area(methane, source, catalyst.ch4_areas), catalyst.ch4_ppm)
    found = _show_ppm(working.about("CO"), source, catalyst.co_areas, factor)
    efficiency = working.show(
        "Efficiency", source, "{C} / {Cv} × 100", found / certified * 100, "%", C=found, Cv=certified
    )
    working.at_most("CO from its certified value", source, abs(efficiency - 100), CATALYST_WITHIN_PCT, "%")
    return efficiency
