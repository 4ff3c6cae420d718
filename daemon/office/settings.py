"""The rack file's [mqtt] table."""

import re
import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from daemon.files import decode, read_bytes
from methods.schema import InputError, Mistake, Name, NonNegative, Table, Text

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_LEVEL = r"[A-Za-z0-9_.-]+"
_LARGEST_PASSWORD_BYTES = 2**15

Filled = Annotated[Text, Field(min_length=1)]


class Mqtt(Table):
    broker: Text
    trailer: Name
    prefix: Name = "stackdaq"
    protocol: Literal["5", "3.1.1"] = "5"
    username: Filled | None = None
    # Any type, so that no complaint about it can quote it.
    password: object = Field(default=None, repr=False)
    password_file: Filled | None = None
    ca_file: Filled | None = None
    certificate: Filled | None = None
    key: Filled | None = None
    # How far back the first start goes. By default, to the start of the record.
    history_days: NonNegative | None = None
    # Channels and production fields that never leave the trailer, whatever the plan says.
    withhold: list[Name] = []

    @field_validator("broker")
    @classmethod
    def _address(cls, broker: str) -> str:
        if "@" in broker:
            raise ValueError("give the address alone here, and the rest as `username` and `password_file`.")
        try:
            parts = urlsplit(broker)
            bare = not (parts.path.strip("/") or parts.query or parts.fragment or " " in broker)
            if parts.scheme in _PORTS and parts.hostname and parts.hostname.encode("idna") and parts.port != 0 and bare:
                return broker
        except ValueError:
            pass
        raise ValueError("this is not a broker's address. Write it like 'mqtts://HOST:8883', or mqtt:// for no TLS.")

    @field_validator("trailer")
    @classmethod
    def _one_level(cls, trailer: str) -> str:
        if not re.fullmatch(_LEVEL, trailer):
            raise ValueError("it goes into topics, so use only letters, digits, '.', '-' and '_', as in 'trailer-2'.")
        return trailer

    @field_validator("prefix")
    @classmethod
    def _levels(cls, prefix: str) -> str:
        if not re.fullmatch(f"{_LEVEL}(/{_LEVEL})*", prefix):
            raise ValueError("use only letters, digits, '.', '-' and '_', with '/' between levels, as in 'acme/field'.")
        return prefix

    @field_validator("password")
    @classmethod
    def _text(cls, password: object) -> object:
        if not isinstance(password, str) or len(password.encode()) > _LARGEST_PASSWORD_BYTES:
            raise ValueError("should be text in straight quotes, of at most 32 KiB.")
        return password

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.password and self.password_file:
            raise ValueError("it has both `password` and `password_file`. Keep one.")
        if (self.password or self.password_file) and not self.username:
            raise ValueError("a password needs a `username`. Add it.")
        if (self.ca_file or self.certificate) and not self.tls:
            raise ValueError("certificates are for TLS. Begin `broker` with mqtts://.")
        if self.key and not self.certificate:
            raise ValueError("a `key` needs its `certificate`. Add it.")
        return self

    @property
    def tls(self) -> bool:
        return urlsplit(self.broker).scheme == "mqtts"

    @property
    def host(self) -> str:
        return urlsplit(self.broker).hostname or ""

    @property
    def port(self) -> int:
        parts = urlsplit(self.broker)
        return parts.port or _PORTS[parts.scheme]

    @property
    def topic(self) -> str:
        return f"{self.prefix}/{self.trailer}"

    def credentials(self, folder: Path) -> "Credentials":
        """Apart from the rack file, so that `probe` and `close-gas` need no secret."""
        return Credentials(self._password(folder), self._tls_context(folder) if self.tls else None)

    def _password(self, folder: Path) -> str | None:
        if self.password_file is None:
            return str(self.password) if self.password else None
        path = folder / self.password_file
        try:
            lines = decode(read_bytes(path, _LARGEST_PASSWORD_BYTES)).strip().splitlines()
        except InputError as error:
            raise InputError(Mistake("mqtt.password_file", str(error))) from None
        if len(lines) != 1:
            raise InputError(Mistake("mqtt.password_file", f"{path} should hold the password alone, on one line."))
        return lines[0]

    def _tls_context(self, folder: Path) -> ssl.SSLContext:
        try:
            context = ssl.create_default_context(cafile=self.ca_file and folder / self.ca_file)
        except OSError as error:
            raise InputError(Mistake("mqtt.ca_file", f"{error.strerror}. Give the authority's PEM file.")) from None
        try:
            if self.certificate:
                # With no password given, OpenSSL would wait for one at the terminal.
                context.load_cert_chain(folder / self.certificate, self.key and folder / self.key, password="")
        except OSError as error:
            cure = "Give a PEM certificate and its key, with no password."
            raise InputError(Mistake("mqtt.certificate", f"{error.strerror}. {cure}")) from None
        return context


@dataclass(frozen=True, repr=False)
class Credentials:
    password: str | None
    tls: ssl.SSLContext | None
