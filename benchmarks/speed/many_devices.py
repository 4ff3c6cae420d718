"""50 Modbus TCP devices of 40 floats each, once a second: stackdaq, collectd and modpoll in turn."""

import asyncio
import shutil
import struct
import time
from argparse import Namespace
from pathlib import Path

import numpy as np
import tomli_w

from benchmarks.speed.gauges import MISSED, daemon_command, show, started
from daemon.record.reader import Reader

DEVICES, FLOATS = 50, 40


class Floats(asyncio.Protocol):
    """Lighter than the simulator's devices, since collectd asks for each float by itself."""

    served = 0
    registers = b""

    def connection_made(self, transport: asyncio.Transport) -> None:
        self._transport = transport

    def data_received(self, data: bytes) -> None:
        for number, _, _, unit, function, first, count in struct.iter_unpack(">HHHBBHH", data):
            head = struct.pack(">HHHBBB", number, 0, 3 + 2 * count, unit, function, 2 * count)
            self._transport.write(head + Floats.registers[2 * first : 2 * (first + count)])
            Floats.served += count // 2


def stackdaq(folder: Path, ports: list[int]) -> list[object]:
    point = {"table": "holding", "type": "float32", "unit": "ppm"}
    devices = {
        f"d{device}": {
            "model": "modbus",
            "link": f"tcp://127.0.0.1:{port}",
            "channel": {f"d{device}_{n}": point | {"register": 2 * n} for n in range(FLOATS)},
        }
        for device, port in enumerate(ports)
    }
    (folder / "rack.toml").write_text(tomli_w.dumps({"server": {"listen": "127.0.0.1:0"}, "device": devices}))
    return daemon_command(folder / "rack.toml")


def collectd(folder: Path, ports: list[int]) -> list[object]:
    lines = ['Hostname "trailer"', "FQDNLookup false", "Interval 1", f'BaseDir "{folder}"', "LoadPlugin csv"]
    lines += ["LoadPlugin modbus", "<Plugin csv>", f'DataDir "{folder}/csv"', "</Plugin>", "<Plugin modbus>"]
    for n in range(FLOATS):
        lines += [f'<Data "f{n}">', f"RegisterBase {2 * n}", "RegisterType Float", "RegisterCmd ReadHolding"]
        lines += ['Type "gauge"', f'Instance "f{n}"', "</Data>"]
    for device, port in enumerate(ports):
        lines += [f'<Host "d{device}">', 'Address "127.0.0.1"', f'Port "{port}"', "Interval 1", "<Slave 1>"]
        lines += [*(f'Collect "f{n}"' for n in range(FLOATS)), "</Slave>", "</Host>"]
    (folder / "collectd.conf").write_text("\n".join([*lines, "</Plugin>", ""]))
    return ["collectd", "-f", "-C", folder / "collectd.conf"]


def modpoll(folder: Path, ports: list[int], program: str) -> list[object]:
    """It takes one host, so its devices are 50 addresses behind one port. It keeps only the latest readings."""
    lines = []
    for device in range(DEVICES):
        lines += [f"device,d{device},{device + 1}", f"poll,holding_register,0,{2 * FLOATS},BE_BE"]
        lines += [f"ref,f{n},{2 * n},float32,r" for n in range(FLOATS)]
    (folder / "modpoll.csv").write_text("\n".join(lines))
    options = "--daemon", "--rate", 1, "--interval", 0, "--export", folder / "modpoll.json"
    return [program, "--config", folder / "modpoll.csv", "--tcp", "127.0.0.1", "--tcp-port", ports[0], *options]


async def measure(folder: Path, options: Namespace) -> None:
    print(f"{DEVICES} Modbus TCP devices of {FLOATS} floats, once a second")
    Floats.registers = np.random.default_rng(0).uniform(1, 100, FLOATS).astype(">f4").tobytes()
    servers = [await asyncio.get_running_loop().create_server(Floats, "127.0.0.1", 0) for _ in range(DEVICES)]
    ports = [server.sockets[0].getsockname()[1] for server in servers]
    commands = {
        "collectd": collectd(folder, ports),
        "modpoll": modpoll(folder, ports, options.modpoll),
        "stackdaq": stackdaq(folder, ports),
    }
    cpu = {}
    for name, command in commands.items():
        if not shutil.which(str(command[0])):
            MISSED.append(f"  {name} is not installed")
            continue
        Floats.served = 0
        async with started(*command) as program:
            async with asyncio.timeout(120):
                while Floats.served < 10 * DEVICES * FLOATS:
                    await asyncio.sleep(0.1)
            Floats.served, began = 0, int(time.time())
            cpu[name] = await program.percent_of_a_core(options.seconds)
            show(f"{name}: floats read", Floats.served / options.seconds, "a second")
            show(f"{name}: CPU", cpu[name], "% of a core")
            show(f"{name}: peak memory", program.megabytes(), "MB", 150 if name == "stackdaq" else None)
    with Reader(folder / "data") as reader:
        block = reader.frames([each.name for each in reader.layouts()[1].channels], began, began + options.seconds)
    show("stackdaq: seconds with any reading missing", options.seconds - (block.flags == 0).all(axis=1).sum(), "", 0)
    if "collectd" in cpu:
        show("stackdaq: CPU over collectd's", cpu["stackdaq"] / cpu["collectd"], "", 0.2)
