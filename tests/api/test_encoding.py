import json

from api.encoding import QuickJSONResponse, server_sent_event


def test_a_reading_keeps_every_digit_and_a_missing_one_is_null():
    readings = [0.1 + 0.2, 1e-7, 1.8e9 + 0.5, -0.0]
    assert json.loads(QuickJSONResponse([*readings, float("nan")]).body) == [*readings, None]


def test_no_text_breaks_an_event_into_lines():
    text = "a\nb\u2028c\x85d ΔH"
    line, blank = server_sent_event({"text": text}).decode().splitlines()
    assert (json.loads(line.removeprefix("data: ")), blank) == ({"text": text}, "")
