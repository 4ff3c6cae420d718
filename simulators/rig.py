"""The simulated trailer's instruments on real ports, with the rack file and plan that match them."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.floats import float_channels, float_device
from simulators.instruments.modbus.registers import Register
from simulators.instruments.relays import Relays
from simulators.physics.gas import SYSTEM_VALVE
from simulators.plan import plan_for
from simulators.trailer import UNITS, Trailer
from simulators.wire.faults import Fault
from simulators.wire.instrument import Instrument
from simulators.wire.ports import Port, SerialPort, TcpPort

METER_BOX = [
    "meter_volume",
    "dp",
    "dh",
    "vacuum",
    "probe_temp",
    "filter_temp",
    "impinger_temp",
    "meter_in_temp",
    "meter_out_temp",
]


@dataclass
class Rig:
    """`instruments` and `ports` go by the names of the rack file's devices."""

    plan: dict[str, Any]
    rack: dict[str, Any] = field(default_factory=lambda: {"device": {}})
    instruments: dict[str, Instrument] = field(default_factory=dict)
    ports: dict[str, Port] = field(default_factory=dict)

    def tick(self) -> None:
        """Has each streaming instrument send a frame. Call it once for each second of the trailer's clock."""
        for port in set(self.ports.values()):
            port.tick()

    def inject(self, device: str, fault: Fault | str, times: int | None = None) -> None:
        self.instruments[device].inject(fault, times)

    def heal(self, device: str) -> None:
        self.instruments[device].heal()


@asynccontextmanager
async def serve(trailer: Trailer, folder: Path, *, manifold: bool = True) -> AsyncIterator[Rig]:
    """Serial ports get their stable names in `folder`. Without a manifold, gas is opened by hand."""
    folder.mkdir(parents=True, exist_ok=True)
    rig = Rig(plan_for(trailer.now(), valves=manifold))
    async with AsyncExitStack() as plugged_in:

        async def mount(name: str, device: ModbusDevice, serial: bool, **keys: Any) -> None:
            port = SerialPort(folder / name, device, baud=115200) if serial else TcpPort(device)
            await plugged_in.enter_async_context(port)
            rig.instruments[name], rig.ports[name] = device, port
            rig.rack["device"][name] = {"model": "modbus", "link": port.link, "address": 1, **keys}

        for name, channels, framing, serial, keys in (
            ("nox", ["NOx", "NO"], "tcp", False, {}),
            ("co", ["CO"], "rtu", False, {"framing": "rtu"}),
            ("o2", ["O2", "CO2"], "rtu", True, {}),
            ("temperatures", ["stack_temp", "line_temp"], "ascii", True, {"framing": "ascii"}),
            ("meter_box", METER_BOX, "tcp", False, {}),
        ):
            device = float_device({each: partial(trailer.read, each) for each in channels}, framing=framing)
            await mount(name, device, serial, **keys, channel=float_channels(device, UNITS))

        panel = ModbusDevice(
            [Register("input", 0, "sample_flow")],
            {"sample_flow": partial(trailer.read, "sample_flow")},
            relays=Relays(8, trailer.set_valve) if manifold else None,
        )
        await mount("gas_panel", panel, False, channel=float_channels(panel, UNITS))
        if manifold:
            rig.rack["manifold"] = {"device": "gas_panel", "system_valve": SYSTEM_VALVE}
        yield rig
