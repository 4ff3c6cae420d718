"""Gas that a person connects: a bag, a spike, or a cylinder that is not on the manifold."""

from dataclasses import dataclass

from simulators.physics.gas import AIR, Gas

# 2 NO + O2 → 2 NO2, in air at room temperature, per ppm of NO and second.
OXIDATION = 5e-6


@dataclass(frozen=True)
class Attachment:
    gas: Gas
    # Otherwise it goes straight to the analyzers.
    at_probe: bool
    # Of the sample. A spike leaves the rest to the stack.
    share: float = 1.0

    def mixed_into(self, sample: Gas, age_s: float) -> Gas:
        gas = self.gas
        no_ppm = gas.no_ppm / (1 + OXIDATION * gas.o2_pct / AIR.o2_pct * gas.no_ppm * age_s)
        return sample.diluted(gas._replace(no_ppm=no_ppm, no2_ppm=gas.no2_ppm + gas.no_ppm - no_ppm), self.share)
