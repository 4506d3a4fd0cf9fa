"""One urllib3 connection, held to a deadline and a size limit."""

import contextlib
import http.client
import logging
import socket
import ssl
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from urllib3 import BaseHTTPResponse
from urllib3.connection import HTTPConnection

from conformance.adapters.clients.deadline import Deadline
from conformance.adapters.clients.timed_socket import TimedSocket
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError

# urllib3 is given an open socket and a Host header, so it uses this name only in its log.
_LOG_NAME = "sep-conformance.invalid"
# Its warning about malformed headers quotes them and the URL, with any secret, and a vendor's pytest would print it.
logging.getLogger("urllib3.connection").addFilter(lambda record: _LOG_NAME not in str(record.args))


@dataclass(frozen=True)
class WebResponse:
    """`headers` ignores the case of a name."""

    status: int
    headers: Mapping[str, str]
    body: bytes


class _FinalResponse(http.client.HTTPResponse):
    """urllib3 reads through `http.client`, which skips a 100 but takes a 102 or a 103 for the answer."""

    def begin(self) -> None:
        super().begin()
        while http.HTTPStatus.SWITCHING_PROTOCOLS < self.status < http.HTTPStatus.OK:
            # `begin` reads nothing while there are headers.
            self.headers = None  # type: ignore[assignment]
            super().begin()
        if self.status == http.HTTPStatus.SWITCHING_PROTOCOLS:
            self.will_close = True
        if self.length == 0:
            # A 204 or a 304 has no body, even if it says that the body is chunked.
            self.chunked = False


class _Connection(HTTPConnection):
    response_class = _FinalResponse
    auto_open = 0


class Channel:
    """For one thread at a time. `idle_since` is 0 until a reply has come."""

    def __init__(self, sock: socket.socket) -> None:
        self.socket = sock
        self.idle_since = 0.0
        self.tls_version: str | None = None
        self._http = _Connection(_LOG_NAME)

    @property
    def reusable(self) -> bool:
        return not self._http.is_closed

    def tunnel(self, headers: Mapping[str, str], deadline: Deadline) -> int:
        """The status with which a proxy answers CONNECT."""
        with contextlib.closing(self._http), self._ask("CONNECT", headers["Host"], None, headers, deadline) as response:
            return int(response.status)

    def start_tls(self, context: ssl.SSLContext, host: str, deadline: Deadline) -> None:
        self.socket.settimeout(deadline.left())
        self.socket = secured = context.wrap_socket(self.socket, server_hostname=host.rstrip("."))
        self.tls_version = secured.version()

    def exchange(
        self, method: str, target: str, body: bytes | None, headers: Mapping[str, str], deadline: Deadline
    ) -> WebResponse:
        with self._ask(method, target, body, headers, deadline) as response:
            return WebResponse(response.status, response.headers, _body(response))

    def close(self) -> None:
        self._http.close()
        self.socket.close()

    def _ask(
        self, method: str, target: str, body: bytes | None, headers: Mapping[str, str], deadline: Deadline
    ) -> BaseHTTPResponse:
        timed = TimedSocket(self.socket, deadline)
        self._http.sock = cast(socket.socket, timed)
        self._http.request(method, target, body, headers, preload_content=False, decode_content=False)
        # A server that refuses a request before its end has still left a status worth reading.
        with contextlib.suppress(ConnectionError, ssl.SSLEOFError):
            timed.flush()
        return self._http.getresponse()


def _body(response: BaseHTTPResponse) -> bytes:
    if response.length_remaining is not None:
        if response.length_remaining > MAX_BYTES:
            raise FramingError(TOO_LARGE)
        return response.read()
    body = bytearray()
    for chunk in response.stream(65536, decode_content=False):
        body += chunk
        if len(body) > MAX_BYTES:
            raise FramingError(TOO_LARGE)
    return bytes(body)
