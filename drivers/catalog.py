"""Every model by name, and the devices that a rack file's tables describe."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from drivers.device import Device
from drivers.links.link import Link
from drivers.links.url import Endpoint, parse_url
from drivers.modbus import generic
from drivers.settings import DeviceSettings, Model, choose
from methods.schema import InputError, Mistake, parse

Tables = Mapping[str, Mapping[str, Any]]
_NO_PROFILES: Tables = {}


def models(profiles: Tables = _NO_PROFILES) -> list[str]:
    return sorted(_catalog(profiles))


def build_devices(tables: Tables, profiles: Tables = _NO_PROFILES) -> list[Device]:
    """The devices of `[device.*]`, with nothing opened. One InputError lists the mistakes of them all.

    `profiles` are the user's own Modbus profiles by model name. They replace built-in models of that name.
    """
    catalog, links = _catalog(profiles), _Links()
    devices, mistakes = [], []
    for name, table in tables.items():
        try:
            model = _model_of(table, catalog)
            settings = parse(model.settings, table)
            devices.append(model.build(name, settings, links.attach(name, settings, model)))
        except InputError as error:
            mistakes += [
                replace(each, key=f"device.{name}.{each.key}".rstrip(".")) for each in error.mistakes
            ]
    if mistakes:
        raise InputError(*mistakes)
    return devices


def _catalog(profiles: Tables) -> dict[str, Model[Any]]:
    return {**generic.MODELS}


def _model_of(table: object, catalog: Mapping[str, Model[Any]]) -> Model[Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"should be a table of keys, not {table!r:.40}.")
    if "model" not in table:
        raise InputError(Mistake("model", f"this key is missing. Choose from: {', '.join(sorted(catalog))}."))
    return choose(catalog, str(table["model"]), "model")


@dataclass(frozen=True)
class _FirstUser:
    name: str
    settings: DeviceSettings
    endpoint: Endpoint
    link: Link


class _Links:
    """Gives the devices that name one port or connection the same Link."""

    def __init__(self) -> None:
        self._by_place: dict[tuple[str, int], _FirstUser] = {}

    def attach(self, name: str, settings: DeviceSettings, model: Model[Any]) -> Link:
        try:
            endpoint = parse_url(settings.link, model.line)
        except ValueError as error:
            raise InputError(Mistake("link", str(error))) from None
        user = _FirstUser(name, settings, endpoint, endpoint.link(settings.link))
        first = self._by_place.setdefault((endpoint.place, endpoint.port), user)
        if first is not user and (conflict := _conflict(first, user)):
            raise InputError(Mistake("link", f"device.{first.name} is on this link too, {conflict}"))
        return first.link


def _conflict(first: _FirstUser, second: _FirstUser) -> str | None:
    if first.endpoint.line != second.endpoint.line:
        return f"at {first.endpoint.line} and not {second.endpoint.line}. Give both the same settings."
    if first.endpoint.echo != second.endpoint.echo:
        return "with another `echo` setting. Give both the same."
    if not (first.settings.shares_link and second.settings.shares_link):
        return "and their replies could not be told apart. Give each a link of its own."
    return None
