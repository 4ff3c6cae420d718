"""Every model by name, and the devices that a rack file's tables describe."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from drivers.device import Device
from drivers.links.link import Link
from drivers.links.url import Endpoint, parse_url
from drivers.modbus import generic, profiled
from drivers.protocols import adam_analog, adam_digital, ak, clink, iseries, servomex, text
from drivers.settings import DeviceSettings, Model, choose
from methods.schema import InputError, Mistake, parse

Tables = Mapping[str, Mapping[str, Any]]
NO_PROFILES: Tables = {}


def models(profiles: Tables = NO_PROFILES) -> dict[str, Model[Any]]:
    catalog: dict[str, Model[Any]] = {}
    for module in generic, adam_analog, adam_digital, ak, clink, iseries, servomex, text:
        catalog |= module.MODELS
    return catalog | profiled.built_in() | profiled.models_from(profiles)


def build_devices(
    tables: Tables, profiles: Tables = NO_PROFILES, *, make_link: Callable[[Endpoint], Link] = Endpoint.link
) -> list[Device]:
    """The devices of `[device.*]`, with nothing opened. One InputError lists the mistakes of them all.

    `profiles` are the user's own Modbus profiles by model name. They replace built-in models of that name.
    """
    catalog = models(profiles)
    places: dict[tuple[str, int], _Place] = {}
    devices, mistakes = [], []
    for name, table in tables.items():
        try:
            model = _model_of(table, catalog)
            settings = parse(model.settings, table)
            endpoint = _endpoint(settings, model)
            place = places.setdefault((endpoint.place, endpoint.port), _Place(endpoint, make_link(endpoint)))
            place.admit(name, settings, endpoint)
            devices.append(model.build(name, settings, place.link))
        except InputError as error:
            mistakes += [replace(each, key=f"device.{name}.{each.key}".rstrip(".")) for each in error.mistakes]
    if mistakes:
        raise InputError(*mistakes)
    return devices


def _model_of(table: object, catalog: Mapping[str, Model[Any]]) -> Model[Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"should be a table of keys, not {table!r:.40}.")
    if "model" not in table:
        raise InputError(Mistake("model", f"this key is missing. Choose from: {', '.join(sorted(catalog))}."))
    return choose(catalog, str(table["model"]), "model")


def _endpoint(settings: DeviceSettings, model: Model[Any]) -> Endpoint:
    try:
        return parse_url(settings.link, model.line)
    except ValueError as error:
        raise InputError(Mistake("link", str(error))) from None


@dataclass
class _Place:
    """One port or connection, and the devices that name it."""

    endpoint: Endpoint
    link: Link
    users: dict[str, DeviceSettings] = field(default_factory=dict)

    def admit(self, name: str, settings: DeviceSettings, endpoint: Endpoint) -> None:
        for neighbour, theirs in self.users.items():
            if endpoint.line != self.endpoint.line:
                conflict = f"at {self.endpoint.line} and not {endpoint.line}. Give both the same settings."
            elif endpoint.echo != self.endpoint.echo:
                conflict = "with another `echo` setting. Give both the same."
            elif not (settings.can_share_with(theirs) and theirs.can_share_with(settings)):
                conflict = "and their replies could not be told apart. Give each a link of its own."
            else:
                continue
            raise InputError(Mistake("link", f"device.{neighbour} is on this link too, {conflict}"))
        self.users[name] = settings
