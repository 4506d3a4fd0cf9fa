"""A small HTTP proxy that reaches only the loopback."""

import contextlib
import http.client
import socket
import threading
from urllib.parse import urlsplit

from transports.fakes.http_servers import RawServer, response


class Proxy(RawServer):
    """It demands `login` as Proxy-Authorization. A `fault`, which is a server's behaviour, answers in its place."""

    def __init__(self, login=None, fault=None):
        self._login = login
        super().__init__(fault)

    def _serve(self, sock):
        with contextlib.suppress(OSError), sock, sock.makefile("rb") as stream:
            line, headers = stream.readline().decode(), http.client.parse_headers(stream)
            self.requests.append((line.strip(), headers))
            body = stream.read(int(headers.get("Content-Length", 0)))
            if self._behaviour:
                self._behaviour(sock, b"")
            elif headers["Proxy-Authorization"] != self._login:
                sock.sendall(response(f"unknown {headers['Proxy-Authorization']}".encode(), 407))
            else:
                self._relay(sock, *line.split()[:2], headers, body)

    def _relay(self, sock, method, target, headers, body):
        url = urlsplit(f"//{target}" if method == "CONNECT" else target)
        with socket.create_connection(("127.0.0.1", url.port)) as server:
            if method == "CONNECT":
                sock.sendall(b"HTTP/1.1 200 Connection established\r\n\r\n")
            else:
                fields = "".join(f"{name}: {value}\r\n" for name, value in headers.items() if "Proxy" not in name)
                server.sendall(f"{method} {url.path} HTTP/1.1\r\n{fields}\r\n".encode() + body)
            threading.Thread(target=_pump, args=(server, sock), daemon=True).start()
            _pump(sock, server)


def _pump(source, sink):
    with contextlib.suppress(OSError):
        while data := source.recv(65536):
            sink.sendall(data)
    with contextlib.suppress(OSError):
        sink.shutdown(socket.SHUT_WR)
