"""The words of a log's `event` column, read and written."""

import json
import re
import unicodedata
from collections.abc import Iterable

from calibration import events
from calibration.plan import Plan
from methods.schema import InputError, parse, suggest
from reports.reading import log_trains
from reports.reading.log_trains import TrainEvent

Event = events.Event | TrainEvent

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
    "converter bag ANALYTE",
    "spike ANALYTE low",
    "spike ANALYTE high",
    "bag ANALYTE run NUMBER",
    "note TEXT",
)


_PROSE = re.compile(r"(note|run\s+void)\s", re.IGNORECASE)
_END_OF_WORDS = re.compile("[;\n]")
_FIRST_WORDS = {form.split()[0] for form in FORMS} | {"start", "end", "train(?=[.])", *events.EVENTS}
_END_OF_PROSE = re.compile(rf"\n(?= *(?:{'|'.join(sorted(_FIRST_WORDS))})\b)", re.IGNORECASE)
_WITH_JSON = re.compile(r"([a-z][a-z_.\d]*) *(?=\{\s*[\"}])", re.IGNORECASE)


def parse_events(cell: str, plan: Plan | None = None) -> list[Event]:
    """Semicolons or line breaks part the events of one cell.

    A note or a reason runs on, up to a line that starts as an event does.
    With a plan, the names of cylinders and analytes are checked, and may be in any case.
    """
    found: list[Event] = []
    rest = cell.strip()
    while rest:
        if (form := _WITH_JSON.match(rest)) and form[1].casefold() in events.EVENTS | log_trains.KINDS:
            event, rest = _from_json(form[1].casefold(), rest[form.end() :], plan)
            found.append(event)
        else:
            ending = _END_OF_PROSE if _PROSE.match(rest) else _END_OF_WORDS
            text, rest = [*ending.split(rest, maxsplit=1), ""][:2]
            found += [_from_words(text.split(), plan)] if text.strip() else []
        rest = rest.strip()
    return found


def write_event(event: Event) -> str:
    """One printable line that reads back as `event`: in words where they lose nothing, or else as `type {json}`."""
    if isinstance(event, TrainEvent):
        return _with_json(event.type, event.body)
    words = _in_words(event)
    try:
        if words and words.isprintable() and parse_events(words) == [event]:
            return words
    except InputError:
        pass
    return _with_json(event.type, event.model_dump(mode="json", exclude={"type"}, exclude_defaults=True))


def _with_json(kind: str, body: object) -> str:
    text = json.dumps(body, ensure_ascii=False)
    return f"{kind} " + "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in text)


def _in_words(event: events.Event) -> str | None:
    match event:
        case events.Gas():
            return f"gas {event.cylinder} {event.path}"
        case events.ConverterBag():
            return f"converter bag {event.analyte}"
        case events.Spike():
            return f"spike {event.analyte} {event.level}"
        case events.AnalyzeBag():
            return f"bag {event.analyte} run {event.run}"
        case events.Point():
            return f"point {event.name}"
        case events.PauseRun():
            return "port change" if event.port_change else "run pause"
        case events.VoidRun():
            return f"run void {event.reason}"
        case events.Adjust():
            return f"adjust {event.analyte}"
        case events.Note():
            return f"note {event.text}"
    return {"sample": "sample", "start_run": "run start", "resume_run": "run resume", "end_run": "run end"}.get(
        event.type
    )


def _from_json(kind: str, text: str, plan: Plan | None) -> tuple[Event, str]:
    """The event, and the text that follows it."""
    try:
        body, end = json.JSONDecoder().raw_decode(text)
    except (ValueError, RecursionError):
        raise InputError(f"{text[:80]!r} is not valid JSON. Mend it, or write the event in words.") from None
    if kind in log_trains.KINDS:
        return log_trains.train_event(kind, body, plan), text[end:]
    event = parse(events.EVENTS[kind], body, at=kind)
    if plan:
        named = {"cylinder": plan.cylinder.keys(), "analyte": plan.analyte.keys(), "analytes": plan.analyte.keys()}
        for key in named.keys() & body.keys():
            given = getattr(event, key) or []
            for name in [given] if isinstance(given, str) else given:
                if name not in named[key]:
                    raise _unknown(key.removesuffix("s"), name, named[key])
    return event, text[end:]


def _from_words(words: list[str], plan: Plan | None) -> events.Event:
    cylinders, analytes = (plan.cylinder, plan.analyte) if plan else (None, None)
    match [word.casefold() for word in words]:
        case ["gas", _, *_, ("direct" | "system") as path]:
            return parse(events.Gas, {"cylinder": _known("cylinder", words[1:-1], cylinders), "path": path})
        case ["converter", "bag", _, *_]:
            return parse(events.ConverterBag, {"analyte": _known("analyte", words[2:], analytes)})
        case ["spike", _, *_, ("low" | "high") as level]:
            return parse(events.Spike, {"analyte": _known("analyte", words[1:-1], analytes), "level": level})
        case ["bag", _, *_, "run", number] if re.fullmatch("[0-9]{1,4}", number):
            return parse(events.AnalyzeBag, {"analyte": _known("analyte", words[1:-2], analytes), "run": int(number)})
        case ["sample"]:
            return events.Sample()
        case ["point", _, *_]:
            return parse(events.Point, {"name": " ".join(words[1:])})
        case ["run", "start"] | ["start", "run"]:
            return events.StartRun()
        case ["run", "end"] | ["end", "run"]:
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
            return parse(events.Adjust, {"analyte": _known("analyte", words[1:], analytes)})
        case ["note", _, *_]:
            return parse(events.Note, {"text": " ".join(words[1:])})
    text = " ".join(words)[:80]
    raise InputError(f"{text!r} is not an event. {suggest(text, FORMS)} A remark starts with `note`.")


def _known(kind: str, words: list[str], names: Iterable[str] | None) -> str:
    name = " ".join(words)[:80]
    if names is None:
        return name
    alike = [each for each in names if each == name] or [each for each in names if _loose(each) == _loose(name)]
    if len(alike) != 1:
        raise _unknown(kind, name, names)
    return alike[0]


def _loose(name: str) -> list[str]:
    return unicodedata.normalize("NFKC", name).casefold().split()


def _unknown(kind: str, name: str, names: Iterable[str]) -> InputError:
    return InputError(f"the plan has no {kind} {name!r}. {suggest(name, names)}")
