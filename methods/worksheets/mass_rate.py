"""The steps from a concentration to a permit's units, as several worksheets show them."""

from methods.concentration import at_reference_o2, molar_volume_scf
from methods.working import Working


def show_lb_scf(working: Working, ppm: float, mol_weight: float, standard_temp_f: float) -> float:
    volume = molar_volume_scf(standard_temp_f)
    density, equation = ppm * 1e-6 * mol_weight / volume, "{ppm} × {M} / ({Vmolar} × 10^6)"
    return working.show(
        "Mass in a volume", "Ideal gas", equation, density, "lb/scf", ppm=ppm, M=mol_weight, Vmolar=volume
    )


def show_ppm(working: Working, lb_scf: float, mol_weight: float, standard_temp_f: float) -> float:
    volume = molar_volume_scf(standard_temp_f)
    ppm, equation = lb_scf * volume / mol_weight * 1e6, "{C} × {Vmolar} / {M} × 10^6"
    return working.show("By volume", "Ideal gas", equation, ppm, "ppm", C=lb_scf, Vmolar=volume, M=mol_weight)


def show_lb_hr(working: Working, lb_dscf: float, flow_dscfm: float) -> float:
    rate = lb_dscf * flow_dscfm * 60
    return working.show("Emission rate", "Mass rate", "{C} × {Q} × 60", rate, "lb/hr", C=lb_dscf, Q=flow_dscfm)


def show_at_reference_o2(working: Working, ppm: float, o2_pct: float, reference_o2_pct: float) -> float:
    return working.show(
        f"At {reference_o2_pct:g} % O2",
        "O2 correction",
        "{C} × (20.9 − {reference}) / (20.9 − {O2})",
        at_reference_o2(ppm, o2_pct, reference_o2_pct),
        "ppm",
        C=ppm,
        reference=reference_o2_pct,
        O2=o2_pct,
    )
