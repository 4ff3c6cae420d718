"""Works a field sheet out, equation by equation."""

from dataclasses import asdict
from math import sqrt
from typing import Any

from methods.constants import STANDARD_TEMP_F, rankine
from methods.isokinetic import meter, moisture, molecular_weight, sampling, velocity
from methods.isokinetic.run import averaging, review
from methods.isokinetic.run.averaging import Means
from methods.isokinetic.run.emissions import emissions
from methods.isokinetic.run.field_sheet import FieldSheet
from methods.isokinetic.run.metric import in_metric, show_metric
from methods.isokinetic.run.volume import sample_volume
from methods.limits import at_most
from methods.schema import InputError, Mistake
from methods.working import Working

Json = dict[str, Any]

MOST_MOISTURE_PCT = 99.9


def reduce_run(sheet: FieldSheet, working: Working) -> Json:
    """The results, unrounded. Raises InputError, naming the key, for input that is impossible."""
    volumes = averaging.point_volumes(sheet)
    means = averaging.reduce_rows(sheet, working)
    found: Json = {"standard_temp_f": sheet.standard_temp_f} | asdict(means) | sample_volume(sheet, means, working)
    found["stack_inhg"] = working.show(
        "Stack pressure", "Method 2, 12.1", "{Pbar} + {Pg} / 13.6",
        velocity.absolute_inhg(sheet.barometric_inhg, sheet.static_inh2o), "in. Hg",
        Pbar=sheet.barometric_inhg, Pg=sheet.static_inh2o,
    )  # fmt: skip
    found |= _moisture(sheet, means.stack_f, found["stack_inhg"], found["vm_std_dscf"], working)
    found |= _composition(sheet, found["moisture_pct"], working)
    found |= _flow(sheet, means, found, working)
    found["isokinetic_pct"] = _isokinetic(sheet, means, found, working)
    found["yqa"] = _yqa(sheet, means, found["dry_mol_weight"], working)
    found |= emissions(sheet, found["vm_std_dscf"], found["flow_dscfm"], working)
    found["points"] = _points(sheet, means, volumes, found)
    found |= review.review(sheet, found, working)
    if sheet.units == "metric":
        show_metric(found, working)
    return found | {"metric": in_metric(found)}


def _moisture(sheet: FieldSheet, stack_f: float, stack_inhg: float, dscf: float, working: Working) -> Json:
    water_g, vapor_scf, measured = _water_g(sheet, working), None, sheet.moisture_pct or 0.0
    if water_g is not None:
        rescaled = "" if sheet.standard_temp_f == STANDARD_TEMP_F else " × {Tstd} / 527.67"
        vapor_scf = working.show(
            "Water vapor", "Eq. 5-2", "0.04716 × {Vlc}" + rescaled,
            moisture.vapor_scf(water_g, sheet.standard_temp_f), "scf",
            Vlc=water_g, Tstd=rankine(sheet.standard_temp_f),
        )  # fmt: skip
        measured = working.show(
            "Moisture", "Eq. 5-3", "100 × {Vwstd} / ({Vmstd} + {Vwstd})",
            moisture.moisture_pct(vapor_scf, dscf), "%",
            Vwstd=vapor_scf, Vmstd=dscf,
        )  # fmt: skip
    saturation = moisture.saturation_pct(stack_f, stack_inhg)
    if saturation < measured:
        working.show(
            "Moisture at saturation, which is lower and so is used", "Method 4, 12.1.7", "100 × {Pvapor} / {Ps}",
            saturation, "%",
            Pvapor=moisture.vapor_pressure_inhg(stack_f), Ps=stack_inhg,
        )  # fmt: skip
    elif measured > MOST_MOISTURE_PCT:
        raise InputError(Mistake("water_g", "so much water leaves no dry gas. Check it, and the meter's readings."))
    return {
        "water_g": water_g,
        "vw_std_scf": vapor_scf,
        "measured_moisture_pct": measured,
        "saturation_moisture_pct": saturation,
        "saturated": saturation < measured,
        "moisture_pct": min(measured, saturation),
    }


def _water_g(sheet: FieldSheet, working: Working) -> float | None:
    final, initial = sum(each.final_g for each in sheet.impingers), sum(each.initial_g for each in sheet.impingers)
    parts = {
        "{final} − {initial}": final - initial if sheet.impingers else None,
        "{g}": sheet.water_g,
        "0.9982 × {ml}": None if sheet.water_ml is None else sheet.water_ml * moisture.WATER_G_PER_ML,
    }
    given = {term: grams for term, grams in parts.items() if grams is not None}
    if sheet.moisture_pct is not None:
        if given:
            raise InputError(
                Mistake("moisture_pct", "the water caught gives the moisture already. Keep one of the two.")
            )
        return None
    if not given:
        raise InputError(Mistake("water_g", "the water is missing. Give `impingers`, `water_g` or `water_ml`."))
    if not at_most(initial, final):
        raise InputError(Mistake("impingers", f"together they lost {initial - final:.1f} g. Check the weights."))
    if len(given) > 1:
        working.warnings.append("The water is given in more than one way. The amounts are added together.")
    numbers = {"final": final, "initial": initial, "g": sheet.water_g or 0, "ml": sheet.water_ml or 0}
    return working.show("Water caught", "Method 5, 12.4", " + ".join(given), sum(given.values()), "g", **numbers)


def _composition(sheet: FieldSheet, moisture_pct: float, working: Working) -> Json:
    o2, co2, co = sheet.o2_pct, sheet.co2_pct, sheet.co_ppm / 1e4
    if not at_most(o2 + co2 + co, 100):
        raise InputError(Mistake("co2_pct", f"O2, CO2 and CO add up to {o2 + co2 + co:g} %. Check each."))
    dry = working.show(
        "Dry molecular weight", "Eq. 3-1", "0.44 × {CO2} + 0.32 × {O2} + 0.28 × (100 − {CO2} − {O2})",
        molecular_weight.dry_mol_weight(o2, co2), "lb/lb-mole",
        CO2=co2, O2=o2,
    )  # fmt: skip
    wet = working.show(
        "Wet molecular weight", "Eq. 2-6", "{Md} × (1 − {Bws}) + 18 × {Bws}",
        molecular_weight.wet_mol_weight(dry, moisture_pct), "lb/lb-mole",
        Md=dry, Bws=moisture_pct / 100,
    )  # fmt: skip
    if (excess := molecular_weight.excess_air_pct(o2, co2, co)) is not None:
        working.show(
            "Excess air", "Eq. 3B-1", "100 × ({O2} − 0.5 × {CO}) / (0.264 × {N2} − ({O2} − 0.5 × {CO}))",
            excess, "%",
            O2=o2, CO=co, N2=molecular_weight.nitrogen_pct(o2, co2, co),
        )  # fmt: skip
    return {"o2_pct": o2, "co2_pct": co2, "dry_mol_weight": dry, "wet_mol_weight": wet, "excess_air_pct": excess}


def _flow(sheet: FieldSheet, means: Means, found: Json, working: Working) -> Json:
    stack_inhg, wet, moisture_pct = found["stack_inhg"], found["wet_mol_weight"], found["moisture_pct"]
    fps = working.show(
        "Velocity", "Eq. 2-7", "85.49 × {Cp} × {rootΔP} × √({Ts} / ({Ps} × {Ms}))",
        velocity.velocity_fps(sheet.pitot_cp, means.sqrt_dp_inh2o, means.stack_f, stack_inhg, wet), "ft/s",
        Cp=sheet.pitot_cp, rootΔP=means.sqrt_dp_inh2o, Ts=rankine(means.stack_f), Ps=stack_inhg, Ms=wet,
    )  # fmt: skip
    area = sheet.stack.show_area(working)
    acfm = velocity.flow_acfm(fps, area)
    working.show("Actual flow", "Method 2, 12", "60 × {vs} × {A}", acfm, "acfm", vs=fps, A=area)
    dscfm = working.show(
        "Dry standard flow", "Eq. 2-8", "{Qa} × (1 − {Bws}) × {Tstd} / {Ts} × {Ps} / 29.92",
        velocity.flow_dscfm(acfm, means.stack_f, stack_inhg, moisture_pct, sheet.standard_temp_f), "dscfm",
        Qa=acfm, Bws=moisture_pct / 100, Tstd=rankine(sheet.standard_temp_f), Ts=rankine(means.stack_f), Ps=stack_inhg,
    )  # fmt: skip
    return {"velocity_fps": fps, "area_ft2": area, "flow_acfm": acfm, "flow_dscfm": dscfm}


def _isokinetic_dscfm(sheet: FieldSheet, fps: float, stack_f: float, found: Json) -> float:
    stack = (stack_f, found["stack_inhg"], found["moisture_pct"], sheet.standard_temp_f)
    return sampling.isokinetic_dscfm(fps, sheet.nozzle_in, *stack)


def _isokinetic(sheet: FieldSheet, means: Means, found: Json, working: Working) -> float:
    area = sampling.nozzle_area_ft2(sheet.nozzle_in)
    working.show("Nozzle area", "Method 5, 12.1", "π × {Dn}² / 4 / 144", area, "ft²", Dn=sheet.nozzle_in)
    ideal_dscfm = _isokinetic_dscfm(sheet, found["velocity_fps"], means.stack_f, found)
    return working.show(
        "Percent isokinetic", "Eq. 5-8",
        "100 × {Ts} × {Vmstd} × 29.92 / (60 × {Tstd} × {vs} × {θ} × {An} × {Ps} × (1 − {Bws}))",
        sampling.isokinetic_pct(found["vm_std_dscf"], means.minutes, ideal_dscfm), "%",
        Ts=rankine(means.stack_f), Vmstd=found["vm_std_dscf"], Tstd=rankine(sheet.standard_temp_f),
        vs=found["velocity_fps"], θ=means.minutes, An=area, Ps=found["stack_inhg"], Bws=found["moisture_pct"] / 100,
    )  # fmt: skip


def _yqa(sheet: FieldSheet, means: Means, dry_mol_weight: float, working: Working) -> float | None:
    if sheet.dh_at_inh2o is None:
        return None
    meter_inhg = velocity.absolute_inhg(sheet.barometric_inhg, means.dh_inh2o)
    cfm = meter.orifice_cfm(means.sqrt_dh_inh2o, sheet.dh_at_inh2o, means.meter_f, meter_inhg, dry_mol_weight)
    return working.show(
        "Yqa", "Method 5, 16.3",
        "{θ} / {Vm} × √(0.0319 × {Tm} / ({ΔHat} × ({Pbar} + {ΔH} / 13.6)) × 29 / {Md}) × {rootΔH}",
        meter.yqa(cfm, means.minutes, means.metered_ft3), "",
        θ=means.minutes, Vm=means.metered_ft3, Tm=rankine(means.meter_f), ΔHat=sheet.dh_at_inh2o,
        Pbar=sheet.barometric_inhg, ΔH=means.dh_inh2o, Md=dry_mol_weight, rootΔH=means.sqrt_dh_inh2o,
    )  # fmt: skip


def _points(sheet: FieldSheet, means: Means, volumes: list[float | None], found: Json) -> list[Json]:
    """Each point's own velocity and percent isokinetic, as far as its row allows."""
    points = []
    for number, (row, volume) in enumerate(zip(sheet.points, volumes, strict=True), 1):
        stack_f, fps, pct = _own_or(row.stack_f, means.stack_f), None, None
        if row.dp_inh2o is not None:
            gas = (stack_f, found["stack_inhg"], found["wet_mol_weight"])
            fps = velocity.velocity_fps(sheet.pitot_cp, sqrt(row.dp_inh2o), *gas)
        if fps and volume is not None:
            at_meter = (_own_or(row.dh_inh2o, means.dh_inh2o), _own_or(row.mean_meter_f, means.meter_f))
            dscf = sampling.standard_volume_dscf(
                volume, found["meter_y"], sheet.barometric_inhg, *at_meter, sheet.standard_temp_f
            )
            minutes = row.minutes or means.minutes / len(sheet.points)
            pct = sampling.isokinetic_pct(dscf, minutes, _isokinetic_dscfm(sheet, fps, stack_f, found))
        figures = {"point": row.point or str(number), "volume_ft3": volume, "velocity_fps": fps, "isokinetic_pct": pct}
        points.append(row.model_dump(exclude_none=True) | figures)
    return points


def _own_or(own: float | None, mean: float) -> float:
    return mean if own is None else own
