"""The keys that the `[device.*]` tables of all models share, and what the catalog knows of a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Generic, TypeVar

from pydantic import AfterValidator, Field

from drivers.device import Device
from drivers.links.link import Link
from drivers.links.serial_port import Line
from methods.schema import InputError, Mistake, Name, Table, suggest
from methods.units import canonical

Unit = Annotated[str, Field(max_length=32), AfterValidator(canonical)]
Switch = Annotated[bool, Field(strict=True)]
Timeout = Annotated[float, Field(strict=True, gt=0, le=60)]
Byte = Annotated[int, Field(strict=True, ge=0, le=255)]

V = TypeVar("V")


class DeviceSettings(Table):
    model: Name
    link: str

    def can_share_with(self, other: "DeviceSettings") -> bool:
        """Whether the two can be on one link without its replies being taken for the other's."""
        return True


S = TypeVar("S", bound=DeviceSettings)


@dataclass(frozen=True)
class Model(Generic[S]):
    """`build` takes the device's name, and may raise InputError with keys inside the device's table."""

    settings: type[S]
    build: Callable[[str, S, Link], Device]
    description: str = ""
    readings: Sequence[str] = ()  # the names that a channel may give
    line: Line = field(default_factory=Line)  # where the link does not say


def choose(choices: Mapping[str, V], given: str, at: str) -> V:
    """The choice that is called `given`, in either case."""
    for name, choice in choices.items():
        if name.casefold() == given.casefold():
            return choice
    raise InputError(Mistake(at, f"{given!r:.40} is not known. {suggest(given, choices)}"))
