"""Where a train stands this second, ready to be shown."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from methods.isokinetic import sampling
from methods.isokinetic.run import review
from methods.limits import between
from methods.train import events
from methods.train.gates import refusal
from methods.train.live.design import design
from methods.train.live.next_step import NextStep, next_step
from methods.train.live.omens import most_vacuum_inhg, omens
from methods.train.live.pace import RECOVERY_PCT, Pace
from methods.train.live.scene import Scene
from methods.train.results import Stamp, cross_section, preliminary
from methods.train.rules import TrainBreach, TrainRule
from methods.train.run import Run
from methods.train.verdict import Verdict
from methods.train.wiring import ROLES, VOLUME

Json = dict[str, Any]

# Time to get a hand on the probe.
GET_READY_S = 15
_CUES = {"next_point": "move", "pause": "port-change", "end_run": "end"}
_HEADLINES = (
    "isokinetic_pct",
    "vm_std_dscf",
    "moisture_pct",
    "velocity_fps",
    "flow_dscfm",
    "total_gr_dscf",
    "total_lb_hr",
)


def outlook(scene: Scene, runs_wanted: int, stamp: Stamp, box_busy: TrainBreach | None = None) -> Json:
    train, run, pace = scene.train, scene.train.run, scene.pace
    step, barred = next_step(scene, runs_wanted), _barred(scene, box_busy)
    held_by = _held_by(step, barred)
    return {
        "revision": train.revision,
        "units": train.plan.units,
        "meter_box": train.plan.meter_box,
        "phase": step.phase,
        "next": asdict(step)
        | {
            "command": step.command and step.command | {"train": train.name},
            "wait_s": max(step.wait_s, 0),
            "due": step.command is not None and step.wait_s <= 0 and not held_by,
            "held_by": held_by,
        },
        "cue": _cue(step),
        "barred": barred,
        "warnings": [{"kind": kind, "text": text} for kind, text in omens(scene)],
        "gauges": _gauges(scene),
        "estimates": {key: {"value": value, "source": source} for key, (value, source) in scene.estimates.items()},
        "settings": train.settings | {"minutes_per_point": train.point_minutes},
        "design": None if run else design(train, scene.gas, scene.present, every_nozzle=True) or None,
        "preliminary": preliminary(train),
        "target": target(scene),
        "run": _run(scene, run, pace, stamp) if run and pace else None,
        "cross_section": _cross_section(scene, step),
        "runs": [_summary(verdict) for verdict in scene.verdicts],
        "runs_wanted": runs_wanted,
    }


def _barred(scene: Scene, box_busy: TrainBreach | None) -> Json:
    """For each step that would be refused now whatever was typed into it, the reason."""
    train = scene.train
    steps: tuple[events.Event, ...] = (
        events.Setup(minutes_per_point=train.point_minutes),
        events.Preliminary(point=next(iter(train.route)), dp_inh2o=0, stack_f=0),
        events.LeakCheck(rate_cfm=0, vacuum_inhg=30),
        events.PitotCheck(steady=True),
        events.StartRun(),
        events.Readings(),
        events.NextPoint(),
        events.Pause(),
        events.Resume(),
        events.EndRun(),
        events.VoidRun(reason="any"),
    )
    found = {step.type: refusal(train, scene.now, step, scene.present) for step in steps}
    # These two take the dial in their own form.
    for kind in ("start_run", "resume"):
        if (breach := found[kind]) and breach.rule is TrainRule.DIAL:
            found[kind] = None
    found["start_run"] = found["start_run"] or box_busy
    return {kind: breach.as_json() for kind, breach in found.items() if breach}


def _held_by(step: NextStep, barred: Json) -> Json | None:
    """A run can be paused at any time, but the port change is offered only once the point's time is up."""
    kind, leaving = (step.command or {}).get("type", ""), barred.get("next_point")
    early = kind == "pause" and leaving and leaving["rule"] == TrainRule.POINT_TIME.code
    return leaving if early else barred.get(kind)


def _cue(step: NextStep) -> Json | None:
    if step.phase != "sampling" or step.wait_s > GET_READY_S or not (kind := _CUES.get((step.command or {})["type"])):
        return None
    return {"kind": kind, "text": step.text, "due": step.wait_s <= 0, "in_s": step.wait_s}


def _gauges(scene: Scene) -> Json:
    train, run = scene.train, scene.train.run
    bands: dict[str, tuple[float | None, float]] = {
        key: (low, high) for key, (_, low, high) in review.temperature_bands(train.plan).items()
    }
    bands["vacuum_inhg"] = None, most_vacuum_inhg(train, run) if run else train.plan.most_vacuum_inhg
    gauges = {}
    for key, role in ROLES.items():
        value, tap, band = scene.readings.get(key), train.wiring.taps.get(key), bands.get(key)
        if key == VOLUME and value is None and run:
            value = next((mark.dial_ft3 for mark in reversed(run.marks) if mark.dial_ft3 is not None), None)
        typed = key not in scene.present or bool(run and key in run.stay.typed)
        gauges[key] = {
            "label": role.label,
            "unit": role.unit,
            "value": value,
            "channel": tap.channel if tap else None,
            "source": None if value is None else "typed" if typed else "channel",
            "low": band[0] if band else None,
            "high": band[1] if band else None,
            "ok": None if value is None or band is None else not review.outside(value, *band),
        }
    return gauges


def _target_readings(scene: Scene) -> Mapping[str, float]:
    """A typed box has only ΔP at first, so the temperatures of the point before it serve until its own are typed."""
    run = scene.train.run
    keys = ("stack_f", "meter_in_f", "meter_out_f")
    before = list(run.stays.values())[-2:-1] if run else []
    carried = {key: value for stay in before for key in keys if (value := stay.value(key)) is not None}
    return carried | scene.readings


def target(scene: Scene, *, with_recovery: bool = True) -> Json | None:
    """The ΔH for the present ΔP, and the one that would bring the run back to 100 %."""
    readings = _target_readings(scene)
    stack, dp = scene.pace.conditions(readings) if scene.pace else None, readings.get("dp_inh2o")
    if stack is None or dp is None:
        return None
    dscfm, needed = stack.isokinetic_dscfm(dp), scene.so_far.recovery_pct if with_recovery and scene.so_far else None
    recovery = None
    if needed is not None:
        pct = min(max(needed, RECOVERY_PCT[0]), RECOVERY_PCT[1])
        recovery = {"isokinetic_pct": pct, "dh_inh2o": stack.dh_for(dscfm * pct / 100), "rate_dscfm": dscfm * pct / 100}
        recovery |= {"needed_pct": needed, "reaches_100": between(needed, *RECOVERY_PCT)}
    low, high = (stack.dh_for(dscfm * pct / 100) for pct in sampling.ISOKINETIC_PCT)
    return {
        "dp_inh2o": dp,
        "dh_inh2o": stack.dh_for(dscfm),
        "dh_from_inh2o": low,
        "dh_to_inh2o": high,
        "k_factor": stack.k_factor(dp),
        "rate_dscfm": dscfm,
        "velocity_fps": stack.velocity_fps(dp),
        "recovery": recovery,
    }


def _run(scene: Scene, run: Run, pace: Pace, stamp: Stamp) -> Json:
    train, seconds, at_point = scene.train, run.seconds_at(scene.now), pace.of_point(run.stay)
    return {
        "number": run.number,
        "start": stamp(run.start),
        "paused": run.pauses[-1].why if run.paused else None,
        "sampled_s": sum(seconds.values()),
        "required_s": run.point_s * len(train.route),
        "least_dscf": train.plan.least_dscf,
        "points_reached": len(run.stays),
        "points_required": len(train.route),
        "highest_vacuum_inhg": run.highest_vacuum_inhg,
        "point": {
            "name": run.stay.point,
            "elapsed_s": seconds.get(run.stay.point, 0.0),
            "required_s": run.point_s,
            "left_s": train.seconds_left(run, scene.now),
            "isokinetic_pct": at_point.isokinetic_pct if at_point else None,
            "basis": at_point.basis if at_point else None,
        },
        "so_far": scene.so_far and asdict(scene.so_far),
        "isokinetic_ok": scene.so_far and between(scene.so_far.isokinetic_pct, *sampling.ISOKINETIC_PCT),
    }


def _cross_section(scene: Scene, step: NextStep) -> Json:
    train, run, section = scene.train, scene.train.run, cross_section(scene.train)
    following = train.following(run) if run else None
    coming = following.point if following else None if run else (step.command or {}).get("point")
    done = run.stays if run else train.preliminary if step.phase == "preliminary" else {}
    for point in section["points"]:
        name = point["point"]
        stay = run.stays.get(name) if run else None
        pace = scene.pace.of_point(stay) if scene.pace and stay else None
        present = bool(run and stay is run.stay)
        point["state"] = "present" if present else "done" if name in done else "next" if name == coming else "waiting"
        point["isokinetic_pct"] = pace.isokinetic_pct if pace else None
        point["dp_inh2o"] = stay.value("dp_inh2o") if stay else None
    return section


def _summary(verdict: Verdict) -> Json:
    found = verdict.worked.results or {}
    return {
        "number": verdict.run.number,
        "valid": verdict.valid,
        "reasons": [breach.as_json() for breach in verdict.breaches],
        "awaiting": [] if verdict.run.void_reason else verdict.awaiting,
        "estimated": [key for key in ("moisture_pct", "o2_pct", "co2_pct") if verdict.source(key) == "estimate"],
    } | {key: found.get(key) for key in _HEADLINES}
