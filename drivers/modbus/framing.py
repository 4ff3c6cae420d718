"""Modbus requests, and their three wrappings on the wire.

pymodbus supplies the checksums. Its clients are not used: they take a late reply for the next request's.
"""

import struct
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from pymodbus.framer import FramerAscii, FramerRTU

from drivers.errors import NoReply, Refused
from drivers.links.request import Reply, Request

Framing = Literal["tcp", "rtu", "ascii"]
TableName = Literal["coil", "discrete", "holding", "input"]

READ_FUNCTIONS: dict[TableName, int] = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}
BIT_TABLES = ("coil", "discrete")
_WRITE_COIL = 5

ILLEGAL_ADDRESS, ILLEGAL_VALUE = 2, 3
_EXCEPTIONS = {
    1: "illegal function. Check `table`: input or holding",
    ILLEGAL_ADDRESS: "illegal address. Check `table` and `register`: a manual's 40001 or 30001 is register 0",
    ILLEGAL_VALUE: "illegal value. Check `type`, or lower `max_registers`",
    4: "device failure. Check the device's own display",
    6: "device busy. Check that nothing else polls it",
}
_GATEWAY_EXCEPTIONS = (10, 11)


class ModbusRequest(Request[bytes]):
    """Sends `pdu`. A reply's PDU starts with `head`, and the answer is the `size` bytes that follow."""

    def __init__(self, address: int, what: str, pdu: bytes, head: bytes, size: int) -> None:
        self.what, self.shape, self.is_command = what, (address, head), pdu[0] == _WRITE_COIL
        self._address, self._pdu = address, pdu
        self._message = bytes([address]) + pdu
        self._outcomes = (bytes([address]) + head, size), (bytes([address, pdu[0] | 0x80]), 1)

    def find(self, heard: bytes) -> Reply[bytes] | None:
        answered, refused = self._outcomes
        reply = self._find(heard, *answered)
        if reply and reply.start == 1:
            return reply
        refusal = self._find(heard, *refused)
        if refusal is None or (reply and reply.start < refusal.start):
            return reply
        assert isinstance(refusal.answer, bytes)
        return Reply(refusal.start, refusal.end, self._exception(refusal.answer[0]))

    @abstractmethod
    def _find(self, heard: bytes, head: bytes, size: int) -> Reply[bytes] | None:
        """The first sound frame whose message is `head` and `size` more bytes."""

    def _exception(self, code: int) -> Refused | NoReply:
        if code in _GATEWAY_EXCEPTIONS:
            return NoReply(f"The gateway got no reply to {self.what}. Check `address`, and its serial side.")
        meaning = _EXCEPTIONS.get(code, "see the device's manual")
        return Refused(f"The device refused {self.what} with exception {code}: {meaning}.", code)

    @cached_property
    def fences(self) -> Sequence["ModbusRequest"]:
        """A read of another length, and one of the sister table. An exception is as good as data."""
        function, start, count = struct.unpack(">BHH", self._pdu)
        if function > READ_FUNCTIONS["discrete"]:
            length, sister = (1 if count == 2 else 2), 7 - function
        else:
            length, sister = (1 if count > 8 else 9), 3 - function
        resized = self.read(self._address, function, start, length)
        moved = self.read(self._address, sister, start, count)
        return (resized, moved) if length < count else (moved, resized)  # stay inside the user's registers

    @classmethod
    def read(cls, address: int, function: int, start: int, count: int) -> "ModbusRequest":
        table = next(name for name, each in READ_FUNCTIONS.items() if each == function)
        size = (count + 7) // 8 if table in BIT_TABLES else 2 * count
        what = f"the read of {table} {start}" + (f"-{start + count - 1}" if count > 1 else "")
        return cls(address, what, struct.pack(">BHH", function, start, count), bytes([function, size]), size)

    @classmethod
    def write_coil(cls, address: int, coil: int, on: bool) -> "ModbusRequest":
        pdu = struct.pack(">BHH", _WRITE_COIL, coil, 0xFF00 if on else 0)
        return cls(address, f"the write of coil {coil}", pdu, pdu, 0)


class TcpRequest(ModbusRequest):
    ends_by_count = True
    _transaction = b""

    def frame(self, number: int) -> bytes:
        self._transaction = struct.pack(">HH", number & 0xFFFF, 0)
        return self._transaction + b"\x00\x06" + self._message

    def _find(self, heard: bytes, head: bytes, size: int) -> Reply[bytes] | None:
        head = self._transaction + (len(head) + size).to_bytes(2) + head
        start = heard.find(head, 1)
        end = start + len(head) + size
        return Reply(start, end, heard[end - size : end]) if start > 0 and end <= len(heard) else None


class RtuRequest(ModbusRequest):
    """Replies are found by content. Silent intervals do not survive USB adapters and converters."""

    def frame(self, number: int) -> bytes:
        return self._message + _crc(self._message)

    def _find(self, heard: bytes, head: bytes, size: int) -> Reply[bytes] | None:
        start, length = 0, len(head) + size
        while (start := heard.find(head, start + 1)) > 0 and (end := start + length) + 2 <= len(heard):
            if _crc(heard[start:end]) == heard[end : end + 2]:
                return Reply(start, end + 2, heard[end - size : end])
        return None


class AsciiRequest(ModbusRequest):
    def frame(self, number: int) -> bytes:
        return _ascii(self._message)

    def _find(self, heard: bytes, head: bytes, size: int) -> Reply[bytes] | None:
        heard, start, digits = heard.upper(), 0, 2 * (len(head) + size)
        while (start := heard.find(b":" + head.hex().upper().encode(), start + 1)) > 0:
            try:
                message = bytes.fromhex(heard[start + 1 : start + 1 + digits].decode())
            except ValueError:
                continue
            if 2 * len(message) == digits and heard.startswith(frame := _ascii(message), start):
                return Reply(start, start + len(frame), message[len(head) :])
        return None


REQUESTS: dict[Framing, type[ModbusRequest]] = {"tcp": TcpRequest, "rtu": RtuRequest, "ascii": AsciiRequest}


def rtu_gap_s(character_s: float) -> float:
    """The silence between RTU frames: 3.5 characters, and 1.75 ms at high baud rates. None over TCP."""
    return max(3.5 * character_s, 0.00175) if character_s else 0.0


def _crc(message: bytes) -> bytes:
    return FramerRTU.compute_CRC(message).to_bytes(2)


def _ascii(message: bytes) -> bytes:
    return b":%s%02X\r\n" % (message.hex().upper().encode(), FramerAscii.compute_LRC(message))
