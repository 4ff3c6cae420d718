"""Whether a plan can run on this rack."""

from collections.abc import Iterable, Iterator

from calibration.plan import Plan
from daemon.rack import Rack
from drivers.reading import Channel
from methods.schema import Mistake, suggest


def misfits(plan: Plan, rack: Rack) -> Iterator[Mistake]:
    units = rack.units
    for key, channel, unit in _channels_read(plan):
        if channel not in units:
            yield Mistake(key, f"the rack has no channel {channel!r}. {suggest(channel, units)}")
        elif _misread(units[channel], unit):
            yield Mistake(key, f'channel {channel} is in {units[channel]}. Give it `unit = "{unit}"` in the rack file.')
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


def in_other_units(plan: Plan, channels: Iterable[Channel]) -> list[str]:
    """The channels that the judge would take to be in a unit that they are not in."""
    wanted = [(channel, unit) for _, channel, unit in _channels_read(plan)]
    return [each.name for each in channels for name, unit in wanted if name == each.name and _misread(each.unit, unit)]


def with_rack_records(plan: Plan, rack: Rack) -> Plan:
    """Copies in each analyzer's interference check, where the plan gives none, so that the test's record has it."""
    kept, analytes = rack.settings.interference, {}
    for name, analyte in plan.analyte.items():
        if (low := analyte.low_range) and low.channel:
            low = low.model_copy(update={"interference": low.interference or kept.get(low.channel)})
        check = analyte.interference or kept.get(plan.channel(name))
        analytes[name] = analyte.model_copy(update={"interference": check, "low_range": low})
    return plan.model_copy(update={"analyte": analytes})


def _channels_read(plan: Plan) -> list[tuple[str, str, str | None]]:
    """Each with its key in the plan, and the unit that it has to be in."""
    found: list[tuple[str, str | None, str | None]] = []
    for name, analyte in plan.analyte.items():
        low = analyte.low_range.channel if analyte.low_range else None
        channels = {"channel": plan.channel(name), "no_channel": analyte.no_channel, "low_range.channel": low}
        found += [(f"analyte.{name}.{key}", channel, analyte.unit) for key, channel in channels.items()]
    found.append(("sample_flow_channel", plan.sample_flow_channel, None))
    found += [(f"cems.{name}.channel", cems.channel, cems.unit) for name, cems in plan.cems.items()]
    return [(key, channel, unit) for key, channel, unit in found if channel is not None]


def _misread(unit: str, wanted: str | None) -> bool:
    return bool(wanted and unit not in (wanted, ""))
