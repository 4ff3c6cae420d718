"""What holds for every kind of worksheet, including those not yet written."""

import copy
import json
import math
import random
import re
from functools import reduce
from operator import getitem

import pytest

from methods.schema import InputError, Number
from methods.worksheets import registry
from methods.worksheets.registry import calculate, describe, kinds
from methods.worksheets.sheet import Sheet
from tests.methods.worksheets.sheets import by_hand, example

EXTREMES = [0, -1, 1, 20.9, 100, -459.67, 5e-324, 1e-300, 1e-12, 1e15, -1e15, 1e308, math.nan, math.inf, 10**400]
WRONG_TYPES = ["", "text", "<0", "nan", "\ud800", True, None, [], [[]], [0], {}, {"key": 1}]

every_kind = pytest.mark.parametrize("kind", kinds())


def places(value, path=()):
    for key, each in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield (*path, key)
        yield from places(each, (*path, key))


def perturbed(sheet, optional_keys, dice):
    sheet = copy.deepcopy(sheet)
    for _ in range(dice.choice([1, 1, 2, 4])):
        paths = [path for path in places(sheet) if path != ("kind",)]
        if not paths:
            break
        # By key, so that a long list gets no more attention than a lone number.
        by_key = {}
        for path in paths:
            by_key.setdefault(tuple(part for part in path if isinstance(part, str)), []).append(path)
        alike = dice.choice(list(by_key.values()))
        *parents, last = dice.choice(alike)
        parent, extreme = reduce(getitem, parents, sheet), dice.choice(EXTREMES)
        old = parent[last]
        match dice.choice(["extreme", "extreme", "column", "scale", "twin", "add", "drop", "type"]):
            case "column":
                for *above, key in alike:
                    if isinstance((holder := reduce(getitem, above, sheet))[key], int | float):
                        holder[key] = extreme
            case "scale" if isinstance(old, int | float) and abs(old) < 1e300:
                parent[last] = old * dice.choice([-1, 1e-9, 1e-3, 0.5, 2, 1e3])
            case "twin":
                parent[last] = copy.deepcopy(reduce(getitem, dice.choice(paths), sheet))
            case "add" if optional_keys:
                sheet[dice.choice(optional_keys)] = extreme
            case "drop":
                del parent[last]
            case "type":
                parent[last] = copy.deepcopy(dice.choice(WRONG_TYPES))
            case _:
                parent[last] = extreme
    return sheet


@every_kind
def test_a_perturbed_example_gives_finite_numbers_or_a_clear_error(kind):
    dice, sheet = random.Random(kind), example(kind)
    optional_keys = [key for key in kinds()[kind].model_fields if key not in sheet]
    outcomes = set()
    for _ in range(200):
        try:
            worked = calculate(perturbed(sheet, optional_keys, dice))
        except InputError as error:
            assert all(each.detail for each in error.mistakes)
            outcomes.add("refused")
        else:
            json.dumps(worked, allow_nan=False)
            assert not re.search(r"\b(nan|inf)\b", " ".join(line["numbers"] for line in worked["working"]))
            outcomes.add("worked")
    assert outcomes == {"worked", "refused"}


@pytest.mark.parametrize(
    ("sum_", "x", "key"),
    [
        (lambda x: 1 / x, 0, ""),
        (lambda x: 1 / x, 5e-324, "x"),
        (math.exp, 1e12, "x"),
        (math.sqrt, -1, ""),
        (lambda x: x**0.5, -1, ""),
        (lambda x: [{"deep": 1e300 * x - 1e300 * x}], 1e15, "x"),
    ],
)
def test_the_registry_guards_a_sheet_that_does_not_guard_itself(monkeypatch, sum_, x, key):
    class Careless(Sheet):
        kind = "careless"
        x: Number

        def work_out(self, working):
            return {"y": sum_(self.x)}

    monkeypatch.setattr(registry, "kinds", lambda: {"careless": Careless})
    with pytest.raises(InputError, match="no finite answer") as caught:
        calculate({"kind": "careless", "x": x})
    assert caught.value.mistakes[0].key == key


@every_kind
def test_the_example_runs_and_shows_its_working(kind):
    worked = calculate(example(kind))
    assert worked["working"]
    assert worked["criteria_met"] is not False
    assert all(each["source"] for each in worked["working"] + worked["criteria"])


@every_kind
def test_the_numbers_shown_give_the_value_shown(kind):
    for line in calculate(example(kind))["working"]:
        assert by_hand(line["numbers"]) == pytest.approx(line["value"], rel=1e-3), line


@every_kind
def test_a_form_can_be_made_from_the_schema(kind):
    described = describe(kinds()[kind])
    schema = described["schema"]
    assert described["title"] and described["group"]
    assert json.loads(json.dumps(described, allow_nan=False)) == described
    tables = [schema, *schema.get("$defs", {}).values()]
    assert [
        key for table in tables for key, field in table.get("properties", {}).items() if "description" not in field
    ] == []


@pytest.mark.parametrize(
    ("sheet", "words"),
    [({}, "missing"), ({"kind": "titraton"}, "Did you mean 'titration'"), ({"kind": 7}, "Choose from")],
)
def test_an_unknown_kind(sheet, words):
    with pytest.raises(InputError, match=f"kind: .*{words}"):
        calculate(sheet)
