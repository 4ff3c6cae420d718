"""Signs, while there is still time to act, that a run will turn out badly."""

from collections.abc import Iterator
from math import sqrt

from methods.isokinetic import sampling
from methods.isokinetic.run import review
from methods.limits import at_least, at_most, between
from methods.train.live.design import expected_stack
from methods.train.live.pace import RECOVERY_PCT, RunPace
from methods.train.live.scene import Scene
from methods.train.logbook import Train
from methods.train.results import gas_doubt
from methods.train.run import Run
from methods.train.sheet import GASES
from methods.train.wiring import REFERENCE_STACK, ROLES, VOLUME

# A kind, and a text.
Omen = tuple[str, str]

# All ours, not the method's.
SETTLING_S = 60
OVERDUE_S = 20
STOPPED_S = 30
METER_AGAINST_ORIFICE_PCT = (85, 115)

_TEMPERATURE_KINDS = {"filter_f": "filter", "probe_f": "probe", "impinger_exit_f": "impinger"}


def omens(scene: Scene) -> Iterator[Omen]:
    train, run = scene.train, scene.train.run
    if run is None:
        if train.preliminary:
            yield from _stack_temp(expected_stack(train)[1], train.preparation.plant_stack_f)
        return
    if scene.so_far and scene.so_far.minutes * 60 >= SETTLING_S:
        yield from _rate(train, scene.so_far)
    if run.sampling:
        yield from _gauges(scene, run)
        yield from _traverse(scene, run)
    for key in GASES:
        measured = key in run.gases or key in scene.analyzed
        if measured and (doubt := gas_doubt(train, key, scene.gas[key], scene.verdicts)):
            yield key.removesuffix("_pct"), doubt
    if scene.has_analyzers and not scene.analyzed and not run.gases and run.sampled_s(scene.now) >= 2 * SETTLING_S:
        yield "no-gas-run", "No gas run is giving its O2 and CO2. Start one, or type them afterwards."


def most_vacuum_inhg(train: Train, run: Run) -> float:
    """Method 5, 8.4.2: a leak check at a lower vacuum holds only while the run stays under it."""
    checked = [check.vacuum_inhg for _, check in run.leak_checks("before", "after-change")]
    return min([train.plan.most_vacuum_inhg, *checked[-1:]])


def _rate(train: Train, pace: RunPace) -> Iterator[Omen]:
    if not all(between(pct, *sampling.ISOKINETIC_PCT) for pct in (pace.isokinetic_pct, pace.final_pct)):
        text = f"The run is {pace.isokinetic_pct:.0f} % isokinetic, and is heading for {pace.final_pct:.0f} %."
        if pace.recovery_pct is not None and between(pace.recovery_pct, *RECOVERY_PCT):
            text += " It can still be saved: hold the recovery ΔH."
        yield "isokinetic", text
    if not at_least(pace.final_dscf, train.plan.least_dscf):
        yield "volume", f"The run is heading for {pace.final_dscf:.1f} dscf, and needs {train.plan.least_dscf:g}."
    share = pace.meter_pct_of_orifice
    if share is not None and pace.minutes * 60 >= 2 * SETTLING_S and not between(share, *METER_AGAINST_ORIFICE_PCT):
        yield "meter", f"The meter has counted {share:.0f} % of what ΔH says. Check its readings, its scale and ΔH@."


def _gauges(scene: Scene, run: Run) -> Iterator[Omen]:
    train, readings = scene.train, scene.readings
    for key, (name, low, high) in review.temperature_bands(train.plan).items():
        if key in readings and review.outside(readings[key], low, high):
            yield _TEMPERATURE_KINDS[key], f"The {name} is at {readings[key]:.0f} °F, {review.band_text(low, high)}."
    if not at_most(vacuum := readings.get("vacuum_inhg", 0), most := most_vacuum_inhg(train, run)):
        yield "vacuum", f"The vacuum is {vacuum:.1f} in. Hg, above {most:g}. The filter may be loading up."
    yield from _stack_temp(readings.get("stack_f"), readings.get(REFERENCE_STACK), run.plant_stack_f)
    if lost := [ROLES[key].label for key in train.wiring.taps if key not in readings]:
        yield "reading", f"The meter box gives no believable reading of: {', '.join(lost)}. Type them."
    turned = run.totalizer.last_turned
    resumed = run.stretches()[-1][0]
    if VOLUME in scene.present and turned is not None and scene.now - max(turned, resumed) > STOPPED_S:
        yield "meter-stopped", "The meter is not turning. If the pump is off, pause the run."
    count, first = run.totalizer.count, run.marks[0].count
    if count and first and count.blind_s > first.blind_s:
        yield "counter", "The meter's counter was reset or jumped. Counting goes on, but type the dial at the end."


def _stack_temp(stack_f: float | None, *references_f: float | None) -> Iterator[Omen]:
    known = (each for each in references_f if each is not None)
    doubts = (review.stack_temp_doubt(stack_f, each) for each in known if stack_f is not None)
    if doubt := next(filter(None, doubts), None):
        yield "stack-temp", f"{doubt} Check it before going on."


def _traverse(scene: Scene, run: Run) -> Iterator[Omen]:
    stay, left_s = run.stay, scene.train.seconds_left(run, scene.now)
    if left_s <= -OVERDUE_S:
        yield "overdue", f"The time at point {stay.point} is up."
    if lost_s := run.outages(scene.now).get(stay.point):
        yield "outage", f"The daemon was down for {lost_s:.0f} s. If the pump was too, correct {stay.point}'s time."
    # Until this point has settled, the last one speaks for it, so that the alarm holds from point to point.
    settled = stay.counts.get("dp_inh2o", 0) >= SETTLING_S / 2 or "dp_inh2o" in stay.typed
    for judged in [stay] if settled else list(run.stays.values())[-2:-1]:
        dp, before = judged.value("dp_inh2o"), judged.preliminary_dp_inh2o
        if dp is not None and before and review.velocity_shifted(dp, before):
            change = f"{100 * (sqrt(dp / before) - 1):+.0f} % in velocity"
            text = f"ΔP at {judged.point} is {dp:.3g}, against {before:.3g} in the preliminary traverse: {change}."
            yield "pitot", f"{text} Check the pitot lines for a leak or a plug."
