"""A stack and a trailer, plumbed together.

    stack ─▶ probe ─▶ heated line ─▶ analyzers
               ▲ system                 ▲ direct
               └────── system valve ────┘
                            ▲
                        cylinders

The gas moves in whole seconds, and only when somebody looks or moves a valve. What is read depends on
the seed, the time and the valves, never on how often it was read.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random
from statistics import fmean

from methods.schema import InputError, suggest
from simulators.physics import heated_line, meter_box
from simulators.physics.analyzer import CHARACTERS, Analyzer
from simulators.physics.attachment import Attachment
from simulators.physics.gas import AIR, CYLINDERS, SYSTEM_VALVE, Gas, blend
from simulators.physics.heated_line import HeatedLine
from simulators.physics.sampling_train import Sample, SamplingTrain
from simulators.physics.stack import Stack
from simulators.scenarios import GROWTH_S, ONSET_S, SCENARIOS

UNITS = {
    "NOx": "ppm",
    "NO": "ppm",
    "CO": "ppm",
    "O2": "%",
    "CO2": "%",
    "sample_flow": "L/min",
    "stack_temp": "degF",
    "line_temp": "degF",
    "meter_volume": "ft3",
    "dp": "inH2O",
    "dh": "inH2O",
    "vacuum": "inHg",
    "probe_temp": "degF",
    "filter_temp": "degF",
    "impinger_temp": "degF",
    "meter_in_temp": "degF",
    "meter_out_temp": "degF",
}

# After this long no trace of earlier gas is left, so a jump of the clock need only replay its end.
MEMORY_S = 300


class Trailer:
    def __init__(self, now: Callable[[], float], scenario: str = "clean", seed: int = 0) -> None:
        if scenario not in SCENARIOS:
            raise InputError(f"There is no scenario {scenario!r}. {suggest(scenario, SCENARIOS)}")
        self.now = now
        self.scenario = SCENARIOS[scenario]
        self.most_open_at_once = 0
        self._seed = seed
        self._epoch = math.floor(now())
        self._second = 0
        self._open_valves: set[int] = set()
        self._attachment: Attachment | None = None
        self._attached_at = 0
        self._dilution: float
        self._bias_checked = False
        self._trouble_from = math.inf

        self._stack = Stack(self.scenario.spread, seed)
        self._train = SamplingTrain(self._stack)
        self._fill_sample_line(dilution=1.0)
        self._gauges = self._mount_gauges()

    def read(self, channel: str) -> float:
        """What the instrument on one of `UNITS`' channels shows now."""
        self._catch_up()
        jitter = Random(f"{self._seed}/{channel}/{self._second}").gauss()
        if analyzer := self._analyzers.get(channel):
            drift = self.scenario.nox_drift * self._trouble() if channel in ("NOx", "NO") else 0.0
            return analyzer.reading(self._second, jitter) + drift * analyzer.character.span
        gauge, noise = self._gauges[channel]
        return gauge() + noise * jitter

    def true_average(self, analyte: str, start: float, end: float) -> float:
        """The stack's own mean at the probe, from `start` up to `end` in epoch seconds."""
        seconds = range(math.floor(start) - self._epoch, math.ceil(end) - self._epoch)
        return fmean(self._stack.gas_at_probe(second).concentration(analyte) for second in seconds)

    @property
    def open_cylinders(self) -> list[str]:
        return [name for name, cylinder in CYLINDERS.items() if cylinder.valve in self._open_valves]

    def move_probe(self, point: str) -> None:
        self._catch_up()
        self._stack.move_probe(point, self._second)

    def set_dh(self, dh_inh2o: float) -> None:
        self._catch_up()
        self._train.operate(self._second, dh_inh2o=dh_inh2o)

    def move_nozzle(self, from_wall_in: float) -> None:
        """Moves the particulate train's probe, with its pitot."""
        self._catch_up()
        self._train.operate(self._second, from_wall_in=from_wall_in)

    def fit_nozzle(self, diameter_in: float) -> None:
        self._catch_up()
        self._train.operate(self._second)
        self._train.nozzle_in = diameter_in

    def recover_train(self) -> Sample | None:
        """Empties the particulate train, and gives what it held."""
        self._catch_up()
        return self._train.recover(self._second)

    def set_valve(self, valve: int, energized: bool) -> None:
        """What a relay does to its solenoid."""
        self._plumb(self._open_valves | {valve} if energized else self._open_valves - {valve})

    def open_by_hand(self, cylinder: str | None, path: str = "direct") -> None:
        """Closes whatever is open, and sends one cylinder `direct` or through the `system`."""
        if path not in ("direct", "system"):
            raise ValueError(f"The path is 'direct' or 'system', not {path!r}.")
        routing = {SYSTEM_VALVE} if path == "system" else set()
        self._plumb({CYLINDERS[cylinder].valve, *routing} if cylinder else set())

    def attach(self, attachment: Attachment | None) -> None:
        """In place of whatever was attached before."""
        self._catch_up()
        self._attachment, self._attached_at = attachment, self._second

    def fit_dilution_probe(self, ratio: float) -> None:
        """Dilutes all that passes the probe with nitrogen, and turns the analyzers' ranges down to match."""
        if ratio != self._dilution:
            self._catch_up()
            self._fill_sample_line(ratio)

    def _fill_sample_line(self, dilution: float) -> None:
        """With stack gas, as if it had been sampling for a long time."""
        self._dilution = dilution
        stack_gas = self._stack.gas_at_probe(self._second).diluted(Gas(), 1 - 1 / dilution)
        self._line = HeatedLine(stack_gas)
        sample = self._line.carry(stack_gas)
        self._analyzers = {
            analyte: Analyzer(replace(character, span=character.span / dilution), self._seen(analyte, sample))
            for analyte, character in CHARACTERS.items()
        }

    def _plumb(self, open_valves: set[int]) -> None:
        self._catch_up()
        was_open, self._open_valves = self.open_cylinders, open_valves
        self.most_open_at_once = max(self.most_open_at_once, len(self.open_cylinders))
        if self._second >= self._trouble_from:
            return
        if self.open_cylinders:
            self._bias_checked |= SYSTEM_VALVE in open_valves
            self._trouble_from = math.inf
        elif was_open and self._bias_checked:
            self._trouble_from = self._second + ONSET_S

    def _trouble(self) -> float:
        """How far the scenario's leak or drift has grown, from 0 to 1."""
        return min(max((self._second - self._trouble_from) / GROWTH_S, 0.0), 1.0)

    def _catch_up(self) -> None:
        present = math.floor(self.now()) - self._epoch
        self._second = max(self._second, present - MEMORY_S)
        while self._second < present:
            sample = self._flow_one_second()
            for analyte, analyzer in self._analyzers.items():
                analyzer.draw(self._seen(analyte, sample))
            self._second += 1

    def _flow_one_second(self) -> Gas:
        """Gives what reaches the analyzers."""
        opened = self.open_cylinders
        flowing = [CYLINDERS[name].gas for name in opened if name != self.scenario.empty_cylinder]
        to_probe = SYSTEM_VALVE in self._open_valves
        at_probe = blend(flowing) if flowing and to_probe else self._stack.gas_at_probe(self._second)
        attached, age_s = self._attachment, self._second - self._attached_at
        if attached and attached.at_probe:
            at_probe = attached.mixed_into(at_probe, age_s)
        diluted = at_probe.diluted(Gas(), 1 - 1 / self._dilution)
        from_line = self._line.carry(diluted, self.scenario.leak * self._trouble())
        if attached and not attached.at_probe:
            return attached.mixed_into(from_line, age_s)
        if to_probe or not opened:
            return from_line
        # With nothing behind the open valve, the analyzers pull room air back through the vent.
        return blend(flowing) if flowing else AIR

    def _seen(self, analyte: str, gas: Gas) -> float:
        if analyte == "NOx":
            # Chemiluminescence sees NO alone, and so only that NO2 which the converter has reduced.
            return gas.no_ppm + gas.no2_ppm * self.scenario.converter_efficiency
        return gas.concentration(analyte)

    def _mount_gauges(self) -> dict[str, tuple[Callable[[], float], float]]:
        """Every channel but the analyzers', with the standard deviation of its noise."""
        stack, box = self._stack, self._train.box
        return {
            "sample_flow": (lambda: heated_line.FLOW_LPM, 0.01),
            "stack_temp": (lambda: stack.temperature_f(self._second), 0.3),
            "line_temp": (lambda: heated_line.TEMPERATURE_F, 0.3),
            "meter_volume": (lambda: box.volume_ft3(self._second), 0.0),
            "dp": (lambda: self._train.dp_inh2o(self._second), 0.004),
            "dh": (lambda: box.dh_inh2o, 0.0),
            "vacuum": (lambda: box.vacuum_inhg, 0.0),
            "probe_temp": (lambda: meter_box.PROBE_F, 0.5),
            "filter_temp": (lambda: meter_box.FILTER_F, 0.5),
            "impinger_temp": (lambda: meter_box.IMPINGER_EXIT_F, 0.1),
            "meter_in_temp": (lambda: meter_box.INLET_F, 0.1),
            "meter_out_temp": (lambda: meter_box.OUTLET_F, 0.1),
        }
