"""Reads a rack once, and prints what it found."""

import asyncio
import sys
import time
from collections.abc import Iterator, Sequence
from math import isfinite
from pathlib import Path
from typing import Any, get_args

import numpy as np

from calibration.plan_check import plan_warnings, read_plan
from daemon.files import read_toml
from daemon.gas.rack_fit import misfits
from daemon.rack import Rack
from daemon.record.entries import flag_names
from daemon.status import channel_readings
from drivers.modbus.registers import ByteOrder
from drivers.probe import DeviceReport, probe
from drivers.settings import choose
from methods.schema import InputError
from stackdaq.commands.options import print_json
from stackdaq.tables import print_table, say


def check_plan_file(path: Path, rack: Rack) -> None:
    tables = read_toml(path)
    with InputError.about(path):
        plan = read_plan(tables)
        if mistakes := list(misfits(plan, rack)):
            raise InputError(*mistakes)
    for warning in plan_warnings(plan):
        print(f"{path}: {warning}", file=sys.stderr)


def check_rack(rack: Rack, only: str | None, as_json: bool) -> bool:
    """Whether all is well."""
    devices = [choose({each.name: each for each in rack.devices}, only, "--device")] if only else rack.devices
    reports = asyncio.run(probe(devices, _valves(rack)))
    if as_json:
        print_json(_as_json(reports))
        for line in _advice(reports):
            print(line, file=sys.stderr)
    else:
        _print_tables(reports)
    return all(report.ok for report in reports)


def _valves(rack: Rack) -> dict[str, set[int]]:
    if not (manifold := rack.settings.manifold):
        return {}
    cylinders = range(manifold.system_valve) if manifold.valves is None else manifold.valves
    return {manifold.device: {*cylinders, manifold.system_valve}}


def _as_json(reports: Sequence[DeviceReport]) -> dict[str, Any]:
    readings = [reading for report in reports for reading in report.channels]
    values = np.array([reading.value for reading in readings], np.float64)
    flags = np.array([reading.flags for reading in readings], np.uint16)
    return {
        "channels": channel_readings([reading.channel for reading in readings], values, flags, time.time()),
        "devices": [
            {
                "name": report.name,
                "model": report.model,
                "link": report.link,
                "ok": report.ok,
                "error": report.error,
                "problems": {each.channel.name: each.advice for each in report.channels if each.advice},
                "byte_orders": {each.channel.name: each.byte_orders for each in report.channels if each.byte_orders},
                "open_valves": report.relays_on,
            }
            for report in reports
        ],
    }


def _print_tables(reports: Sequence[DeviceReport]) -> None:
    readings = [(report.name, reading) for report in reports for reading in report.channels]
    print_table(
        "Channels",
        ("Device", "Channel", "Value", "Unit", "State"),
        (
            (name, each.channel.name, _shown(each.value), each.channel.unit, ", ".join(flag_names(each.flags)) or "ok")
            for name, each in readings
        ),
    )
    orders = get_args(ByteOrder)
    print_table(
        "Modbus floats in each `order`, before scaling",
        ("Channel", *orders),
        (
            (each.channel.name, *(_shown(each.byte_orders[order]) for order in orders))
            for _, each in readings
            if each.byte_orders
        ),
    )
    for report in reports:
        if report.relays_on is not None:
            say(f"{report.name}: open valves: {', '.join(map(str, report.relays_on)) or 'none'}")
    for line in _advice(reports):
        say(line)
    if all(report.ok for report in reports):
        say("No fault was found. Compare each value with the instrument's own display.")


def _advice(reports: Sequence[DeviceReport]) -> Iterator[str]:
    """Each cause once, with the channels that it affects."""
    for report in reports:
        affected: dict[str, list[str]] = {}
        for reading in report.channels:
            if reading.advice:
                affected.setdefault(reading.advice, []).append(reading.channel.name)
        for advice, names in affected.items():
            yield f"{report.name} ({', '.join(names)}): {advice}"
        if report.error and not any(report.error in advice for advice in affected):
            yield f"{report.name}: {report.error}"


def _shown(value: float | None) -> str:
    # A float in the wrong byte order needs its exponent.
    return f"{value:.6g}" if value is not None and isfinite(value) else "–"
