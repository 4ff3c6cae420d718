"""Whether the daemon is doing its job. A lost analyzer is an alarm, and no fault of the daemon's."""

from daemon.record.entries import Frame
from daemon.station import Station

STALLED_S = 10


def trouble(station: Station) -> str | None:
    """None while each second is being read and stored."""

    def stalled(frame: Frame | None) -> bool:
        return frame is None or station.clock.now() - frame.time > STALLED_S

    if station.recorder.failure:
        return f"The record cannot be written: {station.recorder.failure}. Readings are held in memory."
    if station.recorder.stored_frame is None:
        return "Waiting for the first stored reading."
    if stalled(station.bench.newest_frame):
        return "Polling has stalled."
    if stalled(station.recorder.stored_frame):
        return "The disk is not keeping up. Readings are held in memory."
    return None
