"""The one HTTP client. It never sends a request twice, follows no redirect and reads no proxy variable."""

import functools
import http.client
import ssl
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping

from urllib3.exceptions import HTTPError, InvalidChunkLength, ProtocolError

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.deadline import Deadline, allowed
from conformance.adapters.clients.timed_socket import Dialer, still_open
from conformance.adapters.clients.web_channel import Channel, WebResponse
from conformance.adapters.clients.web_route import Route
from conformance.adapters.tls import client_context
from conformance.errors import NotSentError, NotSentTimeoutError, TargetError, TargetTimeoutError, UsageError
from conformance.protocol.framing import FramingError, excerpt

__all__ = ["WebClient", "WebResponse", "advice", "status_text"]

# A server's idle timer, seldom under two seconds, could fire between our look at the socket and our request.
MAX_IDLE_SECONDS = 1.0
# Some servers close after each reply without saying so. Until one has kept a connection, its close is waited for.
_TRIAL_SECONDS = 0.05
_FAILURES = (OSError, ValueError, FramingError, HTTPError, http.client.HTTPException)
_CERTIFICATE_ALERTS = ("ALERT_CERTIFICATE", "ALERT_BAD_CERTIFICATE", "ALERT_UNSUPPORTED_CERT", "ALERT_UNKNOWN_CA")
_CERTIFICATE_ADVICE = "If it asks for a client certificate, check --client-cert"
_ADVICE = {
    401: "Check the credentials: --header, or user:password in the URL",
    403: "Check the credentials: --header, --client-cert, or user:password in the URL",
    404: "Check the URL's path",
    405: "The address must accept POST",
    407: "Check user:password in --proxy. The proxy must accept Basic authentication",
    429: "Slow the run down with --rate",
} | dict.fromkeys((301, 302, 303, 307, 308), "Redirects are not followed: give the final address")


def advice(status: int) -> str:
    """What the user can do about a status, as a sentence with no full stop. It is empty for most."""
    return _ADVICE.get(status, "")


def status_text(status: int) -> str:
    return f"HTTP {status} {http.client.responses.get(status, '')}".rstrip()


class WebClient:
    """Any number of threads may share one, and none waits for another: a request with no idle connection opens its own.

    `connections` is the most that are kept open between requests.
    """

    def __init__(self, link: Link, redact: Callable[[str], str] = str, *, connections: int = 1) -> None:
        self._route = route = Route(link)
        self._timeout = link.timeout
        self._redact = redact
        self._tls: ssl.SSLContext | None = None
        if route.secure:
            self._tls = client_context(link.ca_file, link.client_cert, link.client_key, link.passphrase_env)
        elif link.ca_file or link.client_cert or link.client_key or link.passphrase_env:
            raise UsageError("--ca-file, --client-cert, --client-key and --passphrase-env need an https:// target")
        first_hop = route.proxy or route.url
        self._dialer = Dialer(first_hop.host, first_hop.port)
        self._target = functools.lru_cache(256)(route.target)
        self._headers = functools.lru_cache(256)(route.headers)
        self._most_idle = connections
        self._lock = threading.Lock()
        self._idle: deque[Channel] = deque()
        self._keeps_alive = False

    def request(
        self,
        method: str,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
        *,
        url: str | None = None,
        what: str = "the request",
    ) -> WebResponse:
        """The final response, whatever its status. The link's headers override `headers`.

        `url` is of the same origin as the link's address. `what` names the request in the text of an error.
        """
        target, fields = self._target(url), self._headers(tuple(headers.items()) if headers else ())
        deadline, idle = Deadline(self._timeout), self._idle
        channel = self._reuse(idle) or self._connect(deadline)
        try:
            response = channel.exchange(method, target, body, fields, deadline)
        except BaseException as error:
            failure = self._failure(_unwrapped(error), channel, what) if isinstance(error, _FAILURES) else None
            channel.close()
            if failure:
                raise failure from None
            raise
        self._keep(channel, idle)
        return response

    def close(self) -> None:
        """Requests under way finish, and then close their connections. A later request opens a new one."""
        with self._lock:
            idle, self._idle = self._idle, deque()
            while idle:
                idle.pop().close()

    def _reuse(self, idle: deque[Channel]) -> Channel | None:
        while True:
            with self._lock:
                now = time.monotonic()
                while idle and now - idle[0].idle_since >= MAX_IDLE_SECONDS:
                    idle.popleft().close()
                if not idle:
                    return None
                channel = idle.pop()
            trial = 0.0 if self._keeps_alive else min(_TRIAL_SECONDS, self._timeout / 10) - (now - channel.idle_since)
            self._keeps_alive = is_open = still_open(channel.socket, max(0.0, trial))
            if is_open:
                return channel
            channel.close()

    def _keep(self, channel: Channel, idle: deque[Channel]) -> None:
        with self._lock:
            if channel.reusable and idle is self._idle and len(idle) < self._most_idle:
                channel.idle_since = time.monotonic()
                idle.append(channel)
                return
        channel.close()

    def _connect(self, deadline: Deadline) -> Channel:
        try:
            channel = Channel(self._dialer.open(deadline))
            try:
                self._secure(channel, deadline)
            except BaseException:
                channel.close()
                raise
        except TimeoutError:
            raise NotSentTimeoutError(f"cannot connect to {self._route} within {allowed(self._timeout):g} s") from None
        except OSError as error:
            raise NotSentError(f"cannot connect to {self._route}: {self._cause(error)}") from None
        except _FAILURES as error:
            cause = f"the reply is not valid HTTP: {self._quoted(error)}"
            raise NotSentError(f"cannot connect to {self._route}: {cause}") from None
        return channel

    def _secure(self, channel: Channel, deadline: Deadline) -> None:
        if not self._tls:
            return
        if self._route.proxy and (status := channel.tunnel(self._route.tunnel_headers, deadline)) // 100 != 2:
            mend = advice(status) if status == 407 else "Check that it may reach this host and port"
            raise NotSentError(f"cannot connect to {self._route}: the proxy answered {status_text(status)}. {mend}")
        channel.start_tls(self._tls, self._route.url.host, deadline)

    def _failure(self, error: BaseException, channel: Channel, what: str) -> TargetError:
        if isinstance(error, TimeoutError):
            return TargetTimeoutError(f"the target did not answer {what} within {allowed(self._timeout):g} s")
        if isinstance(error, FramingError):
            return TargetError(f"the reply to {what} {error}")
        if isinstance(error, InvalidChunkLength):
            return TargetError(f"the reply to {what} is not valid HTTP: a chunk has no valid size")
        if not isinstance(error, OSError | http.client.IncompleteRead | ProtocolError):
            return TargetError(f"the reply to {what} is not valid HTTP: {self._quoted(error)}")
        first_over_tls = self._tls is not None and not channel.idle_since
        # In TLS 1.3 a client ends its handshake first, and learns only by reading that the server's has failed.
        if first_over_tls and channel.tls_version == "TLSv1.3" and _refuses_certificate(error):
            return NotSentError(f"cannot connect to {self._route}: {self._cause(error)}")
        peer = "the target or the proxy" if self._route.proxy else "the target"
        text = f"{peer} dropped the connection before it answered {what} ({self._cause(error)})"
        if first_over_tls and not _refuses_certificate(error):
            text += f". {_CERTIFICATE_ADVICE}"
        return TargetError(f"{text}. The request may have been processed, and is not sent again")

    def _cause(self, error: BaseException) -> str:
        if isinstance(error, ssl.SSLCertVerificationError):
            return f"its certificate is not trusted ({error.verify_message}). Check the host name and --ca-file"
        if isinstance(error, ssl.SSLError):
            text = f"TLS failed: {getattr(error, 'reason', None) or error.strerror}"
            doubts = _refuses_certificate(error) or "ALERT_HANDSHAKE_FAILURE" in text
            return f"{text}. {_CERTIFICATE_ADVICE}" if doubts else text
        if isinstance(error, http.client.IncompleteRead | ProtocolError):
            return "the body is cut short"
        return self._redact(getattr(error, "strerror", None) or str(error))

    def _quoted(self, error: BaseException) -> str:
        return excerpt(str(error).encode("latin-1", "replace"), self._redact)


def _unwrapped(error: BaseException) -> BaseException:
    """urllib3 wraps what goes wrong while it reads a body."""
    return error.__cause__ if isinstance(error, HTTPError) and error.__cause__ else error


def _refuses_certificate(error: BaseException) -> bool:
    return isinstance(error, ssl.SSLError) and any(alert in str(error) for alert in _CERTIFICATE_ALERTS)
