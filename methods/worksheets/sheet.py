"""What a kind of worksheet is."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from methods.schema import Table
from methods.working import Working


class Sheet(Table, ABC):
    """Its fields are the sheet's keys, and its docstring's first line is its title."""

    kind: ClassVar[str]
    # A sheet that runs, as TOML, without its `kind`.
    example: ClassVar[str]

    @abstractmethod
    def work_out(self, working: Working) -> dict[str, Any]:
        """The results, unrounded. Raises InputError, naming the key, for input that is impossible."""
