"""What a kind of worksheet is."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, TypeVar

from methods.schema import InputError, Mistake, Table
from methods.working import Working

T = TypeVar("T")


class Sheet(Table, ABC):
    """Its fields are the sheet's keys. Its docstring's first line is its title, and the rest goes in the manual."""

    kind: ClassVar[str]
    # A sheet that runs, as TOML, without its `kind`.
    example: ClassVar[str]

    @abstractmethod
    def work_out(self, working: Working) -> dict[str, Any]:
        """The results, unrounded. Raises InputError, naming the key, for input that is impossible."""


def impossible(key: str, detail: str) -> InputError:
    """Rows in a dotted key count from 1."""
    return InputError(Mistake(key, detail))


def needed(value: T | None, key: str, reason: str) -> T:
    """An optional key that the other keys have made necessary. `reason` ends "it is needed ..."."""
    if value is None:
        raise impossible(key, f"this key is missing, and is needed {reason}. Add it.")
    return value
