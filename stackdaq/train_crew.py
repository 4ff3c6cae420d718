"""The demo's train crew: hands on the simulated pump and probe, and answers to what the next step asks."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from calibration.rules import Refused
from daemon.record.recorded_test import RecordedTest
from daemon.station import Station
from methods.schema import parse
from methods.train import events
from methods.train.live.next_step import NextStep, next_step
from methods.train.live.outlook import target
from methods.train.logbook import Train
from simulators.physics.meter_box import BAROMETRIC_INHG
from simulators.physics.sampling_train import Sample
from simulators.physics.stack import STATIC_INH2O
from simulators.plan import METER_BOX
from simulators.trailer import Trailer

NAME = "simulated crew"
# Long enough for the gauges to show the new point alone.
STEP_S = 5
PORT_CHANGE_S = 45
# How often the fine valve is trimmed.
VALVE_S = 4
IMPINGERS_G = [702.4, 688.1, 590.3, 851.6]
# How the water falls among the impingers and the silica gel.
WATER_SHARES = [0.78, 0.13, 0.02, 0.07]
ACETONE_ML, BLANK_MG_PER_ML = 100, 0.002


class TrainCrew:
    def __init__(self, trailer: Trailer, station: Station) -> None:
        self._trailer, self._station = trailer, station
        self._last_step = 0.0
        self._adjusted_for = 0
        self._sampling: tuple[int, int] | None = None
        # By test and run: what the train held when it was recovered.
        self.samples: dict[tuple[int, int], Sample] = {}
        trailer.set_dh(0)

    def follow_the_record(self) -> None:
        """Runs the pump while the record says that it runs, at the target ΔH or else at the one that was typed."""
        trailer, test = self._trailer, self._station.bench.test
        train = self._train(test)
        run = train.run if train else None
        if self._sampling and not (test and run and self._sampling == (test.id, run.number)):
            trailer.set_dh(0)
            if sample := trailer.recover_train():
                self.samples[self._sampling] = sample
            self._sampling = None
        if not (test and train):
            return
        point = run.stay.point if run else next((name for name in train.route if name not in train.preliminary), None)
        trailer.move_nozzle(train.route[point or next(iter(train.route))].from_wall_in)
        if run and (self._adjusted_for != train.revision or self._station.bench.now % VALVE_S == 0):
            self._sampling, self._adjusted_for = (test.id, run.number), train.revision
            trailer.fit_nozzle(run.settings["nozzle_in"])
            typed = run.stay.typed.get("dh_inh2o")
            aim = target(self._station.desk.scene(test, train), with_recovery=False) if run.sampling else None
            trailer.set_dh((typed[-1] if typed else aim["dh_inh2o"]) if aim else 0)

    @property
    def busy(self) -> bool:
        """Whether a run is still to be finished and recovered."""
        train = self._train(self._station.bench.test)
        return bool(train and any(not (run.weighed or run.void_reason) for run in train.runs))

    async def work(self) -> None:
        """Takes the next step if it is due. Each run starts along with a gas run."""
        test, now = self._station.bench.test, self._station.bench.now
        if not (test and (train := self._train(test))):
            return
        run, gas_run = train.run, test.judge.logbook.run
        if run and run.sampling and train.seconds_left(run, now) > 0:
            return
        if now - self._last_step < (PORT_CHANGE_S if run and run.paused else STEP_S):
            return
        self._last_step = now
        step = next_step(self._station.desk.scene(test, train), test.judge.plan.runs_wanted)
        if not step.command or step.command["type"] == "lab":
            return
        if step.command["type"] != "start_run" or (gas_run and gas_run.number > len(train.runs)):
            # Such as for a lost reading. The crew tries again at its next step.
            with suppress(Refused):
                await self._send(test, train, step.command | self._answers(test, train, step))

    async def report_laboratory(self, test: RecordedTest) -> None:
        if train := self._train(test):
            day = datetime.fromtimestamp(self._station.clock.now(), UTC).replace(microsecond=0)
            for run in train.runs:
                if sample := self.samples.get((test.id, run.number)):
                    await self._send(
                        test, train, {"type": "lab", "run": run.number, "catch": _catch(run.number, sample, day)}
                    )

    def _train(self, test: RecordedTest | None) -> Train | None:
        """The one on the simulated meter box."""
        wired = [each for each in test.trains.by_name.values() if each.plan.meter_box == METER_BOX] if test else []
        return next((each for each in wired if each.run), wired[0] if wired else None)

    def _answers(self, test: RecordedTest, train: Train, step: NextStep) -> dict[str, Any]:
        sample = self.samples.get((test.id, len(train.runs)))
        gains = [share * (sample.water_g if sample else 0) for share in WATER_SHARES]
        gas = {name: self._trailer.true_average(name, self._last_step - 60, self._last_step) for name in ("O2", "CO2")}
        known = {
            "barometric_inhg": BAROMETRIC_INHG,
            "static_inh2o": STATIC_INH2O,
            "yaw_deg": (3, -2, 0, 5)[len(train.preliminary) % 4],
            "initial_g": IMPINGERS_G,
            "final_g": [round(before + gain, 1) for before, gain in zip(IMPINGERS_G, gains, strict=True)],
            "rate_cfm": 0.002,
            "steady": True,
            "o2_pct": round(gas["O2"], 1),
            "co2_pct": round(gas["CO2"], 1),
        }
        return {key: known[key] for key in (*step.ask, *step.optional) if key in known}

    async def _send(self, test: RecordedTest, train: Train, command: dict[str, Any]) -> None:
        event = parse(events.EVENTS[command["type"]], command | {"train": train.name})
        await self._station.desk.command(event, NAME, test=test)


def _catch(run: int, sample: Sample, day: datetime) -> list[dict[str, Any]]:
    def weighed(container: str, tare_g: float, gain_mg: float) -> dict[str, Any]:
        final_g = round(tare_g + gain_mg / 1000, 4)
        readings = ((round(final_g + 0.0001, 4), 48), (final_g, 56))
        weighings = [{"g": grams, "time": day + timedelta(hours=hours)} for grams, hours in readings]
        return {"container": container, "tare_g": tare_g, "final_weighings": weighings}

    acetone = {"solvent_ml": ACETONE_ML, "blank_mg_per_ml": BLANK_MG_PER_ML}
    return [
        {"name": "filter"} | weighed(f"F-{run}", 0.3712, sample.filter_mg),
        {"name": "probe rinse"} | acetone | weighed(f"B-{run}", 98.112, sample.rinse_mg + ACETONE_ML * BLANK_MG_PER_ML),
    ]
