"""The sample volume: less what leaked in, by the right Y, at standard conditions."""

from typing import Any

from methods.constants import rankine
from methods.isokinetic import meter, sampling
from methods.isokinetic.run.averaging import LEAST_VOLUME_FT3, Means
from methods.isokinetic.run.field_sheet import FieldSheet
from methods.limits import at_most
from methods.schema import InputError, Mistake
from methods.working import Working


def sample_volume(sheet: FieldSheet, means: Means, working: Working) -> dict[str, Any]:
    allowed_cfm = sampling.allowed_leak_cfm(means.metered_ft3 / means.minutes)
    leaked = _leaked_ft3(sheet, means, allowed_cfm, working)
    volume, y = means.metered_ft3 - leaked, _meter_y(sheet, working)
    if volume < LEAST_VOLUME_FT3:
        raise InputError(Mistake("leak_checks", "the leaks come to more than was metered. Check their rates."))
    if leaked:
        working.show(
            "Volume less leaks", "Method 5, 12.3", "{Vm} − {leaked}", volume, "ft³", Vm=means.metered_ft3, leaked=leaked
        )
    if not at_most(share := leaked / means.metered_ft3 * 100, sampling.MOST_LEAK_CORRECTION_PCT):
        working.warnings.append(f"The leak correction is {share:.0f} % of the volume. Past 10 %, void the run.")
    at_meter = (sheet.barometric_inhg, means.dh_inh2o, means.meter_f)
    dscf = working.show(
        "Dry standard volume", "Eq. 5-1", "{Vm} × {Y} × {Tstd} / {Tm} × ({Pbar} + {ΔH} / 13.6) / 29.92",
        sampling.standard_volume_dscf(volume, y, *at_meter, sheet.standard_temp_f), "dscf",
        Vm=volume, Y=y, Tstd=rankine(sheet.standard_temp_f), Tm=rankine(means.meter_f),
        Pbar=sheet.barometric_inhg, ΔH=means.dh_inh2o,
    )  # fmt: skip
    leaks = {"allowed_leak_cfm": allowed_cfm, "leak_correction_ft3": leaked}
    return leaks | {"vm_ft3": volume, "meter_y": y, "vm_std_dscf": dscf}


def _leaked_ft3(sheet: FieldSheet, means: Means, allowed_cfm: float, working: Working) -> float:
    """12.3, cases I and II: each check answers for the sampling since the one before it."""
    leaked = since = 0.0
    for number, check in enumerate(sheet.leak_checks, 1):
        until = means.minutes if check.at_minutes is None else check.at_minutes
        if not (at_most(since, until) and at_most(until, means.minutes)) or (
            sheet.leak_checks[number:] and check.at_minutes is None
        ):
            detail = "list the checks in the order of the run, within its time. Only the last leaves this out."
            raise InputError(Mistake(f"leak_checks.{number}.at_minutes", detail))
        name = "after the run" if check.at_minutes is None else f"at {until:.4g} minutes"
        tight = at_most(check.rate_cfm, allowed_cfm)
        detail = f"{check.rate_cfm:g} cfm; at most {allowed_cfm:.4g}" + ("" if tight else ". The volume is corrected")
        if not working.check(f"Leak check {name}", "Method 5, 8.4", tight, detail):
            leaked += working.show(
                f"Leak found {name}", "Method 5, 12.3", "({L} − {La}) × {θ}",
                sampling.leaked_ft3(check.rate_cfm, allowed_cfm, until - since), "ft³",
                L=check.rate_cfm, La=allowed_cfm, θ=until - since,
            )  # fmt: skip
        since = until
    return leaked


def _meter_y(sheet: FieldSheet, working: Working) -> float:
    if sheet.post_test_y is None:
        return sheet.meter_y
    change = meter.y_change_pct(sheet.post_test_y, sheet.meter_y)
    held = at_most(abs(change), meter.POST_TEST_Y_PCT)
    detail = f"it moved by {change:+.1f} %; at most 5" + ("" if held else ". The lower Y is used")
    working.check("Y after the test", "Method 5, 10.3.3", held, detail)
    return sheet.meter_y if held else min(sheet.meter_y, sheet.post_test_y)
