"""Why a step of an alternative procedure would be refused."""

from collections.abc import Callable, Iterator

from calibration import events
from calibration.alternatives.integrated_bag import BagLedger
from calibration.alternatives.spike_recovery import native_ppm, off_target
from calibration.alternatives.spiking import SpikeLedger
from calibration.judge import Judge
from calibration.logbook import Spike
from calibration.rules import Breach, Rule

Expired = Callable[[str], Breach | None]


def objections(
    judge: Judge, now: float, event: events.ByHand | events.BagFlow | events.BagRecord, expired: Expired
) -> Iterator[Breach | None]:
    """The analyte is one of the plan's. Only the first objection counts."""
    name, logbook = event.analyte, judge.logbook
    analyte, ledger = judge.plan.analyte[name], judge.standing_if_ended(now).ledgers[name]
    uncalibrated = Breach(Rule.CALIBRATION_ERROR, f"{name}: {ledger.calibration_due}")
    match event:
        case events.ConverterBag() if analyte.converter_bag and analyte.converter:
            yield expired(analyte.converter)
            yield uncalibrated if ledger.calibration_due else None
        case events.Spike() if isinstance(ledger, SpikeLedger) and isinstance(gas := logbook.begun(now, event), Spike):
            yield expired(gas.cylinder)
            yield None if ledger.takes_spikes else uncalibrated
            if cause := off_target(logbook, gas):
                yield Breach(Rule.SPIKE_TARGET, f"{name}: this spike would not count, as {cause}")
            if native_ppm(logbook, name, gas.native_since, gas.native_until, ledger.purge_s) is None:
                yield Breach(Rule.SPIKE_NATIVE, f"{name}: the stack's own concentration is not measured yet")
        case events.AnalyzeBag() if isinstance(ledger, BagLedger):
            if event.run not in [run.number for run in ledger.unread]:
                yield Breach(Rule.NO_RUN, f"{name}: run {event.run} has no bag that is still to be analyzed")
            yield from ledger.bars_to_a_run()
            yield from (expired(analyte.cylinder(level)) for level in ("low", "upscale"))
        case events.BagFlow() | events.BagRecord() if analyte.integrated:
            run = logbook.numbered(event.run) if isinstance(event, events.BagRecord) else logbook.run
            if run is None or name not in run.analytes:
                yield Breach(Rule.NO_RUN, f"{name}: there is no run whose bag this could be")
        case _:
            yield Breach(Rule.NOT_IN_PLAN, f"The plan does not choose this procedure for {name}")
