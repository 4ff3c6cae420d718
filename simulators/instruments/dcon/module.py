"""The framing that every DCON module shares."""

from abc import abstractmethod

from simulators.wire.instrument import Instrument, Readings

BAUD_9600 = 0x06
CHECKSUM_ON = 0x40


class DconModule(Instrument):
    def __init__(self, model: str, readings: Readings, address: int, checksum: bool) -> None:
        super().__init__(readings)
        self.model = model
        self.checksum = checksum
        self._address = f"{address:02X}"
        self._accepted, self._refused = f"!{self._address}", f"?{self._address}"

    def is_addressed(self, request: bytes) -> bool:
        return request[0] in b"#$%@~" and request[1:3] == self._address.encode()

    def answer(self, request: bytes) -> bytes:
        text = request[:-1].decode("latin-1")
        if self.checksum:
            text, given = text[:-2], text[-2:]
            if given != _checksum(text):
                return b""
        command = text[0] + text[3:]
        reply = self._accepted + self.model if command == "$M" else self._perform(command)
        if reply is None:
            return b""
        return f"{reply}{_checksum(reply) if self.checksum else ''}\r".encode()

    @abstractmethod
    def _perform(self, command: str) -> str | None:
        """`command` is the request without its address. Bad syntax gets None, which is silence."""

    def _configuration(self, type_code: int, data_format: int = 0) -> str:
        flags = data_format | (CHECKSUM_ON if self.checksum else 0)
        return f"{self._accepted}{type_code:02X}{BAUD_9600:02X}{flags:02X}"

    def _end_of_data(self, reply: bytes) -> int:
        return len(reply) - (3 if self.checksum else 1)


def _checksum(text: str) -> str:
    return f"{sum(text.encode('latin-1')) % 256:02X}"
