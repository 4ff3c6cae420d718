"""One connection to the broker. It subscribes to nothing.

This is the only file that reaches inside aiomqtt, for three things that it lacks: the broker's reason in a PUBACK,
a connect that cannot hold up the daemon's exit, and a way to hang up that leaves the will standing.
"""

import asyncio
import json
import logging
import socket
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import aiomqtt
from paho.mqtt.reasoncodes import ReasonCode

from daemon.office.messages import Message
from daemon.office.settings import Credentials, Mqtt

KEEPALIVE_S = 30
TIMEOUT_S = 30

# The courier says what went wrong, once.
_quiet = logging.Logger("mqtt", logging.CRITICAL)


class Broker(aiomqtt.Client):
    """Every call raises MqttError or OSError."""

    def __init__(self, settings: Mqtt, credentials: Credentials, will: Message) -> None:
        self._topic = settings.topic
        self._refusal: str | None = None
        super().__init__(
            settings.host,
            settings.port,
            identifier=settings.topic.replace("/", "-"),
            protocol=aiomqtt.ProtocolVersion.V5 if settings.protocol == "5" else aiomqtt.ProtocolVersion.V311,
            username=settings.username,
            password=credentials.password,
            tls_context=credentials.tls,
            will=aiomqtt.Will(*self._wire(will)),
            keepalive=KEEPALIVE_S,
            timeout=TIMEOUT_S,
            max_queued_incoming_messages=1,
            logger=_quiet,
        )
        for outcome in (self._connected, self._disconnected):
            outcome.add_done_callback(lambda done: done.cancelled() or done.exception())

    async def connect(self) -> None:
        """Python waits at exit for a pool's threads, and a look-up on a dead network takes long to fail."""
        dialled: Future[None] = Future()
        dialled.set_running_or_notify_cancel()

        def dial() -> None:
            try:
                self._client_connect()
                dialled.set_result(None)
            except Exception as error:
                dialled.set_exception(error)

        threading.Thread(target=dial, name="mqtt", daemon=True).start()
        await asyncio.wrap_future(dialled)
        deadline = time.monotonic() + TIMEOUT_S
        while not self._connected.done():
            if self._client.socket() is None or time.monotonic() > deadline:
                raise aiomqtt.MqttError("it does not answer in MQTT. Check the port, mqtts:// and `protocol`")
            await asyncio.wait([self._connected], timeout=0.2)
        self._connected.result()

    async def deliver(self, messages: Sequence[Message]) -> None:
        """Sends them in order, and returns once the broker has taken them all."""
        sending = asyncio.gather(*(self.publish(*self._wire(each)) for each in messages), return_exceptions=True)
        either: list[asyncio.Future[Any]] = [sending, self._disconnected]
        try:
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            self.check()
        finally:
            sending.cancel()
            sending.add_done_callback(lambda done: done.cancelled() or done.exception())
        for error in filter(None, sending.result()):
            raise error

    def check(self) -> None:
        if self._refusal:
            raise aiomqtt.MqttError(f"it refused a message: {self._refusal}. Let this user write to {self._topic}/#")
        if self._disconnected.done():
            raise aiomqtt.MqttError("the connection was lost")

    async def leave(self) -> None:
        """The broker then drops the will."""
        self._client.disconnect()
        await asyncio.wait([self._disconnected], timeout=TIMEOUT_S)

    def hang_up(self) -> None:
        """The client finds the socket shut, and clears up after it."""
        if isinstance(connection := self._client.socket(), socket.socket):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def _wire(self, message: Message) -> tuple[str, str, int, bool]:
        payload = json.dumps(message.body, separators=(",", ":"), allow_nan=False)
        return f"{self._topic}/{message.topic}", payload, 1, message.retained

    def _on_publish(self, client: Any, userdata: Any, mid: int, reason_code: ReasonCode, properties: Any) -> None:
        if reason_code.is_failure:
            self._refusal = str(reason_code)
        super()._on_publish(client, userdata, mid, reason_code, properties)
