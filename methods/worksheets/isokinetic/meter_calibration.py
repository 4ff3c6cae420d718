"""The calibration of a meter box against a reference meter."""

from statistics import fmean
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from methods.constants import rankine
from methods.isokinetic import meter
from methods.isokinetic import quantities as q
from methods.isokinetic.run.averaging import LEAST_VOLUME_FT3
from methods.limits import at_least, at_most
from methods.schema import Table
from methods.working import Working
from methods.worksheets.sheet import Sheet

_SOURCE = "Method 5, Figure 5-5"


class OrificeSetting(Table):
    minutes: q.Minutes = Field(description="How long it ran")
    dh_inh2o: Annotated[q.InchesOfWater, Field(gt=0)] = Field(description="The orifice setting")
    meter_start_ft3: q.Dial = Field(description="The box's dial")
    meter_end_ft3: q.Dial = Field(description="The box's dial")
    meter_in_f: q.Fahrenheit | None = Field(default=None, description="Meter inlet temperature, if the box has one")
    meter_out_f: q.Fahrenheit = Field(description="Meter outlet temperature")
    reference_start_ft3: q.Dial = Field(description="The reference meter's dial")
    reference_end_ft3: q.Dial = Field(description="The reference meter's dial")
    reference_f: q.Fahrenheit = Field(description="The reference meter's temperature")

    @model_validator(mode="after")
    def _meters_turned(self) -> Self:
        for which in ("meter", "reference"):
            if getattr(self, f"{which}_end_ft3") - getattr(self, f"{which}_start_ft3") < LEAST_VOLUME_FT3:
                raise ValueError(f"`{which}_end_ft3` is not past `{which}_start_ft3`. Check both readings.")
        return self

    @property
    def meter_f(self) -> float:
        return self.meter_out_f if self.meter_in_f is None else (self.meter_in_f + self.meter_out_f) / 2


class MeterCalibration(Sheet):
    """Method 5, 10.3: a meter box's Y and ΔH@, against a reference meter.

    With `pre_test_y` it is the check after a test series, and says which Y to use.
    """

    kind = "meter-calibration"
    example = """
        barometric_inhg = 29.6
    """ + "".join(
        f"""
        [[settings]]
        minutes = {minutes}
        dh_inh2o = {dh}
        meter_start_ft3 = {start}
        meter_end_ft3 = {end}
        meter_in_f = 74
        meter_out_f = 70
        reference_start_ft3 = {reference}
        reference_end_ft3 = {reference + 6}
        reference_f = 68
        """
        for minutes, dh, start, end, reference in (
            (15.3, 0.5, 100.0, 106.04, 300),
            (10.9, 1.0, 107.0, 113.02, 307),
            (7.7, 2.0, 114.0, 120.01, 314),
        )
    )

    barometric_inhg: q.Barometric = Field(description="In the laboratory")
    reference_y: q.MeterY = Field(default=1, description="The reference meter's own factor")
    pre_test_y: q.MeterY | None = Field(default=None, description="The Y that the test series used")
    settings: list[OrificeSetting] = Field(min_length=1, max_length=50, description="One for each run")

    def work_out(self, working: Working) -> dict[str, Any]:
        settings = [self._setting(number, each, working) for number, each in enumerate(self.settings, 1)]
        found: dict[str, Any] = {"settings": settings}
        verdicts = []
        for key, name, unit, tolerance in (
            ("y", "Y", "", meter.Y_TOLERANCE),
            ("dh_at_inh2o", "ΔH@", "in. H2O", meter.DH_AT_TOLERANCE_INH2O),
        ):
            values = [each[key] for each in settings]
            mean = working.show(
                f"Mean {name}", _SOURCE, "{sum} / {n}", fmean(values), unit, sum=sum(values), n=len(values)
            )
            furthest = max(abs(value - mean) for value in values)
            detail = f"the furthest is {furthest:.3f} from the mean; at most {tolerance:.2f}"
            verdicts.append(working.check(f"Spread of {name}", _SOURCE, at_most(furthest, tolerance), detail))
            found[key] = mean
        # The check after a test is three runs at one setting.
        count = len(settings) if self.pre_test_y else len({each.dh_inh2o for each in self.settings})
        name = "Runs" if self.pre_test_y else "Orifice settings"
        verdicts.append(working.check(name, "Method 5, 10.3", count >= meter.LEAST_SETTINGS, f"{count}; at least 3"))
        for number, each in enumerate(settings, 1):
            if not at_least(round(each["reference_ft3"] / self.reference_y, 6), meter.LEAST_SETTING_FT3):
                working.warnings.append(f"Setting {number} passed less than the 5 ft³ of Method 5, 10.3.1.")
        if self.pre_test_y:
            change = meter.y_change_pct(found["y"], self.pre_test_y)
            held = at_most(abs(change), meter.POST_TEST_Y_PCT)
            verdicts.append(working.check("Change of Y", "Method 5, 10.3.3", held, f"{change:+.1f} %; at most 5"))
            found |= {"y_change_pct": change, "y_to_use": self.pre_test_y if held else min(found["y"], self.pre_test_y)}
        return found | {"passed": all(verdicts)}

    def _setting(self, number: int, run: OrificeSetting, working: Working) -> dict[str, float]:
        reference = (run.reference_end_ft3 - run.reference_start_ft3) * self.reference_y
        volume = run.meter_end_ft3 - run.meter_start_ft3
        at_meter = (run.meter_f, self.barometric_inhg, run.dh_inh2o)
        numbers = {"Vref": reference, "Tref": rankine(run.reference_f), "Vm": volume, "Tm": rankine(run.meter_f)}
        numbers |= {"Pbar": self.barometric_inhg, "ΔH": run.dh_inh2o, "θ": run.minutes}
        y = working.show(
            f"Y at setting {number}", _SOURCE, "{Vref} × {Pbar} × {Tm} / ({Vm} × ({Pbar} + {ΔH} / 13.6) × {Tref})",
            meter.meter_y(reference, run.reference_f, volume, *at_meter), "", **numbers,
        )  # fmt: skip
        dh_at = working.show(
            f"ΔH@ at setting {number}", _SOURCE, "0.0319 × {ΔH} / ({Pbar} × {Tm}) × ({Tref} × {θ} / {Vref})²",
            meter.dh_at_inh2o(reference, run.reference_f, run.minutes, *at_meter), "in. H2O", **numbers,
        )  # fmt: skip
        return {"dh_inh2o": run.dh_inh2o, "reference_ft3": reference, "meter_ft3": volume, "y": y, "dh_at_inh2o": dh_at}
