"""What should come next, ready to be shown as a button and a form."""

from dataclasses import dataclass, field
from typing import Any, Literal

from methods.isokinetic import sampling
from methods.isokinetic.run.field_sheet import Gauges
from methods.train import gates
from methods.train.live.design import design
from methods.train.live.scene import Scene
from methods.train.run import Run
from methods.train.verdict import Verdict
from methods.train.wiring import VOLUME

Phase = Literal["setup", "preliminary", "pre-test", "sampling", "paused", "post-test", "finished"]


@dataclass(frozen=True)
class NextStep:
    phase: Phase
    text: str
    # The command as far as it is known, with suggestions filled in.
    command: dict[str, Any] | None
    # The keys to ask the tester for, and those that may be left empty.
    ask: list[str] = field(default_factory=list)
    optional: list[str] = field(default_factory=list)
    wait_s: float = 0.0


def next_step(scene: Scene, runs_wanted: int) -> NextStep:
    train = scene.train
    if run := train.run:
        return _paused(scene, run) if run.paused else _sampling(scene, run)
    for verdict in scene.verdicts[-1:]:
        if step := _after(verdict):
            return step
    if not train.closed and sum(each.valid is not False for each in scene.verdicts) < runs_wanted:
        return _before(scene)
    for verdict in scene.verdicts:
        if step := _after(verdict) or _lab(verdict):
            return step
    return NextStep("finished", "The train is done", None)


def _with_dial(
    scene: Scene, phase: Phase, text: str, command: dict[str, Any], *, needed: bool, wait_s: float = 0
) -> NextStep:
    needed = needed and VOLUME not in scene.present
    return NextStep(phase, text, command, [VOLUME] * needed, [VOLUME] * (not needed), wait_s)


def _leak_check(phase: Phase, text: str, vacuum_inhg: float) -> NextStep:
    command = {"type": "leak_check"} | ({"vacuum_inhg": vacuum_inhg} if vacuum_inhg else {})
    at = f" at {vacuum_inhg:g} in. Hg or more" if vacuum_inhg else ""
    return NextStep(phase, text + at, command, ["rate_cfm", "vacuum_inhg"])


def _pitot_check(phase: Phase) -> NextStep:
    return NextStep(phase, "Leak-check both pitot lines: 3 in. H2O for 15 s", {"type": "pitot_check"}, ["steady"])


def _before(scene: Scene) -> NextStep:
    """A step that the method only recommends is passed over once a later one has been taken."""
    train, ready = scene.train, scene.train.preparation
    if pressures := [key for key in ("barometric_inhg", "static_inh2o") if key not in train.settings]:
        return NextStep("setup", "Enter the barometric and static pressures", {"type": "setup"}, pressures)
    begun = bool(train.runs or ready.checks or ready.water)
    chosen_on_the_day = train.settings.get("nozzle_in") != train.plan.nozzle_in
    point = next((name for name in train.route if name not in train.preliminary), None)
    if point and not begun and not chosen_on_the_day:
        typed = [key for key in ("dp_inh2o", "stack_f") if key not in scene.present]
        text = f"Preliminary traverse: read point {point}, {train.route[point].from_port_in:.1f} in. from the flange"
        return NextStep("preliminary", text, {"type": "preliminary", "point": point}, typed, ["yaw_deg"])
    plan = design(train, scene.gas, scene.present)
    if "nozzle_in" not in train.settings or (plan and not plan["enough_volume"] and not ready.checks):
        command: dict[str, Any] = {"type": "setup", "minutes_per_point": train.point_minutes}
        if plan:
            minutes = max(train.point_minutes, plan["least_minutes_per_point"])
            command |= {"nozzle_in": plan["nozzle_in"], "minutes_per_point": minutes}
        return NextStep(
            "setup", "Choose the nozzle and the time at each point", command, ["nozzle_in", "minutes_per_point"]
        )
    if not ready.water and not ready.checks:
        return NextStep("pre-test", "Weigh the impingers", {"type": "impingers"}, ["initial_g"])
    done = {check.found.type for check in ready.checks}
    if "leak_check" not in done or gates.leak_standing(train):
        return _leak_check("pre-test", "Leak-check the train", sampling.PRE_TEST_VACUUM_INHG)
    if "pitot_check" not in done or gates.pitot_standing(train):
        return _pitot_check("pre-test")
    text = f"Start run {len(train.runs) + 1} at point {next(iter(train.route))}"
    return _with_dial(scene, "pre-test", text, {"type": "start_run"}, needed=True)


def _readings(scene: Scene, run: Run, phase: Phase) -> NextStep | None:
    """A channel that has not been heard from at this point is asked for too."""
    stay = run.stay
    if not (lacking := [key for key in stay.lacks if key not in scene.present]):
        return None
    if "meter_in_f" in scene.present and lacking == ["meter_out_f"]:
        return None
    others = [key for key in Gauges.model_fields if key not in (*lacking, *scene.present, *stay.typed)]
    if "dp_inh2o" in lacking:
        # ΔH cannot be set until its target is known, and that takes these.
        first = [key for key in lacking if key != "dh_inh2o"]
        return NextStep(
            phase, f"Enter the readings at {stay.point}", {"type": "readings"}, first, ["dh_inh2o", *others]
        )
    return NextStep(phase, f"Set ΔH, and enter the readings at {stay.point}", {"type": "readings"}, lacking, others)


def _sampling(scene: Scene, run: Run) -> NextStep:
    train = scene.train
    if step := _readings(scene, run, "sampling"):
        return step
    following, wait_s = train.following(run), train.seconds_left(run, scene.now)
    if following is None:
        text, command = f"Stop the pump and end run {run.number}", {"type": "end_run"}
    elif following.port != train.route[run.stay.point].port:
        text, command = f"Stop the pump and change to port {following.port}", {"type": "pause", "why": "port-change"}
    else:
        text = f"Move the probe to {following.point}, {following.from_port_in:.1f} in. from the flange"
        command = {"type": "next_point", "point": following.point}
    return _with_dial(scene, "sampling", text, command, needed=False, wait_s=wait_s)


def _dial(run: Run, phase: Phase) -> NextStep:
    """The first that is needed of: the start, the stop, and the two ends of a pause with a leak check."""
    ends = (mark for pause in run.pauses if pause.turned is None for mark in (pause.stopped, pause.resumed))
    marks = (mark for mark in (run.marks[-1], run.marks[0], *ends) if mark and mark.dial_ft3 is None)
    mark = next(marks, run.marks[-1])
    command = {"type": "dial", "run": run.number, "mark": mark.number}
    return NextStep(phase, f"Enter the meter's dial for the {mark.label}", command, [VOLUME])


def _paused(scene: Scene, run: Run) -> NextStep:
    train, pause = scene.train, run.pauses[-1]
    if pause.stopped.dial_ft3 is None and pause.stopped.count is None:
        return _dial(run, "paused")
    if pause.why == "component-change" and not pause.leak_checked:
        return _leak_check("paused", "Before the change, leak-check the train", run.highest_vacuum_inhg)
    if gates.leak_standing(train):
        return _leak_check("paused", "Find the leak, and leak-check the train", run.highest_vacuum_inhg)
    if step := _readings(scene, run, "paused"):
        return step
    if train.following(run) is None and train.seconds_left(run, scene.now) <= 0:
        return NextStep("paused", f"End run {run.number}", {"type": "end_run"})
    point = train.route[train.resumes_at(run, scene.now)]
    text = f"Start the pump and resume at {point.point}, {point.from_port_in:.1f} in. from the flange"
    return _with_dial(scene, "paused", text, {"type": "resume", "point": point.point}, needed=pause.leak_checked)


def _after(verdict: Verdict) -> NextStep | None:
    run, awaiting = verdict.run, verdict.awaiting
    about = {"run": run.number}
    if run.void_reason:
        return None
    # The last dial has to be read before a leak check turns the meter. Any other can wait.
    if "dial" in awaiting and (run.marks[-1].dial_ft3 is None or (not run.checks_due and verdict.valid is None)):
        return _dial(run, "post-test")
    if "leak-check" in awaiting:
        return _leak_check("post-test", f"Leak-check the train after run {run.number}", run.highest_vacuum_inhg)
    if "pitot-check" in awaiting:
        return _pitot_check("post-test")
    if "leak-decision" in awaiting and verdict.valid is None:
        text = f"The train leaked in run {run.number}: correct its volume, or else void it"
        return NextStep("post-test", text, {"type": "correct_for_leak"} | about)
    if "impingers" in awaiting:
        ask = ["final_g"] if "initial_g" in run.water else ["water_g"]
        return NextStep("post-test", f"Weigh the impingers of run {run.number}", {"type": "impingers"} | about, ask)
    if "composition" in awaiting:
        ask = [key for key in ("o2_pct", "co2_pct") if verdict.source(key) == "estimate"]
        text = f"Enter the gas composition of run {run.number}"
        return NextStep("post-test", text, {"type": "composition"} | about, ask, ["co_ppm"])
    return None


def _lab(verdict: Verdict) -> NextStep | None:
    if verdict.valid is not None or "lab" not in verdict.awaiting:
        return None
    number = verdict.run.number
    return NextStep(
        "finished", f"Enter the laboratory's weights for run {number}", {"type": "lab", "run": number}, ["catch"]
    )
