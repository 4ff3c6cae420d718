"""The gas valves. CO and NO flow into a closed trailer, so no write is believed until it is read back."""

import asyncio
from contextlib import suppress

from calibration.plan import Plan
from daemon.rack import ManifoldSettings
from drivers.device import Relays
from drivers.errors import DeviceError

_TRIES = 3


class ValveError(Exception):
    pass


class Manifold:
    def __init__(self, relays: Relays, settings: ManifoldSettings) -> None:
        self._relays = relays
        self.settings = settings
        listed = range(settings.system_valve) if settings.valves is None else settings.valves
        self._valves = {*listed, settings.system_valve}
        # What was last asked for, and what the board last reported. None until it has answered.
        self.wanted: set[int] = set()
        self.seen: set[int] | None = None

    def adopt(self, plan: Plan) -> None:
        self._valves |= {cylinder.valve for cylinder in plan.cylinder.values() if cylinder.valve is not None}

    @property
    def open_cylinders(self) -> set[int]:
        return (self.seen or set()) - {self.settings.system_valve}

    async def read(self) -> set[int]:
        try:
            self.seen = await self._relays.read_relays(sorted(self._valves))
        except DeviceError as error:
            raise ValveError(f"The manifold does not answer: {error}") from error
        return self.seen

    async def close_all(self) -> None:
        await self._switch(set())

    async def route(self, *, to_probe: bool) -> None:
        """Shuts every cylinder before the system valve moves."""
        system = {self.settings.system_valve}
        await self._switch(self.wanted & system)
        await self._switch(system if to_probe else set())

    async def open(self, valve: int) -> None:
        """Only after `route`, which has seen every other cylinder shut."""
        await self._switch(self.wanted & {self.settings.system_valve} | {valve})

    async def _switch(self, wanted: set[int]) -> None:
        self.wanted = wanted
        for attempt in range(_TRIES + 1):
            try:
                seen = await self.read()
            except ValveError:
                # Deaf is not dead: the board may still obey an order to close.
                if attempt and not wanted:
                    await self._close_blind()
                if attempt:
                    raise
                continue
            if seen == wanted:
                return
            if attempt < _TRIES:
                await self._write(seen, wanted)
                await asyncio.sleep(0.05 * attempt)
        wrong = min((self.seen or set()) ^ wanted)
        raise ValveError(f"Valve {wrong} did not {'open' if wrong in wanted else 'close'}")

    async def _write(self, seen: set[int], wanted: set[int]) -> None:
        """Opens nothing while anything is still to close. The read-back, not the reply, says what happened."""
        cylinders_first = sorted(seen - wanted, key=lambda valve: valve == self.settings.system_valve)
        for valve in cylinders_first or wanted - seen:
            with suppress(DeviceError):
                await self._relays.write_relay(valve, valve in wanted)

    async def _close_blind(self) -> None:
        with suppress(DeviceError):
            for valve in sorted(self._valves, key=lambda valve: valve not in self.open_cylinders):
                await self._relays.write_relay(valve, False)
