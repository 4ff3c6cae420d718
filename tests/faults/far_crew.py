"""The demo's train crew, in a daemon whose trailer is in another process. The pump runs on while the daemon is dead."""

import asyncio
from contextlib import contextmanager

from daemon.train.desk import STEADIED_S
from stackdaq.train_crew import TrainCrew


class FarTrailer:
    """Passes each call down a pipe, to `lending`."""

    def __init__(self, pipe):
        self._pipe = pipe

    def __getattr__(self, name):
        def call(*arguments):
            self._pipe.send((name, arguments))
            return self._pipe.recv()

        return call

    def recover_train(self):
        """Left to `sample_of`, which remembers through a kill."""


@contextmanager
def lending(trailer, pipe, samples):
    """`samples` gets what the train held after each run."""

    def sample_of(run):
        return samples.setdefault(run, trailer.recover_train())

    def answer():
        try:
            name, arguments = pipe.recv()
            pipe.send((sample_of if name == "sample_of" else getattr(trailer, name))(*arguments))
        except (EOFError, ConnectionError):
            loop.remove_reader(pipe)

    loop = asyncio.get_running_loop()
    loop.add_reader(pipe, answer)
    try:
        yield
    finally:
        loop.remove_reader(pipe)
        pipe.close()


class FarCrew:
    def __init__(self, station, pipe):
        self._station, self._trailer, self._crew = station, FarTrailer(pipe), None
        # A restarted daemon has no target ΔH until it has some readings, and the pump is left alone until then.
        self._gauges_live = station.bench.now + STEADIED_S

    @property
    def busy(self):
        return not self._crew or self._crew.busy

    async def work(self):
        test = self._station.bench.test
        if self._station.bench.now < self._gauges_live or not test:
            return
        self._crew = self._crew or TrainCrew(self._trailer, self._station)
        self._crew.follow_the_record()
        for train in test.trains.by_name.values():
            if train.runs and not train.run and (key := (test.id, len(train.runs))) not in self._crew.samples:
                self._crew.samples[key] = self._trailer.sample_of(len(train.runs))
        await self._crew.work()
        self._crew.follow_the_record()
