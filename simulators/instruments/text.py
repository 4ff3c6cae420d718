"""Any instrument that prints numbers, on request or all the time."""

from simulators.wire.instrument import Instrument, Readings


class TextInstrument(Instrument):
    """`template` is a whole line in `str.format` style, with its ending: "O2 ; {O2:.1f} ; %\\r\\n".

    It answers `command`, which ends in `terminator`. With no command it prints a line at each `tick`.
    """

    def __init__(
        self, template: str, readings: Readings, *, command: bytes | None = None, terminator: bytes = b"\r"
    ) -> None:
        super().__init__(readings)
        self.template = template
        self.terminator = terminator
        self._command = command

    def is_addressed(self, request: bytes) -> bool:
        return request.removesuffix(self.terminator) == self._command

    def answer(self, request: bytes) -> bytes:
        return self._line()

    def tick(self) -> bytes:
        return self._line() if self._command is None else b""

    def _line(self) -> bytes:
        return self.template.format_map({name: self.read(name) for name in self.readings}).encode("latin-1")
