"""What can go wrong with one instrument. Faults of a whole port are methods of the port."""

from enum import StrEnum, auto


class Fault(StrEnum):
    SILENT = auto()  # it neither hears nor speaks, as if unpowered
    LATE = auto()  # the reply is delayed, and later replies queue behind it
    ECHO = auto()  # the request comes back ahead of the reply
    NOISE = auto()  # stray bytes come before and after the reply
    SPLIT = auto()  # the reply comes in three pieces, with pauses
    JOINED = auto()  # the reply is held, and goes out in one piece with the next
    TRUNCATED = auto()  # the second half of the reply is lost
    BAD_CHECKSUM = auto()  # a bit of the data flips after the checksum was made
    ENDLESS = auto()  # the reply goes on, with no ending, until the instrument is healed
    NAN = auto()  # it has no number, and says so in its own way
    STUCK_RELAY = auto()  # it acknowledges a write and does not switch
