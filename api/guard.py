"""Stands before every route: the right host, the same origin, a token, a role, and a body of sane size."""

import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.access import ANONYMOUS, Access, Caller
from daemon.rack import Server
from daemon.record import certificates

LARGEST_BODY_BYTES = 2**20
# For the routes that take a file, by the end of their path.
_LARGEST_FILE_BYTES = {"certificates": certificates.LARGEST_BYTES, "plant-export": 32 * 2**20}
# Keys and list items. A body is checked between two polls, and each of these can be a mistake to explain.
MOST_BODY_ITEMS = 10_000
# These are worked on in a thread.
_UNCOUNTED = ("certificates", "calculate", "plant-export")
# The one write that needs no token, since it is how a device gets one.
PAIRING_PATH = "/api/pair"
# Any other read is of the dashboard's own files, the API docs or /healthz, which tell nothing of the record.
_GUARDED_READS = ("/api/", "/metrics")

_HEADERS = {"X-Content-Type-Options": "nosniff", "Referrer-Policy": "no-referrer", "Cache-Control": "no-cache"}
_OWN_CONTENT_ONLY = "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'"


class Guard:
    def __init__(self, app: ASGIApp, access: Access, server: Server) -> None:
        self._app, self._access, self._server = app, access, server
        own = socket.gethostname().lower()
        self._names = {"localhost", own, f"{own}.local", server.host, *(host.lower() for host in server.hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                # The page of API docs starts itself with an inline script.
                if scope["path"] != "/docs":
                    headers["Content-Security-Policy"] = _OWN_CONTENT_ONLY
            await send(message)

        if scope["type"] != "http":
            return
        headers = Headers(scope=scope)
        ending = scope["path"].rpartition("/")[2]
        largest, counted = _LARGEST_FILE_BYTES.get(ending, LARGEST_BODY_BYTES), ending not in _UNCOUNTED
        try:
            self._check_source(headers)
            scope.setdefault("state", {})["caller"] = self._identify(scope, headers)
            length = headers.get("content-length", "0")
            if len(length) > 12 or (length.isdigit() and int(length) > largest):
                raise _too_large(largest)
        except HTTPException as error:
            await JSONResponse({"detail": error.detail}, error.status_code, error.headers)(
                scope, receive, send_with_headers
            )
        else:
            await self._app(scope, _limited(receive, largest, counted), send_with_headers)

    def _check_source(self, headers: Headers) -> None:
        host = headers.get("host", "")
        if not self._is_ours(host):
            raise HTTPException(
                403, "This is not a name of the daemon. Use its address, or add the name to server.hosts."
            )
        origin = headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host.lower()}", f"https://{host.lower()}"):
            raise HTTPException(403, "Requests from another site's pages are refused.")

    def _is_ours(self, host: str) -> bool:
        """Another site can point its own name at this PC, but cannot make a browser send a bare address."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or ip_address(name).is_loopback or not self._server.loopback_only
        except ValueError:
            return False

    def _identify(self, scope: Scope, headers: Headers) -> Caller:
        reads = scope["method"] in ("GET", "HEAD")
        if scope["path"] == PAIRING_PATH or (reads and not scope["path"].startswith(_GUARDED_READS)):
            return ANONYMOUS
        scheme, _, token = headers.get("authorization", "").partition(" ")
        if not scheme and reads and self._server.loopback_only:
            return ANONYMOUS
        caller = self._access.caller(token.strip()) if scheme.lower() == "bearer" else None
        if caller is None:
            detail = (
                "This needs a token. Pair the device with `stackdaq pair`, or send operator.token as a Bearer token."
            )
            raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
        if not reads and caller.role != "operator":
            raise HTTPException(403, "An observer can change nothing. Pair this device as an operator.")
        return caller


def _too_large(largest: int) -> HTTPException:
    return HTTPException(413, f"The body is over the limit of {largest // 2**20} MiB.")


def _limited(receive: Receive, largest: int, counted: bool) -> Receive:
    """For a body that did not state its length, or is all small items."""
    received = items = 0

    async def counting() -> Message:
        nonlocal received, items
        message = await receive()
        received += len(message.get("body", b""))
        if received > largest:
            raise _too_large(largest)
        items += sum(map(message.get("body", b"").count, b",{[\n")) if counted else 0
        if items > MOST_BODY_ITEMS:
            raise HTTPException(413, f"The body is over the limit of {MOST_BODY_ITEMS:,} keys, items and lines.")
        return message

    return counting
