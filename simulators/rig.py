"""The simulated trailer's instruments on real ports, with the rack file and plan that match them."""

from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from methods.units import Linear, convert
from simulators.instruments.ak import AkAnalyzer
from simulators.instruments.clink import Thermo
from simulators.instruments.dcon.analog import AnalogModule
from simulators.instruments.modbus.floats import float_channels, float_device
from simulators.instruments.modbus.waveshare import WaveshareRelay, waveshare_analog
from simulators.instruments.servomex import Servomex, Transducer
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
THERMOCOUPLES = ["stack_temp", "line_temp"]
FLOW_RANGE_LPM = (0, 10)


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

        async def mount(name: str, instrument: Instrument, *, baud: int | None = None, **keys: Any) -> None:
            port = SerialPort(folder / name, instrument, baud=baud) if baud else TcpPort(instrument)
            await plugged_in.enter_async_context(port)
            rig.instruments[name], rig.ports[name] = instrument, port
            rig.rack["device"][name] = {"model": keys["model"], "link": port.link} | keys

        def gauge(channel: str) -> Callable[[], float]:
            return partial(trailer.read, channel)

        def celsius(channel: str) -> float:
            return convert(trailer.read(channel), UNITS[channel], "degC")

        nox = Thermo("42i", {"nox": gauge("NOx"), "no": gauge("NO")})
        await mount("nox", nox, model="thermo-42i", address=42, channel={"NOx": "nox", "NO": "no"})

        co = AkAnalyzer({"CO": gauge("CO")}, now=trailer.now)
        await mount("co", co, baud=9600, model="cai-600-ndir", channel={"CO": {"reading": "K1", "unit": "ppm"}})

        transducers = {"I1": Transducer("Oxygen"), "I2": Transducer("CO2")}
        o2 = Servomex(transducers, {"I1": gauge("O2"), "I2": gauge("CO2")}, now=trailer.now)
        await mount("o2", o2, model="servomex-4000", channel={"O2": "I1", "CO2": "I2"})

        module = AnalogModule("4018", [partial(celsius, each) for each in THERMOCOUPLES], address=2, checksum=True)
        inputs = {each: {"input": number, "unit": UNITS[each]} for number, each in enumerate(THERMOCOUPLES)}
        await mount("temperatures", module, baud=9600, model="adam-4018", address=2, checksum=True, channel=inputs)

        box = float_device({each: gauge(each) for each in METER_BOX})
        await mount("meter_box", box, model="modbus", address=1, channel=float_channels(box, UNITS))

        milliamps = Linear.between(FLOW_RANGE_LPM, (4, 20))
        loops = waveshare_analog([lambda: milliamps(trailer.read("sample_flow"))], modes=[3])
        flow = {"input": 0, "signal": "4-20 mA", "range": list(FLOW_RANGE_LPM), "unit": UNITS["sample_flow"]}
        await mount("flow_meter", loops, model="waveshare-analog", framing="rtu", channel={"sample_flow": flow})

        if manifold:
            board = WaveshareRelay(on_switch=trailer.set_valve)
            await mount("gas_panel", board, model="waveshare-relay", framing="rtu")
            rig.rack["manifold"] = {"device": "gas_panel", "system_valve": SYSTEM_VALVE}
        yield rig
