"""`http://…` and `https://…`: each request is one POST on a kept-alive connection, and is never sent twice."""

import contextlib
import http.client
import socket
import ssl
import time
from collections.abc import Callable
from typing import cast

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.deadline import Deadline, allowed
from conformance.adapters.clients.http_endpoint import read_endpoint
from conformance.adapters.clients.http_socket import ReplyStream, open_socket, send_all, still_open
from conformance.adapters.tls import client_context
from conformance.errors import TargetError, TargetTimeoutError, UsageError
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError, excerpt, read_object, write_object
from conformance.protocol.wire import Json

# A server's idle timer, seldom under two seconds, could fire between our look at the socket and our request.
MAX_IDLE_SECONDS = 1.0
# Some servers close after each reply without saying so. Until one has kept a connection, its close is waited for.
_TRIAL_SECONDS = 0.05
_ADVICE = {
    401: "Check the credentials: --header, or user:password in the URL",
    403: "Check the credentials: --header, --client-cert, or user:password in the URL",
    404: "Check the URL's path",
    405: "The address must accept POST",
    429: "Slow the run down with --rate",
} | dict.fromkeys((301, 302, 303, 307, 308), "Redirects are not followed: give the final address")


class HttpConnection:
    def __init__(self, link: Link, redact: Callable[[str], str] = str) -> None:
        self._endpoint = read_endpoint(link)
        self._timeout = link.timeout
        self._redact = redact
        self._tls: ssl.SSLContext | None = None
        if self._endpoint.secure:
            self._tls = client_context(link.ca_file, link.client_cert, link.client_key)
        elif link.ca_file or link.client_cert or link.client_key:
            raise UsageError("--ca-file, --client-cert and --client-key need an https:// target")
        self._socket: socket.socket | None = None
        self._idle_since = 0.0
        self._keeps_alive = False

    def exchange(self, request: Json) -> Json:
        op = str(request.get("op"))
        data = self._endpoint.request(write_object(request))
        deadline = Deadline(self._timeout)
        try:
            status, body = self._post(self._connected(deadline), data, deadline, op)
            return self._reply(status, body, request.get("id"), op)
        except BaseException:
            self.close()
            raise

    def restart(self) -> None:
        self.close()

    def close(self) -> None:
        sock, self._socket = self._socket, None
        if sock:
            sock.close()

    def error_output(self) -> str:
        return ""

    def _connected(self, deadline: Deadline) -> socket.socket:
        idle = time.monotonic() - self._idle_since
        if self._socket and idle < MAX_IDLE_SECONDS:
            trial = 0.0 if self._keeps_alive else max(0.0, min(_TRIAL_SECONDS, self._timeout / 10) - idle)
            self._keeps_alive = still_open(self._socket, trial)
            if self._keeps_alive:
                return self._socket
        self.close()
        origin = self._endpoint.origin
        try:
            self._socket = open_socket(self._endpoint.host, self._endpoint.port, self._tls, deadline)
        except TimeoutError:
            raise TargetTimeoutError(f"cannot connect to {origin} within {self._timeout:g} s") from None
        except OSError as error:
            raise TargetError(f"cannot connect to {origin}: {self._cause(error)}") from None
        return self._socket

    def _post(self, sock: socket.socket, data: bytes, deadline: Deadline, op: str) -> tuple[int, bytes]:
        try:
            # A server that refuses a request before its end has still left a status worth reading.
            with contextlib.suppress(ConnectionError, ssl.SSLEOFError):
                send_all(sock, data, deadline)
            with http.client.HTTPResponse(cast(socket.socket, ReplyStream(sock, deadline)), method="POST") as response:
                response.begin()
                body = _body(response)
        except TimeoutError:
            raise TargetTimeoutError(f"the target did not answer {op} within {allowed(self._timeout):g} s") from None
        except FramingError as error:
            raise TargetError(f"the reply to {op} {error}") from None
        except (OSError, http.client.IncompleteRead) as error:
            text = f"the target dropped the connection before it answered {op} ({self._cause(error)})"
            if self._tls and not self._idle_since:
                text += ". If it asks for a client certificate, check --client-cert"
            raise TargetError(f"{text}. The request may have been processed, and is not sent again") from None
        except (http.client.HTTPException, ValueError) as error:
            shown = excerpt(str(error).encode("latin-1", "replace"), self._redact)
            raise TargetError(f"the reply to {op} is not valid HTTP: {shown}") from None
        self._idle_since = time.monotonic()
        if response.will_close:
            self.close()
        return response.status, body

    def _reply(self, status: int, body: bytes, number: object, op: str) -> Json:
        succeeded = 200 <= status < 300
        try:
            reply = read_object(body)
        except FramingError as error:
            if succeeded:
                shown = excerpt(body, self._redact)
                raise TargetError(f"the reply to {op} (HTTP {status}) {error}: {shown}") from None
            reply = {}
        if isinstance(reply.get("error"), str):
            reply["error"] = self._redact(reply["error"])
        if succeeded or (reply.get("error") is not None and "id" in reply and reply["id"] == number):
            return reply
        text = f"the target answered {op} with HTTP {status} {http.client.responses.get(status, '')}".rstrip()
        if body.strip():
            text += f": {excerpt(body, self._redact)}"
        raise TargetError(f"{text}. {_ADVICE[status]}" if status in _ADVICE else text)

    def _cause(self, error: Exception) -> str:
        if isinstance(error, ssl.SSLCertVerificationError):
            return f"its certificate is not trusted ({error.verify_message}). Check the host name and --ca-file"
        if isinstance(error, ssl.SSLError):
            return f"TLS failed: {getattr(error, 'reason', None) or error.strerror}"
        if isinstance(error, http.client.IncompleteRead):
            return "the body is cut short"
        return self._redact(getattr(error, "strerror", None) or str(error))


def _body(response: http.client.HTTPResponse) -> bytes:
    if (response.length or 0) > MAX_BYTES:
        raise FramingError(TOO_LARGE)
    if response.length is not None:
        return response.read()
    body = bytearray()
    while chunk := response.read(65536):
        body += chunk
        if len(body) > MAX_BYTES:
            raise FramingError(TOO_LARGE)
    return bytes(body)
