"""The heated line from the probe to the trailer."""

from collections import deque

from simulators.physics.gas import AIR, Gas

DEAD_TIME_S = 15
TEMPERATURE_F = 275.0
FLOW_LPM = 4.0
# The share of NO and NO2 that the walls and the condenser take. The bias correction gives it back.
NOX_LOSS = 0.015


class HeatedLine:
    def __init__(self, filled_with: Gas) -> None:
        self._plugs = deque([filled_with] * DEAD_TIME_S)

    def carry(self, at_probe: Gas, leak: float = 0.0) -> Gas:
        """Moves gas on by one second and gives what arrives, of which `leak` is air from a loose fitting."""
        self._plugs.append(at_probe)
        gas = self._plugs.popleft()
        kept = 1 - NOX_LOSS
        return gas._replace(no_ppm=gas.no_ppm * kept, no2_ppm=gas.no2_ppm * kept).diluted(AIR, leak)
