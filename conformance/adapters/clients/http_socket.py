"""A client socket whose every step, from the name look-up to the last byte, draws on one deadline."""

import contextlib
import io
import socket
import ssl
import threading
from concurrent.futures import Future
from typing import Any

from conformance.adapters.clients.deadline import Deadline
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError

_QUICK_ACK: int | None = getattr(socket, "TCP_QUICKACK", None)
# Room for a body at the limit with its headers and chunk sizes.
_MAX_WIRE_BYTES = MAX_BYTES + MAX_BYTES // 4


def open_socket(host: str, port: int, tls: ssl.SSLContext | None, deadline: Deadline) -> socket.socket:
    failure = OSError("the name has no address")
    addresses = _resolve(host, port, deadline)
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
            if tls:
                sock.settimeout(deadline.left())
                sock = tls.wrap_socket(sock, server_hostname=host)
            cleanup.pop_all()
            return sock
    raise failure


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


def send_all(sock: socket.socket, data: bytes, deadline: Deadline) -> None:
    rest = memoryview(data)
    while rest:
        sock.settimeout(deadline.left())
        rest = rest[sock.send(rest) :]


class ReplyStream(io.RawIOBase):
    """What `http.client.HTTPResponse` reads one reply from. Closing it leaves the socket open."""

    def __init__(self, sock: socket.socket, deadline: Deadline) -> None:
        self._socket = sock
        self._deadline = deadline
        self._received = 0

    def makefile(self, mode: str) -> io.BufferedReader:
        return io.BufferedReader(self)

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


def _resolve(host: str, port: int, deadline: Deadline) -> list[Any]:
    with contextlib.suppress(socket.gaierror):
        return socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_NUMERICHOST)
    found: Future[list[Any]] = Future()

    def look_up() -> None:
        try:
            found.set_result(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        except OSError as error:
            found.set_exception(error)

    # The system's resolver has no timeout.
    threading.Thread(target=look_up, name="name look-up", daemon=True).start()
    return found.result(deadline.left())
