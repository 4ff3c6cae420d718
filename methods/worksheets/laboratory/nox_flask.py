"""Method 7: NOx from grab samples in evacuated flasks."""

from typing import Annotated, Any

from pydantic import Field

from methods.concentration import mg_m3
from methods.constants import STANDARD_PRESSURE_INHG, STANDARD_TEMP_F, rankine
from methods.schema import Name, NonNegative, Number, Positive, Table
from methods.working import Working
from methods.worksheets.fields import O2Pct, Rows, StandardTempF
from methods.worksheets.mass_rate import show_at_reference_o2, show_lb_hr, show_ppm
from methods.worksheets.sheet import Sheet, impossible, needed

HIGHEST_INITIAL_INHG = 3.0  # 8.1.2
NO2_MOL_WEIGHT = 46.01
# From µg/ml.
_TO_LB_FT3 = 1000 / mg_m3(1)

AbsoluteInHg = Annotated[NonNegative, Field(le=60)]
FlaskF = Annotated[Number, Field(ge=-60, le=250)]


class Flask(Table):
    name: Name | None = Field(None, description="The flask's number")
    gas_volume_ml: Positive | None = Field(None, description="Flask and valve, less the reagent")
    flask_ml: Positive | None = Field(None, description="Flask and valve, in place of gas_volume_ml")
    reagent_ml: NonNegative = Field(25, description="Absorbing solution, taken from flask_ml")
    initial_inhg: AbsoluteInHg = Field(description="Absolute pressure once evacuated")
    initial_f: FlaskF = Field(description="Flask temperature once evacuated")
    final_inhg: AbsoluteInHg = Field(description="Absolute pressure at recovery")
    final_f: FlaskF = Field(description="Flask temperature at recovery")
    no2_ug: NonNegative = Field(description="NO2 that the laboratory found in the whole sample")


class NoxFlask(Sheet):
    """NOx from evacuated flasks (Method 7).

    A flask must start at 3 in. Hg absolute or less. The run's figures are the mean of all its flasks.
    """

    kind = "nox-flask"
    example = """
        flow_dscfm = 12400
        flasks = [
          { flask_ml = 2040, initial_inhg = 2.1, initial_f = 66, final_inhg = 29.4, final_f = 70, no2_ug = 385 },
          { flask_ml = 2065, initial_inhg = 2.4, initial_f = 67, final_inhg = 29.1, final_f = 70, no2_ug = 402 },
        ]
    """

    flasks: Rows[Flask] = Field(description="Each flask of the run")
    standard_temp_f: StandardTempF = STANDARD_TEMP_F
    o2_pct: O2Pct | None = Field(None, description="Dry O2, to correct to the reference O2")
    reference_o2_pct: O2Pct = Field(3, description="The O2 that the limit is stated at")
    flow_dscfm: Positive | None = Field(None, description="Stack flow, for the emission rate")

    def work_out(self, working: Working) -> dict[str, Any]:
        flasks = [self._analyzed(working, number, flask) for number, flask in enumerate(self.flasks, 1)]
        lb_dscf = working.mean("Mean NOx, as NO2", "Method 7", [each["lb_dscf"] for each in flasks], "lb/dscf")
        ppm = working.mean("Mean by volume", "Method 7", [each["ppm"] for each in flasks], "ppm")
        results = {"lb_dscf": lb_dscf, "mg_dscm": mg_m3(lb_dscf), "ppm": ppm}
        if self.o2_pct is not None:
            results["ppm_at_reference_o2"] = show_at_reference_o2(working, ppm, self.o2_pct, self.reference_o2_pct)
        if self.flow_dscfm is not None:
            results["lb_hr"] = show_lb_hr(working, lb_dscf, self.flow_dscfm)
        return results | {"flasks": flasks}

    def _analyzed(self, working: Working, number: int, flask: Flask) -> dict[str, Any]:
        name, at = flask.name or f"Flask {number}", f"flasks.{number}"
        working = working.about(name)
        volume, standard = _gas_volume_ml(flask, at), rankine(self.standard_temp_f)
        initial, final = rankine(flask.initial_f), rankine(flask.final_f)
        drawn_in = flask.final_inhg / final - flask.initial_inhg / initial
        if drawn_in <= 0 or flask.final_inhg <= flask.initial_inhg:
            raise impossible(f"{at}.final_inhg", "shows that no gas entered. Give absolute pressures, not vacuums.")
        sample = working.show(
            "Sample volume",
            "Method 7",
            "{Tstd} / 29.92 × {V} × ({Pf} / {Tf} − {Pi} / {Ti})",
            standard / STANDARD_PRESSURE_INHG * volume * drawn_in,
            "ml",
            Tstd=standard,
            V=volume,
            Pf=flask.final_inhg,
            Tf=final,
            Pi=flask.initial_inhg,
            Ti=initial,
        )
        lb_dscf = _TO_LB_FT3 * flask.no2_ug / sample
        working.show(
            "NOx", "Method 7", "{K} × {m} / {Vsc}", lb_dscf, "lb/dscf", K=_TO_LB_FT3, m=flask.no2_ug, Vsc=sample
        )
        ppm = show_ppm(working, lb_dscf, NO2_MOL_WEIGHT, self.standard_temp_f)
        working.at_most("Initial pressure", "Method 7, 8.1.2", flask.initial_inhg, HIGHEST_INITIAL_INHG, "in. Hg")
        return {"name": name, "sample_std_ml": sample, "lb_dscf": lb_dscf, "mg_dscm": mg_m3(lb_dscf), "ppm": ppm}


def _gas_volume_ml(flask: Flask, at: str) -> float:
    if flask.flask_ml is None:
        if "reagent_ml" in flask.model_fields_set:
            raise impossible(f"{at}.reagent_ml", "goes with flask_ml, since gas_volume_ml is already less the reagent.")
        return needed(flask.gas_volume_ml, f"{at}.gas_volume_ml", "unless flask_ml is given")
    if flask.gas_volume_ml is not None:
        raise impossible(f"{at}.flask_ml", "says again what gas_volume_ml says. Give one of the two.")
    if flask.reagent_ml >= flask.flask_ml:
        raise impossible(f"{at}.flask_ml", "leaves no room for gas above the reagent. Give it in ml.")
    return flask.flask_ml - flask.reagent_ml
