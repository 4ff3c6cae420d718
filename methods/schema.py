"""Checks what people type, and words each mistake as a key, a cause and a cure."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError

# Strict, so that `true` and "25" are not taken for numbers.
Number = Annotated[float, Field(strict=True, ge=-1e15, le=1e15)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e15)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Name = Annotated[str, Field(min_length=1, max_length=64)]
Text = Annotated[str, Field(max_length=2000)]

# Wording a mistake takes time, and the daemon has instruments to poll.
MOST_MISTAKES = 100


class Table(BaseModel):
    """A table of a file or request. An unknown key is a mistake, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True)


@dataclass(frozen=True)
class Mistake:
    key: str
    detail: str

    def __str__(self) -> str:
        return f"{self.key}: {self.detail}" if self.key else self.detail


class InputError(Exception):
    """Input that cannot be used. Its text names the place, the cause and the cure."""

    def __init__(self, *mistakes: Mistake | str, source: str = "") -> None:
        self.mistakes = [Mistake("", each) if isinstance(each, str) else each for each in mistakes]
        prefix = f"{source}: " if source else ""
        super().__init__("\n".join(f"{prefix}{mistake}" for mistake in self.mistakes))

    @classmethod
    @contextmanager
    def about(cls, source: object) -> Iterator[None]:
        """Says of a file whatever mistakes are raised inside."""
        try:
            yield
        except InputError as error:
            raise error.inside(str(source)) from None

    def inside(self, source: str) -> "InputError":
        """The same mistakes, said of a file."""
        return InputError(*self.mistakes, source=source)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid spelling, or else all of them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if nearest := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    return f"Choose from: {', '.join(by_folded.values())}." if by_folded else "There is none to choose from."


T = TypeVar("T", bound=BaseModel)


def parse(table: type[T], data: object, at: str = "") -> T:
    """Validates `data`, which stands at the dotted key `at`.

    A validator may raise ValueError with a full sentence, or InputError with keys of its own.
    """
    try:
        return table.model_validate(data)
    except ValidationError as error:
        problems = error.errors(include_url=False)
        mistakes = [_explain(table, problem, at) for problem in problems[:MOST_MISTAKES]]
        if untold := problems[MOST_MISTAKES:]:
            mistakes.append(Mistake(at, f"there are {len(untold)} more mistakes. Mend these first."))
        raise InputError(*dict.fromkeys(mistakes)) from None


def _explain(table: type[BaseModel], problem: Mapping[str, Any], at: str) -> Mistake:
    path = [str(part + 1) if isinstance(part, int) else part for part in problem["loc"]]
    given = problem["input"]
    match problem["type"]:
        case "extra_forbidden":
            detail = f"there is no such key. {suggest(path[-1], _keys_at(table, problem['loc'][:-1]))}"
        case "missing":
            detail = "this key is missing. Add it."
        case "value_error":
            detail = str(problem["ctx"]["error"])
        case "literal_error" | "enum":
            choices = [part.strip("' ") for part in problem["ctx"]["expected"].replace(" or ", ", ").split(",")]
            detail = f"{given!r:.40} is not known. {suggest(str(given), choices)}"
        case "model_type" | "dict_type":
            detail = f"should be a table of keys, not {given!r:.40}."
        case _:
            detail = f"{problem['msg'].removeprefix('Input ')}, not {given!r:.40}."
    return Mistake(".".join([at, *path] if at else path), detail)


def _keys_at(annotation: Any, path: tuple[int | str, ...]) -> Iterator[str]:
    """The keys that are valid in the table that `path` leads to."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is dict:
        yield from _keys_at(arguments[1], path[1:])
    elif origin in (list, tuple):
        yield from _keys_at(arguments[0], path[1:])
    elif origin is not None:
        for member in arguments:
            yield from _keys_at(member, path)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
        if not path:
            yield from fields
        elif field := fields.get(str(path[0])):
            yield from _keys_at(field.annotation, path[1:])
