"""An ASGI application on uvicorn, such as a Python adapter behind the protocol."""

import contextlib
import signal
import socket
import ssl
import sys
import threading
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path

from conformance.adapters.servers.asgi import Application
from conformance.adapters.tls import check_server_files
from conformance.errors import UsageError

KEEP_ALIVE_SECONDS = 75
_SHUTDOWN_SECONDS = 2


class Server:
    """It listens from the start. Port 0 picks a free port. With `client_ca`, clients need a certificate."""

    def __init__(
        self,
        application: Callable[..., Awaitable[None]],
        host: str,
        port: int,
        *,
        cert: Path | None = None,
        key: Path | None = None,
        client_ca: Path | None = None,
    ) -> None:
        import uvicorn

        check_server_files(cert, key, client_ca)
        config = uvicorn.Config(
            application,
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            date_header=False,
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
            ssl_certfile=str(cert) if cert else None,
            ssl_keyfile=str(key) if key else None,
            ssl_ca_certs=str(client_ca) if client_ca else None,
            ssl_cert_reqs=ssl.CERT_REQUIRED if client_ca else ssl.CERT_NONE,
        )
        config.load()
        self._server, self._listener = uvicorn.Server(config), _listen(host, port)
        bound, port = self._listener.getsockname()[:2]
        self.url = f"{'https' if cert else 'http'}://{f'[{bound}]' if ':' in bound else bound}:{port}"

    def run(self, *lines: str) -> None:
        """Until `stop` is called or, in the main thread, a signal comes. The lines are shown once a signal is safe."""
        with self._listener, _on_signals(self.stop):
            for line in lines:
                print(line, file=sys.stderr, flush=True)
            self._server.run([self._listener])

    def stop(self, *_: object) -> None:
        self._server.should_exit = True


def serve_http(
    adapter: object,
    host: str,
    port: int,
    *,
    cert: Path | None = None,
    key: Path | None = None,
    client_ca: Path | None = None,
) -> None:
    server = Server(Application(adapter), host, port, cert=cert, key=key, client_ca=client_ca)
    server.run(f"listening on {server.url}")


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise UsageError(f"the port must be from 0 to 65535, not {port}")
    try:
        # A name with both kinds of address gets IPv4, which every client can reach.
        family, kind, protocol, _, address = min(
            socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP),
            key=lambda found: found[0] != socket.AF_INET,
        )
        with contextlib.ExitStack() as cleanup:
            listener = cleanup.enter_context(socket.socket(family, kind, protocol))
            # On Windows this option would let two servers share a port.
            if sys.platform != "win32":
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            listener.bind(address)
            listener.listen()
            cleanup.pop_all()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise UsageError(
            f"cannot listen on {host}:{port}: {cause}. Choose another host or port; port 0 picks a free one"
        ) from None
    return listener


@contextlib.contextmanager
def _on_signals(handler: Callable[..., None]) -> Iterator[None]:
    """After its shutdown uvicorn raises the signal again, which by default would end the process as a failure."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, original in previous.items():
            signal.signal(number, original)
