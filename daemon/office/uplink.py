"""How the link to the office stands."""

from dataclasses import dataclass


@dataclass
class Uplink:
    connected: bool = False
    caught_up: bool = False
    # Since the daemon started.
    delivered: int = 0
    problem: str | None = None
