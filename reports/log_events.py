"""The words of a log's `event` column."""

from collections.abc import Iterable

from calibration import events
from calibration.plan import Plan
from methods.schema import InputError, parse, suggest

FORMS = (
    "gas CYLINDER direct",
    "gas CYLINDER system",
    "sample",
    "point NAME",
    "run start",
    "run end",
    "run pause",
    "port change",
    "run resume",
    "run void REASON",
    "adjust ANALYTE",
    "note TEXT",
)


def parse_events(cell: str, plan: Plan) -> list[events.Event]:
    """Semicolons part the events of one row. A note or a reason takes the rest of the cell."""
    found: list[events.Event] = []
    rest = cell.strip()
    while rest:
        takes_rest = rest.casefold().startswith(("note ", "run void "))
        text, _, rest = (rest, "", "") if takes_rest else rest.partition(";")
        rest = rest.strip()
        if text.strip():
            found.append(_event(text.split(), plan))
    return found


def _event(words: list[str], plan: Plan) -> events.Event:
    match [word.casefold() for word in words]:
        case ["gas", _, *_, ("direct" | "system") as path]:
            return parse(events.Gas, {"cylinder": _known("cylinder", words[1:-1], plan.cylinder), "path": path})
        case ["sample"]:
            return events.Sample()
        case ["point", _, *_]:
            return parse(events.Point, {"name": " ".join(words[1:])})
        case ["run", "start"]:
            return events.StartRun()
        case ["run", "end"]:
            return events.EndRun()
        case ["run", "pause"]:
            return events.PauseRun(port_change=False)
        case ["port", "change"]:
            return events.PauseRun(port_change=True)
        case ["run", "resume"]:
            return events.ResumeRun()
        case ["run", "void", _, *_]:
            return parse(events.VoidRun, {"reason": " ".join(words[2:])})
        case ["adjust", _, *_]:
            return events.Adjust(analyte=_known("analyte", words[1:], plan.analyte))
        case ["note", _, *_]:
            return parse(events.Note, {"text": " ".join(words[1:])})
    text = " ".join(words)[:80]
    raise InputError(f"{text!r} is not an event. {suggest(text, FORMS)} A remark starts with `note`.")


def _known(kind: str, words: list[str], names: Iterable[str]) -> str:
    name = " ".join(words)[:80]
    alike = [each for each in names if each == name] or [each for each in names if each.casefold() == name.casefold()]
    if len(alike) != 1:
        raise InputError(f"the plan has no {kind} {name!r}. {suggest(name, names)}")
    return alike[0]
