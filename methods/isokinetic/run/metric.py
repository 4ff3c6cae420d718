"""A run's results in metric units. The standard conditions stay those of the sheet."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from methods.constants import GRAINS_PER_LB, M3_PER_FT3, MG_PER_GRAIN
from methods.units import Linear, conversion
from methods.working import Working


class Metric(NamedTuple):
    ending: str
    unit: str
    convert: Linear


_VOLUME, _CONCENTRATION = Linear(M3_PER_FT3), Linear(MG_PER_GRAIN / M3_PER_FT3)
# By the unit that a key ends in. The first that fits counts.
_METRIC = {
    "_gr_dscf": Metric("_mg_dscm", "mg/dscm", _CONCENTRATION),
    "_gr_dscf_12co2": Metric("_mg_dscm_12co2", "mg/dscm", _CONCENTRATION),
    "_gr_dscf_at_reference_co2": Metric("_mg_dscm_at_reference_co2", "mg/dscm", _CONCENTRATION),
    "_gr_dscf_at_reference_o2": Metric("_mg_dscm_at_reference_o2", "mg/dscm", _CONCENTRATION),
    "_lb_hr": Metric("_kg_hr", "kg/hr", Linear(GRAINS_PER_LB * MG_PER_GRAIN / 1e6)),
    "_dscfm": Metric("_dscmm", "dscm/min", _VOLUME),
    "_acfm": Metric("_acmm", "m³/min", _VOLUME),
    "_dscf": Metric("_dscm", "dscm", _VOLUME),
    "_scf": Metric("_scm", "scm", _VOLUME),
    "_ft3": Metric("_m3", "m³", _VOLUME),
    "_ft2": Metric("_m2", "m²", Linear(0.3048**2)),
    "_fps": Metric("_mps", "m/s", Linear(0.3048)),
    "_inhg": Metric("_mmhg", "mm Hg", Linear(25.4)),
    "_inh2o": Metric("_mmh2o", "mm H2O", Linear(25.4)),
    "_f": Metric("_c", "°C", conversion("degF", "degC")),
}
_SHOWN = {
    "vm_std_dscf": "Dry standard volume",
    "stack_f": "Stack temperature",
    "velocity_fps": "Velocity",
    "flow_acfm": "Actual flow",
    "flow_dscfm": "Dry standard flow",
    "front_gr_dscf_12co2": "Front half at 12 % CO2",
    "front_gr_dscf_at_reference_o2": "Front half at reference O2",
    "front_lb_hr": "Front half mass rate",
    "total_gr_dscf_12co2": "Total at 12 % CO2",
    "total_gr_dscf_at_reference_o2": "Total at reference O2",
    "total_lb_hr": "Total mass rate",
}


def metric_of(key: str) -> tuple[str, Metric] | None:
    """The metric key that stands for an English one, and its conversion."""
    found = ((ending, metric) for ending, metric in _METRIC.items() if key.endswith(ending))
    fitting = ((key.removesuffix(ending) + metric.ending, metric) for ending, metric in found)
    return None if key.startswith("sqrt_") else next(fitting, None)


def in_metric(results: Mapping[str, Any]) -> dict[str, float | None]:
    """Each result that has an English unit."""
    return {
        found[0]: None if value is None else found[1].convert(value)
        for key, value in results.items()
        if (found := metric_of(key))
    }


def show_metric(results: Mapping[str, Any], working: Working) -> None:
    for key, name in _SHOWN.items():
        if results[key] is not None and (found := metric_of(key)):
            line, unit = found[1].convert, found[1].unit
            equation = "({value} − 32) / 1.8" if line.offset else f"{{value}} × {line.scale:.6g}"
            working.show(f"{name}, metric", "conversion", equation, line(results[key]), unit, value=results[key])
