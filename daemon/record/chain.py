"""The bytes that the record's SHA-256 chain covers. They are stored, so they can never change.

An event also links to the last event of its own test, and to its content only through a digest. So a data package
can leave out other jobs, and the days before a laboratory weight, and its last hash still vouches for all it holds.
"""

import json
import struct
from hashlib import sha256

START = bytes(32)


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def layout_digest(body: str) -> bytes:
    return sha256(body.encode()).digest()


def event_digest(kind: str, by: str, body: str) -> bytes:
    return sha256(compact([kind, by, body]).encode()).digest()


def frame_link(previous: bytes, seq: int, time: float, layout: bytes, readings: bytes) -> bytes:
    return sha256(previous + b"F" + struct.pack("<qd", seq, time) + layout + readings).digest()


def event_link(previous: bytes, seq: int, time: float, test: int | None, test_head: bytes, digest: bytes) -> bytes:
    """`test_head` is START for a test's first event, and for an event of no test."""
    return sha256(previous + b"E" + struct.pack("<qdq", seq, time, test or 0) + test_head + digest).digest()
