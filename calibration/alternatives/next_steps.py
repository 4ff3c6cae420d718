"""What comes next in an alternative procedure. A person attaches each bag and sets each spike."""

from math import inf

from calibration import events
from calibration.alternatives import converter_bag, spike_recovery
from calibration.alternatives.integrated_bag import BagLedger
from calibration.alternatives.reference_point import REFERENCE, ReferenceStratification, is_reference
from calibration.alternatives.spiking import SpikeLedger
from calibration.guidance.prompt import NextStep
from calibration.judge import Judge, Standing
from calibration.logbook import ConverterBag, Injection, Spike
from calibration.rules import Breach, Rule


def needed_s(judge: Judge, gas: Injection) -> float:
    """How long the method has this gas flow, where it says so."""
    if isinstance(gas, Spike):
        return judge.purge_s(gas.analyte) + spike_recovery.LEAST_MINUTES * 60
    return converter_bag.LEAST_S if isinstance(gas, ConverterBag) else 0.0


def hold(judge: Judge, now: float) -> NextStep | None:
    gas = judge.logbook.injection
    if gas is None or (left_s := gas.start + needed_s(judge, gas) - now) <= 0:
        return None
    if isinstance(gas, Spike):
        return NextStep("spike", f"Hold the {gas.level} spike at {gas.spike_lpm:g} L/min", None, left_s)
    return NextStep("converter", "Leave the converter bag on", None, left_s)


def interference_bar(judge: Judge, standing: Standing) -> Breach | None:
    """No step of the test can lift it, so no gas should be spent first."""
    for name in judge.plan.analyte:
        by_range = [standing.ledgers[each].bars_to_a_run() for each in judge.plan.ranges_of(name)]
        failed = [bar for bars in by_range for bar in bars if bar.rule is Rule.INTERFERENCE]
        if len(failed) == len(by_range):
            return failed[0]
    return None


def attach_converter_bag(judge: Judge, name: str) -> NextStep:
    analyte = judge.plan.analyte[name]
    where = "ahead of the dilution" if analyte.dilution_factor else f"to the {name} analyzer"
    text = f"Fill a bag half with air and half with {analyte.converter}, and attach it {where} at once"
    return NextStep("converter", text, events.ConverterBag(analyte=name), by_hand=True)


def bags_unread(standing: Standing) -> list[BagLedger]:
    return [ledger for ledger in standing.ledgers.values() if isinstance(ledger, BagLedger) and ledger.unread]


def next_bag(standing: Standing) -> NextStep | None:
    """As soon as the analyzer is ready, so that the check after the run serves the bag too."""
    for ledger in bags_unread(standing):
        if not ledger.bars_to_a_run():
            number = ledger.unread[0].number
            command = events.AnalyzeBag(analyte=ledger.name, run=number)
            return NextStep("bag", f"Attach the {ledger.name} bag of run {number} at the probe", command, by_hand=True)
    return None


def next_spike(judge: Judge, standing: Standing, now: float, finished: bool) -> NextStep | None:
    logbook = judge.logbook
    for name, ledger in standing.ledgers.items():
        if not isinstance(ledger, SpikeLedger) or not ledger.takes_spikes:
            continue
        after = ledger.waiting and (finished or not ledger.in_force)
        if not after and (finished or ledger.in_force):
            continue
        command = events.Spike(analyte=name, level="high" if "low" in ledger.spiking.recoveries else "low")
        spike = logbook.begun(now, command)
        assert isinstance(spike, Spike)
        native = spike_recovery.native_ppm(logbook, name, spike.native_since, spike.native_until, ledger.purge_s)
        if native is None and logbook.sampling_since == inf:
            return NextStep("purge", "Switch to sample", events.Sample(), by_hand=not logbook.injection)
        wait_s = 0.0 if logbook.injection else spike.native_since + ledger.purge_s + spike_recovery.NATIVE_S - now
        flows = f"{spike.spike_lpm:g} L/min of {spike.cylinder} in {spike.total_lpm:g} L/min"
        text = f"Start the {'post' if after else 'pre'}-test {spike.level} spike of {name}: {flows}"
        return NextStep("spike", text, command, max(wait_s, float(native is None)), by_hand=True)
    return None


def next_stay(judge: Judge, test: ReferenceStratification, now: float) -> NextStep | None:
    """`test` is as it stood before the present stay."""
    visit, elsewhere = judge.logbook.visit, bool(test.breaches())
    if not elsewhere and (test.survey_in_force() or judge.logbook.runs):
        return None
    wait_s = visit.start + test.least_stay_s(judge.standing.response_s([test.analyte]) or 0) - now if visit else 0.0
    if visit is None or not is_reference(visit):
        where = " of another sampling location" if elsewhere and not visit else ""
        text, point = f"Move the probe to the reference point{where}", REFERENCE
    else:
        ended = judge.standing_if_ended(now).stratification
        stays = test.open.stays if test.open else []
        done = ended.open.points if isinstance(ended, ReferenceStratification) and ended.open else set()
        # Until this stay is long enough, the point before it is only as good as done.
        done |= {stay.visit.point for stay in stays[-1:] if wait_s > 0 and not is_reference(stay.visit)}
        if len(done) >= test.least_points:
            return NextStep("stratification", "Leave the probe at the reference point", None, wait_s)
        point = next(str(number) for number in range(1, test.least_points + 1) if str(number) not in done)
        text = f"Move the probe to point {point}"
    return NextStep("stratification", text, events.Point(name=point), wait_s, by_hand=True)
