"""Who may read and who may command: the local token, paired devices, and the codes that pair them."""

import hashlib
import json
import os
import secrets
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from daemon.record.entries import DAEMON, Entry
from daemon.record.reader import Reader
from daemon.record.recorder import Recorder
from methods.schema import InputError, Mistake

Role = Literal["operator", "observer"]

TOKEN_FILE = "operator.token"
CODE_FOLDER = "pairing"
CODE_LIFE_S = 600
WRONG_CODES_A_MINUTE = 5


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    # Of a paired device.
    id: int | None = None


SCRIPT = Caller("local script", "operator")
ANONYMOUS = Caller("this PC", "observer")


class WrongCode(Exception):
    pass


class TooManyWrongCodes(Exception):
    pass


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_code(data: Path, role: Role) -> str:
    """Whoever may write to the data directory may pair a device, so this needs no word with the daemon."""
    code = secrets.token_urlsafe(16)
    (data / CODE_FOLDER / _digest(code)).write_text(json.dumps({"role": role, "expires": time.time() + CODE_LIFE_S}))
    return code


class Access:
    """The record holds only a hash of each device's token."""

    def __init__(self, data: Path, reader: Reader, recorder: Recorder) -> None:
        self._data, self._recorder = data, recorder
        self._script_digest = _digest(_operator_token(data / TOKEN_FILE))
        (data / CODE_FOLDER).mkdir(mode=0o700, exist_ok=True)
        self._devices: dict[str, Caller] = {}
        self._last_id = 0
        self._wrong_codes: dict[str, deque[float]] = {}
        for entry in reader.events(types=["device_paired", "device_revoked"]):
            self._apply(entry)

    @property
    def devices(self) -> list[Caller]:
        return list(self._devices.values())

    def caller(self, token: str) -> Caller | None:
        digest = _digest(token)
        return SCRIPT if secrets.compare_digest(digest, self._script_digest) else self._devices.get(digest)

    def admits(self, caller: Caller) -> bool:
        return caller.id is None or caller in self._devices.values()

    def pair(self, code: str, name: str, client: str) -> tuple[str, Caller]:
        """Trades a code for a token. A name that is taken leaves the code unspent."""
        now = time.monotonic()
        self._wrong_codes = {each: tries for each, tries in self._wrong_codes.items() if now - tries[-1] < 60}
        tries = self._wrong_codes.get(client, deque(maxlen=WRONG_CODES_A_MINUTE))
        if len(tries) == WRONG_CODES_A_MINUTE and now - tries[0] < 60:
            raise TooManyWrongCodes
        path = self._data / CODE_FOLDER / _digest(code)
        terms = None
        with suppress(OSError, ValueError):
            terms = json.loads(path.read_text())
        # A code from before the clock was set back is not good for all that time.
        if terms is None or not 0 <= terms["expires"] - time.time() <= CODE_LIFE_S:
            self._wrong_codes.setdefault(client, tries).append(now)
            raise WrongCode
        taken = [DAEMON, "autopilot", SCRIPT.name, *(device.name for device in self.devices)]
        if name.casefold() in (each.casefold() for each in taken):
            raise InputError(
                Mistake("name", f"{name!r} is in use, and the record must tell them apart. Choose another.")
            )
        path.unlink()
        token = secrets.token_urlsafe(32)
        body = {"id": self._last_id + 1, "name": name, "role": terms["role"], "token_sha256": _digest(token)}
        self._apply(self._recorder.add_event("device_paired", body, by=name))
        return token, self._devices[_digest(token)]

    def revoke(self, device_id: int, by: str) -> bool:
        if known := any(device.id == device_id for device in self.devices):
            self._apply(self._recorder.add_event("device_revoked", {"id": device_id}, by=by))
        return known

    def _apply(self, entry: Entry) -> None:
        body = entry.body
        if entry.type == "device_paired":
            self._devices[body["token_sha256"]] = Caller(body["name"], body["role"], body["id"])
            self._last_id = body["id"]
        else:
            self._devices = {digest: each for digest, each in self._devices.items() if each.id != body["id"]}


def _operator_token(path: Path) -> str:
    with suppress(FileNotFoundError):
        if token := path.read_text().strip():
            path.chmod(0o600)
            return token
    token = secrets.token_urlsafe(32)
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(token)
    return token
