"""systemd's end of the notify socket."""

import socket
from contextlib import suppress


class NotifySocket:
    def __init__(self, address):
        self.address, self._fields = str(address), []
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind(f"\0{self.address[1:]}" if self.address.startswith("@") else self.address)
        self._socket.setblocking(False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._socket.close()

    @property
    def said(self):
        with suppress(BlockingIOError):
            while True:
                self._fields += self._socket.recv(4096).decode().split("\n")
        return self._fields

    @property
    def status(self):
        return next((each for each in reversed(self.said) if each.startswith("STATUS=")), "")

    @property
    def feeds(self):
        return self.said.count("WATCHDOG=1")
