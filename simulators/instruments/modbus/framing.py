"""The three envelopes that a Modbus request travels in. RTU over TCP is RTU on a TCP port."""

import re
from abc import ABC, abstractmethod

from pymodbus.framer import FramerRTU


class Framing(ABC):
    # The byte that the bad-checksum fault damages: the last of the data.
    fragile_byte: int

    @abstractmethod
    def take(self, heard: bytearray) -> bytes | None:
        """Removes the first sound frame from `heard`, and any rubbish before it."""

    @abstractmethod
    def unwrap(self, frame: bytes) -> bytes:
        """The unit's address, then the function code and its data."""

    @abstractmethod
    def wrap(self, message: bytes, request: bytes) -> bytes:
        """The frame that answers `request`."""


class Tcp(Framing):
    # TCP has no checksum of its own to catch damaged data, so the damage goes to the transaction id.
    fragile_byte = 1

    def take(self, heard: bytearray) -> bytes | None:
        if len(heard) < 8:
            return None
        length = int.from_bytes(heard[4:6])
        if heard[2:4] != b"\0\0" or not 2 <= length <= 254:
            heard.clear()
            return None
        return _cut(heard, 0, 6 + length) if len(heard) >= 6 + length else None

    def unwrap(self, frame: bytes) -> bytes:
        return frame[6:]

    def wrap(self, message: bytes, request: bytes) -> bytes:
        return request[:4] + len(message).to_bytes(2) + message


class Rtu(Framing):
    fragile_byte = -3

    def take(self, heard: bytearray) -> bytes | None:
        # A pseudo-terminal keeps no silences, so a frame is known by its length and its CRC.
        for start in range(len(heard) - 3):
            end = start + self._length(heard[start : start + 7], otherwise=len(heard) - start)
            if end <= len(heard) and heard[end - 2 : end] == _crc(bytes(heard[start : end - 2])):
                return _cut(heard, start, end)
        del heard[:-256]
        return None

    def unwrap(self, frame: bytes) -> bytes:
        return frame[:-2]

    def wrap(self, message: bytes, request: bytes) -> bytes:
        return message + _crc(message)

    @staticmethod
    def _length(head: bytearray, otherwise: int) -> int:
        if head[1] in (15, 16):
            return 9 + head[-1]
        return 8 if 1 <= head[1] <= 6 else otherwise


class Ascii(Framing):
    fragile_byte = -5

    def take(self, heard: bytearray) -> bytes | None:
        for found in re.finditer(rb":((?:[0-9A-F]{2}){3,})\r\n", bytes(heard)):
            if sum(bytes.fromhex(found[1].decode())) % 256 == 0:
                return _cut(heard, *found.span())
        return None

    def unwrap(self, frame: bytes) -> bytes:
        return bytes.fromhex(frame[1:-4].decode())

    def wrap(self, message: bytes, request: bytes) -> bytes:
        return f":{message.hex().upper()}{-sum(message) % 256:02X}\r\n".encode()


FRAMINGS = {"tcp": Tcp(), "rtu": Rtu(), "ascii": Ascii()}


def _crc(message: bytes) -> bytes:
    return FramerRTU.compute_CRC(message).to_bytes(2)


def _cut(heard: bytearray, start: int, end: int) -> bytes:
    frame = bytes(heard[start:end])
    del heard[:end]
    return frame
