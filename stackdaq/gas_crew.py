"""Connects to the simulated trailer the bags, spikes and spare cylinders that the record says were connected."""

from statistics import fmean

from calibration.logbook import ConverterBag, Injection, Logbook, SampleBag, Spike
from simulators.physics.attachment import Attachment
from simulators.physics.gas import AIR, CYLINDERS, Cylinder, Gas, blend
from simulators.trailer import Trailer


class GasCrew:
    def __init__(self, trailer: Trailer) -> None:
        self._trailer = trailer
        self._following: Injection | None = None

    def follow(self, logbook: Logbook, *, manifold: bool) -> None:
        self._trailer.fit_dilution_probe(max(logbook.plan.scales.values(), default=1.0))
        gas = logbook.injection
        racked = gas if gas and not gas.by_hand and gas.cylinder in CYLINDERS else None
        if not manifold:
            self._trailer.open_by_hand(racked.cylinder if racked else None, racked.path if racked else "direct")
        if gas != self._following:
            self._following = gas
            self._trailer.attach(self._attachment(logbook, gas) if gas and not racked else None)

    def _attachment(self, logbook: Logbook, gas: Injection) -> Attachment | None:
        if isinstance(gas, SampleBag) and (run := logbook.numbered(gas.run)):
            held = (
                fmean(self._trailer.true_average(name, each.start, each.end) for each in run.stretches)
                for name in ("NO", "NO2", "CO", "O2", "CO2")
            )
            return Attachment(Gas(*held), at_probe=True)
        if gas.cylinder not in logbook.plan.cylinder:
            return None
        # A cylinder that the trailer does not carry holds just what its certificate says.
        contents = CYLINDERS.get(gas.cylinder, Cylinder(-1, logbook.plan.cylinder[gas.cylinder].certified)).gas
        if isinstance(gas, ConverterBag):
            return Attachment(blend([contents, AIR]), logbook.plan.analyte[gas.analyte].calibration_path == "system")
        share = gas.spike_lpm / gas.total_lpm if isinstance(gas, Spike) else 1.0
        return Attachment(contents, gas.path != "direct", share)
