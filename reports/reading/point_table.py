"""Reads a table whose rows are those of a worksheet: traverse points, RATA runs, weighings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import pairwise
from math import isnan
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from methods.schema import InputError, Mistake, parse
from reports.tables.grid import Body, Grid, find_grid
from reports.tables.headings import Heading, folded, split_unit, words_of
from reports.tables.numbers import NumberReader, in_unit
from reports.tables.units import conversion

LARGEST_TABLE_BYTES = 16 * 2**20
MOST_ROWS = 10_000

_SAME_WORD = {
    "delta": "d",
    "inlet": "in",
    "outlet": "out",
    "dgm": "meter",
    "vac": "vacuum",
    "pt": "point",
    "rm": "reference",
    "ref": "reference",
    "cem": "cems",
}
# A word that may be left out, with a unit of the quantity that it implies.
_IMPLIED = {"temp": "degF", "temperature": "degF", "volume": "ft3", "vol": "ft3", "weight": "g", "wt": "g"}
_FILLER = {"gas", "reading", "method", "number", "no", "id", "traverse", "pump", "pressure"}
_GASES = ("so2", "nox", "co", "o2", "co2", "flow")
_ALIASES = {
    "dp": ("deltap", "velocityhead", "velocityheaddp", "pitot", "pitotdp"),
    "dh": ("deltah", "orifice", "orificedh"),
    "stack": ("ts",),
    "meter": ("tm", "vm"),
    "meterin": ("tmin",),
    "meterout": ("tmout",),
    "point": ("samplepoint", "portpoint"),
    "used": ("use", "include", "included"),
    "minutes": ("duration", "dwell", "dwelltime"),
} | {name: (*(name + gas for gas in _GASES), *(gas + name for gas in _GASES)) for name in ("reference", "cems")}
# Without a unit, these are the time of day.
_MINUTES_WITH_UNIT = ("time", "sampletime", "samplingtime")
_LABELS = ("point", "run", "name")
# Leaving such a column out would use the very runs that the tester dropped.
_OPPOSITES = {"used": ("drop", "dropped", "omit", "omitted", "exclude", "excluded", "reject", "rejected", "unused")}
_TRUTH = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


@dataclass(frozen=True)
class _Field:
    key: str
    name: str
    unit: str
    types: frozenset[type]
    required: bool

    def named_by(self, heading: Heading) -> bool:
        names = {_name(heading.words), _name(words_of(heading.text)), *heading.names}
        if self.name == "minutes" and heading.unit and names & {"", *_MINUTES_WITH_UNIT}:
            return self.takes(heading.unit)
        implied = all(self.takes(_IMPLIED[word]) for word in heading.words if word in _IMPLIED)
        return folded([self.key]) in names or (implied and bool(names & {self.name, *_ALIASES.get(self.name, ())}))

    def unit_of(self, heading: Heading) -> str:
        # The "In" of "Meter In" is not inches.
        return "" if heading.unit == "in" and not self.takes("in") else heading.unit

    def takes(self, unit: str) -> bool:
        return conversion(unit, self.unit) is not None or (unit, self.unit) == ("ft3", "mL")


def read_rows(
    data: bytes, row_type: type[BaseModel], *, tab: str | None = None, units: Mapping[str, str] | None = None
) -> tuple[list[dict[str, Any]], list[str]]:
    """The rows, keyed by field and in each field's unit; and warnings of what was left out."""
    fields = list(_fields(row_type, units or {}))
    grid = find_grid(data, lambda headings: sum(any(map(each.named_by, headings)) for each in fields), tab)
    with grid.at_header():
        columns = _match(fields, grid)
    labels = [each for each in grid.headings if _name(each.words) in _LABELS]
    body = grid.take([*columns.values(), *labels])
    if not 0 < len(body.lines) <= MOST_ROWS:
        raise InputError(f"has {len(body.lines):,} rows under its header. It takes from 1 to {MOST_ROWS:,}.")
    _check_last_label(grid, body, labels)
    values = {field.key: _values(grid, body, field, heading) for field, heading in columns.items()}
    _check_minutes(grid, values.get("minutes", []))
    rows = []
    for index, line in enumerate(body.lines):
        if row := {key: column[index] for key, column in values.items() if column[index] is not None}:
            try:
                parse(row_type, row)
            except InputError as error:
                raise InputError(*(Mistake(grid.page.place(line), str(each)) for each in error.mistakes)) from None
            rows.append(row)
    return rows, grid.warnings


def _name(words: Sequence[str]) -> str:
    return folded([_SAME_WORD.get(word, word) for word in words if word not in _IMPLIED and word not in _FILLER])


def _fields(row_type: type[BaseModel], units: Mapping[str, str]) -> Iterator[_Field]:
    for name, field in row_type.model_fields.items():
        key = field.alias or name
        words, unit = split_unit(words_of(key))
        types = frozenset(_types(field.annotation))
        yield _Field(key, _name(words) or folded([key]), units.get(key, unit), types, field.is_required())


def _types(annotation: Any) -> Iterator[type]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is None:
        yield annotation
    elif origin is Literal:
        yield from map(type, arguments)
    else:
        for member in arguments[:1] if origin is Annotated else arguments:
            yield from _types(member)


def _match(fields: list[_Field], grid: Grid) -> dict[_Field, Heading]:
    columns: dict[_Field, Heading] = {}
    unknown = []
    for heading in grid.headings:
        named = [field for field in fields if field.named_by(heading)]
        # "Meter In" is the inlet's temperature before it is a meter in inches.
        named = [each for each in named if each.name == _name(words_of(heading.text))] or named
        # `solvent (mL)` is a volume, and not the solvent's name.
        named = [each for each in named if bool(each.unit) == bool(heading.unit)] or named
        fitting = [field for field in named if field.takes(field.unit_of(heading))]
        if not named:
            unknown += [heading] * bool(heading.text)
        elif not fitting or (fitting[0].unit and heading.strange_unit):
            unit = heading.strange_unit or heading.unit
            raise InputError(f"{heading} is in {unit[:40]!r}. Give it in {named[0].unit}, and say so in its heading.")
        elif len(fitting) > 1:
            raise InputError(f"{heading} could be {' or '.join(each.key for each in fitting)}. Give its unit.")
        elif fitting[0] in columns:
            raise InputError(f"{columns[fitting[0]]} and {heading} could each be {fitting[0].key}. Rename one.")
        else:
            columns[fitting[0]] = heading
    _check_absent([field for field in fields if field not in columns], unknown, bool(columns))
    if unknown:
        grid.warn(grid.line, f"left out, as no field has such a name: {', '.join(map(str, unknown[:20]))}.")
    return columns


def _check_absent(absent: list[_Field], unknown: list[Heading], any_found: bool) -> None:
    for field in absent:
        for heading in unknown:
            name = _name(heading.words)
            if name in _OPPOSITES.get(field.name, ()):
                raise InputError(f"{heading} may be meant for {field.key}. Head it so, and swap its yes and no.")
            if SequenceMatcher(None, field.name, name).ratio() > 0.8:
                raise InputError(f"{heading} may be meant for {field.key}. Head it so, or else unlike that.")
    if lacking := [field.key for field in absent if field.required or not any_found]:
        others = f" Not recognised: {', '.join(map(str, unknown[:20]))}." if unknown else ""
        raise InputError(f"there is no column for {', '.join(lacking)}. Head one so.{others}")


def _values(grid: Grid, body: Body, field: _Field, heading: Heading) -> list[Any]:
    texts = body.texts(heading)
    if bool in field.types:
        # A blank among ticks may mean either.
        blank = next((line for line, text in zip(body.lines, texts, strict=True) if not text), None)
        if blank and True in {_TRUTH.get(text.casefold()) for text in texts}:
            raise grid.page.mistake(blank, f"{heading.text} is blank. Write yes or no.")
        return [_TRUTH.get(text.casefold(), text or None) for text in texts]
    if str in field.types or not field.types & {int, float}:
        return [text or None for text in texts]
    unit = field.unit_of(heading) or field.unit
    numbers = in_unit(NumberReader(grid, body, None).read(heading, unit), unit, field.unit).tolist()
    whole = float not in field.types
    return [None if isnan(each) else int(each) if whole and each.is_integer() else each for each in numbers]


def _check_last_label(grid: Grid, body: Body, labels: list[Heading]) -> None:
    """A row of averages with no label would pass for one more point."""
    for label in labels:
        *others, last = body.texts(label)
        if others and all(others) and not last:
            name = _name(label.words)
            raise grid.page.mistake(
                body.lines[-1], f"has no {name}. Give it one, or if it is an average, say so there."
            )


def _check_minutes(grid: Grid, minutes: list[Any]) -> None:
    if len(minutes) > 3 and None not in minutes and all(a < b for a, b in pairwise(minutes)):
        raise grid.page.mistake(grid.line, "the minutes only rise, like a running total. Give each row its own.")
