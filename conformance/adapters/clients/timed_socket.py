"""Sockets whose every step, from the name look-up to the last byte, draws on one deadline.

urllib3's own timeouts are for one read each, and leave out the look-up: a server that drips bytes never meets them.
"""

import contextlib
import io
import socket
import ssl
import threading
import time
from concurrent.futures import Future
from typing import Any

from conformance.adapters.clients.deadline import Deadline
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError

_QUICK_ACK: int | None = getattr(socket, "TCP_QUICKACK", None)
# Room for a body at the limit with its headers and chunk sizes.
_MAX_WIRE_BYTES = MAX_BYTES + MAX_BYTES // 4
_LOOK_UP_SECONDS = 10.0


class Dialer:
    """Opens sockets to one host and port. Threads share a look-up, and its answer is kept for a few seconds."""

    def __init__(self, host: str, port: int) -> None:
        self._host, self._port = host, port
        self._lock = threading.Lock()
        self._found: Future[list[Any]] = Future()
        self._expires = 0.0
        self._last_good: object = None

    def open(self, deadline: Deadline) -> socket.socket:
        failure = OSError("the name has no address")
        # Windows takes two seconds to give up on the IPv6 address of a `localhost` that listens on IPv4.
        addresses = sorted(self._addresses(deadline), key=lambda found: found[4] != self._last_good)
        for tried, (family, kind, protocol, _, address) in enumerate(addresses):
            with contextlib.ExitStack() as cleanup:
                try:
                    sock = cleanup.enter_context(socket.socket(family, kind, protocol))
                    # An address that drops packets must leave time for the others.
                    sock.settimeout(deadline.left() / (len(addresses) - tried))
                    sock.connect(address)
                except OSError as error:
                    failure = error
                    continue
                sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._last_good = address
                cleanup.pop_all()
                return sock
        self._expires = 0.0
        raise failure

    def _addresses(self, deadline: Deadline) -> list[Any]:
        with self._lock:
            if time.monotonic() >= self._expires:
                self._found, self._expires = Future(), time.monotonic() + _LOOK_UP_SECONDS
                # The system's resolver has no timeout.
                threading.Thread(target=self._look_up, args=(self._found,), name="name look-up", daemon=True).start()
            found = self._found
        return found.result(deadline.left())

    def _look_up(self, found: Future[list[Any]]) -> None:
        try:
            found.set_result(socket.getaddrinfo(self._host, self._port, type=socket.SOCK_STREAM))
        except OSError as error:
            self._expires = 0.0
            found.set_exception(error)


def still_open(sock: socket.socket, seconds: float) -> bool:
    """Whether an idle socket stays silent for this long. Bytes that nobody asked for make it as useless as its end."""
    try:
        sock.settimeout(seconds)
        sock.recv(1)
    except (BlockingIOError, TimeoutError, ssl.SSLWantReadError):
        return True
    except OSError:
        pass
    return False


class TimedSocket:
    """What urllib3 takes for its socket during one exchange. The real one stays open, for its owner to close."""

    def __init__(self, sock: socket.socket, deadline: Deadline) -> None:
        self._socket = sock
        self._deadline = deadline
        self._unsent: list[bytes] = []

    def sendall(self, data: bytes) -> None:
        """Held until `flush`, so that the head and the body leave in one packet and wake the server once."""
        self._unsent.append(data)

    def flush(self) -> None:
        rest = memoryview(b"".join(self._unsent))
        self._unsent.clear()
        while rest:
            self._socket.settimeout(self._deadline.left())
            rest = rest[self._socket.send(rest) :]

    def makefile(self, mode: str) -> io.BufferedReader:
        return io.BufferedReader(_Reply(self._socket, self._deadline))

    def settimeout(self, seconds: float | None) -> None:
        pass

    def close(self) -> None:
        pass


class _Reply(io.RawIOBase):
    def __init__(self, sock: socket.socket, deadline: Deadline) -> None:
        self._socket = sock
        self._deadline = deadline
        self._received = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._received > _MAX_WIRE_BYTES:
            raise FramingError(TOO_LARGE)
        if self._received and _QUICK_ACK:
            # A server with Nagle's algorithm on holds its body back until the headers are acknowledged: 40 ms.
            with contextlib.suppress(OSError):
                self._socket.setsockopt(socket.IPPROTO_TCP, _QUICK_ACK, 1)
        self._socket.settimeout(self._deadline.left())
        count = self._socket.recv_into(buffer)
        self._received += count
        return count
