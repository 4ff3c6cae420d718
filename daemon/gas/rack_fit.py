"""Whether a plan can run on this rack."""

from collections.abc import Iterator

from calibration.plan import Plan
from daemon.rack import Rack
from methods.schema import Mistake, suggest


def misfits(plan: Plan, rack: Rack) -> Iterator[Mistake]:
    units = rack.units
    for name, analyte in plan.analyte.items():
        yield from _channel(f"analyte.{name}.channel", plan.channel(name), analyte.unit, units)
        yield from _channel(f"analyte.{name}.no_channel", analyte.no_channel, analyte.unit, units)
        if analyte.low_range:
            yield from _channel(f"analyte.{name}.low_range.channel", analyte.low_range.channel, analyte.unit, units)
    yield from _channel("sample_flow_channel", plan.sample_flow_channel, None, units)
    for name, cems in plan.cems.items():
        yield from _channel(f"cems.{name}.channel", cems.channel, cems.unit, units)
    for name, train in plan.train.items():
        if train.meter_box and train.meter_box not in (boxes := rack.settings.meter_box):
            cure = (
                suggest(train.meter_box, boxes) if boxes else "Add it there, or remove this key to type the readings."
            )
            yield Mistake(f"train.{name}.meter_box", f"the rack file has no meter box {train.meter_box!r}. {cure}")

    if manifold := rack.settings.manifold:
        for name, cylinder in plan.cylinder.items():
            key = f"cylinder.{name}.valve"
            if cylinder.valve == manifold.system_valve:
                yield Mistake(key, f"valve {cylinder.valve} is the manifold's system valve. Use another.")
            elif cylinder.valve is not None and manifold.valves is not None and cylinder.valve not in manifold.valves:
                yield Mistake(key, f"the rack file lists only the valves {manifold.valves}. Use one of them.")


def with_rack_records(plan: Plan, rack: Rack) -> Plan:
    """Copies in each analyzer's interference check, where the plan gives none, so that the test's record has it."""
    kept, analytes = rack.settings.interference, {}
    for name, analyte in plan.analyte.items():
        if (low := analyte.low_range) and low.channel:
            low = low.model_copy(update={"interference": low.interference or kept.get(low.channel)})
        check = analyte.interference or kept.get(plan.channel(name))
        analytes[name] = analyte.model_copy(update={"interference": check, "low_range": low})
    return plan.model_copy(update={"analyte": analytes})


def _channel(key: str, name: str | None, unit: str | None, units: dict[str, str]) -> Iterator[Mistake]:
    if name is None:
        return
    if name not in units:
        yield Mistake(key, f"the rack has no channel {name!r}. {suggest(name, units)}")
    elif unit and units[name] not in (unit, ""):
        yield Mistake(key, f'channel {name} is in {units[name]}. Give it `unit = "{unit}"` in the rack file.')
