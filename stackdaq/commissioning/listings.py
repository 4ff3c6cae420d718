"""What a rack file can name: this computer's serial ports, and the models."""

from dataclasses import asdict

from daemon.files import read_toml_folder
from daemon.rack import Rack
from drivers.catalog import Tables, models
from drivers.probe import serial_ports
from stackdaq.commands.options import print_json
from stackdaq.tables import print_table, say


def own_profiles(rack: Rack | None) -> Tables:
    if rack is None or rack.settings.server.profiles is None:
        return {}
    return read_toml_folder(rack.folder / rack.settings.server.profiles)


def list_ports(as_json: bool) -> None:
    ports = serial_ports()
    if as_json:
        print_json({"ports": [asdict(port) for port in ports]})
        return
    # Not a table, which would fold a long name that has to be copied whole.
    for port in ports:
        say(f'{port.device}: {port.description}\n    link = "serial://{port.path}?baud=9600"')
    if not ports:
        say("There is no serial port. Plug the adapter in, and look for it in `dmesg`.")


def list_models(rack: Rack | None, as_json: bool) -> None:
    known = sorted(models(own_profiles(rack)).items())
    if as_json:
        print_json({"models": {name: {"description": m.description, "readings": m.readings} for name, m in known}})
    else:
        rows = ((name, model.description, ", ".join(model.readings)) for name, model in known)
        print_table("Models", ("Model", "Instrument", "Readings"), rows)
