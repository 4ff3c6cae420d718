"""What can go wrong with a device. The text of each error gives the cause and what to check."""

from drivers.reading import Flag


class DeviceError(Exception):
    flag = Flag.FAULT


class NoReply(DeviceError):
    """Nothing came that could be used."""

    flag = Flag.NO_REPLY


class LinkDown(NoReply):
    """The port or connection cannot be opened, or was lost."""


class Garbled(NoReply):
    """Bytes came, but not a whole, valid reply that is surely to this request."""


class Refused(DeviceError):
    """The device understood, and said no."""

    def __init__(self, why: str, code: int | str = "") -> None:
        super().__init__(why)
        self.code = code


class BadValue(DeviceError):
    """The reply is sound, but what it holds for one channel is no measurement."""
