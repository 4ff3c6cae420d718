"""A train's events in a log, such as a package's own. They are written `train.TYPE {json}`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from calibration.plan import Plan
from daemon.record.entries import Entry, Floats
from daemon.record.recorded_test import RecordedTest
from daemon.train.desk import STEADIED_S, steadied
from daemon.train.fold import PREFIX, WIRED
from methods.schema import InputError, Name, Table, parse, suggest
from methods.train import events, gates
from methods.train.wiring import ROLES, Wiring


class _Wired(Table):
    train: Name
    wiring: Wiring


KINDS: dict[str, type[Table]] = {WIRED: _Wired} | {PREFIX + kind: event for kind, event in events.EVENTS.items()}


@dataclass(frozen=True)
class TrainEvent:
    type: str
    body: Mapping[str, Any]


def train_event(kind: str, body: Mapping[str, Any], plan: Plan | None) -> TrainEvent:
    event = parse(KINDS[kind], body, at=kind)
    if plan and (name := str(body.get("train"))[:64]) not in plan.train:
        raise InputError(f"the plan has no train {name!r}. {suggest(name, plan.train)}")
    for role in event.wiring.taps.keys() - ROLES.keys() if isinstance(event, _Wired) else ():
        raise InputError(f"a meter box has no role {role[:64]!r}. {suggest(role[:64], ROLES)}")
    return TrainEvent(kind, event.model_dump(mode="json", exclude={"type"}, exclude_none=True))


def wired_channels(found: Iterable[object]) -> list[str]:
    wirings = (each.body["wiring"] for each in found if isinstance(each, TrainEvent) and each.type == WIRED)
    return [tap["channel"] for wiring in wirings for tap in wiring["taps"].values()]


def require_possible(test: RecordedTest, entry: Entry, channels: list[str], times: Floats, values: Floats) -> None:
    """A train's field sheet cannot be made from steps in an order that the daemon would have refused."""
    if not entry.type.startswith(PREFIX) or entry.type == WIRED:
        return
    train, event = test.trains.by_name[entry.body["train"]], events.EVENTS[entry.type.removeprefix(PREFIX)]
    first, end = times.searchsorted((entry.time - STEADIED_S, entry.time))
    present = steadied(train.wiring, (dict(zip(channels, row, strict=True)) for row in values[first:end].tolist()))
    if breach := gates.refusal(train, entry.time, event.model_validate(entry.body), present):
        raise InputError(f"{entry.type} at {test.judge.stamp(entry.time)} cannot be taken. {breach}")
