"""From the catch to concentrations and mass rates: front half, back half and total."""

from typing import Any

from methods.concentration import at_reference_co2, at_reference_o2
from methods.constants import AIR_O2_PCT, GRAINS_PER_LB, M3_PER_FT3, MG_PER_GRAIN
from methods.isokinetic.run.catch import shared_containers, weigh
from methods.isokinetic.run.field_sheet import FieldSheet
from methods.schema import InputError, Mistake
from methods.working import Working

USUAL_REFERENCE_CO2_PCT = 12
# Any less is no combustion gas, and no divisor.
LEAST_CO2_PCT = 0.01

PARTS = {"front": "Front half", "back": "Back half", "total": "Total"}
# A result's key is a part and one of these, as in `front_gr_dscf`.
FIGURES = {
    "mg": "mg",
    "gr_dscf": "gr/dscf",
    "mg_dscm": "mg/dscm",
    "gr_dscf_12co2": "gr/dscf at 12 % CO2",
    "gr_dscf_at_reference_co2": "gr/dscf at reference CO2",
    "gr_dscf_at_reference_o2": "gr/dscf at reference O2",
    "lb_hr": "lb/hr",
}


def emissions(sheet: FieldSheet, dscf: float, flow_dscfm: float, working: Working) -> dict[str, Any]:
    """A figure that cannot be had is None: a half that was not weighed is not a half that weighed nothing."""
    if sheet.reference_o2_pct is not None and sheet.o2_pct >= AIR_O2_PCT:
        detail = f"{sheet.o2_pct:g} % cannot be corrected to a reference O2, as air has {AIR_O2_PCT} %."
        raise InputError(Mistake("o2_pct", f"{detail} Check it, or remove reference_o2_pct."))
    if sheet.reference_co2_pct and sheet.co2_pct < LEAST_CO2_PCT:
        raise InputError(
            Mistake("co2_pct", "with no CO2 there is no correction. Check it, or remove reference_co2_pct.")
        )
    catch = [weigh(fraction, working) for fraction in sheet.catch]
    for container, names in shared_containers((each.name, each) for each in sheet.catch):
        working.check(f"Container {container}", "Method 5, 11.2", False, f"it is listed for {' and '.join(names)}")
    found: dict[str, Any] = {"catch": catch}
    one_half = len({each["half"] for each in catch}) == 1
    for part, name in PARTS.items():
        masses = [each["net_mg"] for each in catch if part in (each["half"], "total")]
        # With one half weighed, the total would only repeat its lines.
        shown = Working() if one_half and part == "total" else working
        figures = _figures(sheet, name, masses, dscf, flow_dscfm, shown) if masses else {}
        found |= {f"{part}_{figure}": figures.get(figure) for figure in FIGURES}
    return found


def _figures(
    sheet: FieldSheet, name: str, masses: list[float], dscf: float, flow_dscfm: float, working: Working
) -> dict[str, float]:
    terms = {f"m{number}": mass for number, mass in enumerate(masses, 1)}
    mg = working.show(
        f"{name} catch", "Method 5, 12.8", " + ".join(f"{{{m}}}" for m in terms), sum(masses), "mg", **terms
    )
    grains = mg / MG_PER_GRAIN / dscf
    found = {"mg": mg}

    def show(figure: str, what: str, source: str, equation: str, value: float, **numbers: float) -> None:
        unit = FIGURES[figure].split()[0]
        found[figure] = working.show(f"{name} {what}", source, equation, value, unit, mn=mg, cs=grains, **numbers)

    show("gr_dscf", "concentration", "Eq. 5-6", "0.0154324 × {mn} / {Vmstd}", grains, Vmstd=dscf)
    show("mg_dscm", "concentration", "Eq. 5-6", "{mn} / (0.0283168 × {Vmstd})", mg / (M3_PER_FT3 * dscf), Vmstd=dscf)
    co2, o2 = sheet.co2_pct, sheet.o2_pct
    references = {"gr_dscf_12co2": USUAL_REFERENCE_CO2_PCT, "gr_dscf_at_reference_co2": sheet.reference_co2_pct}
    for figure, pct in references.items():
        if pct and co2 >= LEAST_CO2_PCT:
            corrected = at_reference_co2(grains, co2, pct)
            show(figure, f"at {pct:g} % CO2", "CO2 correction", "{cs} × {ref} / {CO2}", corrected, ref=pct, CO2=co2)
    if (pct := sheet.reference_o2_pct) is not None:
        equation, corrected = "{cs} × (20.9 − {ref}) / (20.9 − {O2})", at_reference_o2(grains, o2, pct)
        show("gr_dscf_at_reference_o2", f"at {pct:g} % O2", "O2 correction", equation, corrected, ref=pct, O2=o2)
    lb_hr = grains * flow_dscfm * 60 / GRAINS_PER_LB
    show("lb_hr", "mass rate", "mass rate", "{cs} × {Qsd} × 60 / 7000", lb_hr, Qsd=flow_dscfm)
    return found
