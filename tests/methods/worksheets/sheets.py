"""For tests of worksheets."""

import math
import re

import pytest

from methods.schema import InputError
from methods.worksheets.registry import calculate, describe, kinds


def work(kind, **keys):
    return calculate({"kind": kind, **keys})


def example(kind, **changes):
    """The keys of the kind's example. A change to None takes its key out."""
    keys = describe(kinds()[kind])["example"] | changes
    return {key: value for key, value in keys.items() if value is not None}


def varied(kind, **changes):
    return calculate(example(kind, **changes))


def failed(worked):
    return [each["name"] for each in worked["criteria"] if not each["passed"]]


def refused_at(sheet):
    """The key that the sheet is refused for."""
    with pytest.raises(InputError) as caught:
        calculate(sheet)
    return caught.value.mistakes[0].key


FUNCTIONS = {
    "sqrt": math.sqrt,
    "π": math.pi,
    "cos": lambda angle: math.cos(math.radians(angle)),
    "sin": lambda angle: math.sin(math.radians(angle)),
    "acos": lambda cosine: math.degrees(math.acos(cosine)),
}


def by_hand(numbers):
    """A line of working, keyed into a calculator."""
    text = re.sub(r"√([\d.]+)", r"√(\1)", numbers)
    text = re.sub(r"\|([^|]+)\|", r"abs(\1)", text)
    text = re.sub(r"(sin|cos) (\S+)°", r"\1(\2)", text)
    signs = {"×": "*", "−": "-", "^": "**", "²": "**2", "⁴": "**4", "√": "sqrt"}
    return eval(text.translate(str.maketrans(signs)), dict(FUNCTIONS))
