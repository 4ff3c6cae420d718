import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from calibration import events
from calibration.plan_check import read_plan
from methods.schema import InputError
from reports.reading.log_events import parse_events, write_event
from tests.reports.saved import PLAN, START, as_csv, read

PIECES = [
    *" ,;\"'\n\r\t\\{}=\0\x1a\x85\u2028\N{NO-BREAK SPACE}",
    "run end",
    "direct",
    "1,2",
    "08:00,",
    '{"',
    "Ａ",
    "é",
    "🧪",
]
TEXT = st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=6).map("".join)


def values(schema, definitions):
    """Whatever a JSON schema allows, so that a new type of event is tested with no work here."""
    if "$ref" in schema:
        return values(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return st.one_of([values(each, definitions) for each in schema["anyOf"]])
    if "const" in schema or "enum" in schema:
        return st.sampled_from(schema.get("enum") or [schema["const"]])
    if "properties" in schema:
        keys = {key: values(each, definitions) for key, each in schema["properties"].items()}
        required = {key: keys.pop(key) for key in schema.get("required", [])}
        return st.fixed_dictionaries(required, optional=keys)
    match schema.get("type"):
        case "object":
            return st.dictionaries(TEXT, values(schema["additionalProperties"], definitions), max_size=3)
        case "array":
            return st.lists(values(schema["items"], definitions), min_size=1, max_size=3)
        case "string":
            return st.dates().map(str) if schema.get("format") == "date" else TEXT
    return {"number": st.floats(0, 99), "integer": st.integers(1, 99), "boolean": st.booleans()}.get(
        schema.get("type"), st.none()
    )


def events_of(kind):
    def build(body):
        try:
            return kind.model_validate(body)
        except ValidationError:
            return None

    schema = kind.model_json_schema()
    return values(schema, schema.get("$defs", {})).map(build).filter(lambda event: event is not None)


@pytest.mark.parametrize("kind", events.EVENTS)
@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(data=st.data())
def test_every_event_reads_back_from_its_text(kind, data):
    event = data.draw(events_of(events.EVENTS[kind]))
    text = write_event(event)
    assert parse_events(text) == [event]
    assert text.isprintable()
    # So a spreadsheet cannot take it for a formula.
    assert text[0].isalpha()


NAMES = ["MID", "mid", "Cyl  7; NO", "CC 123 direct", 'a,"b"']
PLANNED = st.one_of(
    st.builds(events.Gas, cylinder=st.sampled_from(NAMES), path=st.just("system")),
    st.sampled_from([events.StartRun(analytes=["O2"], point="A 1"), events.StartRun(), events.EndRun()]),
    st.just(events.Note(text="Leak at 10:30, ports 1, 2, 3, 4")),
    *map(events_of, (events.Note, events.VoidRun, events.Sample, events.Point)),
)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.lists(PLANNED, max_size=8))
def test_events_of_one_time_come_back_from_a_file_in_their_order(tmp_path_factory, happened):
    plan = PLAN | {"cylinder": {name: {} for name in NAMES} | PLAN["cylinder"]}
    file = as_csv([["time", "event", "by"], *([START, write_event(each), "Tablet, 2"] for each in happened)])
    rows = as_csv([["time", "NOx", "O2"], [START, 1, 2]])
    log = read(tmp_path_factory.getbasetemp(), rows, events=file, plan=plan)
    assert [(each.event, each.by) for each in log.events] == [(each, "Tablet, 2") for each in happened]
    one_cell = as_csv([["time", "NOx", "O2", "event"], [START, 1, 2, "\n".join(map(write_event, happened))]])
    assert [each.event for each in read(tmp_path_factory.getbasetemp(), one_cell, plan=plan).events] == happened


@pytest.mark.parametrize(
    ("event", "text"),
    [
        (events.Gas(cylinder="CC 123", path="direct"), "gas CC 123 direct"),
        (events.PauseRun(), "port change"),
        (events.VoidRun(reason='Leak, at "B"; redo'), 'run void Leak, at "B"; redo'),
        (events.Note(text="one\ntwo"), 'note {"text": "one\\ntwo"}'),
        (events.StartRun(analytes=["NOx"]), 'start_run {"analytes": ["NOx"]}'),
        (events.CloseTest(), "close_test {}"),
    ],
)
def test_words_are_used_where_they_lose_nothing(event, text):
    assert write_event(event) == text


def test_one_cell_may_hold_several():
    found = parse_events('Run End; GAS mid System\nstart_run {"point": "a;b"}; note x; y', read_plan(PLAN))
    gas = events.Gas(cylinder="MID", path="system")
    assert found == [events.EndRun(), gas, events.StartRun(point="a;b"), events.Note(text="x; y")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gas MIDD direct", "no cylinder 'MIDD'. Did you mean 'MID'"),
        ("run strat", "Did you mean 'run start'"),
        ('start_run {"analytes": ["NO"]}', "no analyte 'NO'"),
        ('gas {"cylinder": "X", "path": "direct"}', "no cylinder 'X'"),
        ('void_run {"run": 1}', "reason: this key is missing"),
        ('end_run {"a', "not valid JSON"),
        ('note {"text": "\\ud800"}', "note.text"),
    ],
)
def test_what_is_no_event_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_events(text, read_plan(PLAN))
